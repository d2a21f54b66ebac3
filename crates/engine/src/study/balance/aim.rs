//! What the search minimises: the squared flow errors, with a penalty on outlets beyond a band.

use crate::solver::Circuit;
use crate::study::deviation::{relative_error, yardstick};

/// A root mean square flow error below this is a perfect balance.
pub const PERFECT: f64 = 1e-6;
const FIRST_WEIGHT: f64 = 30.0;
const WEIGHT_GROWTH: f64 = 4.0;

/// The share of its design flow that each outlet should get: less or more where the source holds another total.
pub fn target_scale(circuit: &Circuit) -> f64 {
    let design = circuit.design_flow().0;
    circuit
        .fixed_flow()
        .filter(|_| design > 0.0 && circuit.has_one_fan() && circuit.fans[0].design.0 == design)
        .map_or(1.0, |flow| flow.0 / design)
}

/// An outlet's distance from its target, in design flows.
pub fn error(circuit: &Circuit, flows: &[f64], slot: usize) -> f64 {
    (flows[slot] - circuit.parts(slot).design.0 * target_scale(circuit)) / yardstick(circuit, slot)
}

pub fn is_perfect(circuit: &Circuit, cost: f64) -> bool {
    cost <= PERFECT * PERFECT * circuit.open_outlets().len() as f64
}

/// An augmented Lagrangian for "least squares, with every outlet within `band` of its design flow".
pub struct Aim {
    band: f64,
    weight: f64,
    /// By slot: the multipliers over the weight, which narrow the band of an outlet that stays outside.
    shifts: Vec<f64>,
}

impl Aim {
    pub const LEAST_SQUARES: Self = Self { band: f64::INFINITY, weight: 0.0, shifts: Vec::new() };

    pub fn within(band: f64, circuit: &Circuit) -> Self {
        Self { band, weight: FIRST_WEIGHT, shifts: vec![0.0; circuit.len()] }
    }

    /// With the sign of the outlet's error.
    fn excess(&self, circuit: &Circuit, flows: &[f64], slot: usize) -> f64 {
        let Some(shift) = self.shifts.get(slot) else { return 0.0 };
        let error = relative_error(circuit, flows, slot);
        (error.abs() - self.band + shift).max(0.0).copysign(error)
    }

    pub fn cost(&self, circuit: &Circuit, flows: &[f64]) -> f64 {
        let own =
            |slot: usize| error(circuit, flows, slot).powi(2) + self.weight * self.excess(circuit, flows, slot).powi(2);
        circuit.open_outlets().map(own).sum()
    }

    /// The slope and the curvature of half an outlet's cost, against its flow.
    pub fn derivatives(&self, circuit: &Circuit, flows: &[f64], slot: usize) -> (f64, f64) {
        let (scale, excess) = (yardstick(circuit, slot).recip(), self.excess(circuit, flows, slot));
        let weight = if excess == 0.0 { 0.0 } else { self.weight };
        ((error(circuit, flows, slot) + weight * excess) * scale, (1.0 + weight) * scale * scale)
    }

    /// Presses harder on the outlets that these flows leave outside.
    pub fn tighten(&mut self, circuit: &Circuit, flows: &[f64]) {
        for slot in circuit.open_outlets() {
            self.shifts[slot] = self.excess(circuit, flows, slot).abs() / WEIGHT_GROWTH;
        }
        self.weight *= WEIGHT_GROWTH;
    }
}
