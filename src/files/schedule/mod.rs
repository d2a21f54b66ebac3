//! Schedules: one row per duct section, as a spreadsheet has it.

mod columns;
mod delimited;
mod grid;
mod read;
mod row;
mod workbook;
mod write;

pub use columns::Field;
pub use grid::Grid;
pub(super) use read::read;
pub use write::{omissions, table};
