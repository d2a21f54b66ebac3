//! Sets the controls of a system, and if asked its fans, so that each outlet gets its design flow.
//!
//! - `add_controls` fits dampers or separators wherever they can go.
//! - `set_controls` balances a system with the optimiser, and `source` matches the fans to the balanced ducts.
//! - `on_site` is the way in. It decides whether new settings are worth making in a building that has site readings.
//! - `across_cases` finds one set of settings for all cases together.
//! - `advice` says what the balance did, and `reasons` says why an outlet is still outside tolerance.

mod across_cases;
mod add_controls;
mod advice;
mod on_site;
mod reasons;
mod set_controls;
mod source;

pub use across_cases::{Compromise, balance_across_cases, fit_readings_of_other_case};
pub use add_controls::add_controls;
pub(super) use advice::explain_failing_outlets;
pub use on_site::balance;
pub use set_controls::{Balanced, SourcePolicy};
pub(super) use source::Balancer;

pub use crate::study::fans::margin::FanMargin;
pub use crate::study::optimiser::{FreeControls, optimise_settings};
pub use crate::study::wake::choose_plate_lengths;
