//! A junction makes no energy. One leg may gain, but where the tee formulas give a negative flow-weighted loss, the
//! legs' losses are raised until it is zero. In ordinary flow all are raised alike, so the split stays as it was.

use super::circuit::Circuit;
use super::element::Slopes;
use super::parts::Junction;

/// What the legs of one junction must lose besides.
#[derive(Clone, Copy, Debug)]
pub struct Lift {
    common: f64,
    /// In Pa per m³/s of weight.
    rate: f64,
}

/// The common flow for a leg that runs forward. Adding reversed flow keeps the lift finite where the common flow stalls.
#[inline(always)]
pub fn weight(common: f64, own: f64) -> f64 {
    common + own.min(0.0)
}

impl Lift {
    /// For the junction at the end of `slot`, if it needs one. A user's own coefficients are left as they are.
    pub fn at(circuit: &Circuit, flows: &[f64], slot: usize) -> Option<Self> {
        let common = flows[slot];
        let (mut lost, mut weighted) = (0.0, 0.0);
        for leg in circuit.children(slot).filter(|&leg| circuit.carries(leg)) {
            let (parts, own) = (circuit.parts(leg), flows[leg]);
            if !matches!(parts.junction, Junction::Tee(_)) {
                return None;
            }
            lost += own * circuit.element(leg).form(parts, common, own).at(common, own);
            weighted += own * weight(common, own);
        }
        Self::making_up(common, lost, weighted)
    }

    /// From two sums over the legs: of flow times loss, and of flow times [`weight`].
    pub fn making_up(common: f64, lost: f64, weighted: f64) -> Option<Self> {
        (lost < 0.0 && weighted > 0.0).then(|| Self { common, rate: -lost / weighted })
    }

    /// A leg's slopes cannot hold its siblings' flows. These are right while the split stays the same.
    pub fn raised(self, leg: Slopes, flow: f64) -> Slopes {
        Slopes {
            loss: leg.loss + self.of_leg(flow),
            by_common: leg.by_common + 2.0 * self.rate,
            by_own: leg.by_own + if flow < 0.0 { 2.0 * self.rate } else { 0.0 },
        }
    }

    pub fn of_leg(self, flow: f64) -> f64 {
        self.rate * weight(self.common, flow)
    }
}

/// Adds the lifts of the junctions at the ends of these slots to their legs. Returns whether there was one.
pub fn correct(circuit: &Circuit, feeders: impl Iterator<Item = usize>, flows: &[f64], slopes: &mut [Slopes]) -> bool {
    let mut is_corrected = false;
    for slot in feeders {
        let Some(lift) = Lift::at(circuit, flows, slot) else { continue };
        is_corrected = true;
        for leg in circuit.children(slot).filter(|&leg| circuit.carries(leg)) {
            slopes[leg] = lift.raised(slopes[leg], flows[leg]);
        }
    }
    is_corrected
}
