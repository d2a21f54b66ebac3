//! What every reader of a document takes and gives.

use std::collections::HashSet;
use std::path::Path;

use encoding_rs::Encoding;

use super::disk::extension;
use crate::network::{Part, Project, RunChoices, SectionId, System};
use crate::physics::tee::Direction;
use crate::study::notes::{Note, name_list};
use crate::units::DecimalMark;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Project,
    Schedule,
}

/// What a user can say where a schedule leaves doubt.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub decimal_mark: Option<DecimalMark>,
    pub encoding: Option<&'static Encoding>,
    /// A header in the file, and the column name to read it as, or [`super::schedule::IGNORE`].
    pub renames: Vec<(String, String)>,
    /// In place of the project's own, or of a schedule's default of supply.
    pub direction: Option<Direction>,
    /// Parts that a schedule may name, besides the generic ones.
    pub catalogue: Vec<Part>,
    /// A fan will be given, so a schedule needs no design flows.
    pub has_fan: bool,
}

#[derive(Clone, Debug)]
pub struct Opened {
    /// Valid, but perhaps unfinished.
    pub project: Project,
    pub format: Format,
    /// Whatever was assumed or left out.
    pub notes: Vec<Note>,
    pub unknown_columns: Vec<String>,
    /// What the file holds and the project does not, so that saving over it would drop it.
    pub surplus: Vec<String>,
}

/// Says what was decided where the file left the run open.
pub(super) fn run_notes(system: &System, choices: &RunChoices) -> Vec<Note> {
    // A duct on a ring may be the run at both its ends.
    let mut seen: HashSet<SectionId> = HashSet::new();
    let largest: Vec<SectionId> = choices.largest.iter().copied().filter(|&id| seen.insert(id)).collect();
    let findings = [
        (&largest, "Where no leg was given, the largest duct was taken as the run"),
        (
            &choices.tied,
            "Where no leg was given and the largest ducts tie, none is the run. All are branches at the end of",
        ),
    ];
    let found = findings.into_iter().filter(|(ids, _)| !ids.is_empty());
    found.map(|(ids, text)| Note::remark(format!("{text}: {}.", name_list(system, ids)))).collect()
}

impl Format {
    /// What a name's ending asks to be written.
    pub fn of(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "ron" => Some(Self::Project),
            "csv" | "tsv" => Some(Self::Schedule),
            _ => None,
        }
    }
}
