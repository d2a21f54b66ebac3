//! airsplit balances ventilation ducts with flow separators or dampers.
//!
//! This crate is the program: the window in `app/`, and the command line in `cli/`. Both leave the calculations to
//! `airsplit_engine`, and the files to `airsplit_formats` and `airsplit_report`. Scripts use the command line and the
//! files, which stay compatible. The library offers only [`run`].

#[cfg(feature = "gui")]
mod app;
#[doc(hidden)]
pub mod benchmark;
mod cli;

use std::process::ExitCode;

#[cfg(feature = "gui")]
use app::open_window;
use cli::CommandLineOutcome;

/// Why the window did not open.
#[derive(Debug, thiserror::Error)]
enum WindowError {
    #[cfg(feature = "gui")]
    #[error("cannot open the window: {0}\nthe subcommands need no display; `airsplit --help` lists them")]
    NoDisplay(#[from] eframe::Error),
    #[cfg(not(feature = "gui"))]
    #[error("this build has no window; `airsplit --help` lists the subcommands")]
    NotBuilt,
}

#[cfg(not(feature = "gui"))]
fn open_window(_: Option<std::path::PathBuf>) -> Result<(), WindowError> {
    Err(WindowError::NotBuilt)
}

/// Runs the program with this process's arguments: a subcommand, or else the window.
pub fn run() -> ExitCode {
    match cli::run() {
        CommandLineOutcome::Done(status) => status,
        CommandLineOutcome::Window(file) => match open_window(file) {
            Ok(()) => ExitCode::SUCCESS,
            Err(error) => cli::fail(&error.to_string()),
        },
    }
}
