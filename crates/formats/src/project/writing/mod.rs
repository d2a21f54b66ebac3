//! Writes a project in the present format version. Most values that equal their default are left out.
//!
//! `shared`, `systems`, `duct` and `case` each give their part of the stored project.

mod case;
mod duct;
mod shared;
mod site;
mod systems;

use std::io::{self, Write};

use airsplit_model::network::{Point, Project};
use ron::ser::PrettyConfig;
use serde::Serialize;

use super::{OPENING_COMMENT, ron_options, stored};

pub fn to_text(project: &Project) -> String {
    let project = &project.in_case(0);
    let mut stored = shared::stored_project(project.shared());
    systems::add_systems(&mut stored, project);
    stored.cases.push(case::stored_case(project));
    stored.cases.extend((1..project.shared().case_count()).map(|case| case::further_case(project, case)));

    // Each duct gets one line, and so does each entry of a case, which lies deeper. RON's layout has one depth for the
    // whole value, so the cases are laid out by themselves. The plans are long, and therefore come last.
    let installation = to_ron(&stored, 2);
    let mut text = format!("{OPENING_COMMENT}\n{}", installation.trim_end_matches(')'));
    append_field(&mut text, "cases", &to_ron(&stored.cases, 3));
    if !stored.plans.is_empty() {
        append_field(&mut text, "plans", &to_ron(&stored.plans, 1));
    }
    text + ")\n"
}

pub fn write(project: &Project, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(to_text(project).as_bytes())
}

/// Gives each item a line of its own, down to `depth` brackets.
fn to_ron(value: &impl Serialize, depth: usize) -> String {
    let layout = PrettyConfig::new().depth_limit(depth).new_line("\n");
    ron_options().to_string_pretty(value, layout).expect("stored values nest less deeply than the limit")
}

fn append_field(text: &mut String, name: &str, value: &str) {
    let indented = value.replace('\n', "\n    ");
    text.push_str(&format!("    {name}: {indented},\n"));
}

fn unless_default<T: PartialEq>(value: T, default: T) -> Option<T> {
    if value == default { None } else { Some(value) }
}

/// A flag is written only when it is set.
fn flag(is_set: bool) -> Option<bool> {
    unless_default(is_set, false)
}

/// A text is written only when it is not empty.
fn text(text: &str) -> Option<String> {
    unless_default(text, "").map(str::to_owned)
}

/// A list is written only when it is not empty.
fn list<T>(items: impl IntoIterator<Item = T>) -> Option<Vec<T>> {
    let items: Vec<T> = items.into_iter().collect();
    if items.is_empty() { None } else { Some(items) }
}

/// Adding zero turns -0.0 into 0.0, which reads better.
fn coordinates(point: Point) -> (f64, f64) {
    (point.x + 0.0, point.y + 0.0)
}

/// The number of the first system is left out.
fn system_number(number: u32) -> Option<u32> {
    unless_default(number, stored::FIRST_SYSTEM)
}
