//! The command line. It reads options, calls a study and prints the result; it calculates nothing itself.
//!
//! | Part | Its job |
//! |---|---|
//! | `args/` | The subcommands and options, as clap reads them |
//! | `input/` | Opens the file, and applies the options to the project |
//! | `job` | Runs a study on each chosen system, and collects what fails |
//! | `commands/` | What each subcommand calculates and shows |
//! | `output/` | Prints tables and messages, and writes files without losing any |
//! | `error` | Why a subcommand fails, and its exit status |

mod args;
mod commands;
mod error;
mod input;
mod job;
mod output;

use std::path::PathBuf;
use std::process::ExitCode;

use args::Arguments;
use error::ExitStatus;
use output::console;

/// What is left to do once the command line has been read.
pub enum CommandLineOutcome {
    /// Open the window, with this file if one was named.
    Window(Option<PathBuf>),
    /// A subcommand has run, and the program ends.
    Done(ExitCode),
}

pub fn run() -> CommandLineOutcome {
    let (arguments, typed_options) = Arguments::parse_or_exit();
    let Some(command) = arguments.command else {
        return CommandLineOutcome::Window(arguments.file);
    };
    match commands::run(&command, &typed_options) {
        Ok(()) => CommandLineOutcome::Done(ExitCode::SUCCESS),
        Err(error) => {
            console::print_error(&error.to_string());
            CommandLineOutcome::Done(error.exit_status().into())
        }
    }
}

/// Reports that the window could not be opened.
pub fn fail(cause: &str) -> ExitCode {
    console::print_error(cause);
    ExitStatus::BadInput.into()
}
