//! A fan's sound power: the maker's, or an estimate from its duty.

use std::f64::consts::PI;

use super::bands::Bands;
use super::spectrum::Sound;
use crate::physics::fan::FanPoint;
use crate::units::{Flow, Fraction, Rotation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum Impeller {
    Backward,
    Forward,
    /// With a diffuser.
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

    /// In dB, at `x` times the flow of its best point. Our guard: the cubic is held level far from there.
    fn off_best_point(self, x: f64) -> f64 {
        let x = x.clamp(0.4, 1.6);
        match self {
            Self::Forward => 1.5 - 0.453 * x - 7.05 * x * x + 6.11 * x.powi(3),
            Self::Backward | Self::Axial => 18.9 - 46.6 * x + 33.0 * x * x - 5.2 * x.powi(3),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FanSound {
    /// The maker's, into the duct on either side. With a curve, it holds at that curve's speed.
    pub given: Option<Bands>,
    pub impeller: Impeller,
    /// At the speed of its curve.
    pub rotation: Rotation,
    /// Of an axial fan.
    pub blades: u16,
}

/// Assumed. Frozen files rely on every value.
impl Default for FanSound {
    fn default() -> Self {
        Self { given: None, impeller: Impeller::Backward, rotation: Rotation(1450.0), blades: 8 }
    }
}

impl FanSound {
    /// An estimate spreads `Ls + 10 lg q + 20 lg Δp` over `−5·(lg(60f/(πn)) + c3)²`. `duty` has the total pressure, and
    /// `best` is the flow of the fan's best point, if that is known.
    pub fn at(&self, duty: FanPoint, speed: Fraction, best: Option<Flow>) -> Sound {
        if let Some(given) = self.given {
            // The fan law for sound: 50 lg n.
            return Sound::of(given.levels()) * speed.0.powi(5);
        }
        let (specific, shift) = match self.impeller {
            Impeller::Backward => (34.0, 0.4),
            Impeller::Forward => (36.0, 0.15),
            Impeller::Axial => (42.0, -0.6),
        };
        let rotation = self.rotation.0 * speed.0;
        let off_best = best.map_or(0.0, |best| self.impeller.off_best_point(duty.flow / best));
        let total = specific + 10.0 * duty.flow.0.abs().log10() + 20.0 * duty.pressure.0.abs().log10() + off_best;
        let shape =
            Sound::by_frequency(|frequency| -5.0 * ((60.0 * frequency / (PI * rotation)).log10() + shift).powi(2));
        let tone = (rotation * f64::from(self.blades) / 60.0 / 1000.0).log2().round() + 4.0;
        let gain =
            std::array::from_fn(|band| if self.impeller == Impeller::Axial && band as f64 == tone { 4.0 } else { 0.0 });
        shape.spread(total).through(Sound::of(gain))
    }
}
