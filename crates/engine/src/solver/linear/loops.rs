//! Newton's linear step on a mesh.
//!
//! Every subtree that is not meshed is reduced as in a plain tree. So is each chain, but the head at its bottom stays
//! unknown. [`super::loop_matrix`] solves for the unknowns that are left, and the outward pass then finds all others.

use super::expression::LinearExpression;
use super::loop_matrix::{self, CutEdgeEquation, LoopChanges, ReducedChain};
use super::sparse::SingularMatrix;
use super::tree::{Elimination, conductance, needed_by};
use crate::solver::circuit::Circuit;
use crate::solver::circuit::mesh::Mesh;
use crate::solver::circuit::parts::SlotBottom;
use crate::solver::circuit::throttles::SHUT_SLOPE;
use crate::solver::losses::element::LinearisedLoss;
use crate::solver::unknowns::Unknowns;

/// A slope that is added to every meshed slot, in Pa per m³/s. Without it, a ring with no loss at all or with no flow
/// yet would make the matrix singular.
pub const MIN_SLOPE: f64 = 1e-9;

/// The linear equations of a mesh, during one elimination.
pub struct LoopSystem<'a> {
    circuit: &'a Circuit,
    mesh: &'a Mesh,
    unknowns: &'a Unknowns,
    /// For each slot, minus the present head at its bottom.
    paths: &'a [f64],
    elimination: &'a mut Elimination,
    chains: Vec<ReducedChain>,
    /// For each slot of a chain but the last: the change in flow in the next slot of that chain, by the change in flow
    /// at this slot's bottom.
    onward_flows: Vec<LinearExpression>,
}

impl<'a> LoopSystem<'a> {
    /// The `elimination` must be loaded with the linearised losses at these `unknowns`.
    pub fn new(
        circuit: &'a Circuit,
        mesh: &'a Mesh,
        unknowns: &'a Unknowns,
        paths: &'a [f64],
        elimination: &'a mut Elimination,
    ) -> Self {
        let chains = vec![ReducedChain::default(); mesh.chains.len()];
        let onward_flows = vec![LinearExpression::default(); circuit.len()];
        Self { circuit, mesh, unknowns, paths, elimination, chains, onward_flows }
    }

    /// Finds the changes in the flows, the leaks and the heads. There is one equation for each cut edge.
    pub fn solve(mut self, cut_edges: &[CutEdgeEquation]) -> Result<Unknowns, SingularMatrix> {
        self.reduce();
        let changes =
            loop_matrix::solve(self.circuit, self.mesh, &self.chains, cut_edges, &self.unknowns.heads, self.paths)?;
        Ok(self.share_out(&changes))
    }

    /// The inward pass.
    fn reduce(&mut self) {
        let circuit = self.circuit;
        let mesh = self.mesh;
        for &leaf in self.elimination.leaking_leaves(circuit) {
            if mesh.chain_of[leaf].is_none() {
                self.elimination.extend_subtree(circuit, leaf, LinearisedLoss::default());
            }
        }
        for (index, chain) in mesh.chains.iter().enumerate() {
            if circuit.children(chain.bottom).is_empty() {
                self.add_to_chain(index, chain.bottom, None);
            }
        }

        for &feeder in circuit.feeders.iter().rev() {
            let side = self.elimination.merge_legs(circuit.tree_legs(feeder));
            if let Some(chain) = mesh.chain_of[feeder] {
                self.add_to_chain(chain, feeder, side);
            } else if let Some(side) = side {
                self.elimination.extend_subtree(circuit, feeder, side);
            }
        }
    }

    /// Extends a reduced chain upward by one slot. `side` is the merged tree legs at that slot's bottom.
    fn add_to_chain(&mut self, index: usize, slot: usize, side: Option<LinearisedLoss>) {
        let mut chain = self.chains[index];
        let beyond = if slot == self.mesh.chains[index].bottom {
            chain.bottom_flow = LinearExpression::FLOW_CHANGE;
            chain.bottom_side = side;
            self.head_at_chain_bottom(slot, side)
        } else {
            let onward = onward_flow(&chain, side);
            self.onward_flows[slot] = onward;
            chain.bottom_flow = chain.bottom_flow.with_flow(onward);
            // The flow at this slot's bottom is the common flow of the chain's next slot.
            LinearExpression { by_flow: chain.by_common, ..chain.top_head } + onward * chain.top_head.by_flow
        };

        let mut own = self.elimination.loss(slot);
        own.by_own += MIN_SLOPE;
        let reduced = self.elimination.pass_up(self.circuit, slot, own, beyond);
        chain.top_head = reduced.top_head;
        chain.by_common = own.by_common;
        chain.bottom_flow = chain.bottom_flow.with_flow(reduced.bottom_flow);
        self.chains[index] = chain;
    }

    /// The head that is needed at the bottom of a chain's last slot.
    fn head_at_chain_bottom(&self, slot: usize, side: Option<LinearisedLoss>) -> LinearExpression {
        if self.mesh.is_meshed[slot] {
            return LinearExpression { constant: -self.paths[slot], by_flow: 0.0, by_head: 1.0 };
        }

        // The slot is a root with no cut edge beyond it.
        if let Some(side) = side {
            return needed_by(side);
        }
        let every_leg_is_shut = self.circuit.parts(slot).bottom == SlotBottom::Junction;
        if every_leg_is_shut {
            LinearExpression::of_flow(SHUT_SLOPE * self.unknowns.flows[slot], SHUT_SLOPE)
        } else {
            LinearExpression::default()
        }
    }

    /// The outward pass.
    fn share_out(&self, changes: &LoopChanges) -> Unknowns {
        let circuit = self.circuit;
        let mesh = self.mesh;
        let mut step = Unknowns::zeros(circuit);
        step.heads.copy_from_slice(changes.tree_heads());
        for (index, chain) in mesh.chains.iter().enumerate() {
            step.flows[chain.top] = changes.top_flow(index);
        }

        for &feeder in &circuit.feeders {
            let head_change = self.chain_head_change(feeder, changes);
            let bottom_change = self.elimination.pass_down(circuit, feeder, head_change, &mut step);

            // The meshed legs take their air first, and the tree legs share the rest.
            let mut side_change = bottom_change;
            for leg in circuit.children(feeder).filter(|&leg| mesh.is_meshed[leg]) {
                if mesh.chain_of[leg] == mesh.chain_of[feeder] {
                    step.flows[leg] = self.onward_flows[feeder].at(bottom_change, head_change);
                }
                side_change -= step.flows[leg];
            }
            self.elimination.share_among(circuit.tree_legs(feeder), bottom_change, side_change, &mut step.flows);
        }
        for &leaf in self.elimination.leaking_leaves(circuit) {
            self.elimination.pass_down(circuit, leaf, self.chain_head_change(leaf, changes), &mut step);
        }
        step
    }

    /// The change in head at the bottom of a slot's chain. Nothing depends on it in a slot that is not meshed.
    fn chain_head_change(&self, slot: usize, changes: &LoopChanges) -> f64 {
        match self.mesh.chain_of[slot] {
            Some(chain) if self.mesh.is_meshed[slot] => changes.bottom_head(chain),
            _ => 0.0,
        }
    }
}

/// The change in flow that goes on into a chain, by the change in flow that reaches the junction above it.
///
/// The rest goes into the `side`, which is the merged tree legs of that junction. They must need the same head
/// as the chain.
fn onward_flow(chain: &ReducedChain, side: Option<LinearisedLoss>) -> LinearExpression {
    let Some(side) = side else { return LinearExpression::FLOW_CHANGE };
    let conductance = conductance(chain.top_head.by_flow + side.by_own);
    LinearExpression {
        constant: (side.loss - chain.top_head.constant) * conductance,
        by_flow: (side.by_common - chain.by_common + side.by_own) * conductance,
        by_head: -chain.top_head.by_head * conductance,
    }
}
