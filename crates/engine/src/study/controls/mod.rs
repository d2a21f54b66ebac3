//! Helps the person who sets the controls by hand.
//!
//! - `guide` shows what one control does over its whole travel.
//! - `sheet` is the list of settings that goes to the site, and `rounding` chooses the steps for it.

pub mod guide;
mod rounding;
pub mod sheet;
