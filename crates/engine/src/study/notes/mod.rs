//! The warnings and remarks that go with a result.
//!
//! - `sections` has the notes on single sections.
//! - `fans` has the notes on each fan.
//! - `rooms` has the notes on the rooms and the weather, which belong to no one system.
//! - `system` has the notes on the system as a whole, among them the remedy for the verdict's objection.

mod fans;
mod rooms;
mod sections;
mod system;

use airsplit_model::network::spacing::Disturbance;
use airsplit_model::network::{System, spacing};
use airsplit_model::note::Note;
use airsplit_model::units::UnitSystem;
pub use rooms::on_rooms;
use sections::SectionFindings;
pub use sections::likely_unit_mistake;

use crate::solver::Solved;
use crate::study::checks::traverses::leak_notes;
use crate::study::verdict::Verdict;

/// All notes on a result, with the warnings first. `verdict` is the verdict on that result.
pub fn of(system: &System, solved: &Solved, verdict: &Verdict, units: UnitSystem) -> Vec<Note> {
    let walk = system.network.walk();
    let mut crowded_junctions = Vec::new();
    let spacing_summary = spacing::summary(system, &walk, |crowded| {
        if crowded.disturbance == Disturbance::Junction {
            crowded_junctions.push(crowded.section);
        }
    });

    let mut findings = SectionFindings::of(system, solved, &walk);
    findings.add_crowded_plates(solved, &crowded_junctions);
    let mut notes = findings.notes(system);
    if let Some(summary) = spacing_summary {
        notes.push(Note::remark(summary));
    }
    notes.extend(fans::notes(system, solved, units));
    notes.extend(system::notes(system, solved, verdict, units));
    notes.extend(leak_notes(system, solved, units));
    notes.sort_by_key(|note| note.severity);
    notes
}
