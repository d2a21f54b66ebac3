//! How far the flows that were measured on site are from the design flows.
//!
//! A *present* reading was taken with the settings that the system has. When a setting changes, the reading becomes an
//! *earlier* reading. The *latest* reading of an outlet is its present reading, or else its earlier one.

use airsplit_model::network::{SectionId, System};
use airsplit_model::units::{Flow, UnitSystem};

use super::deviation::is_within;

/// The share by which the hidden losses of an outlet tend to move its flow. It is assumed, and counts as two readings.
const USUAL_SCATTER: f64 = 0.15;

/// A flow that was measured at an outlet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OutletReading {
    pub outlet: SectionId,
    pub flow: Flow,
}

impl OutletReading {
    pub(crate) fn present(system: &System, outlet: SectionId) -> Option<Self> {
        Some(Self { outlet, flow: system.network[outlet].outlet.measured? })
    }

    pub(crate) fn latest(system: &System, outlet: SectionId) -> Option<Self> {
        Some(Self { outlet, flow: system.network[outlet].outlet.latest_reading()? })
    }

    /// The reading over the design flow. A section that is no outlet, or is meant to get no air, has no share.
    pub(crate) fn share_of_design(self, system: &System) -> Option<f64> {
        let design = system.network.operation(self.outlet).design?;
        if design.0 > 0.0 && system.network.is_outlet(self.outlet) { Some(self.flow / design) } else { None }
    }

    /// The reading's error as a share of the design flow.
    pub(crate) fn error(self, system: &System) -> Option<f64> {
        Some(self.share_of_design(system)? - 1.0)
    }

    /// Such as "b was measured at 57.0 of 250 m³/h".
    pub(crate) fn clause(self, system: &System, units: UnitSystem) -> String {
        let design = system.network.operation(self.outlet).design.unwrap_or_default();
        format!("{} was measured at {}", system.network[self.outlet].name, units.show_of(self.flow, design))
    }
}

/// Whether the latest reading of an outlet is within tolerance. It is None if the outlet was never read.
pub fn latest_reading_passes(system: &System, outlet: SectionId) -> Option<bool> {
    let error = OutletReading::latest(system, outlet)?.error(system)?;
    Some(is_within(error, system.shared.tolerance))
}

/// Estimates the share of their expected flows that the unread outlets get, from the `shares` of those that were read.
///
/// The estimate moves from 1 toward the mean of the shares only as far as that mean stands out from their scatter.
pub fn share_of_unread_outlets(shares: &[f64]) -> f64 {
    let count = shares.len().max(1) as f64;
    let mean_error = shares.iter().map(|share| share - 1.0).sum::<f64>() / count;
    let squares: f64 = shares.iter().map(|share| (share - 1.0 - mean_error).powi(2)).sum();
    let variance_of_mean = (squares + 2.0 * USUAL_SCATTER.powi(2)) / (count + 1.0) / count;
    1.0 + mean_error * (1.0 - variance_of_mean / (mean_error * mean_error)).max(0.0)
}
