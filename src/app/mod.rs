//! The window. It shows a [`Session`] and turns input into edits; it computes nothing.

mod actions;
mod balancing;
pub mod benchmark;
mod canvas;
mod chrome;
mod command;
mod dialogs;
mod document;
mod filing;
mod inspector;
mod job;
mod live;
mod picker;
mod preferences;
mod recovery;
mod results;
mod session;
mod theme;
mod widgets;

use std::ops::RangeInclusive;
use std::path::PathBuf;

use eframe::egui::{self, CentralPanel, Context, Frame, Panel, Ui, ViewportCommand};

use crate::files::examples::Example;
use crate::network::Network;
use canvas::Canvas;
use command::Command;
use dialogs::{Calculators, Dialog};
use document::Document;
use filing::Leaving;
use inspector::Inspector;
use job::Task;
use picker::Picker;
use preferences::Preferences;
use recovery::Recovery;
use results::Results;
use session::Session;

const NAME: &str = "airsplit";

/// What the window takes from its surroundings.
pub struct Surroundings {
    pub file: Option<PathBuf>,
    /// Where unsaved work is kept, if anywhere.
    pub recovery_folder: Option<PathBuf>,
    pub picker: Picker,
}

pub struct App {
    context: Context,
    session: Session,
    preferences: Preferences,
    canvas: Canvas,
    inspector: Inspector,
    results: Results,
    calculators: Calculators,
    dialog: Option<Dialog>,
    task: Option<Task>,
    recovery: Recovery,
    picker: Picker,
    /// The ducts last copied here, and their text on the clipboard, which cannot hold the separator at their tee.
    copied: Option<(String, Network)>,
    title: String,
    may_close: bool,
}

pub fn open_window(file: Option<PathBuf>) -> Result<(), String> {
    let viewport: egui::ViewportBuilder = egui::ViewportBuilder::default()
        .with_app_id(NAME)
        .with_inner_size([1360.0, 820.0])
        .with_min_inner_size([640.0, 360.0])
        .with_icon(eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png")).unwrap_or_default());
    let options: eframe::NativeOptions =
        eframe::NativeOptions { viewport, renderer: eframe::Renderer::Glow, ..Default::default() };
    let surroundings: Surroundings = Surroundings {
        file,
        recovery_folder: eframe::storage_dir(NAME).map(|folder| folder.join("recovery")),
        picker: Picker::System,
    };
    eframe::run_native(
        NAME,
        options,
        Box::new(|creation| Ok(Box::new(App::new(&creation.egui_ctx, creation.storage, surroundings)))),
    )
    .map_err(|error| {
        format!("cannot open the window: {error}\nthe subcommands need no display; `airsplit --help` lists them")
    })
}

/// On a small screen the drawing keeps most of the room, and on a large one the results are never a sliver.
fn results_heights(window: f32) -> RangeInclusive<f32> {
    let most: f32 = if window < 640.0 { 0.36 * window } else { window - 230.0 };
    0.2 * window..=most
}

impl App {
    pub fn new(context: &Context, storage: Option<&dyn eframe::Storage>, surroundings: Surroundings) -> Self {
        theme::install(context);
        let preferences: Preferences =
            storage.and_then(|storage| eframe::get_value(storage, eframe::APP_KEY)).unwrap_or_default();
        let mut app: Self = Self {
            context: context.clone(),
            session: Session::new(Document::example(Example::FiveBranches), preferences.units),
            preferences,
            canvas: Canvas::default(),
            inspector: Inspector::default(),
            results: Results::default(),
            calculators: Calculators::default(),
            dialog: None,
            task: None,
            recovery: Recovery::start(surroundings.recovery_folder),
            picker: surroundings.picker,
            copied: None,
            title: String::new(),
            may_close: false,
        };
        if let Some(path) = surroundings.file {
            app.leave(Leaving::OpenPath(path));
        }
        app
    }

    fn is_busy(&self) -> bool {
        self.dialog.is_some() || self.task.is_some()
    }

    /// Closing the window, and files dropped on it.
    fn heed_desktop(&mut self, commands: &mut Vec<Command>) {
        if self.context.input(|input| input.viewport().close_requested()) && !self.may_close {
            self.context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.context.memory_mut(|memory| memory.stop_text_input());
            commands.push(Command::Quit);
        }
        let dropped: Option<PathBuf> =
            self.context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
        if let Some(path) = dropped.filter(|_| !self.is_busy()) {
            self.leave(Leaving::OpenPath(path));
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let mut commands: Vec<Command> = Vec::new();
        self.heed_desktop(&mut commands);
        if !self.is_busy() {
            // First, so that every panel shows this frame's flows.
            self.canvas.follow_input(ui.ctx(), &mut self.session);
            self.read_keys(&mut commands);
        }
        let revision: u64 = self.session.revision();
        let size: egui::Vec2 = ui.available_size();
        Panel::top("menus").show(ui, |ui| self.menus_and_tools(ui, &mut commands));
        Panel::bottom("status").show(ui, |ui| self.status_line(ui));
        Panel::right("inspector")
            .default_size(320.0)
            .size_range(300.0..=(0.4 * size.x).max(300.0))
            .show(ui, |ui| self.inspector.show(ui, &mut self.session, &mut commands));
        Panel::bottom("results")
            .resizable(true)
            .default_size((0.36 * size.y).max(270.0))
            .size_range(results_heights(size.y))
            .show(ui, |ui| self.results.show(ui, &mut self.session, &mut self.preferences.tab, &mut commands));
        CentralPanel::default().frame(Frame::NONE).show(ui, |ui| {
            let mark = self.results.guide_mark(ui.ctx(), &self.session);
            self.canvas.show(ui, &mut self.session, &mut self.preferences.display, mark, &mut commands);
        });
        self.calculators.show(ui.ctx(), self.session.units);
        self.show_task();
        self.show_dialog(&mut commands);
        if let Some(complaint) = widgets::take_complaint(ui.ctx()) {
            self.session.refuse(complaint);
        }
        if self.session.revision() != revision || !commands.is_empty() {
            ui.ctx().request_repaint();
        }
        commands.into_iter().for_each(|command| self.run(command));
        self.keep_safe();
        self.update_title();
    }

    fn keep_safe(&mut self) {
        if !self.is_busy() && !self.may_close {
            self.dialog = self.recovery.next_orphan().map(Dialog::Recover);
        }
        if let Some(trouble) = self.recovery.follow(&self.session).filter(|_| !self.may_close) {
            self.session.refuse(format!("Autosave failed, so save your work yourself. {trouble}"));
        }
    }

    fn update_title(&mut self) {
        let document: &Document = self.session.document();
        let title: String = format!("{}{} – {NAME}", if document.is_unsaved() { "• " } else { "" }, document.name());
        if title != self.title {
            self.context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.show(ui);
    }

    /// This runs even while the window is hidden, when [`Self::ui`] does not.
    fn logic(&mut self, context: &Context, _frame: &mut eframe::Frame) {
        if context.input(|input| input.viewport().close_requested())
            && self.session.document().is_unsaved()
            && !self.may_close
        {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            context.send_viewport_cmd(ViewportCommand::Minimized(false));
        }
        self.keep_safe();
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        self.preferences.units = self.session.units;
        eframe::set_value(storage, eframe::APP_KEY, &self.preferences);
    }
}

#[cfg(test)]
mod tests;
