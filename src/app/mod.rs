//! The window: each frame draws the panels and applies what they ask for. It computes nothing.

pub mod benchmark;
mod canvas;
mod commands;
mod dialogs;
mod edits;
mod files;
mod inspector;
mod panels;
mod results;
mod shell;
mod state;
mod widgets;

use crate::app::commands::shortcuts;
use crate::app::panels::status;
use crate::app::panels::tree;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use dialogs::{Dialog, Picker, Question, Shown};
use eframe::egui;
use eframe::egui::{CentralPanel, Context, Event, Frame, Panel, Popup, Ui, ViewportCommand};
use shell::{App, Surroundings};

use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::commands::menus::Menus;
use crate::app::commands::tab::Tab;
use crate::app::files::filing::Leaving;

const NAME: &str = "airsplit";
/// In points, of a title bar and a task bar.
const BARS_HEIGHT: f64 = 75.0;

pub fn open_window(file: Option<PathBuf>) -> Result<(), String> {
    env_logger::init_from_env(env_logger::Env::new().default_filter_or("off"));
    let viewport = egui::ViewportBuilder::default()
        .with_app_id(NAME)
        .with_inner_size([1360.0, 820.0])
        .with_min_inner_size([640.0, 360.0])
        .with_icon(eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png")).unwrap_or_default());
    let options = eframe::NativeOptions {
        viewport,
        renderer: eframe::Renderer::Glow,
        // The usual menu's Cmd+Q ends the program at once, before it can ask about unsaved work.
        #[cfg(target_os = "macos")]
        event_loop_builder: Some(Box::new(|builder| {
            winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(builder, false);
        })),
        ..Default::default()
    };
    let create = |creation: &eframe::CreationContext<'_>| {
        fill_small_screen(creation);
        let recovery_folder = eframe::storage_dir(NAME).map(|folder| folder.join("recovery"));
        App::new(
            &creation.egui_ctx,
            creation.storage,
            Surroundings { file, recovery_folder, picker: Picker::of(creation) },
        )
    };
    eframe::run_native(NAME, options, Box::new(|creation| Ok(Box::new(create(creation))))).map_err(|error| {
        format!("cannot open the window: {error}\nthe subcommands need no display; `airsplit --help` lists them")
    })
}

/// eframe keeps a window within the monitor, but leaves no room for its title bar or for a task bar. Only the system
/// knows how much those take.
fn fill_small_screen(creation: &eframe::CreationContext<'_>) {
    let Some(window) = creation.winit_window() else { return };
    let Some(monitor) = window.current_monitor().or_else(|| window.primary_monitor()) else { return };
    if f64::from(window.inner_size().height) + BARS_HEIGHT * monitor.scale_factor() > f64::from(monitor.size().height) {
        creation.egui_ctx.send_viewport_cmd(ViewportCommand::Maximized(true));
    }
}

/// On a small screen the drawing keeps most of the room, and on a large one the results are never a sliver.
fn results_heights(window: f32) -> RangeInclusive<f32> {
    let most = if window < 640.0 { 0.36 * window } else { window - 230.0 };
    0.2 * window..=most
}

impl App {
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
        let dropped = self.context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
        if let Some(path) = dropped.filter(|_| !self.is_busy()) {
            self.take_dropped(path);
        }
    }

    fn read_keys(&mut self, commands: &mut Vec<Command>) {
        let is_typing = self.context.text_edit_focused() || widgets::form::has_draft(&self.context);
        let is_free = !is_typing && !Popup::is_any_open(&self.context) && !self.canvas.holds_keys();
        for command in
            shortcuts::take(&self.context, Command::all().filter(|command| is_free || command.outranks_typing()))
        {
            // The field then commits its text during this frame, before the command runs.
            self.context.memory_mut(|memory| memory.stop_text_input());
            if !command.only_looks() {
                self.canvas.let_go(&mut self.session);
            }
            commands.push(command);
        }
        for event in self.context.input(|input| input.events.clone()).into_iter().filter(|_| is_free) {
            match event {
                Event::Copy
                    if self.preferences.tab == Tab::Table
                        && !self.preferences.folds_results
                        && self.results.has_pointer() =>
                {
                    let actions = self.results.copy_table(&self.context, &self.session);
                    self.apply(actions, commands);
                }
                Event::Copy => commands.push(Command::Copy),
                Event::Cut => commands.push(Command::Cut),
                Event::Paste(text) => self.paste(text),
                _ => {}
            }
        }
    }

    /// Commands wait for the end of the frame, so that Save sees the text that a later panel commits.
    fn apply(&mut self, actions: Actions, commands: &mut Vec<Command>) {
        if !actions.is_empty() {
            self.context.request_repaint();
        }
        for action in actions {
            match action {
                Action::Run(command) => commands.push(command),
                action => self.act(action),
            }
        }
    }

    fn show_panels(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        let size = ui.available_size();
        let menus = Menus { session: &self.session, preferences: &self.preferences };
        let shown = Panel::top("menus").show(ui, |ui| menus.show(ui));
        self.apply(shown.inner, commands);

        let shown =
            Panel::bottom("status").show(ui, |ui| status::show(ui, &self.session, !self.preferences.folds_results));
        self.apply(shown.inner, commands);

        let shown = Panel::right("inspector")
            .default_size(if size.x < 1340.0 { 300.0 } else { 320.0 })
            .size_range(300.0..=(0.4 * size.x).max(300.0))
            .show(ui, |ui| self.inspector.show(ui, &self.session));
        self.apply(shown.inner, commands);

        if !self.preferences.folds_results {
            let shown = Panel::bottom("results")
                .resizable(true)
                .default_size((0.36 * size.y).max(270.0))
                .size_range(results_heights(size.y))
                .show(ui, |ui| self.results.show(ui, &self.session, &mut self.preferences.tab));
            self.apply(shown.inner, commands);
        }

        if self.session.has_outline() && self.preferences.shows_tree(size.x) {
            let shown = Panel::left("tree")
                .default_size(170.0)
                .size_range(130.0..=(0.25 * size.x).max(130.0))
                .show(ui, |ui| tree::show(ui, &self.session));
            self.apply(shown.inner, commands);
        }

        let mark = self.results.guide_mark(ui.ctx(), &self.session);
        let shown = CentralPanel::default()
            .frame(Frame::NONE)
            .show(ui, |ui| self.canvas.show(ui, &self.session, &mut self.preferences.display, mark));
        self.apply(shown.inner, commands);
    }

    fn show_dialog(&mut self) {
        let Some(dialog) = self.dialog.take() else { return };
        match dialog.show(&self.context, &self.session, &mut self.picker) {
            Shown::StillOpen(dialog) => return self.dialog = Some(dialog),
            Shown::Closed(Some(reply)) => self.heed(reply),
            Shown::Closed(None) => {}
        }
        self.context.request_repaint();
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let mut commands: Vec<Command> = Vec::new();
        self.heed_desktop(&mut commands);
        if !self.is_busy() {
            // First, so that every panel shows this frame's flows.
            let actions = self.canvas.follow_input(ui.ctx(), &mut self.session);
            self.apply(actions, &mut commands);
            self.read_keys(&mut commands);
        }
        let revision = self.session.revision();
        self.show_panels(ui, &mut commands);
        self.calculators.show(ui.ctx(), self.session.units);
        let actions = self.catalogue.show(ui.ctx(), &self.session);
        self.apply(actions, &mut commands);
        self.poll_task(Duration::ZERO);
        self.task.take_if(|task| task.show(&self.context));
        self.show_dialog();
        if let Some(complaint) = widgets::form::take_complaint(ui.ctx()) {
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
            self.dialog = self.recovery.next_orphan().map(Question::Recover).map(Dialog::Question);
        }
        if let Some(trouble) = self.recovery.follow(&self.session).filter(|_| !self.may_close) {
            self.session.refuse(format!("Autosave failed, so save your work yourself. {trouble}"));
        }
    }

    fn update_title(&mut self) {
        let document = self.session.document();
        let title = format!("{}{} – {NAME}", if document.is_unsaved() { "• " } else { "" }, document.name());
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
        self.poll_task(Duration::ZERO);
        if context.input(|input| input.viewport().close_requested())
            && self.session.document().is_unsaved()
            && !self.may_close
        {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            context.send_viewport_cmd(ViewportCommand::Minimized(false));
            // The request is gone by the time that a hidden window is drawn again.
            if context.input(|input| input.viewport().visible() == Some(false)) {
                self.leave(Leaving::Quit);
                context.send_viewport_cmd(ViewportCommand::Focus);
            }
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
