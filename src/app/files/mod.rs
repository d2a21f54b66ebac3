//! The files that the window reads and writes. The steps that the user goes through are in `shell`.
//!
//! - [`requests`] describes a document to open, and what a path is asked for.
//! - [`tables`] reads a table into the open project.
//! - [`export`] turns the project into the bytes of an export.
//! - [`recovery`] saves unsaved work automatically, and finds it again after a crash.
//! - [`preferences`] and [`mappings`] are what the window remembers between runs.

pub mod export;
pub mod mappings;
pub mod preferences;
pub mod recovery;
pub mod requests;
pub mod tables;
