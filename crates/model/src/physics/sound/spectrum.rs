//! Sound by octave band, and its arithmetic.

use std::ops::{Add, AddAssign, Mul};

use crate::units::{Decibel, Weighted};

/// In Hz.
pub const FREQUENCIES: [f64; 8] = [63.0, 125.0, 250.0, 500.0, 1000.0, 2000.0, 4000.0, 8000.0];
/// In m/s.
pub(super) const SPEED_OF_SOUND: f64 = 340.0;
/// The A-weighting as factors: −26.2, −16.1, −8.6, −3.2, 0, 1.2, 1.0 and −1.1 dB.
const WEIGHTS: [f64; 8] =
    [0.002_398_833, 0.024_547_089, 0.138_038_426, 0.478_630_092, 1.0, 1.318_256_739, 1.258_925_412, 0.776_247_117];

/// A level or a loss in each band, in dB.
pub type Levels = [f64; 8];

/// The factor that a level in dB stands for.
pub(super) fn factor(level: f64) -> f64 {
    (level * std::f64::consts::LN_10 / 10.0).exp()
}

/// Power in pW, or squared pressure over (20 µPa)², so that sounds add.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sound([f64; 8]);

impl Sound {
    pub fn of(levels: Levels) -> Self {
        Self(levels.map(factor))
    }

    /// From the level at each band's frequency.
    pub(super) fn by_frequency(level: impl Fn(f64) -> f64) -> Self {
        Self::of(FREQUENCIES.map(level))
    }

    /// The same shape, with this total.
    pub(super) fn spread(self, total: f64) -> Self {
        self.scaled_from(self.0.iter().sum(), total)
    }

    /// The same shape, with this A-weighted total.
    pub(super) fn spread_weighted(self, total: Weighted) -> Self {
        self.scaled_from(self.loudness(), total.0)
    }

    fn scaled_from(self, own: f64, level: f64) -> Self {
        if own > 0.0 { Self(self.0.map(|band| band / own)) * factor(level) } else { Self::default() }
    }

    /// A silent band is at minus infinity.
    pub fn levels(self) -> Levels {
        self.0.map(|band| 10.0 * band.log10())
    }

    /// The A-weighted sum, not yet as a level.
    pub fn loudness(self) -> f64 {
        self.0.iter().zip(WEIGHTS).map(|(band, weight)| band * weight).sum()
    }

    pub fn weighted(self) -> Weighted {
        Weighted(10.0 * self.loudness().log10())
    }

    pub(super) fn weighted_levels(self) -> Levels {
        self.through(Self(WEIGHTS)).levels()
    }

    /// Whether it is no louder in any band.
    pub fn is_within(self, other: Self) -> bool {
        self.0.iter().zip(other.0).all(|(&own, other)| own <= other)
    }

    /// What passes an element that loses this much.
    pub fn transmission(loss: Levels) -> Self {
        Self(loss.map(|loss| factor(-loss)))
    }

    pub fn through(self, transmission: Self) -> Self {
        Self(std::array::from_fn(|band| self.0[band] * transmission.0[band]))
    }

    pub fn lowered(self, by: Decibel) -> Self {
        self * factor(-by.0)
    }
}

impl Add for Sound {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|band| self.0[band] + other.0[band]))
    }
}

impl AddAssign for Sound {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<f64> for Sound {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|band| band * factor))
    }
}
