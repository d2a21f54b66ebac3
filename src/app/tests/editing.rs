//! Commands, typed values, and the table of sections.

use airsplit_model::units::UnitSystem;
use strum::IntoEnumIterator;

use super::*;
use crate::app::commands::menu_list::UNITS;

#[test]
fn no_two_commands_share_a_shortcut_or_a_name() {
    let commands: Vec<Command> = Command::all().collect();
    for (index, first) in commands.iter().enumerate() {
        for second in &commands[..index] {
            assert_ne!(first.name(), second.name());
            assert!(first.shortcuts().iter().all(|key| !second.shortcuts().contains(key)), "{first:?} and {second:?}");
        }
    }
}

#[test]
fn stepping_through_the_ducts_starts_at_the_fan_and_wraps_round() {
    let mut window = Window::new();
    window.key(Modifiers::NONE, Key::PageDown);
    assert_eq!(window.selected(), "t1");
    window.key(Modifiers::NONE, Key::PageUp);
    assert_eq!(window.selected(), "b5");
    window.key(Modifiers::NONE, Key::PageDown);
    assert_eq!(window.selected(), "t1");
}

#[test]
fn the_palette_runs_a_command() {
    let mut window = Window::new();
    window.key(Modifiers::COMMAND, Key::K);
    window.enter("remove all");
    assert!(window.system().controls().is_empty());
    window.key(Modifiers::COMMAND, Key::K);
    window.enter("no such words");
    assert!(window.shows("No such command"));
}

#[test]
fn passing_through_every_field_in_every_unit_changes_nothing() {
    let mut window = Window::new();
    window.run(Command::OpenExample(Example::Fan));
    let flow = window.flow("bay 1");
    for units in UNITS {
        window.run(Command::Units(units));
        for name in ["Fan curve", "Fan speed", "Title"] {
            window.focus(name);
        }
        window.run(Command::SelectNext);
        for name in ["Roughness", "Width", "Length", "Name"] {
            window.focus(name);
        }
        window.run(Command::SelectNone);
    }
    assert!(*window.project() == Example::Fan.project());
    assert_eq!(window.flow("bay 1"), flow);
    assert!(window.shows("cfm"));
}

#[test]
fn a_bad_value_is_refused_and_a_likely_slip_gets_a_hint() {
    let mut window = Window::new();
    window.click_on(2.0, 1.0);
    for (text, reason) in [("-5", "must be above zero"), ("wide", "is not a number")] {
        window.fill("Width", text);
        assert!(window.shows(reason));
        assert!(*window.project() == Example::FiveBranches.project());
    }
    window.fill("Width", "0.2");
    assert!(window.shows("Likely a slip"));
}

#[test]
fn typed_text_goes_to_its_own_duct_when_another_is_clicked() {
    let mut window = Window::new();
    window.click_on(2.0, 1.0);
    window.click("Length");
    window.send(Event::Text("9".to_owned()));
    window.click("Separator plate of b3");
    assert_eq!([window.section("b1").length.0, window.section("b3").length.0], [9.0, 1.5]);
}

#[test]
fn passing_into_a_field_that_an_edit_changes_does_not_take_the_edit_back() {
    let mut window = Window::new();
    window.click("Separator plate of b2");
    window.focus("Gate b/B");
    window.send(Event::Text("0.3".to_owned()));
    window.key(Modifiers::NONE, Key::Tab);
    assert!(window.harness.get_all_by_label("Plate b").last().unwrap().is_focused());

    window.key(Modifiers::NONE, Key::Enter);
    assert_eq!(window.section("b2").inlet.separator.unwrap().gate.0, 0.3);
}

#[test]
fn the_table_goes_to_a_spreadsheet_and_back() {
    let mut window = Window::new();
    window.click("Table");
    let copied = window.copy();
    window.send(Event::Paste(copied.clone()));
    assert_eq!(*window.project(), Example::FiveBranches.project());

    window.send(Event::Paste(copied.replace("b2\t400×200\t1.5", "b2\tØ160\t3,5")));
    assert_eq!(window.section("b2").shape.width().0, 0.16);
    assert_eq!(window.section("b2").length.0, 3.5);

    for _ in 0..2 {
        window.click("Sort by Length (m)");
    }
    assert!(window.copy().lines().nth(1).unwrap().starts_with("b2\t"));

    window.focus("Length of b2");
    window.send(Event::Paste("7\r\n8\r\n".to_owned()));
    assert_eq!([window.section("b2").length.0, window.section("t1").length.0], [7.0, 8.0]);
}

#[test]
fn every_fitting_can_be_added_and_costs_pressure() {
    let mut window = Window::of_size(1280.0, 2400.0);
    window.run(Command::SelectNext);
    let pressure = |window: &Window| window.app().session.live.results().unwrap().source_pressure();
    for name in [
        "Rated part (grille, filter, coil)",
        "Elbow",
        "Tapered transition",
        "Sudden size change",
        "Orifice",
        "Straightener",
        "Own ζ",
    ] {
        let before = pressure(&window);
        window.click("Add a fitting…");
        window.click(name);
        assert!(pressure(&window) > before, "{name}");
    }
}

#[test]
fn no_number_is_shown_once_the_system_has_no_solution() {
    let mut window = Window::new();
    window.run(Command::OpenExample(Example::Fan));
    let flow = format!("{:.0}", window.flow("bay 1"));
    assert!(window.shows(&flow));

    window.focus("Fan curve");
    window.key(Modifiers::COMMAND, Key::A);
    window.send(Event::Paste("0\t900\n500\t800".to_owned()));
    window.focus("Title");
    assert!(window.shows("never meets the system"));
    assert!(!window.shows(&flow));
}

#[test]
fn an_idle_window_asks_for_no_frames() {
    let mut window = Window::new();
    for tab in Tab::iter() {
        window.run(Command::ShowTab(tab));
        assert!(window.harness.try_run().is_ok(), "{tab:?}");
    }
}

#[test]
fn copying_the_table_of_a_project_that_is_gone_copies_no_rows() {
    let mut window = Window::new();
    window.click("Table");
    window.key(Modifiers::COMMAND, Key::N);
    assert_eq!(window.copy().lines().count(), 1);
}

#[test]
fn a_new_design_flow_leaves_a_rated_part_as_it_is() {
    let mut window = Window::new();
    window.run(Command::OpenExample(Example::Office));
    window.click_on(3.0, -1.0);
    let before = window.flow("reception") / window.flow("kitchen");
    window.fill("Design flow", "440");
    assert!(window.shows("keep their rating"));

    // The same parts share the air as they did, but for the slight change in friction.
    assert_close(window.flow("reception") / window.flow("kitchen"), before, 0.01);
}

#[test]
fn a_short_plate_stops_a_drag_and_the_law_can_be_changed() {
    let mut window = Window::of_size(1280.0, 1400.0);
    window.click("Separator plate of b2");
    window.fill("Plate length", "150");
    window.drag_handle("Separator plate of b2", vec2(0.0, -60.0));
    assert_eq!(window.section("b2").inlet.separator.unwrap().gate.0, 0.375);

    window.run(Command::OpenExample(Example::PaperSeparators));
    for label in ["Drop them", "Separator law", "Plate law"] {
        window.click(label);
    }
    assert_near(window.flow("b4"), 318.0, 0.5);
}

#[test]
fn a_branch_goes_to_the_other_wall_and_a_wide_band_is_named_with_its_remedy() {
    let mut window = Window::of_size(1280.0, 1400.0);
    let starved = window.flow("b2");
    window.select("b2");
    window.choose("Trunk's wall", "Left");
    assert!(window.flow("b2") > starved && window.app().session.live.layout.get(window.id("b2")).end.y < 0.0);

    window.click("System");
    window.fill("Tolerance ±", "5");
    window.run(Command::BalanceChoosingPlates);
    assert!(window.shows("unsure by a band of ±") && window.shows("The band would be ±"));
}

#[test]
fn random_commands_always_leave_a_valid_project() {
    // Robustness would make the test slow, and the theme has no bearing on the project.
    let is_left_out =
        |command: &Command| matches!(command, Command::Quit | Command::ShowTab(Tab::Robustness) | Command::Theme(_));
    let commands: Vec<Command> = Command::all().filter(|command| !is_left_out(command)).collect();
    let mut window = Window::new();
    let mut random = fastrand::Rng::with_seed(1);
    let mut clipboard = String::new();

    for _ in 0..150 {
        match random.u8(..8) {
            0 => window.run(Command::SelectNext),
            1 => window.send(Event::Paste(clipboard.clone())),
            2 => {
                // Copy takes ducts if the pointer is over the canvas, and rows if it is over the table.
                window.move_to(Pos2::new(400.0, [200.0, 600.0][random.usize(..2)]));
                clipboard = window.clipboard_after(Event::Copy).unwrap_or(clipboard);
            }
            _ => window.run(commands[random.usize(..commands.len())]),
        }
        if window.shows("Drop them") {
            window.click("Drop them");
        }
        window.app_mut().dialog = None;
        assert_eq!(window.project().problems(UnitSystem::Si), []);
    }
}
