//! How a schedule's cell holds something other than one number. Each file has both the reading and the writing, so
//! that the two cannot drift apart.
//!
//! - `words` and `names`: cells with one word or one name.
//! - `named_values`: cells such as `elbow style=mitred angle_deg=45`. The next four files build on it.
//! - `fittings`: fittings and junctions.
//! - `parts`: the figures of catalogue parts, and the ids of a building model's elements.
//! - `settings`: sizing rules, the settings of studies, and the estimate of a fan's sound.
//! - `site`: the log of the work on site, and the laws that were learnt from it.
//! - `points`: cells such as `0:180 700:120`.

pub mod fittings;
pub mod named_values;
pub mod names;
pub mod parts;
pub mod points;
pub mod settings;
pub mod site;
pub mod words;

use airsplit_model::units::{Quantity, trimmed};

/// A quantity as a bare number, in the unit and with the digits that files store.
fn stored_number<Q: Quantity>(quantity: Q) -> String {
    trimmed(Q::MEASURE.stored_unit().stored(quantity.si()), 12)
}
