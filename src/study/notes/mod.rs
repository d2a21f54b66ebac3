//! What a user should know about a result.

mod fans;
mod note;
mod sections;
mod system;

pub use note::{Level, NAMES_SHOWN, Note, capitalised, fan_name, name_list};
pub use sections::likely_slip;

use crate::network::SectionId;
use crate::network::System;
use crate::network::spacing::{self, Spot};
use crate::solver::Solved;
use crate::units::Units;

/// Warnings first.
pub fn of(system: &System, solved: &Solved, units: Units) -> Vec<Note> {
    let mut crowded_junctions: Vec<SectionId> = Vec::new();
    let walk: Vec<SectionId> = system.network.walk();
    let spacing: Option<String> = spacing::summary(system, &walk, |it| {
        crowded_junctions.extend((it.spot == Spot::Junction).then_some(it.section))
    });
    let mut notes: Vec<Note> = sections::notes(system, solved, &walk, &crowded_junctions);
    notes.extend(spacing.map(Note::remark));
    notes.extend(fans::notes(system, solved, units));
    notes.extend(system::notes(system, solved, units));
    notes.sort_by_key(|note| note.level);
    notes
}
