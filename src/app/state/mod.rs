//! The open project with its history and its results, and the work that runs beside the window.
//!
//! - [`document`] holds the project, its file and its undo history.
//! - [`live`] holds everything that is calculated from one system.
//! - [`session`] joins the two, and adds the selection. Every change goes through the session.
//! - [`shown_system`] is one system as the canvas shows it.
//! - [`job`] runs work on another thread. A [`task`] is a job that the user waits for, such as [`balancing`].
//!   A [`study`] is a job that fills a tab of results while the user works on.

pub mod balancing;
pub mod document;
pub mod job;
pub mod live;
pub mod session;
pub mod shown_system;
pub mod study;
pub mod task;
