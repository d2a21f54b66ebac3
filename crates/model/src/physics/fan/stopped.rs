//! A fan that stands still gives no pressure, and resists the air that other fans drive through it.
//!
//! Its ζ is assumed to be 2, on the velocity in its duct, in both directions. At 5 m/s it then loses 30 Pa.

use crate::physics::provenance::{Basis, Provenance};

pub const PROVENANCE: Provenance = Provenance::new(Basis::Assumed, "an impeller that stands still");

pub const ZETA: f64 = 2.0;
