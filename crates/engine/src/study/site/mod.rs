//! Fits the model to flows that were measured on site. [`fit`] is the way in.
//!
//! - `rounds` fits the present round of readings, on top of what the earlier rounds show.
//! - `learning` finds the real curves of the dampers and the real losses of the plates, from all rounds.
//! - `screening` refuses readings that show a fault, and takes the scatter out of the others.
//! - `fan_strength` finds how far the fan is from its curve.
//! - `hidden_losses` shares the pressure that the drawing does not account for among the sections.
//! - `calibration` repeats that until the model gives one round's readings, and writes the corrections into the system.
//! - `own_curves` moves into a damper's curve what is likely to be the damper's share of a correction.
//! - `outcome` describes the fit.
//! - `next_readings` says which further readings would tell most.

mod calibration;
mod fan_strength;
mod hidden_losses;
mod learning;
mod next_readings;
mod outcome;
mod own_curves;
mod rounds;
mod screening;

pub(super) use calibration::add_correction;
pub use next_readings::{NextReading, next_readings, next_readings_note};
pub use outcome::SiteFit;
pub(super) use own_curves::blame_dampers;
pub use rounds::fit;

pub use crate::study::calculation::NO_READINGS;
