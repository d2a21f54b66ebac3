//! What a user expects of any editor, such as paste, find and sort. Also, that everything fits on a small screen.

use airsplit_model::network::ControlKind;
use airsplit_model::units::UnitSystem;
use strum::IntoEnumIterator;

use super::*;

#[test]
fn a_new_branch_takes_the_style_of_the_last_one_drawn() {
    let mut window = Window::with_plain_trunk();
    window.draw((1.0, 0.0), (1.0, -1.5));
    window.choose("Shape", "Round");
    window.fill("Design flow", "90");
    window.run(Command::ToggleControl(ControlKind::Damper));
    let earlier = window.section(&window.selected()).clone();
    window.draw((7.0, 0.0), (7.0, -1.5));
    let new = window.section(&window.selected());
    assert!(new.name != earlier.name);
    assert!(new.damper.is_some());
    assert_eq!(new.shape, earlier.shape);
    assert_eq!(window.design(&new.name), window.design(&earlier.name));
}

#[test]
fn a_branch_is_pasted_at_the_pointer() {
    let mut window = Window::with_plain_trunk();
    window.select("b1");
    let copied = window.copy();
    window.move_to(window.at(7.0, -0.8));
    window.send(Event::Paste(copied));
    assert_eq!(window.end_of(&window.selected()), (7.0, -1.5));
}

#[test]
fn terminals_are_pasted_at_the_pointer() {
    let mut window = Window::with_row_of_diffusers();
    window.click_on(6.0, 3.0);
    window.run(Command::SelectSimilar);
    let copied = window.copy();
    window.move_to(window.at(10.0, 8.0));
    window.send(Event::Paste(copied));
    let (x, y) = window.end_of("S4");
    assert!((x - 7.0).hypot(y - 8.0) < 0.01);
    assert_eq!(window.app().session.selection().len(), 3);

    window.click("Connect");
    assert!(window.shows("The fan must deliver 1200"));
}

#[test]
fn a_name_is_found_in_any_system_and_zoomed_to() {
    let mut window = Window::new();
    window.run(Command::OpenExample(Example::OfficePlan));
    let scale = window.app().canvas.view.scale;
    window.key(Modifiers::COMMAND, Key::F);
    window.enter("e3");
    let (x, y) = window.end_of("E3");
    let view = window.app().canvas.view;
    assert_eq!(window.selected(), "E3");
    assert!(view.scale > 2.0 * scale);
    assert!(view.frame.shrink(150.0).contains(window.at(x, y)));
}

#[test]
fn renumbering_goes_from_the_fan_outward_and_leaves_real_names() {
    let mut window = Window::with_plain_trunk();
    window.select("b3");
    window.fill("Name", "Office 101");
    window.draw((1.0, 0.0), (1.0, -1.5));
    window.run(Command::Renumber);
    let network = &window.system().network;
    let names: Vec<&str> = network.walk_outlets().into_iter().map(|id| network[id].name.as_str()).collect();
    assert_eq!(names, ["b1", "b2", "b3", "Office 101", "b4", "b5"]);
}

#[test]
fn any_table_sorts_by_a_heading() {
    let mut window = Window::new();
    let mut by_flow = BRANCHES;
    by_flow.sort_by(|a, b| window.flow(a).total_cmp(&window.flow(b)));
    let rows = |window: &Window| {
        let mut names = BRANCHES;
        names.sort_by(|a, b| window.centre(a).y.total_cmp(&window.centre(b).y));
        names
    };
    for (tab, heading) in [(Tab::Outlets, "Sort by Flow (m³/h)"), (Tab::Site, "Sort by Model (m³/h)")] {
        window.run(Command::ShowTab(tab));
        window.click(heading);
        assert_eq!(rows(&window), by_flow);
        window.click(heading);
        assert!(rows(&window).iter().rev().eq(&by_flow));
        window.click(heading);
        assert_eq!(rows(&window), BRANCHES);
    }
}

#[test]
fn escape_closes_a_menu_and_nothing_else() {
    let mut window = Window::new();
    window.select("b2");
    for (menu, item) in [("File", "Save as"), ("Export…", "Workbook for Excel"), ("Colour by", "Friction rate")] {
        window.click(menu);
        assert!(window.shows(item));
        window.key(Modifiers::NONE, Key::Escape);
        assert!(!window.shows(item), "{menu}");
        assert_eq!(window.selected(), "b2", "{menu}");
    }
}

#[test]
fn one_key_gives_the_plan_seven_tenths_of_a_small_window() {
    let mut window = Window::new();
    let share = |window: &Window| window.app().canvas.view.frame.area() / (1280.0 * 720.0);
    window.key(Modifiers::NONE, Key::R);
    assert!(share(&window) >= 0.7, "{}", share(&window));

    window.run(Command::OpenExample(Example::OfficePlan));
    assert!(share(&window) >= 0.7, "{}", share(&window));

    window.key(Modifiers::NONE, Key::R);
    assert!(window.shows("Setting sheet"));
    assert!(window.shows("Systems"));
}

#[test]
fn nothing_lies_beyond_a_small_window_in_any_units() {
    let mut window = Window::new();
    for (example, units) in Example::iter().flat_map(|example| [(example, UnitSystem::Si), (example, UnitSystem::Us)]) {
        window.run(Command::OpenExample(example));
        window.run(Command::Units(units));
        let verdict = window.harness.get_all_by_label_contains(duty_words(example)).next().unwrap().rect();
        assert!(verdict.max.y <= 720.0, "{example:?} {units:?}: {verdict:?}");
        assert!(verdict.max.x <= 1280.0, "{example:?} {units:?}: {verdict:?}");
        assert!(window.harness.get_by_label_contains("Units: ").rect().max.x <= 1280.0);
        for tab in [Tab::Outlets, Tab::Rooms, Tab::Sheet, Tab::Site, Tab::Sizing, Tab::Table] {
            window.run(Command::ShowTab(tab));
            let edge = window.app().canvas.view.frame.max.x;
            for heading in window.harness.query_all_by_label_contains("Sort by") {
                assert!(heading.rect().max.x <= edge, "{example:?} {units:?} {tab:?}: {heading:?}");
            }
        }
    }
}
