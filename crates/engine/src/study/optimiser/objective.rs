//! The cost that the search minimises: the sum of the squared flow errors, with a penalty on outlets outside a band.

use crate::solver::Circuit;
use crate::study::flows::deviation::{reference_flow, relative_error};

/// A root mean square flow error below this share is a perfect balance.
pub const PERFECT_ERROR: f64 = 1e-6;
/// The penalty starts with this weight, and the weight grows by the factor below in each round.
const FIRST_PENALTY_WEIGHT: f64 = 30.0;
const PENALTY_GROWTH: f64 = 4.0;

/// The share of its design flow that each outlet should get. It is 1 unless the fan holds another total flow.
pub fn target_share(circuit: &Circuit) -> f64 {
    let design = circuit.design_flow().0;
    match circuit.fixed_flow() {
        Some(flow) if design > 0.0 && circuit.has_one_fan() && circuit.fans[0].design.0 == design => flow.0 / design,
        _ => 1.0,
    }
}

/// How far an outlet is from its target flow, as a share of its design flow.
pub fn error_from_target(circuit: &Circuit, flows: &[f64], slot: usize) -> f64 {
    (flows[slot] - circuit.parts(slot).design.0 * target_share(circuit)) / reference_flow(circuit, slot)
}

pub fn is_perfect(circuit: &Circuit, cost: f64) -> bool {
    cost <= PERFECT_ERROR * PERFECT_ERROR * circuit.open_outlets().len() as f64
}

pub enum Objective {
    LeastSquares,
    /// Least squares, with every outlet within `band` of its design flow. It is written as an augmented Lagrangian.
    WithinBand {
        band: f64,
        penalty_weight: f64,
        /// For each slot, the Lagrange multiplier over the weight. It narrows the band of an outlet that stays outside.
        narrowing: Vec<f64>,
    },
}

/// The first and second derivative of half an outlet's cost, with respect to its flow.
pub struct CostDerivatives {
    pub slope: f64,
    pub curvature: f64,
}

impl Objective {
    pub fn within_band(band: f64, circuit: &Circuit) -> Self {
        Self::WithinBand { band, penalty_weight: FIRST_PENALTY_WEIGHT, narrowing: vec![0.0; circuit.len()] }
    }

    fn penalty_weight(&self) -> f64 {
        match self {
            Self::LeastSquares => 0.0,
            Self::WithinBand { penalty_weight, .. } => *penalty_weight,
        }
    }

    /// How far an outlet lies outside its band, with the sign of its error.
    fn excess(&self, circuit: &Circuit, flows: &[f64], slot: usize) -> f64 {
        let Self::WithinBand { band, narrowing, .. } = self else { return 0.0 };
        let error = relative_error(circuit, flows, slot);
        (error.abs() - band + narrowing[slot]).max(0.0).copysign(error)
    }

    pub fn cost(&self, circuit: &Circuit, flows: &[f64]) -> f64 {
        let mut cost = 0.0;
        for slot in circuit.open_outlets() {
            let penalty = self.penalty_weight() * self.excess(circuit, flows, slot).powi(2);
            cost += error_from_target(circuit, flows, slot).powi(2) + penalty;
        }
        cost
    }

    pub fn derivatives(&self, circuit: &Circuit, flows: &[f64], slot: usize) -> CostDerivatives {
        let error_per_flow = reference_flow(circuit, slot).recip();
        let excess = self.excess(circuit, flows, slot);
        let weight = if excess == 0.0 { 0.0 } else { self.penalty_weight() };
        CostDerivatives {
            slope: (error_from_target(circuit, flows, slot) + weight * excess) * error_per_flow,
            curvature: (1.0 + weight) * error_per_flow * error_per_flow,
        }
    }

    /// Raises the penalty on the outlets that `flows` leave outside the band.
    pub fn tighten(&mut self, circuit: &Circuit, flows: &[f64]) {
        let excesses: Vec<f64> = circuit.open_outlets().map(|slot| self.excess(circuit, flows, slot)).collect();
        let Self::WithinBand { penalty_weight, narrowing, .. } = self else { return };
        for (slot, excess) in circuit.open_outlets().zip(excesses) {
            narrowing[slot] = excess.abs() / PENALTY_GROWTH;
        }
        *penalty_weight *= PENALTY_GROWTH;
    }
}
