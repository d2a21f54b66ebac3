//! The friction of flexible duct that is not pulled straight (ASHRAE Fundamentals 2017, chapter 21).
//!
//! ```text
//! Δp = Δp_stretched · (1 + 0.58·Kc·exp(−0.00496·D))          for Kc up to 30
//! ```
//!
//! D is in mm, and Kc is the percentage by which the installed length falls short of the stretched length. A duct of
//! Ø200 mm that is compressed by 15% has 4.23 times the friction:
//!
//! ```
//! # use airsplit_model::{physics::flexible, units::*};
//! assert_eq!(fixed(flexible::friction_multiplier(Size(0.2), Fraction(0.15)), 2), "4.23");
//! ```

use super::provenance::{Basis, OutOfRange, Provenance, unless_covered};
use crate::units::{Fraction, Size};

pub const PROVENANCE: Provenance =
    Provenance::new(Basis::Fitted, "Colebrook's equation, with ASHRAE's factor for compressed flexible duct");

/// How many times the stretched duct's friction a compressed duct has.
pub fn friction_multiplier(diameter: Size, compression: Fraction) -> f64 {
    1.0 + 58.0 * compression.0 * (-4.96 * diameter.0).exp()
}

pub fn out_of_range(compression: Fraction) -> OutOfRange {
    unless_covered(compression.0 <= 0.3 + 1e-9, "the factor for flexible duct is given up to 30% compression")
}
