//! The notes on a balance: what it did, and what would improve the result.

use airsplit_model::network::{SectionId, System};
use airsplit_model::note::{Note, name_list};
use airsplit_model::units::{Pressure, UnitSystem, count_of};

use super::reasons::{FailureReasons, add_or_unlock_damper, lacks_free_damper};
use super::set_controls::Balanced;
use crate::solver::Solved;
use crate::study::fans::margin::FanMargin;
use crate::study::flows::deviation::{is_within, relative_error, signed_percent};
use crate::study::pressures::surplus::SurplusPressures;
use crate::study::verdict::Verdict;

/// At most this many failing outlets get a note of their own.
const MAX_OUTLETS_EXPLAINED: usize = 12;
/// A damper that takes this much pressure beside a room can be heard in the room.
const AUDIBLE_SURPLUS: Pressure = Pressure(40.0);
/// A wake of this strength, as a share of the trunk's velocity, outweighs what a plate can do.
const STRONG_WAKE: f64 = 0.1;
/// An outlet takes air from the other outlets if it gets this share more than its design flow.
const MIN_EXCESS: f64 = 0.001;

impl Balanced {
    /// Says what was done. For each outlet that is left outside tolerance, it also says why, and what would mend it.
    pub fn notes(&self, system: &System, units: UnitSystem) -> Vec<Note> {
        let solved = &self.solved;
        if system.has_readings() && Verdict::of(system, solved).is_balanced_by_measurement() {
            return vec![Note::remark("Every reading is within tolerance, so nothing was moved.".to_owned())];
        }

        let failing = failing_outlets(system, solved);
        let mut notes = vec![self.summary_note(system, &failing)];
        for margin in &self.margins {
            let text = margin.sentence(system, units);
            notes.push(if margin.is_matched() { Note::remark(text) } else { Note::warning(None, text) });
        }
        let improvements =
            [surplus_note(system, solved, units), short_plates_note(system, solved), self.off_design_note(units)];
        notes.extend(improvements.into_iter().flatten());

        if !failing.is_empty() && self.free_controls > 0 {
            notes.extend(strong_wakes_note(system, solved));
        }
        notes.extend(explain_failing_outlets(system, solved, &self.margins, units));
        notes
    }

    fn summary_note(&self, system: &System, failing: &[SectionId]) -> Note {
        if self.free_controls == 0 {
            let reason = if system.controls().is_empty() {
                "the system has no separator or damper. Fit dampers, or separators on a rectangular supply trunk."
            } else {
                "every control is locked."
            };
            let text = format!("There is nothing to set: {reason}");
            return if failing.is_empty() { Note::remark(text) } else { Note::warning(None, text) };
        }
        if self.moved_controls == 0 {
            return Note::remark("No control had to move: they are at their best settings.".to_owned());
        }
        let rest = if self.moved_controls < self.free_controls { "; the rest did not have to move" } else { "" };
        Note::remark(format!("Set {} of {}{rest}.", self.moved_controls, count_of(self.free_controls, "free control")))
    }

    fn off_design_note(&self, units: UnitSystem) -> Option<Note> {
        if !self.is_off_design {
            return None;
        }
        Some(Note::remark(format!(
            "The source is set to give {}, since at the design total of {} an outlet would be outside tolerance.",
            units.show(self.solved.total_flow()),
            units.show(self.solved.circuit.design_flow())
        )))
    }
}

/// Each outlet with its error as a share of its design flow.
fn errors_worst_first(solved: &Solved) -> Vec<(SectionId, f64)> {
    let circuit = &solved.circuit;
    let mut errors = Vec::new();
    for slot in circuit.outlets() {
        errors.push((circuit.id(slot), relative_error(circuit, &solved.solution.flows, slot)));
    }
    errors.sort_by(|(_, a), (_, b)| b.abs().total_cmp(&a.abs()));
    errors
}

/// Says where one more damper would take a large surplus away from the rooms.
fn surplus_note(system: &System, solved: &Solved, units: UnitSystem) -> Option<Note> {
    let damper = SurplusPressures::of(solved).largest().filter(|damper| damper.pressure >= AUDIBLE_SURPLUS)?;
    Some(Note::remark(format!(
        "Every way beyond {} is throttled by at least {}. To take that away from the rooms, {}.",
        system.network[damper.section].name,
        units.show(damper.pressure),
        add_or_unlock_damper(system, damper.section)
    )))
}

/// Names the branches that get too little air although their plates reach as far as their length allows.
fn short_plates_note(system: &System, solved: &Solved) -> Option<Note> {
    let mut branches = Vec::new();
    for branch in system.network.ids() {
        let Some(separator) = system.network[branch].inlet.separator else { continue };
        let widest = system.widest_gate(branch).0;
        let is_at_stop = widest < 1.0 && separator.gate.0 > 0.999 * widest;
        if is_at_stop && solved.flow(branch) < solved.design(branch) * 0.99 {
            branches.push(branch);
        }
    }
    let &first = branches.first()?;
    let names = name_list(system, &branches);
    let text = format!("The plate at {names} can reach no further. A longer one would balance better.");
    Some(Note::warning(Some(first), text))
}

/// Names the branches whose tees stand in a strong wake.
fn strong_wakes_note(system: &System, solved: &Solved) -> Option<Note> {
    let Solved { circuit, solution, .. } = solved;
    let in_wake = circuit.row_tees().iter().filter(|tee| solution.inflows.at(tee.trunk).stir >= STRONG_WAKE);
    let branches: Vec<SectionId> = in_wake.map(|tee| circuit.id(tee.branch)).collect();
    let &first = branches.first()?;
    let text = format!(
        "The plates leave strong wakes at {}, and plates alone may not hold a balance there. Move the tees apart, \
         put every second branch on the other wall, or add dampers.",
        name_list(system, &branches)
    );
    Some(Note::warning(Some(first), text))
}

/// The outlets that are outside tolerance, with the worst first.
fn failing_outlets(system: &System, solved: &Solved) -> Vec<SectionId> {
    let errors = errors_worst_first(solved).into_iter();
    errors.filter(|&(_, error)| !is_within(error, system.shared.tolerance)).map(|(outlet, _)| outlet).collect()
}

/// For each outlet that is outside tolerance, says why, and what would mend it.
pub fn explain_failing_outlets(
    system: &System,
    solved: &Solved,
    margins: &[FanMargin],
    units: UnitSystem,
) -> Vec<Note> {
    let mut unthrottled = Vec::new();
    for (outlet, error) in errors_worst_first(solved) {
        if error > MIN_EXCESS && lacks_free_damper(system, outlet) {
            unthrottled.push(outlet);
        }
    }

    let reasons = FailureReasons { system, solved, margins, unthrottled: &unthrottled, units };
    let failing = failing_outlets(system, solved);
    let mut notes = Vec::new();
    for &outlet in failing.iter().take(MAX_OUTLETS_EXPLAINED) {
        let outcome = match solved.deviation(outlet) {
            Some(deviation) => format!("stays at {}", signed_percent(deviation)),
            None => format!("should get no air but gets {}", units.show(solved.flow(outlet))),
        };
        let text = format!("{} {outcome}: {}.", system.network[outlet].name, reasons.of(outlet));
        notes.push(Note::warning(Some(outlet), text));
    }
    if failing.len() > MAX_OUTLETS_EXPLAINED {
        let others = count_of(failing.len() - MAX_OUTLETS_EXPLAINED, "more outlet");
        notes.push(Note::warning(None, format!("{others} outside tolerance.")));
    }
    notes
}
