//! The sound power that moving air makes. Each law needs a velocity above zero.

use std::f64::consts::{PI, SQRT_2};

use super::spectrum::Sound;
use crate::physics::shape::{Profile, Shape};
use crate::units::{Area, Own, Ratio, Velocity, Zeta};

/// The corner's radius over the leg's diameter at which a junction is as loud as a bend.
pub const ROUNDED_CORNER: Ratio = Ratio(0.15);
/// Our guard: the junction's law turns upward again as its leg stalls.
const LEAST_LEG_SHARE: f64 = 0.05;

fn lg(value: f64) -> f64 {
    value.log10()
}

/// Whatever its length.
pub fn straight(Area(area): Area, Velocity(velocity): Velocity) -> Sound {
    let base = 5.0 + 50.0 * lg(velocity) + 10.0 * lg(area);
    Sound::by_frequency(|frequency| base - 26.0 * lg(1.14 + 0.02 * frequency / velocity))
}

/// In a leg of this area and velocity. `corner` is the corner's radius over the leg's diameter, up to 0.2. That the law
/// holds for a straight run, and on exhaust, is assumed.
pub fn junction(Area(area): Area, velocity: Velocity, common: Velocity, corner: Ratio) -> Sound {
    let (diameter, velocity) = ((4.0 * area / PI).sqrt(), velocity.0.max(LEAST_LEG_SHARE * common.0));
    let (base, slowing) = (12.0 + 30.0 * lg(diameter) + 50.0 * lg(velocity), lg(common.0 / velocity));
    Sound::by_frequency(|frequency| match lg(frequency * diameter / velocity) {
        x if x > 0.0 => {
            let sharpness = 13.9 * (3.43 - x) * (ROUNDED_CORNER.0 - corner.0);
            base - 21.5 * x.powf(1.268) + (32.0 + 13.0 * x) * slowing + 10.0 * lg(frequency / SQRT_2) + sharpness
        }
        _ => f64::NEG_INFINITY,
    })
}

pub fn bend(area: Area, velocity: Velocity) -> Sound {
    junction(area, velocity, velocity, ROUNDED_CORNER)
}

/// Narrow opposed blades, by the 2019 edition, from pjazdzyk/sound-dampening-analyzer.
pub fn multi_leaf(Area(area): Area, Velocity(velocity): Velocity, zeta: Zeta<Own>) -> Sound {
    const SHAPE: [f64; 6] = [15.7, -35.48, 43.76, -26.01, 7.937, -0.907];
    let shape = |frequency: f64| {
        // Our guard: the polynomial turns upward past 3.5.
        let z = lg(frequency * zeta.0.powf(0.3) / velocity).min(3.5);
        -SHAPE.iter().rev().fold(0.0, |sum, coefficient| sum * z + coefficient)
    };
    Sound::by_frequency(shape).spread(10.0 + 60.0 * lg(velocity) + 22.0 * lg(zeta.0 + 1.0) + 10.0 * lg(area))
}

/// One blade that swings across the duct's width, by the method of SRL and NEBB, as Moosevellous/Trace gives it.
pub fn butterfly(shape: Shape, velocity: Velocity, zeta: Zeta<Own>) -> Sound {
    let zeta = zeta.0;
    let by_jet = 1.0 / (zeta.sqrt() + 1.0);
    // Our guard: the second form reaches zero at a ζ of 1850.
    let open = if zeta <= 4.0 { by_jet } else { (0.68 * zeta.powf(-0.15) - 0.22).max(by_jet) };
    let (jet, across) = (velocity.0 / open, shape.width().0);
    let base = 50.0 * lg(jet) + 10.0 * lg(shape.area().0 * across) - 18.0;
    Sound::by_frequency(|frequency| {
        let strouhal = frequency * across / jet;
        let spectrum = if strouhal <= 25.0 { 5.0 - 10.7 * lg(strouhal) } else { 40.2 - 35.9 * lg(strouhal) };
        base + spectrum + 10.0 * lg(frequency)
    })
}

/// Fry's estimate, as Long gives it: `55 lg v + 10 lg N + 10 lg H − 45`, for N airways that are H mm high, or H mm round.
///
/// Assumed: a round silencer has one airway as large as its duct. In any other, splitters take half the width, with
/// an airway for each 200 mm.
pub fn silencer(shape: Shape, Velocity(velocity): Velocity) -> Sound {
    const BELOW_TOTAL: [f64; 8] = [4.0, 4.0, 6.0, 8.0, 13.0, 18.0, 23.0, 28.0];
    let (velocity, airways, height) = match shape.profile() {
        Profile::Round => (velocity, 1.0, shape.perimeter().0),
        Profile::Rectangular | Profile::Oval => (2.0 * velocity, (shape.width().0 / 0.2).max(1.0), shape.height().0),
    };
    let total = 55.0 * lg(velocity) + 10.0 * lg(airways * height * 1000.0) - 45.0;
    Sound::of(BELOW_TOTAL.map(|below| total - below))
}

/// Reynolds's estimate, as Long gives it in Architectural Acoustics. The velocity and ζ belong to the `face`.
pub fn terminal(face: Shape, Velocity(velocity): Velocity, zeta: Zeta<Own>) -> Sound {
    let offset = if face.profile() == Profile::Round { -5.82 } else { -11.82 };
    let top = 10.0 + 60.0 * lg(velocity) + 30.0 * lg(zeta.0) + 10.0 * lg(face.area().0) + offset;
    let peak = (160.0 * velocity / 31.25).log2().round();
    Sound::of(std::array::from_fn(|band| {
        let below = peak - (band + 1) as f64;
        top - 0.15 * below - 1.13 * below * below
    }))
}
