//! What ducts and fittings take from the sound that passes them, in dB. A flat oval counts as a rectangle.

use std::f64::consts::PI;

use super::spectrum::{FREQUENCIES, Levels, SPEED_OF_SOUND};
use crate::physics::damper::SHUT;
use crate::physics::elbow::{Elbow, ElbowStyle};
use crate::physics::shape::{Profile, Shape};
use crate::units::{Angle, Area, Length};

/// In dB/m, for steel: under 200 mm, up to 400, up to 800 and up to 1000.
const ROUND: [Levels; 4] = [
    [0.1, 0.1, 0.15, 0.15, 0.3, 0.3, 0.3, 0.3],
    [0.05, 0.1, 0.1, 0.15, 0.2, 0.2, 0.2, 0.2],
    [0.0, 0.05, 0.05, 0.1, 0.15, 0.15, 0.15, 0.15],
    [0.0, 0.0, 0.0, 0.05, 0.05, 0.05, 0.05, 0.05],
];
const RECTANGULAR: [Levels; 4] = [
    [0.6, 0.6, 0.45, 0.3, 0.3, 0.3, 0.3, 0.3],
    [0.6, 0.6, 0.45, 0.3, 0.2, 0.2, 0.2, 0.2],
    [0.6, 0.6, 0.3, 0.15, 0.15, 0.15, 0.15, 0.15],
    [0.45, 0.3, 0.15, 0.1, 0.05, 0.05, 0.05, 0.05],
];
/// In mm, each a hair off, since a size in metres is not exact.
const SIZES: [f64; 4] = [199.999, 400.001, 800.001, 1000.001];

/// Of a shut damper or plate. Assumed: a tenth of the power passes the blade and the gaps round it.
pub const CLOSURE: Levels = [10.0; 8];
/// Assumed: a damper takes no sound up to this angle.
const NEARLY_SHUT: Angle = Angle(80.0);

fn longer_side(shape: Shape) -> f64 {
    shape.width().0.max(shape.height().0)
}

pub fn straight(shape: Shape, length: Length) -> Levels {
    let rows = if shape.profile() == Profile::Round { &ROUND } else { &RECTANGULAR };
    let row = SIZES.partition_point(|&size| size < 1000.0 * longer_side(shape));
    rows.get(row).map_or([0.0; 8], |rates| rates.map(|rate| rate * length.0))
}

/// In Hz. Below it only plane waves travel.
pub fn cut_on(shape: Shape) -> f64 {
    SPEED_OF_SOUND / longer_side(shape) * if shape.profile() == Profile::Round { 0.586 } else { 0.5 }
}

/// How much of a right angle's effect a bend is assumed to have.
pub fn turn_share(elbow: Elbow) -> f64 {
    (elbow.angle.0 / 90.0).min(1.0)
}

/// Its row starts one band below the one nearest the cut-on frequency, and its last value repeats.
pub fn bend(shape: Shape, elbow: Elbow) -> Levels {
    let is_sharp: bool = elbow.style == ElbowStyle::Mitred && shape.profile() != Profile::Round;
    let row: &[f64] = if is_sharp { &[3.0, 7.0, 6.0, 3.0] } else { &[1.0, 2.0, 3.0] };
    let first = (cut_on(shape) / 1000.0).log2().round() as i64 + 3;
    std::array::from_fn(|band| {
        usize::try_from(band as i64 - first).map_or(0.0, |at| row[at.min(row.len() - 1)] * turn_share(elbow))
    })
}

pub fn damper(angle: Angle) -> Levels {
    let share = ((angle - NEARLY_SHUT) / (SHUT - NEARLY_SHUT)).max(0.0);
    CLOSURE.map(|loss| loss * share)
}

/// The share of the power that enters a leg, of all the area that leads away from the fan.
pub fn junction_share(leg: Area, outgoing: Area) -> f64 {
    leg / outgoing
}

/// `min(5, 10 lg((r + 1)²/(4r)))` for the ratio r of the second area to the first. A widening loses it only below the
/// first duct's cut-on frequency.
pub fn size_change(first: Shape, ratio: f64) -> Levels {
    let loss: f64 = (10.0 * ((ratio + 1.0).powi(2) / (4.0 * ratio)).log10()).min(5.0);
    FREQUENCIES.map(|frequency| if ratio < 1.0 || frequency < cut_on(first) { loss } else { 0.0 })
}

/// Of an outlet in a ceiling or a wall.
pub fn end_reflection(shape: Shape) -> Levels {
    let (area, aspect) = (shape.area().0, longer_side(shape) / shape.width().0.min(shape.height().0));
    FREQUENCIES.map(|frequency| {
        let piston = 1.0 + (SPEED_OF_SOUND / (4.0 * PI * frequency)).powi(2) * 2.0 * PI / area;
        (10.0 * piston.log10() + aspect * (0.04283 * (frequency * area.sqrt()).log10() - 0.0303)).clamp(0.0, 15.0)
    })
}
