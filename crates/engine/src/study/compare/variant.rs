//! The three ways to equip a drawing.

use airsplit_model::network::ControlKind;
use strum::VariantArray;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum Variant {
    Tees,
    Dampers,
    Separators,
}

impl Variant {
    /// Makes one value for each variant, in their order.
    pub fn each<T>(mut value: impl FnMut(Self) -> T) -> [T; Self::VARIANTS.len()] {
        std::array::from_fn(|index| value(Self::VARIANTS[index]))
    }

    pub(super) fn control(self) -> Option<ControlKind> {
        match self {
            Self::Tees => None,
            Self::Dampers => Some(ControlKind::Damper),
            Self::Separators => Some(ControlKind::Separator),
        }
    }

    /// The variant's name in tables that scripts read.
    pub fn key(self) -> &'static str {
        match self {
            Self::Tees => "tees",
            Self::Dampers => "dampers",
            Self::Separators => "separators",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Tees => "Plain tees",
            Self::Dampers => "Dampers",
            Self::Separators => "Separators",
        }
    }
}
