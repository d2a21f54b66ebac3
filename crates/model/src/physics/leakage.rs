//! Air through a duct's walls: `q = c·A·p^0.65` in L/s, with the wall area A in m² and the static pressure p in Pa.
//!
//! c is the most that a tightness class of EN 12237 and EN 1507 allows. Class B at 400 Pa leaks 0.442 L/s per m².

use crate::units::{Area, Flow, Pressure};

const EXPONENT: f64 = 0.65;
/// In Pa. Below it the leak is taken to go with the pressure itself, so that its slope stays finite.
const CREEPING: f64 = 0.01;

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

    /// In m³/s at 1 Pa.
    fn coefficient(self, wall: Area) -> f64 {
        let litres = match self {
            Self::A => 0.027,
            Self::B => 0.009,
            Self::C => 0.003,
            Self::D => 0.001,
        };
        0.001 * litres * wall.0
    }

    /// Outward for a pressure above the room's, and negative below it.
    pub fn leak(self, wall: Area, pressure: Pressure) -> Flow {
        Flow(self.coefficient(wall) * pressure.0 * pressure.0.abs().max(CREEPING).powf(EXPONENT - 1.0))
    }

    /// The inverse of [`Self::leak`], for a wall that has an area.
    pub fn pressure(self, wall: Area, leak: Flow) -> Pressure {
        let ratio = leak.0 / self.coefficient(wall);
        Pressure(ratio * ratio.abs().powf(1.0 / EXPONENT - 1.0).max(CREEPING.powf(1.0 - EXPONENT)))
    }

    /// The slope of [`Self::leak`], in m³/s per Pa.
    pub fn slope(self, wall: Area, pressure: Pressure) -> f64 {
        let exponent = if pressure.0.abs() > CREEPING { EXPONENT } else { 1.0 };
        exponent * self.coefficient(wall) * pressure.0.abs().max(CREEPING).powf(EXPONENT - 1.0)
    }
}
