//! Takes a newer export into a project, and gives an account of what has changed.

use airsplit_model::network::{Project, Renewal};

use crate::account::{Entry, Mention, Standing};
use crate::{FileError, Format, Opened};

/// Returns the account of both the renewal and the reading.
pub fn renew(model: &Opened, project: &mut Project) -> Result<Vec<Entry>, FileError> {
    if model.format != Format::Model {
        return Err(FileError::new("this is no IFC model"));
    }
    let mut renewed = project.clone();
    let Renewal { kept, new, gone, loose, overruled } = renewed.renew(&model.project);
    if kept == 0 && project.has_model() {
        return Err(FileError::new(
            "it shares no duct's GlobalId with the project, so it is another model; open it on its own",
        ));
    }
    for system in renewed.systems_mut() {
        system.shed_separators();
        system.limit_gates();
    }
    *project = renewed;
    let changes = [
        (Standing::Read, "New in the model", new),
        (Standing::LeftOut, "No longer in the model", gone),
        (Standing::Doubtful, "Drawn by hand from a duct that the model no longer has, so join it again", loose),
        (
            Standing::Doubtful,
            "The model has changed a size or a length, which replaces the one that you gave",
            overruled,
        ),
    ];
    let mut account =
        vec![Entry::general(Standing::Read, &format!("Kept with their flows, parts and settings ({kept})"))];
    for (standing, text, names) in changes.into_iter().filter(|(.., names)| !names.is_empty()) {
        let mentions = names.into_iter().map(|(name, global_id)| Mention { name, global_id }).collect();
        account.push(Entry { mentions, ..Entry::general(standing, text) });
    }
    account.extend(model.account.iter().cloned());
    Ok(account)
}
