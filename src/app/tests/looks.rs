//! Rendered screens. `UPDATE_SNAPSHOTS=1 cargo test looks` renews the pictures in tests/snapshots.

use eframe::egui::{Theme, ThemePreference};
use egui_kittest::{SnapshotOptions, SnapshotResults};
use strum::IntoEnumIterator;

use super::*;
use crate::app::canvas::display::ColourBy;

#[test]
fn the_main_screens() {
    let mut window = Window::with(Window::builder().with_theme(Theme::Light), None);
    let mut results = SnapshotResults::new();
    let mut snapshot = |window: &mut Window, name: &str| {
        window.harness.remove_cursor();
        window.harness.run_steps(10);
        // Renderers differ slightly at the edges of shapes.
        results.add(
            window.harness.try_snapshot_options(name, &SnapshotOptions::new().threshold(4.0).max_failed_pixels(300)),
        );
    };
    snapshot(&mut window, "start");
    window.click("Separator plate of b2");
    window.click("Control");
    snapshot(&mut window, "control");
    let office = [
        Command::OpenExample(Example::Office),
        Command::ColourBy(ColourBy::Velocity),
        Command::Theme(ThemePreference::Dark),
        Command::Show(Tab::Compare),
    ];
    office.into_iter().for_each(|command| window.run(command));
    snapshot(&mut window, "compare-dark");
    window.run(Command::Theme(ThemePreference::Light));
    window.run(Command::ColourBy(ColourBy::Deviation));
    window.run(Command::OpenExample(Example::OfficePlan));
    snapshot(&mut window, "plan");
}

#[test]
fn every_tab_of_every_example_draws_with_named_controls() {
    // The harness itself fails on a control that has no accessible name, and on a missing glyph.
    let mut window = Window::with(Window::builder().with_accessibility_check(true), None);
    for example in Example::iter() {
        window.run(Command::OpenExample(example));
        for tab in Tab::iter() {
            window.run(Command::SelectNext);
            window.run(Command::Show(tab));
            assert!(window.shows("The fan must deliver"));
        }
    }
    window.run(Command::Calculators);
    for (page, figure) in
        [("Open end", "ζ 5.029"), ("Sudden contraction", "0.018 (RMS)"), ("Duct facing a stream", "88.40 Pa")]
    {
        window.click(page);
        assert!(window.shows(figure), "{page}");
    }
}
