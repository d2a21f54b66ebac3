//! Ratings that give a spectrum one number (dB(A), NR and NC), and a room's limit for such a rating.

use std::fmt;
use std::str::FromStr;

use super::spectrum::{Levels, Sound};
use crate::units::{fixed, round_significant, to_half_width, trimmed};

/// The pair (a, b) of each band, where the curve NR n has the level `a + b·n` (AS 1469, as Moosevellous/Trace gives
/// it).
const NR: [(f64, f64); 8] =
    [(35.5, 0.79), (22.0, 0.87), (12.0, 0.93), (4.8, 0.974), (0.0, 1.0), (-3.5, 1.015), (-6.1, 1.025), (-8.0, 1.03)];
/// The curves NC 15 to NC 60, as python-acoustics gives them. Beyond them, the nearest two curves are extrapolated.
const NC: [Levels; 10] = [
    [47.0, 36.0, 29.0, 22.0, 17.0, 14.0, 12.0, 11.0],
    [51.0, 40.0, 33.0, 26.0, 22.0, 19.0, 17.0, 16.0],
    [54.0, 44.0, 37.0, 31.0, 27.0, 24.0, 22.0, 21.0],
    [57.0, 48.0, 41.0, 35.0, 31.0, 29.0, 28.0, 27.0],
    [60.0, 52.0, 45.0, 40.0, 36.0, 34.0, 33.0, 32.0],
    [64.0, 56.0, 50.0, 45.0, 41.0, 39.0, 38.0, 37.0],
    [67.0, 60.0, 54.0, 49.0, 46.0, 44.0, 43.0, 42.0],
    [71.0, 64.0, 58.0, 54.0, 51.0, 49.0, 48.0, 47.0],
    [74.0, 67.0, 62.0, 58.0, 56.0, 54.0, 53.0, 52.0],
    [77.0, 71.0, 67.0, 63.0, 61.0, 59.0, 58.0, 57.0],
];
const FIRST_NC: f64 = 15.0;
const NC_STEP: f64 = 5.0;

/// The number of the NC curve that passes through this level in this band.
fn nc_of(band: usize, level: f64) -> f64 {
    let low = NC.partition_point(|curve| curve[band] <= level).clamp(1, NC.len() - 1) - 1;
    FIRST_NC + NC_STEP * (low as f64 + (level - NC[low][band]) / (NC[low + 1][band] - NC[low][band]))
}

/// A way of rating a spectrum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoiseScale {
    /// The A-weighted total.
    Weighted,
    /// The highest NR curve that the spectrum touches.
    Nr,
    /// The highest NC curve that the spectrum touches.
    Nc,
}

impl NoiseScale {
    /// What each band would rate on its own.
    fn by_band(self, sound: Sound) -> Levels {
        let levels = if self == Self::Weighted { sound.weighted_levels() } else { sound.levels() };
        std::array::from_fn(|band| match self {
            Self::Weighted => levels[band],
            Self::Nr => (levels[band] - NR[band].0) / NR[band].1,
            Self::Nc => nc_of(band, levels[band]),
        })
    }

    pub fn rate(self, sound: Sound) -> f64 {
        match self {
            Self::Weighted => sound.weighted().0,
            Self::Nr | Self::Nc => self.by_band(sound).into_iter().fold(f64::NEG_INFINITY, f64::max),
        }
    }

    /// The band that counts most.
    pub fn worst_band(self, sound: Sound) -> usize {
        let rated = self.by_band(sound);
        (0..rated.len()).max_by(|&a, &b| rated[a].total_cmp(&rated[b])).unwrap_or(0)
    }

    fn named(self, number: &str) -> String {
        match self {
            Self::Weighted => format!("{number} dB(A)"),
            Self::Nr => format!("NR {number}"),
            Self::Nc => format!("NC {number}"),
        }
    }

    /// The rating to a whole number, which is as much as the method can tell.
    pub fn show(self, sound: Sound) -> String {
        match self.rate(sound) {
            level if level >= 0.0 => self.named(&fixed(level, 0)),
            _ => format!("under {}", self.named("0")),
        }
    }
}

/// The highest rating that a room accepts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NoiseLimit {
    pub scale: NoiseScale,
    pub level: f64,
}

impl NoiseLimit {
    /// The limit that is assumed for an office. Saved projects rely on it, so it must not change.
    pub const USUAL: Self = Self { scale: NoiseScale::Weighted, level: 35.0 };

    /// How far the sound's rating lies above the limit. It is negative within the limit.
    pub fn excess(self, sound: Sound) -> f64 {
        self.scale.rate(sound) - self.level
    }

    /// The highest level that each band may have. A limit in dB(A) has no such curve.
    pub fn curve(self) -> Option<Levels> {
        let steps = (self.level - FIRST_NC) / NC_STEP;
        let low = (steps.max(0.0) as usize).min(NC.len() - 2);
        match self.scale {
            NoiseScale::Weighted => None,
            NoiseScale::Nr => Some(NR.map(|(base, slope)| base + slope * self.level)),
            NoiseScale::Nc => Some(std::array::from_fn(|band| {
                NC[low][band] + (steps - low as f64) * (NC[low + 1][band] - NC[low][band])
            })),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("a noise limit is written as 35 dB(A), NR 30 or NC 30")]
pub struct LimitError;

/// A bare number is in dB(A).
impl FromStr for NoiseLimit {
    type Err = LimitError;

    fn from_str(text: &str) -> Result<Self, LimitError> {
        let text: String = text.chars().map(to_half_width).collect();
        let text = text.to_lowercase().replace(['(', ')'], "").replace(',', ".");

        let letters: String = text.chars().filter(|letter| letter.is_alphabetic()).collect();
        let scale = match letters.as_str() {
            "" | "dba" => NoiseScale::Weighted,
            "nr" => NoiseScale::Nr,
            "nc" => NoiseScale::Nc,
            _ => return Err(LimitError),
        };

        let mut number = text.trim_matches(|letter: char| letter.is_alphabetic() || letter.is_whitespace());
        if scale != NoiseScale::Weighted {
            // The dash of NC-30 is not a minus sign.
            number = number.strip_prefix('-').unwrap_or(number);
        }
        let level = number.parse().map_err(|_| LimitError)?;
        Ok(Self { scale, level: round_significant(level, 6) })
    }
}

impl fmt::Display for NoiseLimit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.scale.named(&trimmed(self.level, 6)))
    }
}
