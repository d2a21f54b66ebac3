//! What a click on the canvas does.

use airsplit_model::physics::tee::Direction;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Select,
    Duct,
    Terminals(Direction),
    Room,
    /// Two points of the plan, a known distance apart.
    Measure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Up,
    Down,
}

impl Way {
    pub fn step(self) -> isize {
        if self == Self::Up { 1 } else { -1 }
    }
}
