//! The resistances that one slot is made of.

use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::form::JunctionForm;
use airsplit_model::physics::plate::PlatePassage;
use airsplit_model::physics::separator::Gate;
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::tee::{Direction, Tee};
use airsplit_model::physics::wake::Inflow;
use airsplit_model::physics::wall::TrunkWall;
use airsplit_model::units::{Angle, Area, Flow, Length, Size};

use crate::solver::losses::coefficient::BothWays;

/// What lies at the bottom of a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlotBottom {
    /// A junction, whose legs are the slot's children.
    Junction,
    /// An open end with a design flow.
    Outlet,
    /// An open end without a design flow.
    FreeEnd,
    /// A cut edge, which leads to the other half of the duct.
    CutEdge,
}

/// The loss on entering a slot from its parent. Resistances are in Pa per (m³/s)².
#[derive(Clone, Copy, Debug)]
pub enum Junction {
    /// The slot is a root, so there is no junction.
    Root,
    /// A plain joint or a size change. Its resistance refers to the slot's own flow.
    Joint(BothWays),
    /// A coefficient that the user gave. Its resistance refers to the common flow.
    GivenCoefficient(f64),
    Tee(Tee),
    /// A plenum. One resistance refers to the common flow, and the other to the slot's own flow.
    Plenum {
        common: BothWays,
        own: BothWays,
    },
    /// Either leg of a separator's tee, by a table. Its resistance refers to the slot's own flow, and is infinite where
    /// the plate shuts the leg.
    SeparatorByTable(f64),
    /// Either leg of a separator's tee, by the plate law.
    SeparatorByPlateLaw(PlatePassage),
    /// A capped tee that has no plate itself, and ends a row of plates. Its resistance refers to the slot's own flow.
    EndOfRow(f64),
}

impl Junction {
    /// The part of the loss that is a quadratic form in the common flow and the slot's own flow.
    pub(crate) fn form(&self, common: f64, own: f64) -> JunctionForm {
        match self {
            Self::Tee(tee) => tee.form(common, own),
            Self::Plenum { common: resistance, .. } => {
                JunctionForm { common: resistance.at(common) * common.signum(), ..JunctionForm::default() }
            }
            Self::GivenCoefficient(resistance) => {
                JunctionForm { common: resistance * common.signum(), ..JunctionForm::default() }
            }
            Self::Root
            | Self::Joint(_)
            | Self::SeparatorByTable(_)
            | Self::SeparatorByPlateLaw(_)
            | Self::EndOfRow(_) => JunctionForm::default(),
        }
    }

    /// The loss in a leg of a separator's tee. It is zero for any other junction.
    pub(crate) fn plate_loss(&self, common: f64, own: f64, inflow: Inflow) -> f64 {
        match self {
            Self::SeparatorByPlateLaw(passage) => passage.loss(common, own, inflow).value,
            Self::SeparatorByTable(resistance) => BothWays::same(*resistance).loss(own),
            Self::Root
            | Self::Joint(_)
            | Self::GivenCoefficient(_)
            | Self::Plenum { .. }
            | Self::Tee(_)
            | Self::EndOfRow(_) => 0.0,
        }
    }

    pub(crate) fn is_shut_by_plate(&self) -> bool {
        matches!(self, Self::SeparatorByTable(resistance) if resistance.is_infinite())
    }
}

/// The values of a slot that a study of wrong coefficients changes. See the same fields of [`SlotParts`].
#[derive(Clone, Copy, Debug)]
pub struct Variation {
    pub junction_scale: f64,
    pub fittings: BothWays,
}

/// The local losses of one slot by their cause, as resistances in Pa per (m³/s)². A shut part has an infinite
/// resistance.
#[derive(Clone, Copy, Debug)]
pub struct SlotParts {
    pub area: Area,
    pub shape: Shape,
    pub design: Flow,
    pub junction: Junction,
    /// A factor on the junction's loss. It is 1, except in a study of wrong coefficients and at a plate whose law was
    /// learnt on site.
    pub junction_scale: f64,
    pub fittings: BothWays,
    pub open_end: BothWays,
    pub damper: f64,
    /// The kind of blades that a damper in this slot has, or would have.
    pub blades: Blades,
    /// The length that a separator's plate at this slot's tee has, or would have.
    pub plate_length: Size,
    /// The wall by which the slot leaves its trunk, if it is a branch that could have a separator.
    pub wall: Option<TrunkWall>,
    pub length: Length,
    /// The share of a plate's wake that would get past the slot's fittings.
    pub(crate) wake_past_fittings: f64,
    pub bottom: SlotBottom,
    /// The direction of the slot's tree.
    pub direction: Direction,
    pub(crate) blade: Option<Angle>,
    pub(crate) gate: Option<Gate>,
    /// Whether the slot's tree counts flow against the way in which the duct's air is meant to move.
    pub(crate) counts_backward: bool,
    /// Whether air may reach the slot from both ends, so that shutting it cuts nothing else off.
    pub(crate) is_two_ended: bool,
    /// Whether leaks, stack effect or the rooms move air behind the slot even while it is shut.
    pub(crate) has_air_behind: bool,
}

impl SlotParts {
    /// The angle of the damper's blade, if the slot has a damper.
    pub fn blade(&self) -> Option<Angle> {
        self.blade
    }

    /// The position of the plate, if the slot is the branch of a separator.
    pub fn gate(&self) -> Option<Gate> {
        self.gate
    }

    /// The factor, 1 or −1, that turns the slot's flow or loss into that of its duct, and back.
    pub fn sign(&self) -> f64 {
        if self.counts_backward { -1.0 } else { 1.0 }
    }

    /// Whether a part in this very slot stops all flow.
    pub fn is_shut(&self) -> bool {
        !self.resistance().forward.is_finite()
    }

    /// Whether the slot is shut but stays in the equations, because air still reaches it. A throttle then stands in
    /// for its infinite resistance.
    pub(crate) fn is_shut_by_throttle(&self) -> bool {
        (self.is_two_ended || self.has_air_behind) && self.is_shut()
    }

    /// The junction's loss, without the plate law and without any wake.
    pub(crate) fn settled_junction_loss(&self, common: f64, own: f64) -> f64 {
        let form = self.junction.form(common, own) * self.junction_scale;
        form.at(common, own) + self.junction_resistance().loss(own)
    }

    /// The part of the junction's loss that depends on the slot's own flow alone.
    fn junction_resistance(&self) -> BothWays {
        let resistance = match self.junction {
            Junction::Joint(resistance) | Junction::Plenum { own: resistance, .. } => resistance,
            Junction::SeparatorByTable(resistance) | Junction::EndOfRow(resistance) => BothWays::same(resistance),
            Junction::Root | Junction::GivenCoefficient(_) | Junction::Tee(_) | Junction::SeparatorByPlateLaw(_) => {
                BothWays::default()
            }
        };
        resistance.times(self.junction_scale)
    }

    /// The sum of everything whose loss goes with the square of the slot's own flow.
    pub(crate) fn resistance(&self) -> BothWays {
        self.junction_resistance().plus(self.fittings).plus(self.open_end).plus(BothWays::same(self.damper))
    }
}
