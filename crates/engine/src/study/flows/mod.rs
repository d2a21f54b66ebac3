//! Compares flows with the design.
//!
//! - `deviation` says how far each outlet's calculated flow is from its design flow.
//! - `readings` does the same for flows that were measured on site.
//! - `rooms` adds up the air of each room, over all systems.
//! - `ring_direction` chooses the sign with which the flow of a ring's duct is shown.

pub mod deviation;
pub mod readings;
pub mod ring_direction;
pub mod rooms;
