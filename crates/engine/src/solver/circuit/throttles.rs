//! Throttles: parts that fix a flow, and take whatever pressure that leaves.
//!
//! A throttle acts like a very stiff spring. The pressure that it takes is its *stiffness* times the share by which its
//! flow is above the flow that its rule allows.

use super::Circuit;
use crate::solver::losses::element::LinearisedLoss;

/// The greatest stiffness, in Pa: what a throttle would take from twice its flow. A throttle must give way a little,
/// or the pressures between regulators in a row would be undefined.
pub const FULL_STIFFNESS: f64 = 1e9;
/// The stiffness of a circuit's only regulator, in Pa. While it takes 500 Pa, its flow is 0.005% too high.
const LONE_REGULATOR_STIFFNESS: f64 = 1e7;
/// The slope of the loss in a shut duct that stays in the equations, in Pa per m³/s.
pub const SHUT_SLOPE: f64 = 1e11;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ThrottleRule {
    /// A constant-flow regulator, which lets no more than this flow through.
    Regulator { set_flow: f64 },
    /// A shut duct that stays in the equations.
    Shut,
    /// The branches that an index run does not list. They take this share of the air that reaches their junction.
    Unlisted { share: f64 },
}

#[derive(Clone, Copy, Debug)]
pub struct Throttle {
    pub slot: usize,
    pub rule: ThrottleRule,
}

impl Throttle {
    pub fn is_regulator(self) -> bool {
        matches!(self.rule, ThrottleRule::Regulator { .. })
    }

    /// The flow against which the throttle's excess flow is measured.
    pub fn reference_flow(self, circuit: &Circuit) -> f64 {
        match self.rule {
            ThrottleRule::Regulator { set_flow } => set_flow,
            ThrottleRule::Shut => FULL_STIFFNESS / SHUT_SLOPE,
            ThrottleRule::Unlisted { .. } => circuit.parts[self.slot].design.0,
        }
    }

    /// The throttle's stiffness in Pa, which is at most `limit`.
    ///
    /// Where a fan holds its flow, one regulator lacks all the air that the others let past. So the more regulators
    /// there are, the stiffer each must be.
    pub fn stiffness(self, circuit: &Circuit, limit: f64) -> f64 {
        if self.is_regulator() {
            limit.min(LONE_REGULATOR_STIFFNESS * circuit.installed_throttles.len() as f64)
        } else {
            limit
        }
    }

    /// The throttle's `loss`, with the slopes that it has while it holds air back.
    pub fn linearised(self, circuit: &Circuit, stiffness_limit: f64, loss: f64) -> LinearisedLoss {
        let by_own = self.stiffness(circuit, stiffness_limit) / self.reference_flow(circuit);
        let by_common = match self.rule {
            ThrottleRule::Unlisted { share } => -share * by_own,
            ThrottleRule::Regulator { .. } | ThrottleRule::Shut => 0.0,
        };
        LinearisedLoss { loss, by_common, by_own }
    }
}

impl Circuit {
    pub fn has_regulators(&self) -> bool {
        self.installed_throttles.iter().any(|throttle| throttle.is_regulator())
    }

    pub(super) fn has_unlisted_branches(&self) -> bool {
        self.installed_throttles.iter().any(|throttle| matches!(throttle.rule, ThrottleRule::Unlisted { .. }))
    }

    pub(crate) fn has_shut_throttles(&self) -> bool {
        self.throttles.iter().any(|throttle| throttle.rule == ThrottleRule::Shut)
    }

    /// The throttles that belong in the equations at the present settings, by rising slot.
    pub(super) fn find_throttles(&self) -> Vec<Throttle> {
        let mut throttles = Vec::new();
        for (slot, parts) in self.parts.iter().enumerate() {
            if parts.is_shut_by_throttle() {
                throttles.push(Throttle { slot, rule: ThrottleRule::Shut });
            }
        }
        for &throttle in &self.installed_throttles {
            if self.is_open(throttle.slot) && !self.parts[throttle.slot].is_shut() {
                throttles.push(throttle);
            }
        }
        throttles.sort_by_key(|throttle| throttle.slot);
        throttles
    }
}
