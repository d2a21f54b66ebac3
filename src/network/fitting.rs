//! Parts placed along a section.

use crate::physics::elbow::Elbow;
use crate::physics::straightener::Straightener;
use crate::physics::transition::Transition;
use crate::units::{Flow, Fraction, Own, Pressure, Ratio, Zeta};

/// A part's loss at one flow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rating {
    pub loss: Pressure,
    /// In standard air. None stands for the section's design flow, in the project's air.
    pub flow: Option<Flow>,
}

impl Rating {
    pub fn at_design(loss: Pressure) -> Self {
        Self { loss, flow: None }
    }
}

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
    /// A grille, filter or coil.
    Rated(Rating),
    Own(Zeta<Own>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fitting {
    pub kind: FittingKind,
    /// Of the section's length, from the source's side.
    pub position: Fraction,
}

impl Fitting {
    /// Whether it is a part that loses something, and is rated at whatever the design flow is.
    pub fn follows_design(&self) -> bool {
        matches!(self.kind, FittingKind::Rated(Rating { loss, flow: None }) if loss.0 > 0.0)
    }
    /// Whether it is the elbow of a corner between its section and the one before.
    pub fn is_corner(&self) -> bool {
        matches!(self.kind, FittingKind::Elbow(_)) && self.position.0 == 0.0
    }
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
