//! The elements of neighbouring slots, with each value in an array of its own.

use airsplit_model::physics::form::Form;
use airsplit_model::physics::friction::{Lanes, Pipes};

use super::coefficient::BothWays;
use super::element::Element;

/// Slot i is lane `i % BATCH` of batch `i / BATCH`.
#[derive(Clone, Debug, Default)]
#[repr(align(64))]
pub struct Batch {
    pub pipes: Pipes,
    forward: Lanes,
    reversed: Lanes,
    common: Lanes,
    cross: Lanes,
    leg: Lanes,
    least_share: Lanes,
}

impl Batch {
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Element {
        Element {
            resistance: BothWays { forward: self.forward[lane], reversed: self.reversed[lane] },
            ordinary: Form { common: self.common[lane], cross: self.cross[lane], leg: self.leg[lane] },
            least_share: self.least_share[lane],
        }
    }

    pub fn set(&mut self, lane: usize, element: Element) {
        BothWays { forward: self.forward[lane], reversed: self.reversed[lane] } = element.resistance;
        Form { common: self.common[lane], cross: self.cross[lane], leg: self.leg[lane] } = element.ordinary;
        self.least_share[lane] = element.least_share;
    }
}
