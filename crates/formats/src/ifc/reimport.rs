//! Takes a newer export of a model into a project, and tells the user what has changed.

use airsplit_model::network::{Project, Reimport};

use super::IfcError;
use crate::account::{AccountEntry, ImportOutcome, MentionedElement};
use crate::{DocumentFormat, FileError, OpenedDocument};

const LOOSE: &str = "Drawn by hand from a duct that the model no longer has, so join it again";
const OVERRULED: &str = "The model has changed a size or a length, which replaces the one that you gave";

/// Returns the account of the changes, followed by the account of the reading. After an error, the project is as it
/// was.
pub fn reimport(model: &OpenedDocument, project: &mut Project) -> Result<Vec<AccountEntry>, FileError> {
    if model.format != DocumentFormat::Model {
        return Err(IfcError::NotAModel.into());
    }
    let mut updated = project.clone();
    let changes = updated.reimport(&model.project);
    if changes.kept == 0 && project.has_model() {
        return Err(IfcError::AnotherModel.into());
    }

    // A tee that has changed may have no place for its separator, or only for a shorter plate.
    for system in updated.systems_mut() {
        system.remove_misplaced_separators();
        system.limit_gates();
    }
    *project = updated;

    let mut account = account_of(changes);
    account.extend(model.account.iter().cloned());
    Ok(account)
}

fn account_of(changes: Reimport) -> Vec<AccountEntry> {
    let kept = format!("Kept with their flows, parts and settings ({})", changes.kept);
    let mut account = vec![AccountEntry::general(ImportOutcome::Read, &kept)];
    let lists = [
        (ImportOutcome::Read, "New in the model", changes.new),
        (ImportOutcome::LeftOut, "No longer in the model", changes.gone),
        (ImportOutcome::Doubtful, LOOSE, changes.loose),
        (ImportOutcome::Doubtful, OVERRULED, changes.overruled),
    ];
    for (standing, text, sections) in lists {
        if !sections.is_empty() {
            let mentions = sections.into_iter().map(|(name, global_id)| MentionedElement { name, global_id }).collect();
            account.push(AccountEntry { mentions, ..AccountEntry::general(standing, text) });
        }
    }
    account
}
