//! Noise in ducts and rooms, in eight octave bands.
//!
//! The method is VDI 2081 part 1 (2001), at second hand from jmrplens/phonometry, unless a law names another source.
//! The worked values are in `physics/tests/sound.rs`.

pub mod attenuation;
mod bands;
mod fan;
pub mod flow;
mod rating;
pub mod room;
mod spectrum;

pub use bands::{Bands, BandsError, PartSound};
pub use fan::{FanSound, Impeller};
pub use rating::{Limit, Scale};
pub use spectrum::{FREQUENCIES, Levels, Sound};
