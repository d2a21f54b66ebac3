//! Flows in a table of their own, matched by name: a balancing report's readings, or design flows by outlet or by room.

mod columns;
mod names;
mod rates;
mod read;
mod readings;
mod rooms;
mod sheet;

pub use names::Names;
pub use read::{Listed, Wanted, from_text, is_report, open};
