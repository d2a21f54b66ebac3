//! What one slot is made of.

use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::form::Form;
use airsplit_model::physics::plate::Passage;
use airsplit_model::physics::separator::Gate;
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::tee::{Direction, Tee};
use airsplit_model::units::{Angle, Area, Flow, Size};

use super::coefficient::BothWays;

/// What lies at the end of a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tail {
    Junction,
    /// An open end with a design flow.
    Outlet,
    /// An open end without one.
    Free,
    Tie,
}

/// The loss on entering a section. Resistances are in Pa per (m³/s)².
#[derive(Clone, Copy, Debug)]
pub enum Junction {
    Source,
    /// A plain joint or a size change, on the section's own flow.
    Joint(BothWays),
    /// A user's coefficient, on the common flow.
    Pinned(f64),
    Tee(Tee),
    /// Either leg of a separator's tee by a table, on the section's own flow. Infinite where the plate shuts it.
    Plate(f64),
    /// Either leg of a separator's tee by the plate law.
    Passage(Passage),
}

impl Junction {
    /// Of a separator's leg, at flows in m³/s.
    pub(super) fn plate_loss(&self, common: f64, own: f64) -> f64 {
        match self {
            Self::Passage(passage) => passage.loss(common, own).value,
            Self::Plate(resistance) => BothWays::same(*resistance).loss(own),
            Self::Source | Self::Joint(_) | Self::Pinned(_) | Self::Tee(_) => 0.0,
        }
    }
}

/// What a study of wrong coefficients changes in a slot.
#[derive(Clone, Copy, Debug)]
pub struct Variation {
    pub junction_scale: f64,
    pub fittings: BothWays,
}

/// A section's losses by cause, as resistances.
#[derive(Clone, Copy, Debug)]
pub struct Parts {
    pub area: Area,
    pub shape: Shape,
    pub design: Flow,
    pub junction: Junction,
    /// 1, except in a study of wrong coefficients.
    pub junction_scale: f64,
    pub fittings: BothWays,
    pub open_end: BothWays,
    pub damper: f64,
    /// NaN where there is no such control, which takes half the room of an `Option`.
    pub(super) blade: Angle,
    pub(super) gate: Gate,
    pub blades: Blades,
    /// Of a separator at this section's tee.
    pub plate_length: Size,
    pub tail: Tail,
    /// Of its tree.
    pub direction: Direction,
    /// Whether its tree counts flow against the way that its duct's air is meant to move.
    pub is_against: bool,
    /// Whether air may reach it from both ends, so that shutting it cuts nothing else off.
    pub is_two_ended: bool,
    /// Whether its walls leak, so that air reaches it even while it is shut.
    pub leaks: bool,
}

impl Parts {
    pub fn blade(&self) -> Option<Angle> {
        Some(self.blade).filter(|angle| !angle.0.is_nan())
    }

    pub fn gate(&self) -> Option<Gate> {
        Some(self.gate).filter(|gate| !gate.0.is_nan())
    }

    /// The part of the junction's loss that is a quadratic form in both flows.
    pub(super) fn junction_form(&self, common: f64, own: f64) -> Form {
        let form = match &self.junction {
            Junction::Tee(tee) => tee.form(common, own),
            Junction::Pinned(resistance) => Form { common: resistance * common.signum(), ..Form::default() },
            Junction::Source | Junction::Joint(_) | Junction::Plate(_) | Junction::Passage(_) => Form::default(),
        };
        form * self.junction_scale
    }

    /// Before any scale.
    #[inline]
    fn junction_resistance(&self) -> BothWays {
        match self.junction {
            Junction::Joint(resistance) => resistance,
            Junction::Plate(resistance) => BothWays::same(resistance),
            Junction::Source | Junction::Pinned(_) | Junction::Tee(_) | Junction::Passage(_) => BothWays::default(),
        }
    }

    /// Without any share of [`super::passivity`]'s correction.
    pub fn junction_loss(&self, common: f64, own: f64) -> f64 {
        if let Junction::Passage(_) = self.junction {
            return self.junction.plate_loss(common, own) * self.junction_scale;
        }
        self.junction_form(common, own).at(common, own)
            + self.junction_resistance().times(self.junction_scale).loss(own)
    }

    pub(super) fn resistance(&self) -> BothWays {
        self.resistance_with(self.variation())
    }

    #[inline]
    pub(super) fn resistance_with(&self, Variation { junction_scale, fittings }: Variation) -> BothWays {
        let junction = self.junction_resistance().times(junction_scale);
        junction.plus(fittings).plus(self.open_end).plus(BothWays::same(self.damper))
    }

    pub fn variation(&self) -> Variation {
        Variation { junction_scale: self.junction_scale, fittings: self.fittings }
    }

    pub fn vary(&mut self, variation: Variation) {
        Variation { junction_scale: self.junction_scale, fittings: self.fittings } = variation;
    }

    /// Turns the slot's flow or loss into its duct's, and back.
    pub fn sign(&self) -> f64 {
        if self.is_against { -1.0 } else { 1.0 }
    }

    /// Whether something in this very section stops all flow.
    pub fn is_shut(&self) -> bool {
        !self.resistance().forward.is_finite()
    }
}
