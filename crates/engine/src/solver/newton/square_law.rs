//! Corrects a Newton step for losses that go with the square of the flow. This saves about one step in four.
//!
//! The linear step is right about each outlet's change in pressure. So that change is kept, and the outlet gets the
//! flow that the square law gives for it.

use super::Iteration;
use crate::solver::unknowns::Unknowns;

/// An outlet that is to lose more than this share of its flow may be near a stall, where the square law does not hold.
const MAX_FALL: f64 = 0.45;

impl Iteration<'_> {
    /// Leaves the step as it is, unless the circuit is a plain tree with no leaks and no throttles.
    pub(super) fn follow_square_law(&self, step: &mut Unknowns) {
        let circuit = self.circuit;
        if !circuit.is_plain_tree() || circuit.leaks() || !circuit.throttles.is_empty() {
            return;
        }
        let flows = &self.unknowns.flows;
        let changes = &mut step.flows;
        if !circuit.open_leaves().all(|leaf| flows[leaf] > 0.0 && changes[leaf] > -MAX_FALL * flows[leaf]) {
            return;
        }

        // The square of each new flow differs from the old square by the linear 2·flow·change.
        let new_flows: Vec<f64> =
            circuit.open_leaves().map(|leaf| (flows[leaf] * (flows[leaf] + 2.0 * changes[leaf])).sqrt()).collect();
        let scale = match self.held_flow() {
            Some(_) => (flows[0] + changes[0]) / new_flows.iter().sum::<f64>(),
            None => 1.0,
        };
        for (leaf, new_flow) in circuit.open_leaves().zip(new_flows) {
            changes[leaf] = scale * new_flow - flows[leaf];
        }
        circuit.sum_flows(changes, &[]);
    }
}
