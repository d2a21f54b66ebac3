//! The command line's contract, tested through the real program.
//!
//! `support` runs the program and reads its output, and `spreadsheets` makes workbooks. Every other file tests one
//! subject. The sample inputs are in `tests/cases`.

mod cases;
mod comparison;
mod everyday_jobs;
mod failed_outputs;
mod fan_files;
mod flow_tables;
mod flows;
mod frozen_files;
mod leaks_and_regulators;
mod long_tables;
mod models;
mod noise;
mod options;
mod overwriting;
mod parts;
mod printing;
mod required_air;
mod room_pressures;
mod saving;
mod several_fans;
mod site_aims;
mod site_readings;
mod sizing;
mod spreadsheets;
mod support;
mod systems;
mod verdicts;
mod weather;
mod workbook_questions;
