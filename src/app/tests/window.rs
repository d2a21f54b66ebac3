//! A window without a display, with the things that a user does to it and sees in it.
//!
//! Points of the drawing are given in metres. Controls are found by the names that a screen reader would say.

use std::time::Duration;

use airsplit_model::network::{End, FittingKind, Section, SectionId, System};
use airsplit_model::units::Flow;
use eframe::egui::{OutputCommand, Role, Vec2};
use egui_kittest::kittest::NodeT;
use egui_kittest::{Harness, HarnessBuilder, Node};
use strum::IntoEnumIterator;

use super::*;
use crate::app::dialogs::FilePicker;
use crate::app::shell::{App, StartupOptions};

pub struct Window {
    pub harness: Harness<'static, App>,
    /// How many clicks and drags have been made.
    pub gestures: usize,
}

/// Opening a window. It starts on the example of a trunk with five branches.
impl Window {
    pub fn with(builder: HarnessBuilder<App>, recovery_folder: Option<PathBuf>) -> Self {
        let options = StartupOptions { file: None, recovery_folder, picker: FilePicker::Typed };
        let harness = builder.with_step_dt(0.1).build_eframe(|creation| App::new(&creation.egui_ctx, None, options));

        let mut window = Self { harness, gestures: 0 };
        window.settle();
        window
    }

    /// The screen of a small laptop.
    pub fn builder() -> HarnessBuilder<App> {
        Harness::builder().with_size(vec2(1280.0, 720.0))
    }

    pub fn new() -> Self {
        Self::with(Self::builder(), None)
    }

    pub fn of_size(width: f32, height: f32) -> Self {
        Self::with(Harness::builder().with_size(vec2(width, height)), None)
    }

    /// A window with room for the whole inspector.
    pub fn tall() -> Self {
        Self::of_size(1500.0, 1500.0)
    }

    /// The trunk with five branches, without its separators.
    pub fn with_plain_trunk() -> Self {
        let mut window = Self::tall();
        window.run(Command::RemoveControls);
        window
    }

    /// The office's plan at 1:50, with nothing drawn on it.
    pub fn on_plan() -> Self {
        let mut window = Self::new();
        window.click("Plan…");
        window.enter_path(&office_plan());
        window.click("Use this scale");
        window
    }

    /// The office's plan with a row of three diffusers, 2 m beside a main that starts at (2, 5).
    pub fn with_row_of_diffusers() -> Self {
        let mut window = Self::on_plan();
        window.click("Diffusers");
        window.draw((6.0, 3.0), (12.0, 3.0));
        window.draw_run(&[(2.0, 5.0), (15.0, 5.0)]);
        window.click("Connect");
        window
    }

    /// Runs frames until no work is left on another thread.
    pub fn settle(&mut self) {
        self.harness.run_steps(3);
        wait_until(|| {
            let is_working = self.is_working();
            self.harness.step();
            !is_working
        });
        self.harness.step();
    }

    fn is_working(&self) -> bool {
        let app = self.app();
        let shows_progress_bar = self.harness.query_all_by_role(Role::ProgressIndicator).next().is_some();
        app.task.is_some() || app.canvas.is_rendering_underlay(&app.session) || shows_progress_bar
    }
}

/// Waits for another thread or process, and fails the test if that hangs.
pub fn wait_until(mut is_done: impl FnMut() -> bool) {
    for _ in 0..3000 {
        if is_done() {
            return;
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    panic!("the work never finished");
}

/// Reading the project and its results. Sections are found by name, in the active system.
impl Window {
    pub fn app(&self) -> &App {
        self.harness.state()
    }

    pub fn app_mut(&mut self) -> &mut App {
        self.harness.state_mut()
    }

    pub fn project(&self) -> &Project {
        self.app().session.project()
    }

    pub fn system(&self) -> &System {
        self.app().session.system()
    }

    pub fn id(&self, name: &str) -> SectionId {
        id(self.system(), name)
    }

    pub fn section(&self, name: &str) -> &Section {
        &self.system().network[self.id(name)]
    }

    /// The name of the selected section.
    pub fn selected(&self) -> String {
        self.system().network[self.app().session.selected().unwrap()].name.clone()
    }

    pub fn design(&self, name: &str) -> Option<Flow> {
        self.system().network.operation(self.id(name)).design
    }

    /// The calculated flow, in m³/h.
    pub fn flow(&self, name: &str) -> f64 {
        m3h(self.app().session.live.results().unwrap().flow(self.id(name)))
    }

    /// The pressure that one part of a section loses, in Pa.
    pub fn loss(&self, section: &str, part: &str) -> f64 {
        let losses = self.app().session.live.results().unwrap().explain(self.system(), self.id(section));
        losses.iter().find(|loss| loss.name == part).unwrap_or_else(|| panic!("no {part} in {section}")).pressure.0
    }

    /// Where the end of a section lies that is far from the fan.
    pub fn end_of(&self, name: &str) -> (f64, f64) {
        let place = self.system().network.node(self.id(name), End::Far).place.unwrap();
        (place.x, place.y)
    }

    /// The length of all ducts together, in metres.
    pub fn total_length(&self) -> f64 {
        let network = &self.system().network;
        network.ids().map(|id| network[id].length.0).sum()
    }

    /// The angle of each elbow, in degrees.
    pub fn elbows(&self) -> Vec<f64> {
        let network = &self.system().network;
        let mut angles = Vec::new();
        for fitting in network.ids().flat_map(|id| network[id].fittings.iter()) {
            if let FittingKind::Elbow(elbow) = &fitting.kind {
                angles.push(elbow.angle.0);
            }
        }
        angles
    }
}

/// Reading the screen.
impl Window {
    pub fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    /// The middle of the last thing with this name that was drawn, which is the one in front.
    pub fn centre(&self, label: &str) -> Pos2 {
        self.harness.get_all_by_label(label).last().unwrap().rect().center()
    }

    /// The screen position of a point of the drawing.
    pub fn at(&self, x: f64, y: f64) -> Pos2 {
        self.app().canvas.view.screen_from_world(Point::new(x, y))
    }

    /// The field, list or button with this name, and not the label beside it that has the same name.
    pub fn control<'a>(&'a self, name: &'a str) -> Node<'a> {
        self.harness.get_all_by_label(name).rfind(|node| node.accesskit_node().role() != Role::Label).unwrap()
    }
}

/// Using the pointer.
impl Window {
    pub fn move_to(&mut self, position: Pos2) {
        self.harness.event(Event::PointerMoved(position));
        self.harness.step();
    }

    pub fn press(&mut self, position: Pos2) {
        self.move_to(position);
        self.harness.event(self.button_event(position, PointerButton::Primary, true));
        self.harness.step();
    }

    pub fn release(&mut self, position: Pos2) {
        self.harness.event(self.button_event(position, PointerButton::Primary, false));
        self.harness.step();
        self.gestures += 1;
        self.settle();
    }

    fn button_event(&self, pos: Pos2, button: PointerButton, pressed: bool) -> Event {
        let modifiers = self.harness.ctx.input(|input| input.modifiers);
        Event::PointerButton { pos, button, pressed, modifiers }
    }

    pub fn click_at(&mut self, position: Pos2) {
        self.press(position);
        self.release(position);
    }

    pub fn right_click_at(&mut self, position: Pos2) {
        self.move_to(position);
        for pressed in [true, false] {
            self.harness.event(self.button_event(position, PointerButton::Secondary, pressed));
            self.harness.step();
        }
        self.settle();
    }

    /// Presses and releases within a single frame, as a touchpad's tap does.
    pub fn tap_at(&mut self, position: Pos2) {
        self.move_to(position);
        let events = [true, false].map(|pressed| self.button_event(position, PointerButton::Primary, pressed));
        self.harness.input_mut().events.extend(events);
        self.settle();
    }

    pub fn click(&mut self, label: &str) {
        self.click_at(self.centre(label));
    }

    /// Clicks a point of the drawing.
    pub fn click_on(&mut self, x: f64, y: f64) {
        self.click_at(self.at(x, y));
    }

    /// Clicks a menu item, whose full name goes on with its shortcut.
    pub fn click_item(&mut self, start_of_name: &str) {
        self.click_at(self.harness.get_all_by_label_contains(start_of_name).last().unwrap().rect().center());
    }

    /// Clicks a name in the project tree, which is the leftmost place where that name stands.
    pub fn click_in_tree(&mut self, name: &str) {
        let positions = self.harness.get_all_by_label(name).map(|node| node.rect().center());
        self.click_at(positions.min_by(|first, second| first.x.total_cmp(&second.x)).unwrap());
    }

    /// Opens a drop-down list, and clicks the option of this name that stands nearest to the list.
    pub fn choose(&mut self, list_name: &str, option: &str) {
        let list = self.control(list_name).rect().center();
        self.click_at(list);

        let distance = |position: &Pos2| (position.x - list.x).abs();
        let positions = self.harness.get_all_by_label(option).map(|node| node.rect().center());
        self.click_at(positions.min_by(|first, second| distance(first).total_cmp(&distance(second))).unwrap());
    }

    /// Clicks a duct at a point that is clear of its handles.
    pub fn select(&mut self, name: &str) {
        let point = self.app().session.live.layout.get(self.id(name)).at(0.68);
        self.click_on(point.x, point.y);
        assert_eq!(self.selected(), name);
    }

    pub fn select_all_of(&mut self, names: &[&str]) {
        self.select(names[0]);
        self.send(Event::ModifiersChanged(Modifiers::SHIFT));
        for name in &names[1..] {
            self.select(name);
        }
        self.send(Event::ModifiersChanged(Modifiers::NONE));
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        self.press(from);
        for share in [0.3, 0.6, 1.0] {
            self.move_to(from.lerp(to, share));
        }
        self.release(to);
    }

    pub fn drag_handle(&mut self, label: &str, by: Vec2) {
        self.drag(self.centre(label), self.centre(label) + by);
    }

    /// Drags from one point of the drawing to another.
    pub fn draw(&mut self, from: (f64, f64), to: (f64, f64)) {
        self.drag(self.at(from.0, from.1), self.at(to.0, to.1));
    }

    /// Draws on from the end of the selected duct.
    pub fn draw_on(&mut self, x: f64, y: f64) {
        self.drag(self.centre(&format!("Extend {}", self.selected())), self.at(x, y));
    }

    /// Draws a run with the Duct tool, and puts the tool away.
    pub fn draw_run(&mut self, points: &[(f64, f64)]) {
        self.click("Draw duct");
        for &(x, y) in points {
            self.click_on(x, y);
        }
        self.key(Modifiers::NONE, Key::Enter);
        self.key(Modifiers::NONE, Key::Escape);
    }
}

/// Using the keyboard, the clipboard and the commands.
impl Window {
    pub fn send(&mut self, event: Event) {
        self.harness.event(event);
        self.settle();
    }

    pub fn key(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    pub fn focus(&mut self, name: &str) {
        self.control(name).focus();
        self.settle();
    }

    /// Replaces the text of the focused field, and presses Enter.
    pub fn enter(&mut self, text: &str) {
        assert!(self.harness.ctx.egui_wants_keyboard_input(), "no field has the focus");
        // The harness gives each of these events a frame of its own.
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.harness.key_press_modifiers(Modifiers::NONE, Key::Backspace);
        self.harness.event(Event::Text(text.to_owned()));
        self.harness.run_steps(2);
        self.key(Modifiers::NONE, Key::Enter);
    }

    pub fn fill(&mut self, name: &str, text: &str) {
        self.focus(name);
        self.enter(text);
    }

    pub fn enter_path(&mut self, path: &Path) {
        self.enter(path.to_str().unwrap());
    }

    /// Presses Ctrl+C, and returns what the window puts on the clipboard.
    pub fn copy(&mut self) -> String {
        self.clipboard_after(Event::Copy).unwrap()
    }

    pub fn clipboard_after(&mut self, event: Event) -> Option<String> {
        self.harness.event(event);
        self.harness.step();
        self.harness.output().platform_output.commands.iter().find_map(|command| match command {
            OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        })
    }

    pub fn run(&mut self, command: Command) {
        self.app_mut().run(command);
        self.settle();
    }

    /// Writes a file, and gives its path to a command that asks for one.
    pub fn run_on_file(&mut self, command: Command, path: &Path, contents: impl AsRef<[u8]>) {
        std::fs::write(path, contents).unwrap();
        self.run(command);
        self.enter_path(path);
    }

    /// Checks that every tab can be drawn, that no study panics, and that looking changes nothing.
    pub fn visit_every_tab(&mut self) {
        let before = self.project().clone();
        for tab in Tab::iter() {
            self.run(Command::ShowTab(tab));
            assert!(!self.shows("internal error"), "{tab:?}");
        }
        self.run(Command::ShowTab(Tab::Outlets));
        assert_eq!(*self.project(), before);
    }
}
