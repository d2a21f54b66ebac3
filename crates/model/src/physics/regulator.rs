//! A constant-flow regulator, which is assumed to be ideal.
//!
//! ```text
//! Q = Q_set·√(Δp/Δp_least)      below its least pressure drop
//! Q = Q_set                     from there up to 600 Pa
//! ```
//!
//! For example, a regulator for 100 m³/h that needs 50 Pa passes 80 m³/h at 32 Pa. The solver applies this law.
//!
//! A *variable-volume box* is a regulator whose set flow follows the flow that is wanted, between a minimum and a
//! maximum. It needs its least pressure drop at its maximum, and less by the square law at lower flows.

use super::provenance::{Basis, Provenance};
use crate::units::{Flow, Pressure, Quantity};

pub const PROVENANCE: Provenance = Provenance::new(Basis::Assumed, "an ideal regulator; real ones hold about ±10%");
/// The highest pressure drop in any maker's range.
pub const MAX_PRESSURE_DROP: Pressure = Pressure(600.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Regulator {
    pub flow: Flow,
    /// The pressure drop that it needs to reach its flow.
    pub least_drop: Pressure,
    /// Only a variable-volume box has a range.
    pub range: Option<VolumeRange>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VolumeRange {
    pub minimum: Flow,
    pub maximum: Flow,
}

impl Regulator {
    pub const USUAL_DROP: Pressure = Pressure(50.0);

    pub fn constant(flow: Flow, least_drop: Pressure) -> Self {
        Self { flow, least_drop, range: None }
    }

    /// The box starts at its maximum.
    pub fn volume_box(minimum: Flow, maximum: Flow, least_drop: Pressure) -> Self {
        Self { flow: maximum, least_drop, range: Some(VolumeRange { minimum, maximum }) }
    }

    /// The flow at which it loses its least pressure drop while it stands wide open.
    pub fn rated_flow(self) -> Flow {
        self.range.map_or(self.flow, |range| range.maximum)
    }

    /// What it loses at its set flow while it stands wide open.
    pub fn needed_drop(self) -> Pressure {
        self.least_drop * (self.flow / self.rated_flow()).powi(2)
    }

    /// Sets a box as near to this flow as its range allows. A constant-flow regulator stays as it is.
    pub fn following(self, wanted: Flow) -> Self {
        let Some(VolumeRange { minimum, maximum }) = self.range else { return self };
        // The solver cannot hold a flow of nothing. A case shuts such a box instead.
        let least = minimum.0.max(0.01 * maximum.0);
        Self { flow: Flow(wanted.0.max(least).min(maximum.0)).storable(), ..self }
    }
}
