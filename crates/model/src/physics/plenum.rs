//! A plenum or a manifold: a box in which the air comes to rest.
//!
//! ```text
//! a duct whose air enters the box:   ζ = 1      it loses its dynamic pressure
//! a duct whose air leaves the box:   ζ = 0.5    a sharp entry, flush in a wall (Idelchik)
//! ```
//!
//! Each coefficient refers to that duct's own velocity, so no angle plays a part. For example, air that enters at
//! 3 m/s and leaves at 2 m/s loses 5.4 + 1.2 = 6.6 Pa. No measurements of the manifolds of radial systems were found.

use crate::physics::provenance::{Basis, Provenance};

pub const PROVENANCE: Provenance =
    Provenance::new(Basis::Assumed, "the air comes to rest in the box, and leaves by a sharp entry (Idelchik)");

pub const INTO_BOX: f64 = 1.0;
pub const OUT_OF_BOX: f64 = 0.5;
