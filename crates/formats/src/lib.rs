//! Reads and writes the files that hold a design: projects, schedules and other tables, building models and the plans
//! that lie under a drawing. It calculates no flows.

pub mod account;
pub mod catalogue;
pub mod csv;
pub mod disk;
mod error;
pub mod examples;
pub mod fan;
mod grid;
pub mod ifc;
pub mod lists;
mod open;
mod opened;
pub mod outlets;
pub mod panics;
#[cfg(feature = "underlays")]
pub mod plan;
pub mod project;
mod question;
mod save;
pub mod schedule;
pub mod table;
mod text;

pub use disk::{Fingerprint, check_writable, is_same_file, write_atomically};
pub use error::{FileCause, FileError, FileErrorKind, FileLimit, FilePlace, FileProblem};
pub use open::{open, open_watched, read_pasted};
pub use opened::{Format, Heading, Lacking, Opened, ReadOptions};
pub use question::{Answer, Inclusion, Question, RowLayout, TableKind};
#[cfg(test)]
pub use save::save;
pub use save::{Original, save_over, schedule_bytes};
pub use text::TextError;

#[cfg(test)]
mod tests;
