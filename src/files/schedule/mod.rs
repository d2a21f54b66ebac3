//! Schedules: one row per duct section, as a spreadsheet has it.

mod columns;
mod doubts;
mod read;
mod row;
mod system;
mod write;

pub(super) use columns::merit;
pub use columns::{Field, IGNORE};
pub(super) use read::read;
pub use write::{omissions, table};
