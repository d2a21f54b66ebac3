//! The window. It shows the project and lets the user change it. The calculations are all in the other crates.
//!
//! Each frame goes the same way. Every panel reads the session, draws itself, and returns the actions that the user
//! asked for. The shell applies those actions to the session, which then brings the results up to date.
//!
//! | Module | What it holds |
//! |---|---|
//! | `startup` | Opens the native window |
//! | `shell` | `App`, which lays out the panels and carries out what they ask for |
//! | `state` | The session: the document, its history, its results and the selection |
//! | `edits` | The changes to the document |
//! | `commands` | The commands and actions, with the menus and the shortcuts |
//! | `files` | Requests to read and to export, autosave, and the preferences |
//! | `canvas` | The drawing |
//! | `inspector` | The panel on the right, with the fields of whatever is selected |
//! | `results` | The tabs under the drawing |
//! | `ladder` | The view for work on site, in place of all panels |
//! | `panels` | The status line and the project tree |
//! | `dialogs` | Questions, and windows that float over the drawing |
//! | `widgets` | Fields, plots and colours that the panels share |
//! | `benchmark` | Drives the window without a display |

pub mod benchmark;
mod canvas;
mod commands;
mod dialogs;
mod edits;
mod files;
mod inspector;
mod ladder;
mod panels;
mod results;
mod shell;
mod startup;
mod state;
#[cfg(test)]
mod tests;
mod widgets;

pub use startup::open_window;

const PROGRAM_NAME: &str = "airsplit";
