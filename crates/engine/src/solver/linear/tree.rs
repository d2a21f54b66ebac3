//! Newton's linear step on a tree, in linear time and with no matrix.
//!
//! The legs of a junction all start at the same head. They are merged two at a time, so that a leg with no slope of
//! its own causes no division by zero.
//!
//! The functions that are marked `#[inline(always)]` run once for every junction, and a call would cost as much as their work.

use super::expression::LinearExpression;
use super::leaks::{LeakTangents, LeakingSlot, ReducedSlot};
use crate::solver::circuit::Circuit;
use crate::solver::losses::element::LinearisedLoss;
use crate::solver::unknowns::Unknowns;

/// A leg's change in flow: `constant + by_common·Δcommon + by_shared·Δshared`.
///
/// `Δshared` is the change in the flow that the leg shares with the legs after it.
#[derive(Clone, Copy, Debug, Default)]
struct Split {
    constant: f64,
    by_common: f64,
    by_shared: f64,
}

impl Split {
    /// The last leg of a junction takes all that is left.
    const REST: Self = Self { constant: 0.0, by_common: 0.0, by_shared: 1.0 };
}

/// One over a slope. Legs with no loss at all get a large but finite value, so that they can still share a flow.
pub fn conductance(slope: f64) -> f64 {
    if slope.abs() > 1e-30 { slope.recip() } else { 1e9 }
}

/// The work arrays of one elimination, by slot.
#[derive(Default)]
pub struct Elimination {
    /// At first each slot's own loss. The inward pass adds all that lies beyond the slot, unless the slot is meshed.
    subtrees: Vec<LinearisedLoss>,
    splits: Vec<Split>,
    /// The list is empty if the leaks are not among the unknowns.
    leaking_slots: Vec<LeakingSlot>,
    is_stable: bool,
}

impl Elimination {
    /// Starts an elimination of these linearised losses and leaks.
    pub fn load(&mut self, losses: &[LinearisedLoss], leak_tangents: &[LeakTangents]) {
        losses.clone_into(&mut self.subtrees);
        self.splits.resize(losses.len(), Split::default());
        self.leaking_slots = leak_tangents.iter().copied().map(LeakingSlot::new).collect();
        self.is_stable = true;
    }

    /// False if, at some junction, moving air from one leg to another makes the second leg easier still.
    pub fn is_stable(&self) -> bool {
        self.is_stable
    }

    /// The inward pass over a plain tree. Returns the loss of the whole tree, with its slope against the fan's flow.
    pub fn reduce_tree(&mut self, circuit: &Circuit) -> LinearisedLoss {
        for &leaf in self.leaking_leaves(circuit) {
            self.extend_subtree(circuit, leaf, LinearisedLoss::default());
        }
        for &feeder in circuit.feeders.iter().rev() {
            if let Some(merged) = self.merge_legs(circuit.tree_legs(feeder)) {
                self.extend_subtree(circuit, feeder, merged);
            }
        }
        self.subtrees[0]
    }

    /// The outward pass over a plain tree, which shares a change in the fan's flow out to every slot.
    pub fn share_out_tree(&self, circuit: &Circuit, fan_flow_change: f64) -> Unknowns {
        let mut step = Unknowns::zeros(circuit);
        step.flows[0] = fan_flow_change;
        for &feeder in &circuit.feeders {
            let bottom_change = self.pass_down(circuit, feeder, 0.0, &mut step);
            self.share_among(circuit.tree_legs(feeder), bottom_change, bottom_change, &mut step.flows);
        }
        for &leaf in self.leaking_leaves(circuit) {
            self.pass_down(circuit, leaf, 0.0, &mut step);
        }
        step
    }

    /// The loss of a slot. After [`Self::extend_subtree`] it is the loss of the slot's whole subtree.
    pub(super) fn loss(&self, slot: usize) -> LinearisedLoss {
        self.subtrees[slot]
    }

    /// The leaves whose leaks are among the unknowns. Any other leaf has nothing to add to its own loss.
    pub(super) fn leaking_leaves<'a>(&self, circuit: &'a Circuit) -> &'a [usize] {
        if self.leaking_slots.is_empty() { &[] } else { circuit.carrying_leaves() }
    }

    /// Merges the subtrees of some legs of one junction, and notes each leg's split. None if there is no leg.
    #[inline(always)]
    pub(super) fn merge_legs(&mut self, legs: &[usize]) -> Option<LinearisedLoss> {
        let (&last, earlier) = legs.split_last()?;
        self.splits[last] = Split::REST;
        let mut merged = self.subtrees[last];

        for &leg in earlier.iter().rev() {
            let own = self.subtrees[leg];
            let both_slopes = own.by_own + merged.by_own;
            self.is_stable &= both_slopes >= 0.0;

            // This split gives the leg the same loss as the legs after it.
            let conductance = conductance(both_slopes);
            let split = Split {
                constant: (merged.loss - own.loss) * conductance,
                by_common: (merged.by_common - own.by_common) * conductance,
                by_shared: merged.by_own * conductance,
            };
            self.splits[leg] = split;
            merged = LinearisedLoss {
                loss: own.loss + own.by_own * split.constant,
                by_common: own.by_common + own.by_own * split.by_common,
                by_own: own.by_own * split.by_shared,
            };
        }
        Some(merged)
    }

    /// Adds the merged legs at a slot's bottom to the slot's own loss.
    #[inline(always)]
    pub(super) fn extend_subtree(&mut self, circuit: &Circuit, slot: usize, legs: LinearisedLoss) {
        let own = self.subtrees[slot];
        let top_head = self.pass_up(circuit, slot, own, needed_by(legs)).top_head;
        self.subtrees[slot] =
            LinearisedLoss { loss: top_head.constant, by_common: own.by_common, by_own: top_head.by_flow };
    }

    /// Goes inward through a slot. `beyond` is the head that is needed at its bottom, by the change in flow there.
    #[inline(always)]
    pub(super) fn pass_up(
        &mut self,
        circuit: &Circuit,
        slot: usize,
        own: LinearisedLoss,
        beyond: LinearExpression,
    ) -> ReducedSlot {
        let own_loss = LinearExpression::of_flow(own.loss, own.by_own);
        match self.leaking_slots.get_mut(slot) {
            Some(leaking) => leaking.reduce(circuit, slot, own_loss, beyond),
            None => ReducedSlot { top_head: own_loss + beyond, bottom_flow: LinearExpression::FLOW_CHANGE },
        }
    }

    /// Goes outward through a slot, and returns the change in flow at its bottom.
    ///
    /// Before the call, `step` holds the change in flow at the slot's top. After it, `step` holds the changes in the
    /// slot's own flow and in its leaks.
    #[inline(always)]
    pub(super) fn pass_down(&self, circuit: &Circuit, slot: usize, chain_head_change: f64, step: &mut Unknowns) -> f64 {
        let top_change = step.flows[slot];
        let Some(leaking) = self.leaking_slots.get(slot) else { return top_change };

        let [upper, lower] = leaking.leak_change(top_change, chain_head_change);
        let bottom_change = top_change - (upper + lower);
        step.leaks[slot] = [upper, lower];
        step.flows[slot] = bottom_change + circuit.leak_around_flow(&step.leaks, slot).below;
        bottom_change
    }

    /// Shares a change in flow among legs that [`Self::merge_legs`] merged.
    #[inline(always)]
    pub(super) fn share_among(
        &self,
        legs: &[usize],
        common_change: f64,
        mut shared_change: f64,
        flow_changes: &mut [f64],
    ) {
        for &leg in legs {
            let split = self.splits[leg];
            let change = split.constant + split.by_common * common_change + split.by_shared * shared_change;
            flow_changes[leg] = change;
            shared_change -= change;
        }
    }
}

/// The head that merged legs need, if they take the whole change in the common flow.
pub(super) fn needed_by(legs: LinearisedLoss) -> LinearExpression {
    LinearExpression::of_flow(legs.loss, legs.by_common + legs.by_own)
}
