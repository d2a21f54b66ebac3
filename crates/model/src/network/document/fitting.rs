//! Parts placed along a section.

use super::ids::PartId;
use crate::physics::elbow::Elbow;
use crate::physics::regulator::Regulator;
use crate::physics::sound::Bands;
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

    /// Whether it loses something, and is rated at whatever the design flow is.
    pub fn follows_design(self) -> bool {
        self.flow.is_none() && self.loss.0 > 0.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FittingKind {
    Elbow(Elbow),
    /// Between the section and an opening whose area is this many times its own.
    SizeChange {
        transition: Transition,
        other_area: Ratio,
        /// Whether that opening is on the far side, and not on the fan's.
        is_beyond: bool,
    },
    /// With its open share of the duct's area.
    Orifice(Fraction),
    Straightener(Straightener),
    /// A part that is in no catalogue.
    Rated(Rating),
    /// A filter, coil, silencer or fire damper from the catalogue.
    Part(PartId),
    Regulator(Regulator),
    /// One that is in no catalogue, by the sound that it takes. It loses no pressure.
    Silencer(Bands),
    Own(Zeta<Own>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fitting {
    pub kind: FittingKind,
    /// Of the section's length, from its near end.
    pub position: Fraction,
}

impl Fitting {
    pub fn follows_design(&self) -> bool {
        matches!(self.kind, FittingKind::Rated(rating) if rating.follows_design())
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
            Self::Part(_) => "Catalogue part",
            Self::Regulator(_) => "Constant-flow regulator",
            Self::Silencer(_) => "Silencer",
            Self::Own(_) => "Own ζ",
        }
    }

    /// Whether it has a maker's figures, and not a coefficient.
    pub fn is_rated(self) -> bool {
        matches!(self, Self::Rated(_) | Self::Part(_) | Self::Regulator(_) | Self::Silencer(_))
    }

    pub(crate) fn turned_round(self) -> Self {
        match self {
            Self::SizeChange { transition, other_area, is_beyond } => {
                Self::SizeChange { transition, other_area, is_beyond: !is_beyond }
            }
            other => other,
        }
    }

    /// Placed where such a part is most often found.
    pub fn placed(self) -> Fitting {
        Fitting { kind: self, position: Fraction(if matches!(self, Self::Rated(_)) { 1.0 } else { 0.5 }) }
    }
}
