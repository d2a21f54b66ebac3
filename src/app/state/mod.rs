//! The open project with its history and its results, and the work that runs beside the window.

pub mod balancing;
pub mod document;
pub mod job;
pub mod live;
pub mod seen;
pub mod session;
pub mod task;
