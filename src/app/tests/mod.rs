//! Tests of the whole window, which is driven with pointer and key events through egui_kittest.
//!
//! [`window`] has the driver. Each other file tests one part of a user's work.

mod cases;
mod editing;
mod editor_habits;
mod imports;
mod ladder;
mod levels;
mod networks;
mod noise_and_energy;
mod parts;
mod plans;
mod recovery;
mod rooms;
mod saving;
mod schematics;
mod snapshots;
mod systems;
mod table_questions;
mod tasks;
mod tutorial;
mod underlays;
mod verdicts;
mod window;
mod workflows;

use std::path::{Path, PathBuf};

use airsplit_formats::examples::Example;
use airsplit_model::network::{Point, Project};
use airsplit_testing::*;
use eframe::egui::{Event, Key, Modifiers, PointerButton, Pos2, vec2};
use egui_kittest::kittest::Queryable;
use window::Window;

use crate::app::commands::command::Command;
use crate::app::commands::tab::Tab;

/// The outlets of the example that the window starts with. Each is designed for 250 m³/h.
const BRANCHES: [&str; 5] = ["b1", "b2", "b3", "b4", "b5"];

/// The path of a file in the repository.
fn repository_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn office_plan() -> PathBuf {
    repository_file("projects/office-plan.pdf")
}

fn read_project(text: &str) -> Project {
    airsplit_formats::read_pasted(text, &Default::default()).unwrap().project
}

/// The project after it has been saved and opened again.
fn reopened(project: &Project) -> Project {
    read_project(&airsplit_formats::project::to_text(project))
}

/// How the status line of an example starts to give the fan's duty.
fn duty_words(example: Example) -> &'static str {
    if example == Example::VariableVolume { "The fan gives" } else { "The fan must deliver" }
}
