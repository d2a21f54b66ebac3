//! Tests of the laws, and the tee that several of them use.

mod accuracy;
mod junctions;
mod laws;
mod papers;
mod plate;
mod sound;

use super::air::Air;
use super::takeoff::Takeoff;
use super::tee::{Direction, Leg, Tee};
use crate::units::{Angle, Area};

/// A tee on a common duct of 1 m².
fn tee(leg: Leg, direction: Direction, takeoff: Takeoff, angle: f64, run: f64, branch: f64) -> Tee {
    Tee {
        leg,
        direction,
        takeoff,
        angle: Angle(angle),
        common: Area(1.0),
        run: Area(run),
        branch: Area(branch),
        run_alignment: 1.0,
        is_two_way: false,
        bullhead_weight: 0.0,
        density: Air::STANDARD.density,
    }
}

/// The leg's ζ on the common velocity, where the leg carries `share` of the flow.
fn zeta(tee: Tee, share: f64) -> f64 {
    tee.form(1.0, share).at(1.0, share) / 0.6
}
