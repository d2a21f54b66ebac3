//! Keeps a junction from making energy.
//!
//! One leg of a tee may gain pressure, because the faster stream drags the slower one along. But the sum of flow times
//! loss over all legs cannot be negative. Where the tee formulas make it so, the legs' losses are raised until the sum
//! is zero. In ordinary flow all legs are raised alike, so the split between them stays as it was.

use super::element::LinearisedLoss;
use super::wakes::Inflows;
use crate::solver::circuit::Circuit;
use crate::solver::circuit::parts::Junction;

/// The extra loss for the legs of one junction.
#[derive(Clone, Copy, Debug)]
pub struct PassivityCorrection {
    common_flow: f64,
    /// The extra loss in Pa for each m³/s of a leg's [`weight`].
    rate: f64,
}

impl PassivityCorrection {
    /// The correction for the junction at the bottom of `feeder`, if that junction needs one.
    ///
    /// Only the tee formulas and the plate law are corrected. A user's own coefficients and tables are left as they are.
    fn at(circuit: &Circuit, flows: &[f64], inflows: &Inflows, feeder: usize) -> Option<Self> {
        let common_flow = flows[feeder];
        let mut lost_power = 0.0;
        let mut weighted_flow = 0.0;
        for leg in circuit.children(feeder).filter(|&leg| circuit.carries_air(leg)) {
            let parts = circuit.parts(leg);
            if !matches!(parts.junction, Junction::Tee(_) | Junction::SeparatorByPlateLaw(_)) {
                return None;
            }
            let flow = flows[leg];
            let settled = circuit.elements[leg].junction_form(parts, common_flow, flow).at(common_flow, flow);
            lost_power += flow * (settled + circuit.row_loss(leg, flows, inflows).value);
            weighted_flow += flow * weight(common_flow, flow);
        }

        if lost_power < 0.0 && weighted_flow > 0.0 {
            Some(Self { common_flow, rate: -lost_power / weighted_flow })
        } else {
            None
        }
    }

    /// The extra loss of a leg that has this flow.
    pub fn loss(self, leg_flow: f64) -> f64 {
        self.rate * weight(self.common_flow, leg_flow)
    }

    /// The exact slopes would depend on the flows of the other legs. These are right while the split stays the same.
    fn linearised(self, leg_flow: f64) -> LinearisedLoss {
        let by_own = if leg_flow < 0.0 { 2.0 * self.rate } else { 0.0 };
        LinearisedLoss { loss: self.loss(leg_flow), by_common: 2.0 * self.rate, by_own }
    }
}

/// The weight by which a leg shares in the correction. For a leg that runs forward, it is the common flow.
///
/// A reversed leg adds its own flow, which keeps the correction finite where the common flow stalls.
fn weight(common_flow: f64, leg_flow: f64) -> f64 {
    common_flow + leg_flow.min(0.0)
}

/// Raises the legs of every junction that would make energy. Returns each correction with the slot that feeds it.
pub fn correct(
    circuit: &Circuit,
    flows: &[f64],
    inflows: &Inflows,
    slopes: &mut [LinearisedLoss],
) -> Vec<(usize, PassivityCorrection)> {
    let mut corrections = Vec::new();
    // A plate, or a sharp tee in a supply duct, can make energy only while one of its legs is reversed.
    if !circuit.has_gaining_tees && !has_reversed(flows) {
        return corrections;
    }

    for &feeder in &circuit.feeders {
        if !circuit.has_gaining_tees && !has_reversed(&flows[circuit.children(feeder)]) {
            continue;
        }
        let Some(correction) = PassivityCorrection::at(circuit, flows, inflows, feeder) else { continue };
        for leg in circuit.children(feeder).filter(|&leg| circuit.carries_air(leg)) {
            slopes[leg] += correction.linearised(flows[leg]);
        }
        corrections.push((feeder, correction));
    }
    corrections
}

fn has_reversed(flows: &[f64]) -> bool {
    flows.iter().any(|&flow| flow < 0.0)
}
