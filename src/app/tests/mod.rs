//! The window, driven by pointer and key events through egui_kittest.

mod asking;
mod drawing;
mod editing;
mod habits;
mod handover;
mod journeys;
mod looks;
mod models;
mod networks;
mod parts;
mod plans;
mod safety;
mod systems;
mod underlays;
mod verdicts;

use std::path::{Path, PathBuf};
use std::time::Duration;

use airsplit_formats::examples::Example;
use airsplit_model::network::{Point, Project, Section, SectionId, System};
use airsplit_model::units::Flow;
use airsplit_testing::*;
use eframe::egui::{Event, Key, Modifiers, PointerButton, Pos2, Role, Vec2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, HarnessBuilder};
use strum::IntoEnumIterator;

use crate::app::commands::command::Command;
use crate::app::commands::tab::Tab;
use crate::app::dialogs::Picker;
use crate::app::shell::{App, Surroundings};

const BRANCHES: [&str; 5] = ["b1", "b2", "b3", "b4", "b5"];

/// The five-branch trunk, with no controls.
fn plain_trunk() -> Window {
    let mut window = Window::tall();
    window.run(Command::RemoveControls);
    window
}

fn reopened(text: &str) -> Project {
    airsplit_formats::read_pasted(text, &Default::default()).unwrap().project
}

struct Window {
    harness: Harness<'static, App>,
    /// Clicks and drags so far.
    gestures: usize,
}

impl Window {
    fn with(builder: HarnessBuilder<App>, recovery_folder: Option<PathBuf>) -> Self {
        let surroundings = Surroundings { file: None, recovery_folder, picker: Picker::Typed };
        let mut window = Self {
            harness: builder
                .with_step_dt(0.1)
                .build_eframe(|creation| App::new(&creation.egui_ctx, None, surroundings)),
            gestures: 0,
        };
        window.settle();
        window
    }

    fn builder() -> HarnessBuilder<App> {
        Harness::builder().with_size(vec2(1280.0, 720.0))
    }

    fn new() -> Self {
        Self::with(Self::builder(), None)
    }

    /// Runs frames until no work is left on another thread.
    fn settle(&mut self) {
        self.harness.run_steps(3);
        for _ in 0..3000 {
            if self.harness.state().task.is_none()
                && !self.app().canvas.is_drawing_plan(&self.app().session)
                && self.harness.query_all_by_role(Role::ProgressIndicator).next().is_none()
            {
                return self.harness.run_steps(2);
            }
            std::thread::sleep(Duration::from_millis(20));
            self.harness.step();
        }
        panic!("the window never finished its work");
    }

    fn app(&self) -> &App {
        self.harness.state()
    }

    fn project(&self) -> &Project {
        self.app().session.project()
    }

    fn system(&self) -> &System {
        self.app().session.system()
    }

    fn id(&self, name: &str) -> SectionId {
        let network = &self.system().network;
        network.ids().find(|&id| network[id].name == name).unwrap_or_else(|| panic!("no section {name}"))
    }

    fn selected(&self) -> String {
        self.system().network[self.app().session.selected().unwrap()].name.clone()
    }

    /// With room for the whole inspector.
    fn tall() -> Self {
        Self::with(Harness::builder().with_size(vec2(1500.0, 1500.0)), None)
    }

    /// Clicks a duct clear of its handles.
    fn select(&mut self, name: &str) {
        let spot = self.app().session.live.layout.get(self.id(name)).at(0.68);
        self.click_at(self.at(spot.x, spot.y));
        assert_eq!(self.selected(), name);
    }

    fn select_all_of(&mut self, names: &[&str]) {
        self.select(names[0]);
        self.send(Event::ModifiersChanged(Modifiers::SHIFT));
        names[1..].iter().for_each(|name| self.select(name));
        self.send(Event::ModifiersChanged(Modifiers::NONE));
    }

    fn choose(&mut self, name: &str, option: &str) {
        let list = self.control(name).rect().center();
        self.click_at(list);
        let offered = self.harness.get_all_by_label(option).map(|node| node.rect().center());
        self.click_at(offered.min_by(|a, b| (a.x - list.x).abs().total_cmp(&(b.x - list.x).abs())).unwrap());
    }

    fn turn_to(&mut self, name: &str) {
        let named = self.harness.get_all_by_label(name).map(|node| node.rect().center());
        self.click_at(named.min_by(|a, b| a.x.total_cmp(&b.x)).unwrap());
    }

    fn draw(&mut self, from: (f64, f64), to: (f64, f64)) {
        self.drag(self.at(from.0, from.1), self.at(to.0, to.1));
    }

    /// From the selected duct's end.
    fn draw_on(&mut self, x: f64, y: f64) {
        self.drag(self.centre(&format!("Extend {}", self.selected())), self.at(x, y));
    }

    fn loss(&self, section: &str, part: &str) -> f64 {
        let losses = self.app().session.live.results().unwrap().explain(self.system(), self.id(section));
        losses.iter().find(|loss| loss.name == part).unwrap_or_else(|| panic!("no {part} in {section}")).pressure.0
    }

    /// Each tab has something to say, and none is still at work.
    fn visit_every_tab(&mut self) {
        let before = self.project().clone();
        for tab in Tab::iter() {
            self.run(Command::Show(tab));
            assert!(!self.shows("internal error"), "{tab:?}");
        }
        self.run(Command::Show(Tab::Outlets));
        assert_eq!(*self.project(), before);
    }

    fn design(&self, name: &str) -> Option<Flow> {
        self.system().network.operation(self.id(name)).design
    }

    fn section(&self, name: &str) -> &Section {
        &self.system().network[self.id(name)]
    }

    fn flow(&self, name: &str) -> f64 {
        m3h(self.app().session.live.results().unwrap().flow(self.id(name)))
    }

    fn run(&mut self, command: Command) {
        self.harness.state_mut().run(command);
        self.settle();
    }

    fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    fn centre(&self, label: &str) -> Pos2 {
        self.harness.get_all_by_label(label).last().unwrap().rect().center()
    }

    /// The screen position of a point of the drawing.
    fn at(&self, x: f64, y: f64) -> Pos2 {
        self.app().canvas.view.screen_from_world(Point::new(x, y))
    }

    fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        let modifiers = self.harness.ctx.input(|input| input.modifiers);
        self.harness.event(Event::PointerButton { pos, button, pressed, modifiers });
        self.harness.step();
    }

    fn move_to(&mut self, position: Pos2) {
        self.harness.event(Event::PointerMoved(position));
        self.harness.step();
    }

    fn press(&mut self, position: Pos2) {
        self.move_to(position);
        self.button(position, PointerButton::Primary, true);
    }

    fn release(&mut self, position: Pos2) {
        self.button(position, PointerButton::Primary, false);
        self.gestures += 1;
        self.settle();
    }

    fn click_at(&mut self, position: Pos2) {
        self.press(position);
        self.release(position);
    }

    fn click(&mut self, label: &str) {
        self.click_at(self.centre(label));
    }

    /// A menu item's name goes on with its shortcut.
    fn click_item(&mut self, start: &str) {
        self.click_at(self.harness.get_all_by_label_contains(start).last().unwrap().rect().center());
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.press(from);
        [0.3, 0.6, 1.0].into_iter().for_each(|share| self.move_to(from.lerp(to, share)));
        self.release(to);
    }

    fn drag_handle(&mut self, label: &str, by: Vec2) {
        self.drag(self.centre(label), self.centre(label) + by);
    }

    fn key(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn send(&mut self, event: Event) {
        self.harness.event(event);
        self.settle();
    }

    /// Replaces what the focused field holds, and presses Enter.
    fn enter(&mut self, text: &str) {
        assert!(self.harness.ctx.egui_wants_keyboard_input(), "no field has the focus");
        self.key(Modifiers::COMMAND, Key::A);
        self.key(Modifiers::NONE, Key::Backspace);
        self.send(Event::Text(text.to_owned()));
        self.key(Modifiers::NONE, Key::Enter);
    }

    /// Not the text beside it, which has the same name.
    fn control<'a>(&'a self, name: &'a str) -> egui_kittest::Node<'a> {
        self.harness.get_all_by_label(name).rfind(|node| node.accesskit_node().role() != Role::Label).unwrap()
    }

    fn focus(&mut self, name: &str) {
        self.control(name).focus();
        self.settle();
    }

    fn fill(&mut self, name: &str, text: &str) {
        self.focus(name);
        self.enter(text);
    }

    fn enter_path(&mut self, path: &Path) {
        self.enter(path.to_str().unwrap());
    }

    /// What the next frames put on the clipboard.
    fn copied(&mut self) -> String {
        self.try_copy(Event::Copy).unwrap()
    }

    fn try_copy(&mut self, event: Event) -> Option<String> {
        self.harness.event(event);
        self.harness.step();
        self.harness.output().platform_output.commands.iter().find_map(|command| match command {
            eframe::egui::OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        })
    }
}
