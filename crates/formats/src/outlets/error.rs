//! What can be wrong with a table of readings or of design flows.

use crate::error::shortened;
use crate::{FileCause, FileError};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FlowTableError {
    #[error("the table is empty")]
    Empty,
    #[error("no column names an outlet or a room of this project")]
    NoNames,
    #[error("it has no readings: head them actual_m3h, or pressure_pa with k_ls")]
    NoReadings,
    #[error("it has no flows: head them design_m3h, or supply_m3h and extract_m3h")]
    NoDesignFlows,
    /// `kind` is "outlet" or "room".
    #[error("no {kind} is called \"{}\"", shortened(.name))]
    UnknownName { kind: &'static str, name: String },
    #[error("several {kind}s are called \"{}\"; say which is meant", shortened(.name))]
    SharedName { kind: &'static str, name: String },
    #[error("an earlier row names the same outlet")]
    RepeatedOutlet,
    #[error("an earlier row names the same room")]
    RepeatedRoom,
    #[error("{}: this cannot be a flow or a reading", shortened(.header))]
    OutOfRange { header: String },
    #[error("its pressure needs a k-factor, and neither the row nor its terminal has one")]
    NoKFactor,
    #[error(
        "the column \"{}\" has the first readings, which were taken with other settings; fill in the final ones",
        shortened(.header)
    )]
    OnlyFirstReadings { header: String },
    #[error("the room \"{}\" has no terminal for this reading", shortened(.room))]
    NoTerminalInRoom { room: String },
    #[error(
        "the room \"{}\" has {count} terminals, such as {first} and {second}; give each its own row, under its name",
        shortened(.room)
    )]
    SeveralTerminalsInRoom { room: String, count: usize, first: String, second: String },
}

impl From<FlowTableError> for FileError {
    fn from(error: FlowTableError) -> Self {
        FileCause::FlowTable(error).into()
    }
}
