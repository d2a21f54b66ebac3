//! One section's loss and slopes: all that the inner loop reads.

use super::circuit::{Junction, Parts};
use super::coefficient::BothWays;
use crate::physics::form::Form;
use crate::physics::friction::Friction;

/// A loss from the parent's end to a section's end, with its slopes against both flows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slopes {
    pub loss: f64,
    pub by_common: f64,
    pub by_own: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Element {
    /// Everything that goes with the section's own flow squared.
    pub resistance: BothWays,
    /// The junction in ordinary flow: while the leg carries between `least_share` and all of the common flow.
    pub ordinary: Form,
    pub least_share: f64,
}

impl Element {
    pub fn of(parts: &Parts) -> Self {
        let least_share: f64 = if let Junction::Tee(tee) = parts.junction { tee.least_ordinary_share() } else { 0.0 };
        Self { resistance: parts.resistance(), ordinary: parts.junction_form(1.0, 1.0), least_share }
    }

    #[inline(always)]
    pub fn is_ordinary(&self, common: f64, own: f64) -> bool {
        (own <= common) & (own >= self.least_share * common) & (own >= 0.0)
    }

    /// With the junction's form that holds at these flows.
    #[inline(always)]
    pub fn with_form(&self, junction: Form, common: f64, own: f64, friction: Friction) -> Slopes {
        let (by_common, by_leg): (f64, f64) = junction.slopes(common, own);
        let local: f64 = self.resistance.at(own) * own.abs();
        Slopes {
            // Euler's theorem gives a quadratic form from its slopes.
            loss: 0.5 * (by_common * common + by_leg * own) + friction.loss + local * own,
            by_common,
            by_own: by_leg + friction.slope + 2.0 * local,
        }
    }

    pub fn evaluate(&self, parts: &Parts, common: f64, own: f64, friction: Friction) -> Slopes {
        let junction: Form =
            if self.is_ordinary(common, own) { self.ordinary } else { parts.junction_form(common, own) };
        self.with_form(junction, common, own, friction)
    }
}
