//! A maker's figures by octave band, as they are typed and kept.

use std::fmt;
use std::str::FromStr;

use super::spectrum::{Levels, Sound};
use crate::units::{Decibel, Quantity, Weighted, trimmed};

const STEPS_PER_DECIBEL: f64 = 100.0;
const LARGEST: f64 = 300.0;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum BandsError {
    #[error("it needs 8 values in dB, for 63 to 8000 Hz and parted by spaces, but has {0}")]
    Count(usize),
    #[error("\"{0}\" is no level in dB")]
    NoLevel(String),
}

/// In hundredths of a dB, so that a silencer makes a fitting no larger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bands([i16; 8]);

impl Bands {
    pub fn of(levels: Levels) -> Self {
        Self(levels.map(|level| (level * STEPS_PER_DECIBEL).round() as i16))
    }

    pub fn checked(levels: &[f64]) -> Result<Self, BandsError> {
        match levels.iter().find(|level| !(-LARGEST..=LARGEST).contains(*level)) {
            Some(level) => Err(BandsError::NoLevel(trimmed(*level, 6))),
            None => levels.try_into().map(Self::of).map_err(|_| BandsError::Count(levels.len())),
        }
    }

    pub fn levels(self) -> Levels {
        self.0.map(|steps| f64::from(steps) / STEPS_PER_DECIBEL)
    }

    /// The first value beyond these bounds.
    pub fn outside(self, least: f64, most: f64) -> Option<Decibel> {
        self.levels().into_iter().find(|level| !(least..=most).contains(level)).map(Decibel)
    }

    /// The loss of two parts, one after the other.
    pub fn in_series(self, other: Self) -> Self {
        Self(std::array::from_fn(|band| self.0[band].saturating_add(other.0[band])))
    }
}

/// Spaces, semicolons or slashes part the values. So do commas, unless they are decimal marks among spaces.
fn numbers(text: &str) -> Result<Vec<f64>, BandsError> {
    let is_gap = |c: char| c.is_whitespace() || ";/".contains(c);
    let commas_part = !text.contains(is_gap) && text.matches(',').nth(1).is_some();
    let words = text.split(|c: char| is_gap(c) || (commas_part && c == ',')).map(|word| word.trim_end_matches(','));
    let number = |word: &str| {
        word.replace(',', ".")
            .replace('−', "-")
            .parse()
            .map_err(|_| BandsError::NoLevel(word.chars().take(20).collect()))
    };
    words.filter(|word| !word.is_empty()).map(number).collect()
}

impl FromStr for Bands {
    type Err = BandsError;

    fn from_str(text: &str) -> Result<Self, BandsError> {
        Self::checked(&numbers(text.trim().trim_end_matches("dB").trim_end())?)
    }
}

impl fmt::Display for Bands {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.levels().map(|level| trimmed(level, 6)).join(" "))
    }
}

/// The sound power of a part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PartSound {
    Bands(Bands),
    Total(Weighted),
}

impl PartSound {
    /// At `share` of its rated flow. Assumed: it goes with the sixth power of the flow, as a terminal's estimate does,
    /// and a total has the shape of that `estimate`.
    pub fn at(self, share: f64, estimate: Sound) -> Sound {
        let rated = match self {
            Self::Bands(bands) => Sound::of(bands.levels()),
            Self::Total(total) => estimate.spread_weighted(total),
        };
        rated * share.powi(6)
    }
}

/// Eight values, or one in dB(A).
impl FromStr for PartSound {
    type Err = BandsError;

    fn from_str(text: &str) -> Result<Self, BandsError> {
        match numbers(text.trim().trim_end_matches("dB(A)").trim_end_matches("dBA")).as_deref() {
            Ok(&[total]) => Ok(Self::Total(Weighted(total).storable())),
            _ => text.parse().map(Self::Bands),
        }
    }
}

impl fmt::Display for PartSound {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bands(bands) => bands.fmt(out),
            Self::Total(total) => write!(out, "{} dB(A)", trimmed(total.0, 6)),
        }
    }
}
