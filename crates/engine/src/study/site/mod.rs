//! Fits the model to flows that were measured on site, by adding a ζ to each section.
//!
//! - `screening` refuses readings that show a fault, and takes the scatter out of the others.
//! - `hidden_losses` shares the pressure that the drawing does not account for among the sections.
//! - `calibration` repeats that until the model gives the readings, and writes the corrections into the system.
//! - `outcome` describes the fit.

mod calibration;
mod hidden_losses;
mod outcome;
mod screening;

pub use calibration::fit;
pub use outcome::SiteFit;

pub use crate::study::calculation::NO_READINGS;
