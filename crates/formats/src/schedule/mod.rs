//! Schedules: one row per duct section, as a spreadsheet has it.

mod amend;
mod branching;
mod building;
mod checks;
mod columns;
mod doubts;
mod ends;
mod fans;
mod field;
mod figures;
mod fittings;
mod form;
mod groups;
mod held;
mod index_run;
mod listing;
mod meaning;
mod names;
mod nodes;
mod notation;
mod read;
mod row;
mod settings;
mod tree;
mod vocabulary;
mod write;

pub(super) use amend::OldSchedule;
pub(super) use columns::merit;
pub use field::Field;
pub(super) use form::Form;
pub(super) use held::held;
pub use held::omissions;
pub use meaning::IGNORE;
pub(super) use read::{extent, read};
pub(super) use write::Writer;
pub use write::table;
