//! Schedules: one row per duct section, as a spreadsheet has it.

mod building;
mod checks;
mod columns;
mod doubts;
mod ends;
mod fans;
mod groups;
mod listing;
mod nodes;
mod omissions;
mod read;
mod row;
mod settings;
mod tree;
mod write;

pub(super) use columns::merit;
pub use columns::{Field, IGNORE};
pub use omissions::omissions;
pub(super) use read::read;
pub use write::table;
