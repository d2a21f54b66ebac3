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
    /// The flow in standard air. `None` stands for the section's design flow, in the project's air.
    pub flow: Option<Flow>,
}

impl Rating {
    pub fn at_design(loss: Pressure) -> Self {
        Self { loss, flow: None }
    }

    /// Whether the part has a loss, and is rated at whatever the design flow is.
    pub fn follows_design(self) -> bool {
        self.flow.is_none() && self.loss.0 > 0.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FittingKind {
    Elbow(Elbow),
    /// A change between the section and an opening of another size.
    SizeChange {
        transition: Transition,
        /// The opening's area, divided by the section's area.
        other_area: Ratio,
        /// Whether the opening is on the far side. Otherwise it is on the fan's side.
        is_beyond: bool,
    },
    /// An orifice plate, with its open share of the duct's area.
    Orifice(Fraction),
    Straightener(Straightener),
    /// A part that is in no catalogue.
    Rated(Rating),
    /// A filter, coil, silencer or fire damper from the catalogue.
    Part(PartId),
    Regulator(Regulator),
    /// A silencer that is in no catalogue, with the sound that it takes. It loses no pressure.
    Silencer(Bands),
    /// The user's own coefficient.
    Own(Zeta<Own>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fitting {
    pub kind: FittingKind,
    /// A share of the section's length, from its near end.
    pub position: Fraction,
}

impl Fitting {
    pub fn follows_design(&self) -> bool {
        matches!(self.kind, FittingKind::Rated(rating) if rating.follows_design())
    }

    /// Whether this is the elbow of a corner between its section and the section before.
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
            Self::Regulator(Regulator { range: Some(_), .. }) => "Variable-volume box",
            Self::Regulator(_) => "Constant-flow regulator",
            Self::Silencer(_) => "Silencer",
            Self::Own(_) => "Own ζ",
        }
    }

    /// Whether it is described by a maker's figures. The other kinds have a loss coefficient.
    pub fn is_rated(self) -> bool {
        match self {
            Self::Rated(_) | Self::Part(_) | Self::Regulator(_) | Self::Silencer(_) => true,
            Self::Elbow(_) | Self::SizeChange { .. } | Self::Orifice(_) | Self::Straightener(_) | Self::Own(_) => false,
        }
    }

    /// The same fitting, described from the section's other end.
    pub(crate) fn turned_round(self) -> Self {
        match self {
            Self::SizeChange { transition, other_area, is_beyond } => {
                Self::SizeChange { transition, other_area, is_beyond: !is_beyond }
            }
            Self::Elbow(_)
            | Self::Orifice(_)
            | Self::Straightener(_)
            | Self::Rated(_)
            | Self::Part(_)
            | Self::Regulator(_)
            | Self::Silencer(_)
            | Self::Own(_) => self,
        }
    }

    /// A fitting of this kind, at the place where such a part is most often found.
    pub fn placed(self) -> Fitting {
        Fitting { kind: self, position: Fraction(if matches!(self, Self::Rated(_)) { 1.0 } else { 0.5 }) }
    }
}
