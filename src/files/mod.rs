//! Everything that is read or written: projects, schedules, result tables and reports.

pub mod account;
pub mod catalogue;
pub mod csv;
mod disk;
mod error;
pub mod examples;
pub mod fan;
mod grid;
pub mod ifc;
pub mod lists;
mod open;
mod opened;
pub mod outlets;
mod panics;
#[cfg(feature = "gui")]
pub mod plan;
pub mod project;
mod question;
pub mod report;
mod save;
pub mod schedule;
pub mod table;
pub mod tables;
mod text;
mod underlay;

pub use disk::{Fingerprint, check_writable, is_same_file, write_atomically};
pub use error::{FileError, Heading};
pub use open::{open, open_watched, read_pasted};
pub use opened::{Format, Lacking, Opened, ReadOptions};
pub use question::{Answer, Inclusion, Question, RowLayout, TableKind};
#[cfg(test)]
pub use save::save;
#[cfg(feature = "gui")]
pub use save::schedule_bytes;
pub use save::{Original, save_over};
pub use underlay::paint_underlay;

#[cfg(test)]
mod tests;
