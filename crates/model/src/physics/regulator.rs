//! A constant-flow regulator, which is assumed to be ideal.
//!
//! ```text
//! Q = Q_set·√(Δp/Δp_least)      below its least pressure drop
//! Q = Q_set                     from there up to 600 Pa
//! ```
//!
//! For example, a regulator for 100 m³/h that needs 50 Pa passes 80 m³/h at 32 Pa. The solver applies this law.

use super::provenance::{Basis, Provenance};
use crate::units::{Flow, Pressure};

pub const PROVENANCE: Provenance = Provenance::new(Basis::Assumed, "an ideal regulator; real ones hold about ±10%");
/// The highest pressure drop in any maker's range.
pub const MAX_PRESSURE_DROP: Pressure = Pressure(600.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Regulator {
    pub flow: Flow,
    /// The pressure drop that it needs to reach its flow.
    pub least_drop: Pressure,
}

impl Regulator {
    pub const USUAL_DROP: Pressure = Pressure(50.0);
}
