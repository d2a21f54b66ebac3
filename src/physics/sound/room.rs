//! From the sound power of a terminal to the sound pressure at a listener.

use std::f64::consts::PI;

use crate::units::{Area, Length, Ratio, Reverberation, Volume};

/// The directivity of an outlet in a ceiling or a wall.
pub const HALF_SPACE: Ratio = Ratio(2.0);

/// Sabine's `0.163·V/T`.
pub fn absorption(volume: Volume, reverberation: Reverberation) -> Area {
    Area(0.163 * volume.0 / reverberation.0)
}

/// `Q/(4πr²) + 4/A`, which turns a power into a squared pressure.
pub fn gain(directivity: Ratio, distance: Length, absorption: Area) -> f64 {
    directivity.0 / (4.0 * PI * distance.0 * distance.0) + 4.0 / absorption.0
}
