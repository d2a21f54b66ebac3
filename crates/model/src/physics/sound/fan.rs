//! A fan's sound power: the maker's figures, or else an estimate from its duty.
//!
//! ```text
//! total:       Lw = Ls + 10 lg q + 20 lg Δp             q in m³/s, the total pressure Δp in Pa
//! spectrum:    −5·(lg(60·f/(π·n)) + c3)²                n in rev/min
//! ```
//!
//! Ls and c3 depend on the impeller. A backward-curved fan has Ls = 34 dB, so at 16,000 m³/h and 600 Pa it makes 96 dB.

use std::f64::consts::PI;

use super::bands::Bands;
use super::spectrum::{Sound, nearest_band};
use crate::physics::fan::FanPoint;
use crate::units::{Flow, Fraction, Rotation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum Impeller {
    Backward,
    Forward,
    /// An axial fan with a diffuser.
    Axial,
}

impl Impeller {
    pub fn name(self) -> &'static str {
        match self {
            Self::Backward => "Backward-curved",
            Self::Forward => "Forward-curved",
            Self::Axial => "Axial",
        }
    }

    /// The added level in dB at `x` times the flow of the best point. As a guard, the cubic is held level far from
    /// that point.
    fn off_best_point(self, x: f64) -> f64 {
        let x = x.clamp(0.4, 1.6);
        match self {
            Self::Forward => 1.5 - 0.453 * x - 7.05 * x * x + 6.11 * x.powi(3),
            Self::Backward | Self::Axial => 18.9 - 46.6 * x + 33.0 * x * x - 5.2 * x.powi(3),
        }
    }
}

/// What is known of a fan's sound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FanSound {
    /// The maker's sound power into the duct on either side. If the fan has a curve, it holds at that curve's speed.
    pub given: Option<Bands>,
    pub impeller: Impeller,
    /// The revolutions at the speed of the fan's curve.
    pub rotation: Rotation,
    /// The number of blades. It counts only for an axial fan.
    pub blades: u16,
}

/// These values are assumed. Saved projects rely on each of them, so they must not change.
impl Default for FanSound {
    fn default() -> Self {
        Self { given: None, impeller: Impeller::Backward, rotation: Rotation(1450.0), blades: 8 }
    }
}

impl FanSound {
    /// The sound power at a duty, whose pressure is the total pressure. `best` is the flow of the fan's most efficient
    /// point, if that is known.
    pub fn at(&self, duty: FanPoint, speed: Fraction, best: Option<Flow>) -> Sound {
        if let Some(given) = self.given {
            // The fan law for sound: 50 lg n.
            return Sound::of(given.levels()) * speed.0.powi(5);
        }

        let (specific_level, c3) = match self.impeller {
            Impeller::Backward => (34.0, 0.4),
            Impeller::Forward => (36.0, 0.15),
            Impeller::Axial => (42.0, -0.6),
        };
        let off_best = best.map_or(0.0, |best| self.impeller.off_best_point(duty.flow / best));
        let total = specific_level + 10.0 * duty.flow.0.abs().log10() + 20.0 * duty.pressure.0.abs().log10() + off_best;

        let rotation = self.rotation.0 * speed.0;
        let spectrum =
            Sound::by_frequency(|frequency| -5.0 * ((60.0 * frequency / (PI * rotation)).log10() + c3).powi(2));
        let sound = spectrum.with_total(total);
        if self.impeller != Impeller::Axial {
            return sound;
        }

        // An axial fan is 4 dB louder in the band in which its blades pass.
        let tone_band = nearest_band(rotation * f64::from(self.blades) / 60.0);
        sound.through(Sound::of(std::array::from_fn(|band| if band as i64 == tone_band { 4.0 } else { 0.0 })))
    }
}
