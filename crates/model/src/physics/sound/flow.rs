//! The sound power that moving air makes, in dB re 1 pW. Each law needs a velocity above zero.
//!
//! In the equations, v is the velocity in m/s, S the area in m², and f the frequency in Hz.

use std::f64::consts::{PI, SQRT_2};

use super::spectrum::Sound;
use crate::physics::shape::{Profile, Shape};
use crate::units::{Area, Own, Ratio, Velocity, Zeta};

/// A junction is as loud as a bend if its corner's radius is this share of the leg's diameter.
pub const ROUNDED_CORNER: Ratio = Ratio(0.15);
/// A guard, since the junction's law turns upward again as its leg stalls. It is a share of the common velocity.
const MIN_LEG_SHARE: f64 = 0.05;

fn lg(value: f64) -> f64 {
    value.log10()
}

/// A straight duct of any length: `5 + 50 lg v + 10 lg S − 26 lg(1.14 + 0.02·f/v)`. For example, 0.2 m² at 5.83 m/s
/// make 32.9 dB at 63 Hz.
pub fn straight(Area(area): Area, Velocity(velocity): Velocity) -> Sound {
    let base = 5.0 + 50.0 * lg(velocity) + 10.0 * lg(area);
    Sound::by_frequency(|frequency| base - 26.0 * lg(1.14 + 0.02 * frequency / velocity))
}

/// The sound in a junction's leg of this area and velocity. `corner` is the corner's radius divided by the leg's
/// diameter, up to 0.2. That the law also holds for a straight run, and on exhaust, is assumed.
pub fn junction(Area(area): Area, velocity: Velocity, common: Velocity, corner: Ratio) -> Sound {
    let diameter = (4.0 * area / PI).sqrt();
    let velocity = velocity.0.max(MIN_LEG_SHARE * common.0);
    let base = 12.0 + 30.0 * lg(diameter) + 50.0 * lg(velocity);
    let slowing = lg(common.0 / velocity);

    Sound::by_frequency(|frequency| {
        // The law is given for Strouhal numbers above 1.
        let lg_strouhal = lg(frequency * diameter / velocity);
        if lg_strouhal > 0.0 {
            let sharpness = 13.9 * (3.43 - lg_strouhal) * (ROUNDED_CORNER.0 - corner.0);
            let bandwidth = 10.0 * lg(frequency / SQRT_2);
            base - 21.5 * lg_strouhal.powf(1.268) + (32.0 + 13.0 * lg_strouhal) * slowing + bandwidth + sharpness
        } else {
            f64::NEG_INFINITY
        }
    })
}

/// A bend sounds like a junction with a rounded corner whose leg takes all the air.
pub fn bend(area: Area, velocity: Velocity) -> Sound {
    junction(area, velocity, velocity, ROUNDED_CORNER)
}

/// A damper with narrow opposed blades, whose total is `10 + 60 lg v + 22 lg(ζ + 1) + 10 lg S`. The law is from the
/// 2019 edition of VDI 2081, as pjazdzyk/sound-dampening-analyzer gives it.
pub fn multi_leaf(Area(area): Area, Velocity(velocity): Velocity, zeta: Zeta<Own>) -> Sound {
    const SHAPE: [f64; 6] = [15.7, -35.48, 43.76, -26.01, 7.937, -0.907];
    let shape = |frequency: f64| {
        // The limit is a guard, since the polynomial turns upward past 3.5.
        let z = lg(frequency * zeta.0.powf(0.3) / velocity).min(3.5);
        -SHAPE.iter().rev().fold(0.0, |sum, coefficient| sum * z + coefficient)
    };
    Sound::by_frequency(shape).with_total(10.0 + 60.0 * lg(velocity) + 22.0 * lg(zeta.0 + 1.0) + 10.0 * lg(area))
}

/// A damper with one blade that swings across the duct's width, by the method of SRL and NEBB, as Moosevellous/Trace
/// gives it.
pub fn butterfly(shape: Shape, velocity: Velocity, zeta: Zeta<Own>) -> Sound {
    let zeta = zeta.0;
    let by_jet = 1.0 / (zeta.sqrt() + 1.0);
    // This is the open share of the duct. The `max` is a guard, since the second form reaches zero at a ζ of 1850.
    let open = if zeta <= 4.0 { by_jet } else { (0.68 * zeta.powf(-0.15) - 0.22).max(by_jet) };
    let jet = velocity.0 / open;
    let across = shape.width().0;
    let base = 50.0 * lg(jet) + 10.0 * lg(shape.area().0 * across) - 18.0;
    Sound::by_frequency(|frequency| {
        let strouhal = frequency * across / jet;
        let spectrum = if strouhal <= 25.0 { 5.0 - 10.7 * lg(strouhal) } else { 40.2 - 35.9 * lg(strouhal) };
        base + spectrum + 10.0 * lg(frequency)
    })
}

/// A silencer, by Fry's estimate as Long gives it: `55 lg v + 10 lg N + 10 lg H − 45`. It has N airways, and H is
/// their height or a round airway's perimeter, in mm. Four airways 900 mm high make 45.6 dB at 10 m/s.
///
/// A round silencer is assumed to have one airway as large as its duct. In any other silencer, splitters are assumed
/// to take half the width, with an airway for each 200 mm.
pub fn silencer(shape: Shape, Velocity(velocity): Velocity) -> Sound {
    const BELOW_TOTAL: [f64; 8] = [4.0, 4.0, 6.0, 8.0, 13.0, 18.0, 23.0, 28.0];
    let (velocity, airways, height) = match shape.profile() {
        Profile::Round => (velocity, 1.0, shape.perimeter().0),
        Profile::Rectangular | Profile::Oval => (2.0 * velocity, (shape.width().0 / 0.2).max(1.0), shape.height().0),
    };
    let total = 55.0 * lg(velocity) + 10.0 * lg(airways * height * 1000.0) - 45.0;
    Sound::of(BELOW_TOTAL.map(|below| total - below))
}

/// A terminal, by Reynolds's estimate as Long gives it in Architectural Acoustics. Its spectrum peaks near 160·v Hz,
/// and rises with `60 lg v + 30 lg ζ + 10 lg S`. The velocity and ζ belong to the `face`.
pub fn terminal(face: Shape, Velocity(velocity): Velocity, zeta: Zeta<Own>) -> Sound {
    let offset = if face.profile() == Profile::Round { -5.82 } else { -11.82 };
    let top = 10.0 + 60.0 * lg(velocity) + 30.0 * lg(zeta.0) + 10.0 * lg(face.area().0) + offset;
    // The bands are numbered from 0 at 31.25 Hz.
    let peak = (160.0 * velocity / 31.25).log2().round();
    Sound::of(std::array::from_fn(|band| {
        let below = peak - (band + 1) as f64;
        top - 0.15 * below - 1.13 * below * below
    }))
}
