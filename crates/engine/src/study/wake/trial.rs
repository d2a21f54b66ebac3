//! Balances a changed copy of a circuit, to see what the change does to the bands.

use airsplit_model::network::Setting;
use airsplit_model::physics::plate::SHORTEST_PLATE;
use airsplit_model::units::Size;

use super::bands::Bands;
use crate::solver::{Circuit, Levelling, RowTee, Solver};
use crate::study::optimiser::{FreeControls, WakePrecision, set_for_flows};

/// A plate is kept this much longer than its reach, so that it has some travel left.
const LENGTH_PER_REACH: f64 = 1.1;

/// Sets the `free` controls for these flows, and returns the bands. None if the sums do not converge.
pub fn bands_when_set(circuit: &mut Circuit, free: &FreeControls, flows: &[f64]) -> Option<Bands> {
    // A plate's losses are worked out as it is placed, from its length and its wall.
    for tee in circuit.row_tees().to_vec() {
        if let Some(gate) = circuit.parts(tee.branch).gate() {
            circuit.place(tee.branch, Setting::Gate(gate));
        }
    }
    free.reset(circuit);
    set_for_flows(circuit, free, flows, WakePrecision::ROUGH);
    let sums = Solver::default().hold(circuit, Levelling::EveryFan, |slot| flows[slot]).ok()?;
    Some(Bands::of(circuit, &sums))
}

/// The shortest plate that was simulated and still reaches its present gate. None for a cap or a plain tee.
pub fn shortest_plate(circuit: &Circuit, tee: &RowTee) -> Option<Size> {
    let gate = circuit.parts(tee.branch).gate().filter(|_| tee.run.is_some())?;
    let share = (gate.0 * LENGTH_PER_REACH).max(SHORTEST_PLATE);
    Some(circuit.trunk_seen_from(tee.branch).width() * share)
}
