//! Schedules: tables with one row for each duct section, as a spreadsheet holds them.
//!
//! - `field`: the columns that a schedule may have.
//! - `header`: works out which column of a user's table is which.
//! - `read`: turns the rows into a project.
//! - `write`: turns a project into rows, or amends the file that it came from.
//! - `notation`: how one cell holds a name or several values. Reading and writing share it.
//! - `error`: what can be wrong with a schedule.

mod error;
mod field;
mod header;
mod notation;
mod read;
mod write;

pub use error::{CellError, ScheduleError};
pub use field::ScheduleField;
pub(crate) use header::score;
pub use header::{AmbiguousColumn, ColumnAmbiguity, IGNORE};
pub(crate) use notation::names::unquoted;
pub(crate) use notation::words::FAN_CONTROLS;
pub(crate) use read::{extent, read};
pub(crate) use write::{OldSchedule, ScheduleStyle, ScheduleWriter, as_scheduled};
pub use write::{omissions, table};

/// The title of a schedule as a table, which is also the name of its sheet in a report.
const TITLE: &str = "Schedule";
