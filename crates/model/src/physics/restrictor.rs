//! A restrictor in a manifold's spigot: an orifice whose bore is set by keeping or cutting out concentric rings.
//!
//! ```text
//! bore / duct = 1 − 0.05·n       n rings, from 0 to 15; assumed, since each maker has its own steps
//! ζ = that of an orifice plate with this bore
//! ```
//!
//! Ten rings leave half the diameter, or a quarter of the area. A restrictor is kept as a damper, and each ring counts
//! as 4.5° of its travel.

use super::damper::{OPEN, SHUT};
use super::opening::orifice_zeta;
use crate::physics::provenance::{Basis, Provenance};
use crate::units::{Angle, Fraction, Own, Zeta};

pub const PROVENANCE: Provenance =
    Provenance::new(Basis::Assumed, "an orifice plate (Kirchhoff's jet), in steps of 5% of the bore");

pub const STEP: Angle = Angle(4.5);
pub const MOST_RINGS: f64 = 15.0;

/// The bore, as a share of the duct's diameter.
pub fn bore(setting: Angle) -> f64 {
    1.0 - setting / SHUT
}

pub fn zeta(setting: Angle) -> Zeta<Own> {
    if setting >= SHUT { Zeta::new(f64::INFINITY) } else { orifice_zeta(Fraction(bore(setting).powi(2))) }
}

/// The inverse of [`zeta`], which need not be a whole number of rings.
pub fn setting(wanted: Zeta<Own>) -> Angle {
    let mut low = OPEN;
    let mut high = SHUT;
    for _ in 0..50 {
        let middle = (low + high) * 0.5;
        if zeta(middle).0 < wanted.0 {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

/// The nearest whole number of rings.
pub fn rings(setting: Angle) -> f64 {
    (setting / STEP).round().clamp(0.0, MOST_RINGS)
}

/// The nearest setting that is a whole number of rings.
pub fn nearest(setting: Angle) -> Angle {
    STEP * rings(setting)
}
