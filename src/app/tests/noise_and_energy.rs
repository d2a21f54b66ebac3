//! The results that go to a client: noise, energy, the list of parts, and the chapters of a report.

use airsplit_model::network::{Control, ControlKind, Setting};
use airsplit_model::units::{Angle, Money};
use airsplit_report::ReportKind;

use super::*;
use crate::app::canvas::display::ColourBy;
use crate::app::commands::command::Export;

fn window_showing(example: Example, tab: Tab) -> Window {
    let mut window = Window::tall();
    window.run(Command::OpenExample(example));
    window.run(Command::ShowTab(tab));
    window
}

/// The A-weighted level in a room, in dB.
fn noise_level(window: &Window, name: &str) -> f64 {
    let listener =
        window.app().session.listeners().iter().find(|listener| listener.name(window.project()) == name).unwrap();
    listener.heard.unwrap().total().weighted().0
}

#[test]
fn noise_follows_a_drag_and_the_makers_figures() {
    let mut window = window_showing(Example::AirHandler, Tab::Noise);
    assert!(window.shows("Damper noise is rough"));
    assert!(window.shows("is an estimate"));

    window.click("Colour the drawing");
    assert_eq!(window.app().preferences.display.colour_by, ColourBy::Noise);
    assert!(window.shows("near the limit"));

    window.fill("Fan's sound power", "0 0 0 0 0 0 0 0");
    assert!(!window.shows("is an estimate"));

    let before = noise_level(&window, "Reception");
    let control = Control { section: window.id("reception"), kind: ControlKind::Damper };
    window.app_mut().session.move_control(control, Setting::Blade(Angle(50.0)));
    assert!(window.app().session.document().is_in_gesture());
    assert!((noise_level(&window, "Reception") - before).abs() > 0.5);

    window.app_mut().session.end_gesture();

    window.fill("Fan's sound power", "99 99 99");
    assert!(window.shows("it needs 8 values"));

    window.fill("Fan's sound power", "99 99 99 99 99 99 99 99");
    assert!(window.shows("The fan (Supply) is loudest. A further silencer of"));
}

#[test]
fn a_room_takes_its_own_limit() {
    let mut window = window_showing(Example::AirHandler, Tab::Noise);
    window.click_in_tree("Toilet");
    window.fill("Room's limit", "nc 5");
    assert!(window.shows("against NC 5"));
}

#[test]
fn energy_is_shown_with_clean_and_dirty_filters() {
    let mut window = window_showing(Example::AirHandler, Tab::Compare);
    assert!(window.shows("Cost, dirty"));
    window.run(Command::ShowTab(Tab::Fan));
    assert!(window.shows("All together"));
    window.fill("Price of a kWh", "0.4");
    assert_eq!(window.project().shared().energy_price, Money(0.4));
}

#[test]
fn the_parts_and_the_chosen_chapters_are_exported() {
    let mut window = window_showing(Example::AirHandler, Tab::Parts);
    let folder = tempfile::tempdir().unwrap();
    window.click("By system");
    window.click("Export the list…");
    window.enter_path(&folder.path().join("parts.csv"));
    assert!(std::fs::read_to_string(folder.path().join("parts.csv")).unwrap().contains("Extract,terminal,"));

    window.run(Command::Export(Export::Report(ReportKind::Workbook)));
    window.click("None");
    window.click("Commissioning sheet");
    window.click("Choose the file…");
    window.enter_path(&folder.path().join("a.xlsx"));
    let book: calamine::Xlsx<_> = calamine::open_workbook(folder.path().join("a.xlsx")).unwrap();
    assert_eq!(
        calamine::Reader::sheet_names(&book),
        ["Summary", "Schedule", "Commissioning", "Fan data and signatures"]
    );
}
