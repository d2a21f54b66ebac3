//! From the sound power of a terminal to the sound pressure at a listener.
//!
//! ```text
//! Lp = Lw + 10 lg(Q/(4πr²) + 4/A)          A = 0.163·V/T (Sabine)
//! ```
//!
//! Q is the terminal's directivity, and r its distance. For example, a room of 100 m³ with a reverberation time T of
//! 0.5 s has an absorption A of 32.6 m².

use std::f64::consts::PI;

use crate::units::{Area, Length, Ratio, Reverberation, Volume};

/// The directivity of an outlet in a ceiling or a wall.
pub const HALF_SPACE: Ratio = Ratio(2.0);

/// Sabine's `0.163·V/T`.
pub fn absorption(volume: Volume, reverberation: Reverberation) -> Area {
    Area(0.163 * volume.0 / reverberation.0)
}

/// A room's `count` terminals lie on a square grid, and the listener is at the distance `nearest` below any one of
/// them. This is the one distance at which the other terminals would be as loud as they are on average.
pub fn distance_of_others(nearest: Length, spacing: Length, count: usize) -> Length {
    if count < 2 {
        return nearest;
    }
    let columns = (count as f64).sqrt().ceil() as i64;
    let rows = count.div_ceil(columns as usize) as i64;

    // Pairs of terminals are counted by how many columns and rows they lie apart.
    let mut all_pairs = 0.0;
    let mut inverse_squares = 0.0;
    for along in 1 - columns..columns {
        for across in 1 - rows..rows {
            if along == 0 && across == 0 {
                continue;
            }
            let pairs = ((columns - along.abs()) * (rows - across.abs())) as f64;
            let apart = spacing.0 * (along as f64).hypot(across as f64);
            all_pairs += pairs;
            inverse_squares += pairs / (nearest.0.powi(2) + apart.powi(2));
        }
    }
    Length((all_pairs / inverse_squares).sqrt())
}

/// `Q/(4πr²) + 4/A`, which turns a power into a squared pressure.
pub fn gain(directivity: Ratio, distance: Length, absorption: Area) -> f64 {
    directivity.0 / (4.0 * PI * distance.0 * distance.0) + 4.0 / absorption.0
}
