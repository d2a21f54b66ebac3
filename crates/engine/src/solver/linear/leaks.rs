//! How the elimination passes a slot that leaks.
//!
//! A leak depends on the head beside it, and that head depends on the flow that is left after the leak. Both are linear
//! within one step, so they are solved together for each slot.

use super::expression::LinearExpression;
use crate::solver::circuit::Circuit;
use crate::solver::circuit::leakage::{AroundFlow, Leak};

/// The change in the leak of a slot's upper and lower stretch.
///
/// Here `by_flow` goes with the change in the slot's own flow, and `by_head` with the new head at the slot's bottom.
pub type LeakTangents = [LinearExpression; 2];

/// A slot with all that lies beyond it, by the change in flow at the slot's top.
#[derive(Clone, Copy)]
pub struct ReducedSlot {
    /// The head that is needed at the slot's top.
    pub top_head: LinearExpression,
    /// The change in flow at the slot's bottom.
    pub bottom_flow: LinearExpression,
}

/// What the elimination keeps of a leaking slot, between its inward and its outward pass.
#[derive(Clone, Copy)]
pub struct LeakingSlot {
    tangents: LeakTangents,
    /// The change in the slot's own flow.
    flow: LinearExpression,
    /// The new head at the slot's bottom.
    bottom_head: LinearExpression,
}

impl LeakingSlot {
    pub fn new(tangents: LeakTangents) -> Self {
        Self { tangents, flow: LinearExpression::default(), bottom_head: LinearExpression::default() }
    }

    /// The inward pass.
    ///
    /// `own_loss` is the slot's loss, by the change in its own flow. `beyond` is the head that is needed at its bottom,
    /// by the change in flow there.
    pub fn reduce(
        &mut self,
        circuit: &Circuit,
        slot: usize,
        own_loss: LinearExpression,
        beyond: LinearExpression,
    ) -> ReducedSlot {
        let AroundFlow { above, below } = circuit.sum_around_flow(slot, self.tangents);

        // First express everything by the change in the slot's own flow.
        let flow_less_leak = LinearExpression::of_flow(-below.constant, 1.0 - below.by_flow);
        let bottom_head = beyond.with_flow(flow_less_leak) * (1.0 + beyond.by_flow * below.by_head).recip();
        let bottom_flow = flow_less_leak + bottom_head * -below.by_head;
        let top_flow = LinearExpression::of_flow(above.constant, 1.0 + above.by_flow) + bottom_head * above.by_head;

        // Then express that change by the change at the slot's top.
        self.flow = top_flow.inverse();
        self.bottom_head = bottom_head.with_flow(self.flow);
        ReducedSlot {
            top_head: (own_loss + bottom_head).with_flow(self.flow),
            bottom_flow: bottom_flow.with_flow(self.flow),
        }
    }

    /// The outward pass: the change in the slot's leaks, once the changes at its top and at its chain's bottom are
    /// known.
    pub fn leak_change(&self, top_flow_change: f64, chain_head_change: f64) -> Leak {
        let flow_change = self.flow.at(top_flow_change, chain_head_change);
        let bottom_head = self.bottom_head.at(top_flow_change, chain_head_change);
        self.tangents.map(|tangent| tangent.at(flow_change, bottom_head))
    }
}
