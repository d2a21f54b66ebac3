//! Rendered screens. `UPDATE_SNAPSHOTS=1 cargo test snapshots` renews the pictures in tests/snapshots.

use eframe::egui::{Theme, ThemePreference};
use egui_kittest::{SnapshotOptions, SnapshotResults};
use strum::IntoEnumIterator;

use super::*;
use crate::app::canvas::display::ColourBy;

fn compare_with_snapshot(window: &mut Window, results: &mut SnapshotResults, name: &str) {
    window.harness.remove_cursor();
    window.harness.run_steps(10);

    // Renderers differ slightly at the edges of shapes.
    let options = SnapshotOptions::new().threshold(4.0).max_failed_pixels(300);
    results.add(window.harness.try_snapshot_options(name, &options));
}

#[test]
fn the_main_screens_match_their_snapshots() {
    let mut window = Window::with(Window::builder().with_theme(Theme::Light), None);
    // Any mismatch fails the test when `results` is dropped.
    let mut results = SnapshotResults::new();
    compare_with_snapshot(&mut window, &mut results, "start");

    window.click("Separator plate of b2");
    window.click("Control");
    compare_with_snapshot(&mut window, &mut results, "control");

    window.run(Command::OpenExample(Example::Office));
    window.run(Command::ColourBy(ColourBy::Velocity));
    window.run(Command::Theme(ThemePreference::Dark));
    window.run(Command::ShowTab(Tab::Compare));
    compare_with_snapshot(&mut window, &mut results, "compare-dark");

    window.run(Command::Theme(ThemePreference::Light));
    window.run(Command::ColourBy(ColourBy::Deviation));
    window.run(Command::OpenExample(Example::OfficePlan));
    compare_with_snapshot(&mut window, &mut results, "plan");
}

#[test]
fn every_tab_of_every_example_draws_with_named_controls() {
    // The harness itself fails on a control that has no accessible name, and on a missing glyph.
    let mut window = Window::with(Window::builder().with_accessibility_check(true), None);
    for example in Example::iter() {
        window.run(Command::OpenExample(example));
        for tab in Tab::iter() {
            window.app_mut().run(Command::SelectNext);
            window.run(Command::ShowTab(tab));
            assert!(window.shows(duty_words(example)));
        }
    }
}

#[test]
fn each_calculator_draws_with_named_controls_and_gives_its_figure() {
    let mut window = Window::with(Window::builder().with_accessibility_check(true), None);
    window.run(Command::Calculators);
    for (page, figure) in
        [("Open end", "ζ 5.029"), ("Sudden contraction", "0.018 (RMS)"), ("Duct facing a stream", "88.40 Pa")]
    {
        window.click(page);
        assert!(window.shows(figure), "{page}");
    }
}
