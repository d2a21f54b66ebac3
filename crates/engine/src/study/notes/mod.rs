//! What a user should know about a result.

mod fans;
mod sections;
mod system;

use airsplit_model::network::spacing::{Clearance, Spot};
use airsplit_model::network::{SectionId, System, spacing};
use airsplit_model::note::Note;
use airsplit_model::threads::Threads;
use airsplit_model::units::Units;
use sections::Findings;
pub use sections::likely_slip;

use crate::solver::Solved;

/// Warnings first.
pub fn of(system: &System, solved: &Solved, units: Units) -> Vec<Note> {
    let walk = system.network.walk();
    let of_whole = || {
        let mut crowded_junctions: Vec<SectionId> = Vec::new();
        let mark = |it: Clearance| crowded_junctions.extend((it.spot == Spot::Junction).then_some(it.section));
        (spacing::summary(system, &walk, mark), crowded_junctions, system::notes(system, solved, units))
    };
    let (mut findings, (spacing, crowded_junctions, of_system)) =
        Threads::for_sections(walk.len()).both(|| Findings::of(system, solved, &walk), of_whole);
    findings.add_crowded_plates(system, solved, &crowded_junctions);
    let mut notes = findings.notes(system);
    notes.extend(spacing.map(Note::remark));
    notes.extend(fans::notes(system, solved, units));
    notes.extend(of_system);
    notes.sort_by_key(|note| note.level);
    notes
}
