//! Quantities, and how they are typed and shown. Values are SI inside; angles are degrees.

mod decimal;
mod format;
mod parse;
mod quantity;
mod show;
mod unit;

pub use format::{count_of, fixed, push_fixed, push_significant, round_significant, round_step, trimmed};
pub use parse::{DecimalMark, NumberError, Numeral, narrowed, split_unit};
pub use quantity::*;
pub use unit::{Measure, Unit, Units};

#[cfg(test)]
mod tests;
