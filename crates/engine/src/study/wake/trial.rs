//! The steps of trying other plates on a copy of a circuit.

use airsplit_model::network::Setting;
use airsplit_model::physics::plate::SHORTEST_PLATE;
use airsplit_model::units::Size;

use crate::solver::{Circuit, RowTee};
use crate::study::optimiser::{FreeControls, WakePrecision, design_flows, set_for_flows};

/// A plate is kept this much longer than its reach, so that it has some travel left.
const LENGTH_PER_REACH: f64 = 1.15;

/// A plate's losses are worked out as it is placed, so this must follow a change of its length or its wall.
pub fn place_plates_anew(circuit: &mut Circuit) {
    for tee in circuit.row_tees().to_vec() {
        if let Some(gate) = circuit.parts(tee.branch).gate() {
            circuit.place(tee.branch, Setting::Gate(gate));
        }
    }
    circuit.find_open();
}

/// Sets the free controls for the design flows with no search, which leaves the plates on rings half open.
pub fn set_roughly(circuit: &mut Circuit, free: &FreeControls) {
    free.reset(circuit);
    set_for_flows(circuit, free, &design_flows(circuit), WakePrecision::ROUGH);
}

/// The shortest plate that was simulated and still reaches its present gate. None for a cap or a plain tee.
pub fn shortest_plate(circuit: &Circuit, tee: &RowTee) -> Option<Size> {
    let gate = circuit.parts(tee.branch).gate().filter(|_| tee.run.is_some())?;
    Some(circuit.trunk_seen_from(tee.branch).width() * (gate.0 * LENGTH_PER_REACH).max(SHORTEST_PLATE))
}
