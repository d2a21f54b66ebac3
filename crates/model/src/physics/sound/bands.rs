//! A maker's figures by octave band, as they are typed and kept.

use std::fmt;
use std::str::FromStr;

use super::spectrum::{Levels, Sound};
use crate::units::{Decibel, Quantity, Weighted, trimmed};

const STEPS_PER_DECIBEL: f64 = 100.0;
/// In dB. It keeps the steps within an `i16`.
const LARGEST_LEVEL: f64 = 300.0;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum BandsError {
    #[error("it needs 8 values in dB, for 63 to 8000 Hz and parted by spaces, but has {0}")]
    Count(usize),
    #[error("\"{0}\" is no level in dB")]
    NoLevel(String),
}

/// A level or a loss in each band. The values are kept in hundredths of a dB, so that they are saved exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bands([i16; 8]);

impl Bands {
    pub fn of(levels: Levels) -> Self {
        Self(levels.map(|level| (level * STEPS_PER_DECIBEL).round() as i16))
    }

    /// Takes levels from a user, who must give eight.
    pub fn checked(levels: &[f64]) -> Result<Self, BandsError> {
        match levels.iter().find(|level| !(-LARGEST_LEVEL..=LARGEST_LEVEL).contains(*level)) {
            Some(level) => Err(BandsError::NoLevel(trimmed(*level, 6))),
            None => levels.try_into().map(Self::of).map_err(|_| BandsError::Count(levels.len())),
        }
    }

    pub fn levels(self) -> Levels {
        self.0.map(|steps| f64::from(steps) / STEPS_PER_DECIBEL)
    }

    /// The first value outside these bounds, if there is any.
    pub fn outside(self, least: f64, most: f64) -> Option<Decibel> {
        self.levels().into_iter().find(|level| !(least..=most).contains(level)).map(Decibel)
    }
}

/// Spaces, semicolons or slashes separate the values. Commas do so only in a text that has none of those, and
/// otherwise they are decimal marks.
fn read_levels(text: &str) -> Result<Vec<f64>, BandsError> {
    let is_gap = |letter: char| letter.is_whitespace() || ";/".contains(letter);
    let commas_separate = !text.contains(is_gap) && text.matches(',').count() > 1;

    let mut levels = Vec::new();
    for word in text.split(|letter| is_gap(letter) || (commas_separate && letter == ',')) {
        let word = word.trim_end_matches(',');
        if word.is_empty() {
            continue;
        }
        let Ok(level) = word.replace(',', ".").replace('−', "-").parse() else {
            return Err(BandsError::NoLevel(word.chars().take(20).collect()));
        };
        levels.push(level);
    }
    Ok(levels)
}

impl FromStr for Bands {
    type Err = BandsError;

    fn from_str(text: &str) -> Result<Self, BandsError> {
        Self::checked(&read_levels(text.trim().trim_end_matches("dB").trim_end())?)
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
    /// The sound at `share` of the part's rated flow. It is assumed to go with the sixth power of the flow, as a
    /// terminal's estimate does. A total in dB(A) is assumed to have the spectrum of that `estimate`.
    pub fn at(self, share: f64, estimate: Sound) -> Sound {
        let rated = match self {
            Self::Bands(bands) => Sound::of(bands.levels()),
            Self::Total(total) => estimate.with_weighted_total(total),
        };
        rated * share.powi(6)
    }
}

/// Reads eight values, or one value in dB(A).
impl FromStr for PartSound {
    type Err = BandsError;

    fn from_str(text: &str) -> Result<Self, BandsError> {
        match read_levels(text.trim().trim_end_matches("dB(A)").trim_end_matches("dBA")).as_deref() {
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
