//! How far the plate law may be wrong about each outlet, and what would make it surer.
//!
//! - `bands` turns the law's error at each tee into a band on each flow.
//! - `trial` has the steps that the next two share, as they try a change on a copy of a circuit.
//! - `remedies` tries the ways to narrow a band that passes the tolerance.
//! - `plate_lengths` chooses the lengths that leave the narrowest bands.

mod bands;
mod plate_lengths;
mod remedies;
mod trial;

pub use bands::{Bands, WideBand};
pub use plate_lengths::choose_plate_lengths;
pub use remedies::Remedies;
