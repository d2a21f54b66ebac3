//! Finds the outlets at which the critical path, or index run, ends.

use std::cmp::Ordering;

use airsplit_model::network::{SectionId, System};

use crate::solver::{Circuit, Solution, Solver};

/// After a balance all paths lose the same. This small weight on their dampers' losses then makes the least throttled
/// path the critical one.
const DAMPER_WEIGHT: f64 = 1e-3;
/// Among paths that are alike in every way, this share of the fan's pressure favours the outlet with the latest slot.
const SLOT_WEIGHT: f64 = 1e-6;

/// For each side of the fan, the outlet whose path loses most at design flows. Outlets that pass air are preferred.
/// The side with more design flows comes first. The list is empty if the system has no design sums.
pub fn critical_outlets(system: &System, circuit: &Circuit) -> Vec<SectionId> {
    if circuit.outlets().next().is_none() {
        return Vec::new();
    }
    let Ok(sums) = Solver::default().design(circuit) else { return Vec::new() };

    let damper_losses = damper_losses_from_fan(circuit, &sums);
    let rank = |outlet: SectionId| {
        let slot = circuit.slot(outlet);
        let passes_air = sums.flows[slot] > 0.0;
        let tie_break = SLOT_WEIGHT * sums.driving_pressure.0.abs() * slot as f64 / circuit.len() as f64;
        (passes_air, -sums.head_after(circuit, slot) - DAMPER_WEIGHT * damper_losses[slot] + tie_break)
    };

    let network = &system.network;
    let mut critical = Vec::new();
    for side in [system.kind(), system.kind().opposite()] {
        let outlets = network.outlets().filter(|&outlet| network.direction(outlet) == side);
        if let Some(outlet) = outlets.max_by(|&a, &b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal)) {
            critical.push(outlet);
        }
    }
    critical
}

/// For each slot, what the dampers lose between the fan and the slot's end, in Pa.
fn damper_losses_from_fan(circuit: &Circuit, solution: &Solution) -> Vec<f64> {
    let mut losses = vec![0.0; circuit.len()];
    for slot in 0..circuit.len() {
        losses[slot] = losses[circuit.parent(slot)];
        let parts = circuit.parts(slot);
        if circuit.is_open(slot) && !parts.is_shut() {
            losses[slot] += parts.damper * solution.flows[slot].powi(2);
        }
    }
    losses
}
