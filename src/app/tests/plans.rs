//! Drawing on a plan: terminals, runs, moves, levels and risers.

use airsplit_model::network::{End, FittingKind, Part, PartKind, SizeState, Terminal};
use airsplit_model::physics::tee::Leg;

use super::*;
use crate::app::commands::tool::{Tool, Way};

impl Window {
    /// On the example's plan at 1:50, with nothing drawn.
    pub(super) fn on_plan() -> Self {
        let mut window = Self::new();
        window.click("Plan…");
        window.enter_path(&office_plan());
        window.click("Use this scale");
        window
    }

    pub(super) fn click_on(&mut self, x: f64, y: f64) {
        self.click_at(self.at(x, y));
    }

    pub(super) fn draw_run(&mut self, points: &[(f64, f64)]) {
        self.click("Draw duct");
        points.iter().for_each(|&(x, y)| self.click_on(x, y));
        self.key(Modifiers::NONE, Key::Enter);
        self.key(Modifiers::NONE, Key::Escape);
    }

    /// A row of three diffusers, 2 m beside a main that starts at (2, 5).
    pub(super) fn with_row() -> Self {
        let mut window = Self::on_plan();
        window.click("Diffusers");
        window.draw((6.0, 3.0), (12.0, 3.0));
        window.draw_run(&[(2.0, 5.0), (15.0, 5.0)]);
        window.click("Connect");
        window
    }

    pub(super) fn end_of(&self, name: &str) -> (f64, f64) {
        let place = self.system().network.node(self.id(name), End::Far).place.unwrap();
        (place.x, place.y)
    }

    fn total_length(&self) -> f64 {
        self.system().network.ids().map(|id| self.system().network[id].length.0).sum()
    }

    fn elbows(&self) -> Vec<f64> {
        let fittings = self.system().network.ids().flat_map(|id| self.system().network[id].fittings.clone());
        fittings
            .filter_map(|it| if let FittingKind::Elbow(elbow) = it.kind { Some(elbow.angle.0) } else { None })
            .collect()
    }
}

pub(super) fn office_plan() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("projects/office-plan.pdf")
}

/// `UPDATE_EXAMPLE=1 cargo test thirty` writes its outcome as the built-in example.
#[test]
fn from_the_architects_pdf_to_balanced_and_exported_within_thirty_clicks() {
    const IN_FILE_DIALOGS: usize = 3;
    let (mut window, folder) = (Window::on_plan(), tempfile::tempdir().unwrap());
    window.click("Room");
    for (name, from, to) in [("Open office", (4.0, 1.0), (14.8, 9.0)), ("Meeting", (14.8, 1.0), (20.0, 9.0))] {
        window.draw(from, to);
        window.click_at(window.control("Room's name").rect().center());
        window.enter(name);
    }
    for (tool, first, last, fan, controls) in [
        ("Diffusers", (5.2, 3.0), (19.0, 6.6), (2.5, 4.8), "Fit separators"),
        ("Grilles", (8.8, 10.3), (18.4, 10.3), (2.5, 11.4), "Fit dampers"),
    ] {
        window.click(tool);
        window.draw(first, last);
        window.click("Draw duct");
        window.click_on(fan.0, fan.1);
        window.click_on(19.3, fan.1);
        window.click("Connect");
        window.click("Balance");
        window.click(controls);
        assert!(window.shows("Balanced: every outlet"), "{tool}");
    }
    window.click("Export…");
    window.click_item("Results as CSV");
    window.enter_path(&folder.path().join("office.csv"));
    assert!(window.gestures + IN_FILE_DIALOGS <= 30, "{} clicks and drags", window.gestures);

    let exported = std::fs::read_to_string(folder.path().join("office.csv")).unwrap();
    for (initial, count, design) in [('S', 12, 200.0), ('E', 4, 300.0)] {
        let flows = exported
            .lines()
            .filter(|row| row.starts_with(initial))
            .map(|row| row.split(',').nth(2).unwrap().parse().unwrap());
        assert_eq!(flows.inspect(|&flow| assert_close(flow, design, 0.01)).count(), count);
    }
    // Sized by the usual rules: no duct loses over 1 Pa/m.
    for (id, live) in window.app().session.systems() {
        let (network, solved) = (&window.project()[id].network, live.results().unwrap());
        assert!(network.ids().all(|id| solved.section(id).friction.0 <= 1.02 * network[id].length.0));
    }
    let supplies: Vec<_> = window.app().session.rooms().iter().map(|room| room.supply.terminals).collect();
    assert_eq!(supplies, [8, 4]);

    let mut drawn = window.project().clone();
    drawn.change_shared(|shared| shared.details.title = "Office on the architect's plan".to_owned());
    if std::env::var_os("UPDATE_EXAMPLE").is_some() {
        return std::fs::write(office_plan().with_extension("ron"), airsplit_formats::project::to_text(&drawn))
            .unwrap();
    }
    assert!(reopened(&airsplit_formats::project::to_text(&drawn)) == drawn);
    let outline = |project: &Project| -> Vec<_> {
        let ducts = project.systems().flat_map(|(_, it)| it.network.ids().map(|id| &it.network[id]));
        ducts.map(|duct| (duct.name.clone(), duct.shape, duct.length)).collect()
    };
    assert_eq!(outline(&Example::OfficePlan.project()), outline(&drawn));
}

#[test]
fn a_run_takes_its_lengths_from_clicks_and_typing_and_its_elbows_from_its_corners() {
    let mut window = Window::on_plan();
    window.click("Draw duct");
    window.click_on(2.0, 3.0);
    window.click_on(8.02, 3.3);
    window.move_to(window.at(8.2, 5.0));
    window.send(Event::Text("4.25".to_owned()));
    window.key(Modifiers::NONE, Key::Enter);
    window.click_on(15.0, 2.0);
    window.key(Modifiers::NONE, Key::Backspace);
    window.move_to(window.at(10.0, 9.2));
    window.send(Event::Text("10 ft".to_owned()));
    window.key(Modifiers::NONE, Key::Enter);
    window.key(Modifiers::NONE, Key::Enter);
    assert_eq!(["t1", "t2", "t3"].map(|name| window.section(name).length.0), [6.0, 4.25, 3.05]);
    assert_eq!((window.end_of("t2"), window.elbows()), ((8.0, 7.25), vec![90.0, 45.0]));
    assert!(window.shows("no design flow"), "no flow is made up for its end");
    window.run(Command::Undo);
    assert_eq!(window.system().network.len(), 0);
}

#[test]
fn a_run_that_ends_on_a_duct_makes_a_tee_or_closes_a_ring() {
    let mut window = Window::with_row();
    window.click("Diffusers");
    window.click_on(4.0, 8.0);
    window.draw_run(&[(4.0, 8.0), (4.1, 5.0)]);
    let (network, terminal) = (&window.system().network, window.id("S4"));
    assert_eq!(
        (network.leg(terminal), network[terminal].length.0, network[terminal].inlet.angle.0),
        (Some(Leg::Branch), 3.0, 90.0)
    );
    assert!(window.shows("The fan must deliver 800"));

    window.draw_run(&[(5.0, 5.0), (5.0, 7.0), (11.0, 7.0), (11.0, 5.0)]);
    let network = &window.system().network;
    assert_close(network.ids().filter(|&id| network.is_on_ring(id)).map(|id| network[id].length.0).sum(), 16.0, 1e-9);
    assert!(window.shows("The fan must deliver 800"));
    let solved = window.app().session.live.results().unwrap();
    assert!(
        network.ids().all(|id| solved.section(id).friction.0.abs() <= 1.1 * network[id].length.0),
        "it is sized for its true flows"
    );
}

#[test]
fn connecting_takes_the_selected_terminals_and_caps_the_main_after_the_last() {
    let mut window = Window::on_plan();
    window.click("Diffusers");
    window.draw((6.0, 3.0), (12.0, 3.0));
    window.click("Connect");
    assert!(window.shows("has no main on its level"));
    window.draw_run(&[(2.0, 5.0), (15.0, 5.0)]);
    window.click_on(9.0, 3.0);
    window.click("Connect");
    assert!(window.shows("2 terminals not connected") && window.section("S2").length.0 == 2.0);
    window.click("Connect");
    assert_close(window.total_length(), 10.0 + 3.0 * 2.0, 1e-9);
    assert_eq!(window.system().network.outlets().count(), 3);
}

#[test]
fn sizes_follow_the_flows_until_they_are_typed() {
    let mut window = Window::with_row();
    // By the friction chart, 1 Pa/m is passed at about 245 m³/h in Ø160 and 800 m³/h in Ø250.
    assert_eq!(window.section("S1").shape.width().0, 0.16);
    window.click_on(6.0, 3.0);
    let main = window.section("t1").shape.area();
    window.fill("Design flow", "700");
    assert!(window.section("S1").shape.width().0 == 0.25 && window.section("t1").shape.area() > main);
    window.fill("Diameter", "200");
    window.fill("Design flow", "100");
    assert_eq!((window.section("S1").shape.width().0, window.section("S1").size), (0.2, SizeState::Free));
    window.click("Size follows the flow");
    assert_eq!(window.section("S1").shape.width().0, 0.125);
}

#[test]
fn neighbours_follow_a_moved_terminal_run_or_fan() {
    let mut window = Window::with_row();
    window.draw((9.0, 3.0), (10.0, 2.0));
    assert_eq!(
        (window.end_of("S2"), window.section("S2").length.0, window.section("S2").inlet.angle.0),
        ((10.0, 2.0), 3.0, 90.0)
    );
    assert_eq!(["t2", "t3"].map(|name| window.section(name).length.0), [4.0, 2.0]);

    window.click_on(4.0, 5.0);
    window.drag_handle("Move the run of t1", window.at(0.0, 1.5) - window.at(0.0, 0.0));
    assert_eq!(["S1", "S2", "S3"].map(|name| window.section(name).length.0), [3.5, 4.5, 3.5]);
    assert!(window.elbows().is_empty() && window.end_of("S1") == (6.0, 3.0));

    window.draw((1.7, 6.5), (2.7, 6.5));
    assert_eq!(window.section("t1").length.0, 3.0);
    let before = window.project().clone();
    window.draw((2.7, 6.5), (8.0, 6.5));
    assert!(window.shows("would fold t1 back") && *window.project() == before);
    window.draw((10.0, 2.0), (14.0, 2.0));
    assert_close(window.total_length(), 11.0 + 3.5 + 3.5 + 4.5, 1e-9);
    assert!(window.end_of("S2") == (14.0, 2.0) && window.shows("The fan must deliver 600"));
}

#[test]
fn a_typed_length_stays_when_the_drawing_moves() {
    let mut window = Window::with_row();
    window.click_on(6.0, 3.0);
    window.fill("Length", "2.6");
    window.draw((6.0, 3.0), (6.0, 2.0));
    assert_eq!((window.end_of("S1"), window.section("S1").length.0), ((6.0, 2.0), 2.6));
}

#[test]
fn deleting_a_main_leaves_its_terminals_and_deleting_a_terminal_takes_its_air_along() {
    let mut window = Window::with_row();
    window.click_on(12.0, 3.0);
    window.key(Modifiers::NONE, Key::Delete);
    assert!(window.shows("The fan must deliver 400"));
    window.click_on(7.5, 5.0);
    window.key(Modifiers::NONE, Key::Delete);
    assert!(window.shows("1 terminal not connected") && window.end_of("S2") == (9.0, 3.0));
    window.click("Connect");
    assert!(window.shows("The fan must deliver 400") && window.section("S2").length.0 == 2.0);
}

#[test]
fn a_terminal_belongs_to_the_room_that_it_stands_in() {
    let mut window = Window::with_row();
    window.click("Room");
    [(5.0, 2.0), (10.0, 2.0), (10.0, 4.0), (5.0, 4.0)].into_iter().for_each(|(x, y)| window.click_on(x, y));
    window.key(Modifiers::NONE, Key::Enter);
    assert!(window.shows("10.0 m²"));
    window.fill("Supply flow", "300");
    let designs = |window: &Window| ["S1", "S2", "S3"].map(|name| m3h(window.design(name).unwrap()).round());
    assert_eq!(designs(&window), [150.0, 150.0, 200.0]);
    window.run(Command::Use(Tool::Select));
    window.draw((9.0, 3.0), (10.6, 3.0));
    assert_eq!((designs(&window), window.section("S2").room), ([300.0, 150.0, 200.0], None));
}

#[test]
fn a_riser_is_as_long_as_its_storey_is_high() {
    let mut window = Window::with_row();
    window.click_on(4.0, 5.0);
    window.run(Command::AddRiser(Way::Up));
    window.click_on(4.0, 5.0);
    window.click_on(4.0, 8.0);
    window.click("Diffusers");
    window.click_on(9.0, 7.0);
    window.click("Connect");
    assert!(
        window.shows("The fan must deliver 800") && window.section("r1").length.0 == 3.0 && window.elbows() == [90.0]
    );
    assert_eq!(window.app().session.seen().ducts().count(), 3, "the riser, the main and the branch");
    window.run(Command::EditLevel);
    window.fill("Floor's height", "4.2");
    assert_eq!(window.section("r1").length.0, 4.2);
    window.click("Remove this level");
    assert!(window.shows("Ducts are drawn on Level 2"));
}

#[test]
fn a_floor_is_copied_upward_and_the_isometric_view_shows_all_of_it() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    window.run(Command::OpenExample(Example::OfficePlan));
    let floor = window.total_length();
    window.run(Command::CopyFloor);
    window.run(Command::CopyFloor);
    assert!(
        window.shows("Level 3 is a copy of the floor, with 16 terminals") && window.shows("The fan must deliver 7200")
    );
    assert_close(window.total_length(), floor + 2.0 * (floor - 1.0 + 3.0), 1e-9);
    assert_eq!(
        window.app().session.rooms().iter().map(|room| room.supply.terminals).collect::<Vec<_>>(),
        [8, 4, 8, 4, 8, 4]
    );
    assert!(reopened(&airsplit_formats::project::to_text(window.project())) == *window.project());
    window.run(Command::BalanceWith(airsplit_model::network::ControlKind::Damper));
    assert!(window.shows("Balanced: every outlet"));

    window.click("Isometric view");
    assert!(window.shows("Heights are drawn"));
    window.key(Modifiers::COMMAND, Key::P);
    window.key(Modifiers::NONE, Key::Enter);
    window.enter_path(&folder.path().join("report.pdf"));
    let report = lopdf::Document::load(folder.path().join("report.pdf")).unwrap();
    let text = report.extract_text(&report.get_pages().into_keys().collect::<Vec<_>>()).unwrap();
    assert!(text.matches("200.0").count() >= 2 * 36, "no number is broken over two lines");
    assert!(["Isometric view", "Plan: Level 1", "Plan: Level 3"].iter().all(|title| text.contains(title)));
}

#[test]
fn no_run_swallows_a_terminal_that_has_its_duct() {
    let mut window = Window::with_row();
    let before = window.project().clone();
    for points in [&[(6.0, 3.0), (9.0, 3.0)][..], &[(6.0, 3.0), (6.0, 1.5)], &[(4.0, 5.0), (4.0, 3.0), (6.0, 3.0)]] {
        window.draw_run(points);
        assert!(window.shows("S1 has its duct already") && *window.project() == before, "{points:?}");
    }
}

#[test]
fn a_loose_run_is_joined_at_its_start() {
    let mut window = Window::with_row();
    window.draw_run(&[(4.0, 8.0), (10.0, 8.0)]);
    window.draw_run(&[(4.0, 5.0), (4.0, 8.0)]);
    window.click("Diffusers");
    window.click_on(10.0, 10.0);
    window.click("Connect");
    assert!(window.shows("The fan must deliver 800") && window.elbows() == [90.0]);
    assert_close(window.total_length(), 16.0 + 3.0 + 6.0 + 2.0, 1e-9);
}

#[test]
fn deleting_the_feed_of_a_ring_leaves_its_terminals() {
    let mut window = Window::with_row();
    window.draw_run(&[(5.0, 5.0), (5.0, 7.0), (11.0, 7.0), (11.0, 5.0)]);
    window.click_on(3.5, 5.0);
    window.key(Modifiers::NONE, Key::Delete);
    assert!(window.shows("3 terminals not connected"));
}

#[test]
fn a_copied_floor_takes_the_riser_that_was_drawn_for_it_and_survives_cut_and_paste() {
    let mut window = Window::with_row();
    window.click_on(7.5, 5.0);
    window.run(Command::AddRiser(Way::Up));
    window.run(Command::ShowLevel(Way::Down));
    window.run(Command::Use(Tool::Select));
    window.run(Command::AddRiser(Way::Down));
    assert_eq!(window.section("r2").length.0, 3.0, "from the foot of the selected riser");
    window.run(Command::Undo);
    window.run(Command::CopyFloor);
    // The copy has no stretch from the fan to its first tee.
    assert_close(window.total_length(), 16.0 + 3.0 + 12.0, 1e-9);
    assert!(window.shows("The fan must deliver 1200"));

    window.run(Command::ShowLevel(Way::Down));
    window.run(Command::Use(Tool::Select));
    window.click_on(4.0, 5.0);
    let cut = window.try_copy(Event::Cut).unwrap();
    window.settle();
    window.send(Event::Paste(cut));
    assert_close(window.total_length(), 31.0, 1e-9);
}

#[test]
fn each_main_goes_to_the_terminals_that_it_passes_and_connect_takes_all_that_were_placed() {
    let mut window = Window::on_plan();
    window.click("Diffusers");
    [6.0, 9.0, 12.0].into_iter().for_each(|x| window.click_on(x, 3.0));
    window.click("Grilles");
    [6.0, 9.0].into_iter().for_each(|x| window.click_on(x, 10.0));
    window.draw_run(&[(2.0, 5.0), (15.0, 5.0)]);
    window.click("Connect");
    assert!(window.shows("The fan must deliver 600") && window.shows("⚠ Extract"));
    window.click("Diffusers");
    [7.5, 10.5].into_iter().for_each(|x| window.click_on(x, 7.0));
    window.click("Connect");
    assert!(window.shows("The fan must deliver 1000"));
    window.draw((9.0, 10.0), (11.0, 10.0));
    assert_eq!(window.end_of("E2"), (11.0, 10.0), "a drag turns to the system that it starts on");
}

#[test]
fn every_command_can_be_undone_whatever_is_selected_on_a_plan() {
    let mut window = Window::with_row();
    window.click_on(7.5, 5.0);
    window.run(Command::AddRiser(Way::Up));
    window.run(Command::ShowLevel(Way::Down));
    window.click("Diffusers");
    window.click_on(15.0, 8.0);
    window.run(Command::Use(Tool::Select));
    window.visit_every_tab();
    let before = window.project().clone();
    let edits = Command::all().filter(|it| !matches!(it, Command::Undo | Command::Redo | Command::Show(_)));
    for (command, name) in edits.flat_map(|command| ["S4", "r1", "S1"].map(|name| (command, name))) {
        let id = window.id(name);
        let app = window.harness.state_mut();
        app.session.select([id]);
        app.run(command);
        app.task.take().into_iter().for_each(crate::app::state::task::Task::wait_out);
        app.dialog = None;
        window.harness.step();
        if *window.project() != before {
            window.harness.state_mut().run(Command::Undo);
        }
        assert!(*window.project() == before, "{command:?} on {name}");
    }
}

#[test]
fn the_view_holds_still_while_terminals_are_clicked_in() {
    for (has_plan, is_tapped) in [(false, false), (false, true), (true, true)] {
        let mut window = if has_plan { Window::on_plan() } else { Window::new() };
        if !has_plan {
            window.run(Command::New);
        }
        window.click("Diffusers");
        let first = window.app().canvas.view.frame.center() - vec2(150.0, 60.0);
        for pos in [0.0, 100.0, 200.0, 300.0].map(|step| first + vec2(step, 0.0)) {
            if !is_tapped {
                window.click_at(pos);
                continue;
            }
            window.move_to(pos);
            let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
            let tap = [true, false].map(|pressed| Event::PointerButton { pos, button, pressed, modifiers });
            window.harness.input_mut().events.extend(tap);
            window.settle();
        }
        let places = ["S1", "S2", "S3", "S4"].map(|name| window.end_of(name));
        assert!(places.iter().all(|place| place.1 == places[0].1), "{places:?}");
        assert!(window.at(places[0].0, places[0].1).distance(first) < 6.0, "{has_plan} {is_tapped}");
    }
}

#[test]
fn a_replaced_plan_is_offered_its_old_scale() {
    let mut window = Window::new();
    window.click("Plan…");
    window.enter_path(&office_plan());
    window.fill("Scale", "1:280");
    if window.shows("Use this scale") {
        window.click("Use this scale");
    }
    let old = window.app().session.underlay().unwrap().clone();
    assert_close(old.unit.0, 280.0 * 0.0254 / 72.0, 1e-6);
    window.click("Replace it…");
    window.enter_path(&office_plan());
    window.click("Use this scale");
    assert_eq!(window.app().session.underlay(), Some(&old));
}

#[test]
fn a_copy_of_a_copy_names_its_rooms_by_their_own_level_and_needs_no_louvre() {
    let mut window = Window::new();
    window.run(Command::OpenExample(Example::OfficePlan));
    let extract = window.project().system_ids()[1];
    let with_discharge = crate::app::edits::edit::Edit::of_project(move |project, _| {
        let louvre = Part::generics().into_iter().find(|part| part.kind == PartKind::Louvre).unwrap();
        let louvre = project.change_shared(|shared| shared.stock(&louvre));
        let network = &mut project[extract].network;
        let discharge = network.extend_behind(Point::new(-1.5, 0.0))?;
        network[discharge].outlet.terminal = Some(Terminal::Part(louvre));
        Ok(None)
    });
    window.harness.state_mut().session.apply(with_discharge);
    assert_eq!(window.project()[extract].network.outlets().count(), 5);
    for level in ["Level 2", "Level 3"] {
        window.run(Command::CopyFloor);
        assert!(window.shows(&format!("{level} is a copy of the floor, with 16 terminals")));
    }
    let names: Vec<&str> = window.project().shared().rooms.iter().map(|(_, room)| room.name.as_str()).collect();
    assert_eq!(names[2..], ["Open office, Level 2", "Meeting, Level 2", "Open office, Level 3", "Meeting, Level 3"]);
}
