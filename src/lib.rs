//! airsplit balances ventilation ducts with flow separators or dampers.
//!
//! The program is the product: scripts use its command line and its files, which stay compatible. The library offers
//! only [`run`].

#[cfg(feature = "gui")]
mod app;
#[doc(hidden)]
pub mod benchmark;
mod cli;

use std::process::ExitCode;

#[cfg(feature = "gui")]
use app::open_window;

#[cfg(not(feature = "gui"))]
fn open_window(_: Option<std::path::PathBuf>) -> Result<(), String> {
    Err("this build has no window; `airsplit --help` lists the subcommands".to_owned())
}

/// Runs the program with this process's arguments: a subcommand, or else the window.
pub fn run() -> ExitCode {
    match cli::run() {
        cli::Request::Done(status) => status,
        cli::Request::Window(file) => open_window(file).map_or_else(|cause| cli::fail(&cause), |()| ExitCode::SUCCESS),
    }
}
