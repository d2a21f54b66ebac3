//! Parts placed along a section.

use crate::physics::elbow::Elbow;
use crate::physics::straightener::Straightener;
use crate::physics::transition::Transition;
use crate::units::{Fraction, Own, Pressure, Ratio, Zeta};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FittingKind {
    Elbow(Elbow),
    /// From an opening on the source's side whose area is this many times the section's.
    SizeChange {
        transition: Transition,
        other_area: Ratio,
    },
    /// With its open share of the duct's area.
    Orifice(Fraction),
    Straightener(Straightener),
    /// A grille, filter or coil, with its loss at design flow.
    Rated(Pressure),
    Own(Zeta<Own>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fitting {
    pub kind: FittingKind,
    /// Of the section's length, from the source's side.
    pub position: Fraction,
}

impl FittingKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Elbow(_) => "Elbow",
            Self::SizeChange { transition: Transition::Tapered(_), .. } => "Tapered transition",
            Self::SizeChange { .. } => "Sudden size change",
            Self::Orifice(_) => "Orifice",
            Self::Straightener(_) => "Straightener",
            Self::Rated(_) => "Rated part",
            Self::Own(_) => "Own ζ",
        }
    }

    pub fn is_rated(self) -> bool {
        matches!(self, Self::Rated(_))
    }

    /// Placed where such a part is most often found.
    pub fn placed(self) -> Fitting {
        Fitting { kind: self, position: Fraction(if self.is_rated() { 1.0 } else { 0.5 }) }
    }
}
