//! The losses of open ends and of orifices, after Dovbush and Yaroslav and after Idelchik.
//!
//! ```text
//! free discharge:          ζ = 1.06
//! free suction:            ζ = 0.94
//! hole in an end plate:    ζ = 1/(0.62·m)²            for m up to 0.5
//! orifice in a duct:       ζ = (1/(ε·m) − 1)²         for m up to 0.8
//! ```
//!
//! m is the hole's share of the duct's area, and ε is the contraction of its jet. An orifice that is half open has
//! ε = 0.644:
//!
//! ```
//! # use airsplit_model::{physics::opening, units::*};
//! assert_eq!(fixed(opening::orifice_zeta(Fraction(0.5)).0, 2), "4.43");
//! ```

use super::air::Air;
use super::interpolate::linear;
use super::provenance::{Basis, OutOfRange, Provenance, unless_covered};
use super::tee::Direction;
use crate::units::{Fraction, Own, Pressure, Velocity, Zeta};

/// The kinetic energy of a settled turbulent flow, divided by that of its mean velocity.
const CORIOLIS: f64 = 1.06;
/// The ζ of a thin-walled duct that sucks from free air, as Idelchik gives it from measurements.
const SUCTION: f64 = 0.94;
/// Dovbush and Yaroslav's ζ for suction.
const PAPER_SUCTION: f64 = 0.4;
/// The narrowest area of a jet, divided by its opening's, in Dovbush and Yaroslav's μ model.
const JET_CONTRACTION: f64 = 0.64;
/// The discharge coefficient μ of a small hole in a thin wall.
const HOLE_DISCHARGE: f64 = 0.62;
const AUTHORS: &str = "Dovbush and Yaroslav";
pub const ORIFICE: Provenance = Provenance::new(Basis::Theory, "Kirchhoff's jet, as given by Dovbush and Yaroslav");

/// How a duct with no terminal ends in open air.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum OpenEnd {
    /// Free discharge on supply, free suction on exhaust.
    #[default]
    Free,
    /// Dovbush and Yaroslav's free end, whose suction loses about as little as an inlet that is flush with a wall.
    Paper,
    /// Dovbush and Yaroslav's μ model, which adds a jet contraction that an open pipe lacks.
    MuModel,
    /// A hole in a thin plate over the duct's end, with its share of the duct's area.
    Orifice(Fraction),
    /// The user's own coefficient.
    Own(Zeta<Own>),
}

fn free_end_zeta(direction: Direction) -> f64 {
    if direction == Direction::Supply { CORIOLIS } else { SUCTION }
}

/// μ by Dovbush and Yaroslav's equation 16, with the ζ that they put into it: 1 for discharge and 0.4 for suction.
pub fn discharge_coefficient(direction: Direction) -> f64 {
    let zeta = if direction == Direction::Supply { 1.0 } else { PAPER_SUCTION };
    JET_CONTRACTION / (CORIOLIS + zeta).sqrt()
}

/// Dovbush and Yaroslav's equations 5 and 19: ζ from the static gauge pressure just inside the end.
pub fn zeta_from_static(direction: Direction, air: Air, velocity: Velocity, static_pressure: Pressure) -> Zeta<Own> {
    let total = static_pressure / air.dynamic_pressure(velocity) + CORIOLIS;
    Zeta::new(if direction == Direction::Supply { total } else { -total })
}

/// Kirchhoff's ε for the hole's share of the duct (Dovbush and Yaroslav's Table 1), continued to 1 for no plate at all.
pub(super) fn jet_contraction(open: Fraction) -> f64 {
    let shares = [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1.0];
    linear(&shares, &[0.611, 0.612, 0.616, 0.622, 0.633, 0.644, 0.662, 0.687, 0.722, 1.0], open.0)
}

/// A thin plate across a duct. Its jet expands again to fill the duct, with Borda and Carnot's loss.
pub fn orifice_zeta(open: Fraction) -> Zeta<Own> {
    Zeta::new((1.0 / (jet_contraction(open) * open.0) - 1.0).powi(2))
}

pub fn orifice_out_of_range(open: Fraction) -> OutOfRange {
    unless_covered(open.0 <= 0.8, "Kirchhoff's table ends at an open area of 80%")
}

impl OpenEnd {
    pub fn zeta(self, direction: Direction) -> Zeta<Own> {
        Zeta::new(match self {
            Self::Paper if direction == Direction::Exhaust => PAPER_SUCTION,
            Self::Free | Self::Paper => free_end_zeta(direction),
            Self::MuModel => discharge_coefficient(direction).powi(-2),
            Self::Orifice(open) => (HOLE_DISCHARGE * open.0).powi(-2),
            Self::Own(zeta) => zeta.0,
        })
    }

    /// The coefficient while the air goes the wrong way: a free end's for that way, plus what this end adds to a free
    /// end.
    pub fn reversed_zeta(self, direction: Direction) -> Zeta<Own> {
        let other = direction.opposite();
        match self {
            Self::Own(zeta) => Zeta::new(free_end_zeta(other) + (zeta.0 - free_end_zeta(direction)).max(0.0)),
            Self::Paper => Self::Free.zeta(other),
            Self::Free | Self::MuModel | Self::Orifice(_) => self.zeta(other),
        }
    }

    pub fn provenance(self, direction: Direction) -> Provenance {
        match self {
            Self::Free if direction == Direction::Exhaust => {
                Provenance::new(Basis::Measured, "a thin-walled inlet, as given by Idelchik")
            }
            Self::Free | Self::Paper => Provenance::new(Basis::Theory, AUTHORS),
            Self::MuModel => Provenance::new(Basis::Theory, "Dovbush and Yaroslav's μ model"),
            Self::Orifice(_) => Provenance::new(Basis::Measured, "μ = 0.62, as given by Dovbush and Yaroslav"),
            Self::Own(_) => Provenance::USER,
        }
    }

    pub fn out_of_range(self) -> OutOfRange {
        let Self::Orifice(open) = self else { return None };
        unless_covered(open.0 <= 0.5, "μ = 0.62 holds for holes up to half the duct's area")
    }
}
