//! The command line. It reads options, calls a study and prints; it computes nothing.

mod advice;
mod args;
mod commands;
mod given;
mod idle;
mod job;
mod options;
mod output;
mod targets;
mod terminal;
mod values;

use std::path::PathBuf;
use std::process::ExitCode;

use args::Arguments;
use output::Stop;

/// What the command line asks for.
pub enum Request {
    Window(Option<PathBuf>),
    /// A subcommand has run.
    Done(ExitCode),
}

pub fn fail(cause: &str) -> ExitCode {
    Stop::BadInput(cause.to_owned()).report()
}

pub fn run() -> Request {
    let (arguments, given) = Arguments::read();
    match arguments.command {
        None => Request::Window(arguments.file),
        Some(command) => {
            Request::Done(commands::run(&command, &given).map_or_else(Stop::report, |()| ExitCode::SUCCESS))
        }
    }
}
