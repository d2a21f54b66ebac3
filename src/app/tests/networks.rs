//! Ducts on both sides of a fan, several fans, rings and unfinished drawings.

use airsplit_model::network::{ControlKind, Source};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::UnitSystem;

use super::*;

const BALANCED: &str = "Balanced: every outlet gets its design flow";

fn total_flow(window: &Window, names: &[&str]) -> f64 {
    names.iter().map(|name| window.flow(name)).sum()
}

#[test]
fn both_sides_of_a_fan_are_drawn_and_balanced() {
    let mut window = Window::new();
    window.key(Modifiers::COMMAND, Key::N);
    window.draw((-1.0, 0.0), (5.0, 0.0));
    for x in [5.9, 4.0, 2.0] {
        window.draw((x, 0.0), (x, 1.5));
    }
    window.drag(window.centre("Draw behind t1"), window.at(-4.0, 0.0));
    assert_close(window.flow("intake 1"), 750.0, 1e-6);

    window.draw((-2.0, 0.0), (-2.0, 1.5));
    window.fill("Design flow", "300");
    let grille = window.selected();
    window.select("intake 1");
    window.fill("Design flow", "450");
    assert_eq!(window.system().network.direction(window.id(&grille)), Direction::Exhaust);
    assert!(window.shows("Not balanced"));

    window.click("Balance");
    window.click("Fit dampers");
    assert!(window.shows(BALANCED));

    for (name, design) in [("b1", 250.0), ("b2", 250.0), ("b3", 250.0), (&grille, 300.0), ("intake 1", 450.0)] {
        assert_close(window.flow(name), design, 0.001);
    }
    window.click("Pressure");
    assert!(window.shows("through the fan to"));

    window.visit_every_tab();
}

#[test]
fn an_intake_drawn_first_leaves_the_outlet_its_design_flow() {
    let mut window = Window::new();
    window.key(Modifiers::COMMAND, Key::N);
    window.draw((0.0, 0.0), (4.0, 0.0));
    window.click("Draw behind t1");
    assert!(window.shows(BALANCED));

    window.draw((2.0, 0.0), (2.0, 1.5));
    assert_close(window.flow("intake 1"), 500.0, 1e-6);

    window.drag(window.centre("Draw behind intake 1"), window.at(-2.0, -1.5));
    assert_close(window.flow("intake 2"), 500.0, 1e-6);
    assert_eq!(window.section("intake 2").fittings.len(), 1, "the corner is an elbow");

    window.visit_every_tab();
}

/// The nineteen sections of the example in ASHRAE's Fundamentals, chapter "Duct Design". Its coefficients are not used.
#[test]
fn ashraes_nineteen_sections_are_entered_and_balanced() {
    let mut window = Window::tall();
    window.key(Modifiers::COMMAND, Key::N);
    window.run(Command::Units(UnitSystem::SiLitres));
    window.draw((0.0, 0.0), (2.0, 0.0));
    for x in [4.0, 7.0, 10.0] {
        window.draw_on(x, 0.0);
    }
    window.draw((9.9, 0.0), (10.0, -2.0));
    window.draw((10.0, 0.0), (10.0, 2.0));
    window.draw((7.0, 0.0), (7.0, -2.0));
    window.draw_on(7.0, -4.0);
    window.draw((7.0, -3.9), (5.0, -4.0));
    window.draw((7.0, -4.0), (9.0, -4.0));
    window.draw((4.0, 0.0), (4.0, 2.0));
    window.draw_on(4.0, 4.0);
    window.draw((4.0, 2.0), (2.0, 2.0));
    window.drag(window.centre("Draw behind t1"), window.at(-2.0, 0.0));
    for x in [-4.0, -6.0] {
        window.draw_on(x, 0.0);
    }
    window.draw((-4.0, 0.0), (-4.0, 2.0));
    window.draw((-2.0, 0.0), (-2.0, -2.0));
    window.draw_on(-2.0, -4.0);

    // A point on each section, then its size in mm, its length in m, and an open end's flow in L/s.
    let sections = [
        ((-5.0, 0.0), "300\t4.6\t700"),
        ((-4.0, 1.0), "200\t18.3\t250"),
        ((-3.0, 0.0), "300\t6.1\t"),
        ((-2.0, -3.0), "600x600\t1.5\t950"),
        ((-2.0, -1.0), "380\t18.3\t"),
        ((-1.0, 0.0), "450\t9.1\t"),
        ((6.0, -4.0), "250x250\t4.3\t275"),
        ((8.0, -4.0), "250x250\t1.2\t275"),
        ((7.0, -3.0), "500x250\t7.6\t"),
        ((7.0, -1.0), "400x250\t13.7\t"),
        ((10.0, -1.0), "250x250\t3\t475"),
        ((10.0, 1.0), "250x250\t6.7\t475"),
        ((8.5, 0.0), "350x250\t10.7\t"),
        ((5.5, 0.0), "660x250\t4.6\t"),
        ((4.0, 3.0), "200x150\t12.2\t200"),
        ((3.0, 2.0), "200x150\t6.1\t200"),
        ((4.0, 1.0), "250x150\t4.2\t"),
        ((3.0, 0.0), "800x250\t7\t"),
        ((1.0, 0.0), "800x450\t3.7\t"),
    ];
    let mut rows = "id\tsize_mm\tlength_m\tdesign_ls\n".to_owned();
    for (((x, y), cells), number) in sections.into_iter().zip(1..) {
        window.click_on(x, y);
        window.fill("Name", &number.to_string());
        rows += &format!("{number}\t{cells}\n");
    }
    window.click("Table");
    window.send(Event::Paste(rows));
    for (name, loss) in [("4", "25"), ("7", "25"), ("8", "25"), ("19", "15")] {
        window.select(name);
        window.choose("Add a fitting…", "Rated part (grille, filter, coil)");
        window.fill("Loss", loss);
    }
    window.select_all_of(&["2", "5", "6", "7", "10", "15", "18"]);
    window.choose("Add a fitting…", "Elbow");
    window.select_all_of(&["1", "2", "3", "5", "7", "8", "10", "11", "12", "13", "14", "15", "16", "17"]);
    window.run(Command::ToggleControl(ControlKind::Damper));
    assert_eq!(window.system().network.len(), 19);
    assert!(window.shows("Not balanced"));

    window.click("Balance");
    assert!(window.shows(BALANCED));

    let litres = [700, 250, 950, 950, 950, 1900, 275, 275, 550, 550, 475, 475, 950, 1500, 200, 200, 400, 1900, 1900];
    for (flow, number) in litres.into_iter().zip(1..) {
        assert_close(window.flow(&number.to_string()) / 3.6, f64::from(flow), 0.001);
    }
    assert_close(window.loss("19", "Rated part"), 15.0, 0.001);

    window.visit_every_tab();
}

#[test]
fn ending_a_duct_on_another_closes_a_ring_that_can_be_balanced() {
    let mut window = Window::with_plain_trunk();
    window.draw((1.0, 0.0), (1.0, -2.0));
    window.draw_on(9.0, -2.0);
    window.draw_on(9.0, 0.0);
    let closing = window.selected();
    assert!(window.shows("closes a ring"));
    assert!(window.system().network.is_on_ring(window.id(&closing)));
    assert_eq!(window.system().network.outlets().count(), 5);
    assert!(window.flow(&closing).abs() > 1.0, "air goes round");
    assert_close(total_flow(&window, &BRANCHES), window.flow("t1"), 1e-6);

    window.click("Balance");
    window.click("Fit dampers");
    for name in BRANCHES {
        assert_close(window.flow(name), 250.0, 0.001);
    }
    window.select(&closing);
    window.visit_every_tab();
    window.key(Modifiers::NONE, Key::Delete);
    assert!(!window.system().network.ids().any(|id| window.system().network.is_on_ring(id)));
}

#[test]
fn a_branch_or_a_moved_end_can_close_a_ring_too() {
    let mut window = Window::with_plain_trunk();
    window.draw((2.0, 1.0), (4.0, 1.0));
    assert!(window.shows("closes a ring"));

    window.click("Undo");
    window.select("b1");
    window.drag_handle("Move the end of b1", window.at(4.0, 1.0) - window.at(2.0, 1.5));
    assert!(window.system().network.is_on_ring(window.id("b1")));
    assert_eq!(window.system().network.outlets().count(), 4);
    assert_close(window.flow("t1"), 1000.0, 1e-6);
}

#[test]
fn no_handle_offers_to_draw_along_a_duct_that_is_there() {
    let mut window = Window::with_plain_trunk();
    let trunk = window.id("t1");
    let run = window.id("t2");
    window.select("t2");
    window.choose("Leg", "Branch");
    assert!(window.system().network.can_extend(trunk));
    assert_eq!(window.system().network.parent(run), Some(trunk));

    window.select("t1");
    assert!(!window.shows("Extend t1"));

    window.select("b1");
    assert!(window.shows("Extend b1"));
}

#[test]
fn a_fan_in_series_takes_its_pressure_off_the_first() {
    let mut window = Window::with_plain_trunk();
    window.click("Draw behind t1");
    let first_fan = |window: &Window| {
        let solved = window.app().session.live.results().unwrap();
        let fan = solved.circuit.fans.iter().position(|drive| drive.section == window.id("t1")).unwrap();
        solved.solution.duties[fan].pressure.0
    };
    let alone = first_fan(&window);
    window.run(Command::ToggleFan);
    window.fill("Total pressure", "4");
    assert_near(first_fan(&window), alone - 4.0, 1e-3);

    window.click("Reverse it");
    assert_near(first_fan(&window), alone + 4.0, 1e-3);

    window.click("Undo");
    window.click("Fan");
    assert!(window.shows("no one system curve"));

    window.visit_every_tab();
    window.click("Remove the fan");
    assert_near(first_fan(&window), alone, 1e-3);
}

#[test]
fn fans_in_parallel_add_their_flows() {
    let mut window = Window::with_plain_trunk();
    window.choose("Source", "A fixed flow");
    window.fill("Total flow", "1000");
    window.draw((1.0, 0.0), (1.0, -2.0));
    let second = window.selected();
    window.fill("Design flow", "");
    window.run(Command::ToggleFan);
    window.click("Reverse it");
    window.choose("Source", "A fixed flow");
    window.fill("Total flow", "250");
    assert!(matches!(window.system().network.source(window.id(&second)), Some(Source::Flow(_))));
    assert_close(total_flow(&window, &BRANCHES), 1250.0, 1e-6);

    window.visit_every_tab();
}

#[test]
fn an_unfinished_drawing_lists_its_gaps_and_is_saved_and_opened() {
    let mut window = Window::with_plain_trunk();
    let folder = tempfile::tempdir().unwrap();
    window.select_all_of(&["b2", "b4"]);
    window.fill("Design flow", "");
    window.run(Command::SelectNone);
    assert!(window.app().session.live.results().is_none());
    assert!(window.shows("Unfinished at b2"));

    window.click_item("Unfinished at b4");
    assert_eq!(window.selected(), "b4");

    window.click("Balance");
    assert!(window.app().dialog.is_none());
    assert!(window.system().controls().is_empty());

    window.visit_every_tab();

    let unfinished = window.project().clone();
    window.click("Save");
    window.enter_path(&folder.path().join("half"));
    window.key(Modifiers::COMMAND, Key::N);
    window.click("Open…");
    window.enter_path(&folder.path().join("half.ron"));
    assert_eq!(*window.project(), unfinished);

    window.select_all_of(&["b2", "b4"]);
    window.fill("Design flow", "100");
    assert_close(window.flow("t1"), 950.0, 1e-6);

    window.select("t1");
    window.click("Remove the fan");
    assert!(window.shows("have no fan"));

    window.visit_every_tab();
    window.run(Command::ToggleFan);
    assert_close(window.flow("t1"), 950.0, 1e-6);
}
