//! Everything that is read or written: projects, schedules, result tables and reports.

pub mod catalogue;
pub mod csv;
mod disk;
mod error;
pub mod examples;
pub mod fan;
mod grid;
pub mod lists;
mod open;
mod opened;
#[cfg(feature = "gui")]
pub mod plan;
pub mod project;
pub mod report;
pub mod schedule;
pub mod table;
pub mod tables;
mod text;

pub use disk::{Fingerprint, is_same_file, write_atomically};
pub use error::FileError;
pub use open::{open, read_pasted, save};
pub use opened::{Format, Opened, ReadOptions};

#[cfg(test)]
mod tests;
