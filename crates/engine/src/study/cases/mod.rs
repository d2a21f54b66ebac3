//! Runs every case of a project.
//!
//! - `results` gives each case's duty, verdict, noise and energy, and names the worst cases.
//! - `fan_control` compares the ways of controlling a fan that feeds boxes, and finds the best place for its sensor.

mod fan_control;
mod results;

pub use fan_control::{ControlOption, ControlStrategy, compare_fan_controls};
pub use results::{CaseFigures, CaseResults, CaseRow};
