//! Sound by octave band, and its arithmetic.

use std::ops::{Add, AddAssign, Mul};

use crate::units::{Decibel, Weighted};

/// The centre of each band, in Hz.
pub const FREQUENCIES: [f64; 8] = [63.0, 125.0, 250.0, 500.0, 1000.0, 2000.0, 4000.0, 8000.0];
/// In m/s.
pub(super) const SPEED_OF_SOUND: f64 = 340.0;
/// The A-weighting as factors: −26.2, −16.1, −8.6, −3.2, 0, 1.2, 1.0 and −1.1 dB.
const WEIGHTS: [f64; 8] =
    [0.002_398_833, 0.024_547_089, 0.138_038_426, 0.478_630_092, 1.0, 1.318_256_739, 1.258_925_412, 0.776_247_117];

/// A level or a loss in each band, in dB.
pub type Levels = [f64; 8];

/// The index of the band nearest to a frequency in Hz. It may lie outside the eight bands.
pub(super) fn nearest_band(frequency: f64) -> i64 {
    const BAND_OF_1000_HZ: f64 = 4.0;
    ((frequency / 1000.0).log2().round() + BAND_OF_1000_HZ) as i64
}

/// The factor that a level in dB stands for.
fn power_ratio(level: f64) -> f64 {
    (level * std::f64::consts::LN_10 / 10.0).exp()
}

/// A sound in each band, kept as a power in pW or as a squared pressure over (20 µPa)². Unlike levels, these add up.
///
/// The same type holds a *transmission*: the share of each band's power that passes an element.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sound([f64; 8]);

impl Sound {
    pub fn of(levels: Levels) -> Self {
        Self(levels.map(power_ratio))
    }

    /// Builds a spectrum from a law that gives the level at a frequency.
    pub(super) fn by_frequency(level: impl Fn(f64) -> f64) -> Self {
        Self::of(FREQUENCIES.map(level))
    }

    /// A spectrum of the same shape, with this total level in dB.
    pub(super) fn with_total(self, total: f64) -> Self {
        self.scaled_from(self.0.iter().sum(), total)
    }

    /// A spectrum of the same shape, with this A-weighted total.
    pub(super) fn with_weighted_total(self, total: Weighted) -> Self {
        self.scaled_from(self.weighted_power(), total.0)
    }

    /// Scales the bands so that their `sum` becomes this level. Silence stays silent.
    fn scaled_from(self, sum: f64, level: f64) -> Self {
        if sum > 0.0 { Self(self.0.map(|band| band / sum)) * power_ratio(level) } else { Self::default() }
    }

    /// A silent band is at minus infinity.
    pub fn levels(self) -> Levels {
        self.0.map(|band| 10.0 * band.log10())
    }

    /// The A-weighted sum of the bands, as a power and not as a level.
    pub fn weighted_power(self) -> f64 {
        self.0.iter().zip(WEIGHTS).map(|(band, weight)| band * weight).sum()
    }

    pub fn weighted(self) -> Weighted {
        Weighted(10.0 * self.weighted_power().log10())
    }

    pub(super) fn weighted_levels(self) -> Levels {
        self.through(Self(WEIGHTS)).levels()
    }

    /// Whether this sound is no louder than the other in any band.
    pub fn is_within(self, other: Self) -> bool {
        self.0.iter().zip(other.0).all(|(&own, other)| own <= other)
    }

    /// The transmission of an element that loses this many dB.
    pub fn transmission(loss: Levels) -> Self {
        Self(loss.map(|loss| power_ratio(-loss)))
    }

    /// What is left of this sound behind an element.
    pub fn through(self, transmission: Self) -> Self {
        Self(std::array::from_fn(|band| self.0[band] * transmission.0[band]))
    }

    pub fn lowered(self, by: Decibel) -> Self {
        self * power_ratio(-by.0)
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
