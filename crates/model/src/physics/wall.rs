//! The four walls of a rectangular trunk, by which a branch may leave.

use super::shape::{Profile, Shape};

/// A wall of a trunk, as seen along the flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum TrunkWall {
    Left,
    #[default]
    Right,
    Top,
    Bottom,
}

impl TrunkWall {
    pub fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::Top => "top",
            Self::Bottom => "bottom",
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
            Self::Top => Self::Bottom,
            Self::Bottom => Self::Top,
        }
    }

    /// Whether a plan shows the wall as a line.
    pub fn is_upright(self) -> bool {
        matches!(self, Self::Left | Self::Right)
    }

    /// 1 for the same wall, −1 for the wall that faces it, and 0 for the walls between.
    pub fn facing(self, other: Self) -> f64 {
        if self == other {
            1.0
        } else if self == other.opposite() {
            -1.0
        } else {
            0.0
        }
    }

    /// The trunk as a plate on this wall meets it: its width is the distance to the opposite wall.
    pub fn view_of(self, trunk: Shape) -> Shape {
        if self.is_upright() || trunk.profile() != Profile::Rectangular {
            return trunk;
        }
        Shape::Rectangular { width: trunk.height(), height: trunk.width() }
    }
}
