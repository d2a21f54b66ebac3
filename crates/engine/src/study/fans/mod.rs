//! What the fans of a system must deliver, and what that costs.
//!
//! - `duty` gives each fan's operating point and power, the system curve, and the power at part load.
//! - `duty_sentence` says in words what the fans must deliver.
//! - `margin` compares what a fan gives with what the balanced ducts need.
//! - `air_flow` works out how much air several fans move together.
//! - `air_handler` gives each side's external pressure, and the unit's specific fan power.
//! - `energy` gives the specific fan power, and the energy and cost of a year.

pub mod air_flow;
pub mod air_handler;
pub mod duty;
pub mod duty_sentence;
pub mod energy;
pub mod margin;
