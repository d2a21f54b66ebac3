//! Schedules: one row per duct section, as a spreadsheet has it.

mod branching;
mod building;
mod checks;
mod columns;
mod doubts;
mod ends;
mod fans;
mod field;
mod groups;
mod index_run;
mod listing;
mod meaning;
mod nodes;
mod omissions;
mod read;
mod row;
mod settings;
mod tree;
mod vocabulary;
mod write;

pub(super) use columns::merit;
pub use field::Field;
pub use meaning::IGNORE;
pub use omissions::omissions;
pub(super) use read::{extent, read};
pub use write::table;
