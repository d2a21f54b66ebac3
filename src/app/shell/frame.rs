//! One frame of the window: read the input, draw the panels and the dialogs, run the commands, and autosave.

use std::ops::RangeInclusive;
use std::time::Duration;

use eframe::egui::{CentralPanel, Context, Frame, Margin, Panel, Ui, ViewportCommand};

use super::App;
use crate::app::PROGRAM_NAME;
use crate::app::commands::action::{Action, Actions};
use crate::app::commands::menus::Menus;
use crate::app::dialogs::{DialogState, Prompt};
use crate::app::panels::{case_bar, status, tree};
use crate::app::widgets::form;

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.show(ui);
    }

    /// eframe calls this even while the window is hidden, when it does not call [`Self::ui`].
    fn logic(&mut self, context: &Context, _frame: &mut eframe::Frame) {
        self.poll_task(Duration::ZERO);
        self.keep_open_for_unsaved_work(context);
        self.update_recovery();
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        self.preferences.units = self.session.units;
        eframe::set_value(storage, eframe::APP_KEY, &self.preferences);
    }
}

impl App {
    pub fn show(&mut self, ui: &mut Ui) {
        self.handle_close_request();
        if !self.is_busy() {
            self.handle_dropped_file();
        }
        // The dropped file may have opened a dialog.
        if !self.is_busy() {
            // A drag is followed before anything is drawn, so that every panel shows this frame's flows.
            let actions = self.canvas.follow_input(ui.ctx(), &mut self.session);
            self.handle_actions(actions);
            self.handle_keys();
        }

        let revision_drawn = self.session.revision();
        if self.ladder.is_open {
            self.show_ladder(ui);
        } else {
            self.show_panels(ui);
        }
        self.show_floating_windows(ui.ctx());
        self.show_task();
        self.show_dialog();
        if let Some(complaint) = form::take_complaint(ui.ctx()) {
            self.session.warn(complaint);
        }

        if self.session.revision() != revision_drawn || !self.pending_commands.is_empty() {
            ui.ctx().request_repaint();
        }
        for command in std::mem::take(&mut self.pending_commands) {
            self.run(command);
        }

        self.update_recovery();
        self.update_title();
    }

    /// Commands wait for the end of the frame. All other actions take effect at once.
    pub(super) fn handle_actions(&mut self, actions: Actions) {
        if !actions.is_empty() {
            self.context.request_repaint();
        }
        for action in actions {
            match action {
                Action::Run(command) => self.pending_commands.push(command),
                action => self.handle_action(action),
            }
        }
    }

    /// Each panel takes its room from what the panels before it have left. All sizes are in points.
    fn show_panels(&mut self, ui: &mut Ui) {
        let window_size = ui.available_size();

        let menus = Menus { session: &self.session, preferences: &self.preferences };
        let panel = Panel::top("menus").show(ui, |ui| menus.show(ui));
        self.handle_actions(panel.inner);

        let are_results_shown = !self.preferences.folds_results;
        let panel = Panel::bottom("status").show(ui, |ui| status::show(ui, &self.session, are_results_shown));
        self.handle_actions(panel.inner);

        let panel = Panel::right("inspector")
            .default_size(if window_size.x < 1340.0 { 300.0 } else { 320.0 })
            .size_range(300.0..=(0.4 * window_size.x).max(300.0))
            .show(ui, |ui| self.inspector.show(ui, &self.session));
        self.handle_actions(panel.inner);

        if are_results_shown {
            let panel = Panel::bottom("results")
                .resizable(true)
                .default_size((0.36 * window_size.y).max(270.0))
                .size_range(results_height_range(window_size.y))
                .show(ui, |ui| self.results.show(ui, &self.session, &mut self.preferences.tab));
            self.handle_actions(panel.inner);
        }

        if self.session.project().shared().has_several_cases() {
            let results = self.results.of_all_cases(ui.ctx(), &self.session);
            let panel = Panel::top("cases").show(ui, |ui| case_bar::show(ui, &self.session, results));
            self.handle_actions(panel.inner);
        }
        if self.session.has_project_tree() && self.preferences.shows_tree(window_size.x) {
            let panel = Panel::left("tree")
                .default_size(170.0)
                .size_range(130.0..=(0.25 * window_size.x).max(130.0))
                .show(ui, |ui| tree::show(ui, &self.session));
            self.handle_actions(panel.inner);
        }

        let design_setting = self.results.design_setting_of_selected_control(ui.ctx(), &self.session);
        let panel = CentralPanel::default()
            .frame(Frame::NONE)
            .show(ui, |ui| self.canvas.show(ui, &self.session, &mut self.preferences.display, design_setting));
        self.handle_actions(panel.inner);
    }

    fn show_ladder(&mut self, ui: &mut Ui) {
        let has_keyboard = !self.is_busy();
        let panel = Panel::left("ladder")
            .resizable(false)
            .exact_size((0.46 * ui.available_width()).clamp(420.0, 700.0))
            .frame(Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(22, 8)))
            .show(ui, |ui| self.ladder.show(ui, &self.session, has_keyboard));

        let (actions, location) = panel.inner;
        // Selecting a duct also shows its level.
        if let Some(place) = location.map(|location| location.read_at)
            && self.session.selection() != [place]
        {
            self.session.select([place]);
        }
        CentralPanel::default()
            .frame(Frame::NONE)
            .show(ui, |ui| self.canvas.show_location(ui, &self.session, location));
        self.handle_actions(actions);
    }

    fn show_floating_windows(&mut self, context: &Context) {
        self.calculators.show(context, self.session.units);
        let actions = self.catalogue.show(context, &self.session);
        self.handle_actions(actions);
    }

    fn show_dialog(&mut self) {
        let Some(dialog) = self.dialog.take() else { return };
        match dialog.show(&self.context, &self.session, &mut self.picker) {
            DialogState::StillOpen(dialog) => self.dialog = Some(dialog),
            DialogState::Closed(reply) => {
                if let Some(reply) = reply {
                    self.handle_reply(reply);
                }
                self.context.request_repaint();
            }
        }
    }

    /// Offers the work that a crash has left behind, and autosaves this window's work.
    fn update_recovery(&mut self) {
        if !self.is_busy()
            && !self.may_close
            && let Some(work) = self.recovery.next_abandoned_work()
        {
            self.ask(Prompt::Recover(work));
        }

        self.recovery.update(&self.session);
        if let Some(error) = self.recovery.take_error()
            && !self.may_close
        {
            self.session.warn(format!("Autosave failed, so save your work yourself. {error}"));
        }
    }

    fn update_title(&mut self) {
        let document = self.session.document();
        let unsaved_mark = if document.is_unsaved() { "• " } else { "" };
        let title = format!("{unsaved_mark}{} – {PROGRAM_NAME}", document.name());

        if title != self.title {
            self.context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

/// On a small screen the drawing keeps most of the height. On a large screen the results never shrink to a thin strip.
fn results_height_range(window_height: f32) -> RangeInclusive<f32> {
    let max_height = if window_height < 640.0 { 0.36 * window_height } else { window_height - 230.0 };
    0.2 * window_height..=max_height
}
