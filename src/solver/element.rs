//! One section's loss and slopes: all that the inner loop reads.

use super::circuit::Parts;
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

#[cold]
#[inline(never)]
fn unusual_slopes(parts: &Parts, common: f64, own: f64) -> (f64, f64) {
    parts.junction_form(common, own).slopes(common, own)
}

impl Element {
    #[inline(always)]
    pub fn evaluate(&self, parts: &Parts, common: f64, own: f64, friction: Friction) -> Slopes {
        let is_ordinary: bool = (own <= common) & (own >= self.least_share * common) & (own >= 0.0);
        // Slopes, not the form, come out of the branch: a form would go through memory and stall the loop.
        let (by_common, by_leg): (f64, f64) =
            if is_ordinary { self.ordinary.slopes(common, own) } else { unusual_slopes(parts, common, own) };
        let local: f64 = self.resistance.at(own) * own.abs();
        Slopes {
            // Euler's theorem gives a quadratic form from its slopes.
            loss: 0.5 * (by_common * common + by_leg * own) + friction.loss + local * own,
            by_common,
            by_own: by_leg + friction.slope + 2.0 * local,
        }
    }
}
