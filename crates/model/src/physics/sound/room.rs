//! From the sound power of a terminal to the sound pressure at a listener.

use std::f64::consts::PI;

use crate::units::{Area, Length, Ratio, Reverberation, Volume};

/// The directivity of an outlet in a ceiling or a wall.
pub const HALF_SPACE: Ratio = Ratio(2.0);

/// Sabine's `0.163·V/T`.
pub fn absorption(volume: Volume, reverberation: Reverberation) -> Area {
    Area(0.163 * volume.0 / reverberation.0)
}

/// `count` terminals lie on a square grid, and the listener is `nearest` below any one of them. Returns the one distance
/// at which the others would be as loud as they are on average.
pub fn distance_of_others(nearest: Length, spacing: Length, count: usize) -> Length {
    if count < 2 {
        return nearest;
    }
    let columns = (count as f64).sqrt().ceil() as i64;
    let rows = count.div_ceil(columns as usize) as i64;
    let (mut pairs, mut inverse_squares) = (0.0, 0.0);
    for along in 1 - columns..columns {
        for across in (1 - rows..rows).filter(|&across| (along, across) != (0, 0)) {
            let so_far_apart = ((columns - along.abs()) * (rows - across.abs())) as f64;
            pairs += so_far_apart;
            inverse_squares +=
                so_far_apart / (nearest.0.powi(2) + (spacing.0 * (along as f64).hypot(across as f64)).powi(2));
        }
    }
    Length((pairs / inverse_squares).sqrt())
}

/// `Q/(4πr²) + 4/A`, which turns a power into a squared pressure.
pub fn gain(directivity: Ratio, distance: Length, absorption: Area) -> f64 {
    directivity.0 / (4.0 * PI * distance.0 * distance.0) + 4.0 / absorption.0
}
