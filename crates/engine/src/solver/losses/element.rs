//! The loss of one slot, and its slopes.
//!
//! A slot's loss depends on two flows: its *own* flow, and the *common* flow in its parent.

use std::ops::AddAssign;

use airsplit_model::physics::form::JunctionForm;
use airsplit_model::physics::friction::Friction;

use super::coefficient::BothWays;
use crate::solver::circuit::parts::{Junction, SlotParts};

/// A loss at the present flows, with its slopes against both flows in Pa per m³/s.
///
/// After small changes in the flows, the loss is `loss + by_common·Δcommon + by_own·Δown`.
#[derive(Clone, Copy, Debug, Default)]
pub struct LinearisedLoss {
    pub loss: f64,
    pub by_common: f64,
    pub by_own: f64,
}

/// Adds another loss in the same slot.
impl AddAssign for LinearisedLoss {
    fn add_assign(&mut self, other: Self) {
        self.loss += other.loss;
        self.by_common += other.by_common;
        self.by_own += other.by_own;
    }
}

/// A junction in *ordinary* flow: its leg carries between `least_share` and all of the common flow, and forward.
#[derive(Clone, Copy, Debug)]
struct OrdinaryFlow {
    /// The junction's loss, before its scale.
    form: JunctionForm,
    least_share: f64,
}

impl OrdinaryFlow {
    fn covers(&self, common: f64, own: f64) -> bool {
        own <= common && own >= self.least_share * common && own >= 0.0
    }
}

/// The [`SlotParts`] of a slot, summed up and worked out in advance for ordinary flow, which nearly all slots have.
#[derive(Clone, Copy, Debug)]
pub struct LossElement {
    /// Everything whose loss goes with the square of the slot's own flow.
    resistance: BothWays,
    junction_scale: f64,
    ordinary: OrdinaryFlow,
}

impl LossElement {
    pub fn of(parts: &SlotParts) -> Self {
        let least_share = if let Junction::Tee(tee) = &parts.junction { tee.least_ordinary_share() } else { 0.0 };
        // The form is taken well within its range, since another formula may take over at either end.
        let ordinary = OrdinaryFlow { form: parts.junction.form(1.0, 0.5 * (least_share + 1.0)), least_share };
        let mut element = Self { resistance: BothWays::default(), junction_scale: 1.0, ordinary };
        element.update_coefficients(parts);
        element
    }

    /// Follows a change in anything but the kind and the geometry of the junction.
    pub fn update_coefficients(&mut self, parts: &SlotParts) {
        self.resistance = if parts.is_shut_by_throttle() { BothWays::default() } else { parts.resistance() };
        self.junction_scale = parts.junction_scale;
    }

    /// The loss from the bottom of the slot's parent to the bottom of the slot, but for what `wakes` adds.
    /// `parts` must be those of this element.
    #[inline]
    pub fn evaluate(&self, parts: &SlotParts, common: f64, own: f64, friction: Friction) -> LinearisedLoss {
        let (by_common, by_leg) = self.junction_form(parts, common, own).slopes(common, own);
        // Euler's theorem gives the value of a quadratic form from its slopes.
        let junction_loss = 0.5 * (by_common * common + by_leg * own);
        let loss_per_flow = self.resistance.at(own) * own.abs();
        LinearisedLoss {
            loss: junction_loss + friction.loss + loss_per_flow * own,
            by_common,
            by_own: by_leg + friction.slope + 2.0 * loss_per_flow,
        }
    }

    /// The quadratic form that the junction has at these flows.
    pub fn junction_form(&self, parts: &SlotParts, common: f64, own: f64) -> JunctionForm {
        // Each way scales its own form, which keeps the ordinary one in registers. That halves the inner loop's time.
        if self.ordinary.covers(common, own) {
            return self.ordinary.form * self.junction_scale;
        }
        parts.junction.form(common, own) * self.junction_scale
    }
}
