//! Noise in ducts and rooms, in eight octave bands.
//!
//! The method is VDI 2081 part 1 (2001), at second hand from jmrplens/phonometry, unless a law names another source.
//! The standard's worked example is in `physics/tests/sound.rs`. A *guard* is a limit that this program adds to a
//! published formula, where the formula would otherwise give nonsense.
//!
//! | File | Its job |
//! |---|---|
//! | `spectrum` | [`Sound`] by octave band, and its arithmetic |
//! | `bands` | A maker's figures, as they are typed and kept |
//! | `fan`, [`flow`] | The sound that fans and moving air make |
//! | [`attenuation`] | The sound that ducts and fittings take |
//! | [`room`] | The way from a terminal to a listener |
//! | `rating` | dB(A), NR and NC, and a room's limit |

pub mod attenuation;
mod bands;
mod fan;
pub mod flow;
mod rating;
pub mod room;
mod spectrum;

pub use bands::{Bands, BandsError, PartSound};
pub use fan::{FanSound, Impeller};
pub use rating::{NoiseLimit, NoiseScale};
pub use spectrum::{FREQUENCIES, Levels, Sound};
