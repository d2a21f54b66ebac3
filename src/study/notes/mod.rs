//! What a user should know about a result.

mod sections;
mod system;

pub use sections::likely_slip;

use crate::network::spacing::{self, Clearance};
use crate::network::{Project, SectionId};
use crate::solver::Solved;
use crate::units::Units;

/// Sections that one message names.
pub const NAMES_SHOWN: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Warning,
    Remark,
}

#[derive(Clone, Debug)]
pub struct Note {
    pub level: Level,
    /// The first section that it is about.
    pub section: Option<SectionId>,
    pub text: String,
}

impl Note {
    pub fn warning(section: Option<SectionId>, text: String) -> Self {
        Self { level: Level::Warning, section, text }
    }

    pub fn remark(text: String) -> Self {
        Self { level: Level::Remark, section: None, text }
    }
}

/// "b1, b2 and 7 more".
pub fn name_list(project: &Project, ids: &[SectionId]) -> String {
    let names: Vec<&str> = ids.iter().take(NAMES_SHOWN).map(|&id| project.network[id].name.as_str()).collect();
    match ids.len() - names.len() {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

/// Warnings first.
pub fn of(project: &Project, solved: &Solved, units: Units) -> Vec<Note> {
    let clearances: Vec<Clearance> = spacing::clearances(project);
    let mut notes: Vec<Note> = sections::notes(project, solved, &clearances);
    notes.extend(spacing::summary(&clearances).map(Note::remark));
    notes.extend(system::notes(project, solved, units));
    notes.sort_by_key(|note| note.level);
    notes
}
