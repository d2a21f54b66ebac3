//! Carries the sound of fans and of moving air to each terminal, and judges it in each room.

mod along;
mod caveats;
mod listener;
mod mix;
mod remedy;
mod spread;

pub use along::fan_sounds;
pub use caveats::{GENERAL_CAVEAT, caveats, is_estimated_terminal};
pub use listener::{Absorption, Listener, Place, listeners, verdict, worst};
pub use mix::{Cause, Mix};
pub use remedy::Remedies;
pub use spread::Noise;
