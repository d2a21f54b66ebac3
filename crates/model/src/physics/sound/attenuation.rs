//! What ducts and fittings take from the sound that passes them, in dB. A flat oval counts as a rectangle.

use std::f64::consts::PI;

use super::spectrum::{FREQUENCIES, Levels, SPEED_OF_SOUND, nearest_band};
use crate::physics::damper::SHUT;
use crate::physics::elbow::{Elbow, ElbowStyle};
use crate::physics::shape::{Profile, Shape};
use crate::units::{Angle, Area, Length};

/// The loss of steel duct in dB/m. The rows are for sizes under 200 mm, up to 400, up to 800 and up to 1000.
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
/// The largest size of each row, in mm. Each is slightly off its round number, since a size in metres is not exact.
const SIZES: [f64; 4] = [199.999, 400.001, 800.001, 1000.001];

/// The loss of a shut damper or plate. A tenth of the power is assumed to pass the blade and the gaps round it.
pub const CLOSURE: Levels = [10.0; 8];
/// A damper is assumed to take no sound up to this angle.
const NEARLY_SHUT: Angle = Angle(80.0);

fn longer_side(shape: Shape) -> f64 {
    shape.width().0.max(shape.height().0)
}

/// The loss along a straight duct. A duct larger than 1000 mm takes nothing. For example, 4 m of 500×400 mm take
/// 2.4 dB at 63 Hz.
pub fn straight(shape: Shape, length: Length) -> Levels {
    let rows = if shape.profile() == Profile::Round { &ROUND } else { &RECTANGULAR };
    let row = SIZES.partition_point(|&size| size < 1000.0 * longer_side(shape));
    rows.get(row).map_or([0.0; 8], |rates| rates.map(|rate| rate * length.0))
}

/// The cut-on frequency in Hz, below which only plane waves travel: `0.586·c/D` in a round duct, and `0.5·c/a` in a
/// duct whose longer side is a. For Ø160 mm it is 1245 Hz.
pub(crate) fn cut_on(shape: Shape) -> f64 {
    SPEED_OF_SOUND / longer_side(shape) * if shape.profile() == Profile::Round { 0.586 } else { 0.5 }
}

/// How much of a right angle's effect a bend is assumed to have.
pub fn turn_share(elbow: Elbow) -> f64 {
    (elbow.angle.0 / 90.0).min(1.0)
}

/// The loss in a bend. It starts one band below the band nearest to the cut-on frequency.
pub fn bend(shape: Shape, elbow: Elbow) -> Levels {
    let is_sharp = elbow.style == ElbowStyle::Mitred && shape.profile() != Profile::Round;
    // The losses of a right angle from its first band on. The last value holds for all higher bands.
    let losses: &[f64] = if is_sharp { &[3.0, 7.0, 6.0, 3.0] } else { &[1.0, 2.0, 3.0] };
    let first_band = nearest_band(cut_on(shape)) - 1;
    std::array::from_fn(|band| match usize::try_from(band as i64 - first_band) {
        Ok(index) => losses[index.min(losses.len() - 1)] * turn_share(elbow),
        Err(_) => 0.0,
    })
}

/// The loss rises in a straight line from nothing at 80° to that of a shut damper.
pub fn damper(angle: Angle) -> Levels {
    let share = ((angle - NEARLY_SHUT) / (SHUT - NEARLY_SHUT)).max(0.0);
    CLOSURE.map(|loss| loss * share)
}

/// The share of the power that enters a leg: the leg's area, divided by all the area that leads away from the fan.
pub fn junction_share(leg: Area, outgoing: Area) -> f64 {
    leg / outgoing
}

/// `min(5, 10 lg((r + 1)²/(4r)))` for the ratio r of the second area to the first. A widening loses it only below the
/// first duct's cut-on frequency.
pub fn size_change(first: Shape, ratio: f64) -> Levels {
    let loss = (10.0 * ((ratio + 1.0).powi(2) / (4.0 * ratio)).log10()).min(5.0);
    FREQUENCIES.map(|frequency| if ratio < 1.0 || frequency < cut_on(first) { loss } else { 0.0 })
}

/// The sound that is reflected back at an outlet of area S in a ceiling or a wall, up to 15 dB:
/// `10 lg(1 + (c/(4πf))²·2π/S)`, with a correction for the aspect ratio. An outlet of Ø200 mm loses 10.2 dB at 125 Hz.
pub fn end_reflection(shape: Shape) -> Levels {
    let area = shape.area().0;
    let aspect = longer_side(shape) / shape.width().0.min(shape.height().0);
    FREQUENCIES.map(|frequency| {
        let piston = 1.0 + (SPEED_OF_SOUND / (4.0 * PI * frequency)).powi(2) * 2.0 * PI / area;
        (10.0 * piston.log10() + aspect * (0.04283 * (frequency * area.sqrt()).log10() - 0.0303)).clamp(0.0, 15.0)
    })
}
