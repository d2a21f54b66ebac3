//! The air that leaks through a duct's walls.
//!
//! ```text
//! q = c·A·p^0.65          q in L/s, the wall area A in m², the static pressure p in Pa
//! ```
//!
//! c is the most that a tightness class of EN 12237 and EN 1507 allows, so real ducts may leak less. One square metre
//! of class B at 400 Pa leaks 0.442 L/s:
//!
//! ```
//! # use airsplit_model::{physics::leakage::Tightness, units::*};
//! let leak = Tightness::B.leak(Area(1.0), Pressure(400.0));
//! assert_eq!(fixed(leak.in_unit(Unit::LitrePerSecond), 3), "0.442");
//! ```

use crate::units::{Area, Flow, Pressure};

/// A leak grows with the pressure to this power.
pub const EXPONENT: f64 = 0.65;
/// In Pa. Below this pressure the leak is assumed to be proportional to the pressure, so that its slope stays finite.
const LINEAR_BELOW: f64 = 0.01;

/// A tightness class. Class A leaks most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum Tightness {
    A,
    B,
    C,
    D,
}

impl Tightness {
    pub fn name(self) -> &'static str {
        match self {
            Self::A => "A",
            Self::B => "B",
            Self::C => "C",
            Self::D => "D",
        }
    }

    /// The leak through this wall at 1 Pa, in m³/s.
    fn coefficient(self, wall: Area) -> f64 {
        let litres = match self {
            Self::A => 0.027,
            Self::B => 0.009,
            Self::C => 0.003,
            Self::D => 0.001,
        };
        0.001 * litres * wall.0
    }

    /// The flow out of the duct. It is negative where the pressure is below the room's.
    pub fn leak(self, wall: Area, pressure: Pressure) -> Flow {
        Flow(self.coefficient(wall) * pressure.0 * pressure.0.abs().max(LINEAR_BELOW).powf(EXPONENT - 1.0))
    }

    /// The inverse of [`Self::leak`], for a wall that has an area.
    pub fn pressure(self, wall: Area, leak: Flow) -> Pressure {
        let ratio = leak.0 / self.coefficient(wall);
        Pressure(ratio * ratio.abs().powf(1.0 / EXPONENT - 1.0).max(LINEAR_BELOW.powf(1.0 - EXPONENT)))
    }

    /// The slope of [`Self::leak`], in m³/s per Pa.
    pub fn slope(self, wall: Area, pressure: Pressure) -> f64 {
        let exponent = if pressure.0.abs() > LINEAR_BELOW { EXPONENT } else { 1.0 };
        exponent * self.coefficient(wall) * pressure.0.abs().max(LINEAR_BELOW).powf(EXPONENT - 1.0)
    }
}
