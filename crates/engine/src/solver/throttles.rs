//! Parts that settle a flow, and take whatever pressure that leaves: regulators, shut controls and unlisted branches.
//!
//! The pressure that each takes is an unknown of the iteration, beside the flows.

use super::circuit::Circuit;
use super::element::Slopes;
use super::rules::{FIRM, Rule, SHUT, Throttle};
use super::state::Solver;

/// In Pa: what a lone regulator would take from twice its flow. At 500 Pa it is 0.005% over.
const LONE_REGULATOR: f64 = 1e7;
/// In Pa: what it weighs among the pressure residuals if a flow is off by all of itself.
const FLOW_WEIGHT: f64 = 200.0;

impl Throttle {
    /// The flow that its excess is measured against.
    fn yardstick(self, circuit: &Circuit) -> f64 {
        match self.rule {
            Rule::AtMost(set) => set,
            Rule::Shut => FIRM / SHUT,
            Rule::Share(_) => circuit.parts[self.slot].design.0,
        }
    }

    /// In Pa, up to `most`. Where a fan holds its flow, one regulator lacks what all the others let past, so the more
    /// there are, the firmer each is.
    fn stiffness(self, circuit: &Circuit, most: f64) -> f64 {
        match self.rule {
            Rule::AtMost(_) => most.min(LONE_REGULATOR * circuit.built_in.len() as f64),
            Rule::Shut | Rule::Share(_) => most,
        }
    }

    /// Its slopes while it holds air back, with no loss.
    pub fn slopes(self, circuit: &Circuit, most_stiffness: f64) -> Slopes {
        let by_own = self.stiffness(circuit, most_stiffness) / self.yardstick(circuit);
        let share = if let Rule::Share(share) = self.rule { share } else { 0.0 };
        Slopes { loss: 0.0, by_common: -share * by_own, by_own }
    }
}

impl Circuit {
    /// By rising slot. A duct that is shut needs none unless it stays among the equations.
    pub(super) fn find_throttles(&self) -> Vec<Throttle> {
        let mut throttles: Vec<Throttle> = Vec::new();
        if self.leaks() || !self.is_plain() {
            // The element of such a slot has no resistance.
            for slot in (0..self.len()).filter(|&slot| self.element(slot).resistance.forward == 0.0) {
                if self.parts[slot].is_shut() {
                    throttles.push(Throttle { slot, rule: Rule::Shut });
                }
            }
        }
        throttles.extend(self.built_in.iter().filter(|it| self.open[it.slot] && !self.parts[it.slot].is_shut()));
        throttles.sort_by_key(|throttle| throttle.slot);
        throttles
    }
}

impl Solver {
    /// Sums at given flows count a regulator as its least pressure drop alone.
    fn throttles_at_work<'a>(&self, circuit: &'a Circuit) -> impl Iterator<Item = Throttle> + use<'a> {
        let is_summing = self.is_summing;
        circuit.throttles.iter().copied().filter(move |throttle| !is_summing || throttle.rule == Rule::Shut)
    }

    /// How far a throttle's flow is above its rule's, as a share. None for a regulator that stands wide open.
    fn excess(&self, circuit: &Circuit, throttle: Throttle) -> Option<f64> {
        let (slot, sign) = (throttle.slot, circuit.parts[throttle.slot].sign());
        let allowed = match throttle.rule {
            Rule::AtMost(set) => sign * set,
            Rule::Shut => 0.0,
            Rule::Share(share) => share * circuit.outflow(&self.flows, &self.leaks, circuit.parent(slot)),
        };
        let excess = (self.flows[slot] - allowed) / throttle.yardstick(circuit);
        let is_open = matches!(throttle.rule, Rule::AtMost(_))
            && sign * (self.throttled[slot] + self.flow_residual(circuit, throttle, excess)) <= 0.0;
        (!is_open).then_some(excess)
    }

    fn flow_residual(&self, circuit: &Circuit, throttle: Throttle, excess: f64) -> f64 {
        FLOW_WEIGHT * (excess - self.throttled[throttle.slot] / throttle.stiffness(circuit, self.stiffness))
    }

    /// In Pa, with their slots. A regulator has none if it either holds its flow or takes no pressure.
    pub(super) fn throttle_gaps<'a>(&'a self, circuit: &'a Circuit) -> impl Iterator<Item = (usize, f64)> + 'a {
        self.throttles_at_work(circuit).map(move |throttle| {
            let slot = throttle.slot;
            match self.excess(circuit, throttle) {
                Some(excess) => (slot, self.flow_residual(circuit, throttle, excess)),
                None => (slot, self.throttled[slot]),
            }
        })
    }

    /// In Pa. A shut duct's flow is what the leaks leave over, so its pressure is only as exact as their last digit.
    pub(super) fn rounding_behind_shut_ducts(&self, circuit: &Circuit) -> f64 {
        if !circuit.throttles.iter().any(|throttle| throttle.rule == Rule::Shut) {
            return 0.0;
        }
        let leaked: f64 = self.leaks.as_flattened().iter().map(|leak| leak.abs()).sum();
        4.0 * f64::EPSILON * leaked * SHUT
    }

    /// By slot, or empty: the change in the pressure that each takes, as it goes with the changes in flow.
    pub(super) fn throttle_tangents(&self, circuit: &Circuit) -> Vec<Slopes> {
        let mut tangents = vec![Slopes::default(); self.throttled.len()];
        for throttle in self.throttles_at_work(circuit) {
            let tangent = &mut tangents[throttle.slot];
            if let Some(excess) = self.excess(circuit, throttle) {
                let loss = throttle.stiffness(circuit, self.stiffness) * excess;
                *tangent = Slopes { loss, ..throttle.slopes(circuit, self.stiffness) };
            }
            tangent.loss -= self.throttled[throttle.slot];
        }
        tangents
    }

    /// Follows the steps of the flows and the leaks.
    pub(super) fn find_throttle_steps(&mut self, circuit: &Circuit, tangents: &[Slopes]) {
        for &Throttle { slot, .. } in &circuit.throttles {
            let common = circuit.outflow(&self.steps, &self.leak_steps, circuit.parent(slot));
            let Slopes { loss, by_common, by_own } = tangents[slot];
            self.throttle_steps[slot] = loss + by_common * common + by_own * self.steps[slot];
        }
    }
}
