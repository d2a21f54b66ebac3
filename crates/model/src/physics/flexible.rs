//! Flexible duct that is not pulled straight (ASHRAE Fundamentals 2017, chapter 21).

use super::provenance::{Basis, OutOfRange, Provenance};
use crate::units::{Fraction, Size};

pub const PROVENANCE: Provenance =
    Provenance::new(Basis::Fitted, "Colebrook's equation, with ASHRAE's factor for compressed flexible duct");

/// `1 + 0.58·Kc·exp(−0.00496·D)` on the stretched duct's friction, with D in mm, and Kc the percentage by which the
/// installed length falls short of the stretched one. At Ø200 and 15% it is 4.23.
pub fn friction_factor(diameter: Size, compression: Fraction) -> f64 {
    if compression.0 == 0.0 {
        return 1.0;
    }
    1.0 + 58.0 * compression.0 * (-4.96 * diameter.0).exp()
}

pub fn out_of_range(compression: Fraction) -> OutOfRange {
    (compression.0 > 0.3 + 1e-9).then_some("the factor for flexible duct is given up to 30% compression")
}
