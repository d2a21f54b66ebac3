//! From the sound power of a terminal to the sound pressure at a listener.

use std::f64::consts::PI;

use crate::units::{Area, Length, Ratio, Reverberation, Volume};

/// The directivity of an outlet in a ceiling or a wall.
pub const HALF_SPACE: Ratio = Ratio(2.0);

/// Sabine's `0.163·V/T`.
pub fn absorption(volume: Volume, reverberation: Reverberation) -> Area {
    Area(0.163 * volume.0 / reverberation.0)
}

/// Of the terminals other than the one above the listener, where `count` of them lie round it on a square grid: the
/// one distance at which they would be as loud as they are together.
pub fn distance_of_others(nearest: Length, spacing: Length, count: usize) -> Length {
    if count < 2 {
        return nearest;
    }
    let reach = (count as f64).sqrt().ceil() as i64;
    let mut steps_squared: Vec<i64> = Vec::new();
    for along in -reach..=reach {
        steps_squared.extend((-reach..=reach).map(|across| along * along + across * across));
    }
    steps_squared.sort_unstable();
    let inverse_square = |&steps: &i64| (nearest.0.powi(2) + spacing.0.powi(2) * steps as f64).recip();
    let sum: f64 = steps_squared[1..count].iter().map(inverse_square).sum();
    Length(((count - 1) as f64 / sum).sqrt())
}

/// `Q/(4πr²) + 4/A`, which turns a power into a squared pressure.
pub fn gain(directivity: Ratio, distance: Length, absorption: Area) -> f64 {
    directivity.0 / (4.0 * PI * distance.0 * distance.0) + 4.0 / absorption.0
}
