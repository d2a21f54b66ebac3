//! Noise, energy, parts and the choice of chapters.

use airsplit_model::network::{Control, ControlKind, Setting};
use airsplit_model::units::{Angle, Money};
use airsplit_report::ReportKind;

use super::*;
use crate::app::canvas::display::ColourBy;
use crate::app::commands::command::Export;

fn opened(example: Example, tab: Tab) -> Window {
    let mut window = Window::tall();
    window.run(Command::OpenExample(example));
    window.run(Command::Show(tab));
    window
}

fn level(window: &Window, name: &str) -> f64 {
    let listener = window.app().session.listeners().iter().find(|it| it.name(window.project()) == name).unwrap();
    listener.heard.unwrap().total().weighted().0
}

#[test]
fn noise_follows_a_drag_and_the_makers_figures() {
    let mut window = opened(Example::AirHandler, Tab::Noise);
    assert!(window.shows("Damper noise is rough") && window.shows("is an estimate"));
    window.click("Colour the drawing");
    assert!(window.app().preferences.display.colour_by == ColourBy::Noise && window.shows("near the limit"));

    window.fill("Fan's sound power", "0 0 0 0 0 0 0 0");
    assert!(!window.shows("is an estimate"));
    let (before, control) =
        (level(&window, "Reception"), Control { section: window.id("reception"), kind: ControlKind::Damper });
    window.harness.state_mut().session.adjust(control, Setting::Blade(Angle(50.0)));
    assert!(window.app().session.document().is_in_gesture() && (level(&window, "Reception") - before).abs() > 0.5);
    window.harness.state_mut().session.end_gesture();

    window.fill("Fan's sound power", "99 99 99");
    assert!(window.shows("it needs 8 values"));
    window.fill("Fan's sound power", "99 99 99 99 99 99 99 99");
    assert!(window.shows("The fan (Supply) is loudest. A further silencer of"));
}

#[test]
fn a_room_takes_its_own_limit() {
    let mut window = opened(Example::AirHandler, Tab::Noise);
    window.turn_to("Toilet");
    window.fill("Room's limit", "nc 5");
    assert!(window.shows("against NC 5"));
}

#[test]
fn energy_is_shown_with_clean_and_dirty_filters() {
    let mut window = opened(Example::AirHandler, Tab::Compare);
    assert!(window.shows("Cost, dirty"));
    window.run(Command::Show(Tab::Fan));
    assert!(window.shows("All together"));
    window.fill("Price of a kWh", "0.4");
    assert_eq!(window.project().shared().energy_price, Money(0.4));
}

#[test]
fn the_parts_and_the_chosen_chapters_are_exported() {
    let (mut window, folder) = (opened(Example::AirHandler, Tab::Parts), tempfile::tempdir().unwrap());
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
    assert_eq!(calamine::Reader::sheet_names(&book), ["Summary", "Schedule", "Commissioning"]);
}
