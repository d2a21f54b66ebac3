//! Takes a newer export of a model into a project, and tells the user what has changed.

use airsplit_model::network::{Project, Renewal};

use super::IfcError;
use crate::account::{Entry, Mention, Standing};
use crate::{FileError, Format, Opened};

const LOOSE: &str = "Drawn by hand from a duct that the model no longer has, so join it again";
const OVERRULED: &str = "The model has changed a size or a length, which replaces the one that you gave";

/// Returns the account of the changes, followed by the account of the reading. After an error, the project is as it
/// was.
pub fn renew(model: &Opened, project: &mut Project) -> Result<Vec<Entry>, FileError> {
    if model.format != Format::Model {
        return Err(IfcError::NotAModel.into());
    }
    let mut updated = project.clone();
    let changes = updated.renew(&model.project);
    if changes.kept == 0 && project.has_model() {
        return Err(IfcError::AnotherModel.into());
    }

    // A tee that has changed may have no place for its separator, or only for a shorter plate.
    for system in updated.systems_mut() {
        system.shed_separators();
        system.limit_gates();
    }
    *project = updated;

    let mut account = account_of(changes);
    account.extend(model.account.iter().cloned());
    Ok(account)
}

fn account_of(changes: Renewal) -> Vec<Entry> {
    let kept = format!("Kept with their flows, parts and settings ({})", changes.kept);
    let mut account = vec![Entry::general(Standing::Read, &kept)];
    let lists = [
        (Standing::Read, "New in the model", changes.new),
        (Standing::LeftOut, "No longer in the model", changes.gone),
        (Standing::Doubtful, LOOSE, changes.loose),
        (Standing::Doubtful, OVERRULED, changes.overruled),
    ];
    for (standing, text, sections) in lists {
        if !sections.is_empty() {
            let mentions = sections.into_iter().map(|(name, global_id)| Mention { name, global_id }).collect();
            account.push(Entry { mentions, ..Entry::general(standing, text) });
        }
    }
    account
}
