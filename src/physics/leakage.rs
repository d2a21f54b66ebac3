//! Air through a duct's walls: `q = c·A·p^0.65` in L/s, with the wall area A in m² and the static pressure p in Pa.
//!
//! c is the most that a tightness class of EN 12237 and EN 1507 allows. Class B at 400 Pa leaks 0.442 L/s per m².

use crate::units::{Area, Flow, Pressure};

const EXPONENT: f64 = 0.65;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tightness {
    A,
    B,
    C,
    D,
}

impl Tightness {
    pub const ALL: [Self; 4] = [Self::A, Self::B, Self::C, Self::D];

    pub fn name(self) -> &'static str {
        match self {
            Self::A => "A",
            Self::B => "B",
            Self::C => "C",
            Self::D => "D",
        }
    }

    /// Outward for a pressure above the room's, and negative below it.
    pub fn leak(self, wall: Area, pressure: Pressure) -> Flow {
        let litres: f64 = match self {
            Self::A => 0.027,
            Self::B => 0.009,
            Self::C => 0.003,
            Self::D => 0.001,
        };
        Flow((0.001 * litres * wall.0 * pressure.0.abs().powf(EXPONENT)).copysign(pressure.0))
    }
}
