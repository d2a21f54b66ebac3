//! A constant-flow regulator: a fixed resistance up to its least pressure drop, and its set flow above that.

use super::provenance::{Basis, Provenance};
use crate::units::{Flow, Pressure};

pub const PROVENANCE: Provenance = Provenance::new(Basis::Assumed, "an ideal regulator; real ones hold about ±10%");
/// The top of the widest makers' ranges.
pub const MOST_DROP: Pressure = Pressure(600.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Regulator {
    pub flow: Flow,
    pub least_drop: Pressure,
}

impl Regulator {
    pub const USUAL_DROP: Pressure = Pressure(50.0);
}
