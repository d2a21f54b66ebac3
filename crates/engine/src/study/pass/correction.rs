//! Corrects the rest of a pass for what the steps so far have really given.

use airsplit_model::network::{Control, SectionId, System};
use airsplit_model::progress::Progress;
use airsplit_model::units::Flow;

use crate::solver::{Circuit, Solver};
use crate::study::calculation::Failure;
use crate::study::flows::deviation::{is_within, relative_error};
use crate::study::optimiser::{FreeControls, optimise_settings};

/// The flow of an outlet that missed its aim changes a little with the other settings, so those are found this often.
const CORRECTION_ROUNDS: usize = 3;

/// The sections whose controls have been set since the last round of readings, and that should stay as they are.
pub fn taken_steps(system: &System) -> Vec<SectionId> {
    let last_readings = system.last_round_of_readings();
    let is_taken = |&id: &SectionId| {
        let section = &system.network[id];
        let Some(last) = section.log.last() else { return false };
        let now = system.duct_settings(id);
        let was_set = section.log.iter().any(|entry| entry.round > last_readings && entry.visit.sets_control());
        was_set && (last.settings.blade, last.settings.gate) == (now.blade, now.gate)
    };
    system.network.ids().filter(is_taken).collect()
}

/// Balances the controls that are still to be set, with those that are set as they were left.
pub fn correct_remaining_settings(
    system: &System,
    circuit: &mut Circuit,
    taken: &[SectionId],
    progress: &Progress,
) -> Result<(), Failure> {
    let mut free = FreeControls::of(system, circuit);
    let is_taken = |control: &Control| taken.binary_search(&control.section).is_ok();
    free.hold(circuit, system.controls().into_iter().filter(is_taken));

    // An outlet that was left outside tolerance must be set again. The others are not to be spoilt for its sake.
    let tolerance = system.shared.tolerance;
    let mut aimed = circuit.clone();
    let mut solution = Solver::default().settle(&mut aimed, None)?;
    let is_served_by_taken = nearest_control_is_set(circuit, &free, taken);
    for _ in 0..CORRECTION_ROUNDS {
        let mut missed = circuit.open_outlets().filter(|&slot| is_served_by_taken[slot]).collect::<Vec<usize>>();
        missed.retain(|&slot| !is_within(relative_error(circuit, &solution.flows, slot), tolerance));
        for &slot in &missed {
            aimed.alter(slot, |parts| parts.design = Flow(solution.flows[slot].max(0.01 * parts.design.0)));
        }
        solution = optimise_settings(&mut aimed, &free, tolerance, progress)?;
        if missed.is_empty() {
            break;
        }
    }

    for (slot, setting) in free.settings(&aimed) {
        circuit.place(slot, setting);
    }
    circuit.find_open();
    Ok(())
}

/// For each slot, whether the last control on the way to its bottom has been set.
fn nearest_control_is_set(circuit: &Circuit, free: &FreeControls, taken: &[SectionId]) -> Vec<bool> {
    let mut is_free = vec![false; circuit.len()];
    for (slot, _) in free.controls() {
        is_free[slot] = true;
    }
    let mut is_set = vec![false; circuit.len()];
    for slot in 0..circuit.len() {
        is_set[slot] =
            taken.binary_search(&circuit.id(slot)).is_ok() || (is_set[circuit.parent(slot)] && !is_free[slot]);
    }
    is_set
}
