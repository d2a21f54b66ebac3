//! The input that belongs to no panel: shortcuts, the clipboard, dropped files and the request to close the window.

use airsplit_formats::building::BuildingTable;
use airsplit_formats::outlets::WantedFlows;
use airsplit_formats::{outlets, plan};
use eframe::egui::{Context, Event, Popup, ViewportCommand};

use super::App;
use crate::app::commands::command::Command;
use crate::app::commands::tab::Tab;
use crate::app::edits::clipboard;
use crate::app::files::requests::{CloseReason, PlanUse, ReadSource};
use crate::app::files::tables::TableUse;
use crate::app::results;
use crate::app::widgets::form;

impl App {
    /// The window's close button acts like the Quit command, which asks about unsaved work.
    pub(super) fn handle_close_request(&mut self) {
        if self.context.input(|input| input.viewport().close_requested()) && !self.may_close {
            self.context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.commit_typed_text();
            self.pending_commands.push(Command::Quit);
        }
    }

    /// A minimised window can be closed from the task bar, and then [`Self::handle_close_request`] does not run.
    pub(super) fn keep_open_for_unsaved_work(&mut self, context: &Context) {
        let is_close_requested = context.input(|input| input.viewport().close_requested());
        if !is_close_requested || self.may_close || !self.session.document().is_unsaved() {
            return;
        }

        context.send_viewport_cmd(ViewportCommand::CancelClose);
        context.send_viewport_cmd(ViewportCommand::Minimized(false));
        // The request will be gone by the time that a hidden window is drawn again, so the question is asked here.
        if context.input(|input| input.viewport().visible() == Some(false)) {
            self.ask_to_close_document(CloseReason::Quit);
            context.send_viewport_cmd(ViewportCommand::Focus);
        }
    }

    /// A plan that is dropped on a plan goes under the level that is shown. Any other file is opened.
    pub(super) fn handle_dropped_file(&mut self) {
        let dropped = self.context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
        let Some(path) = dropped else { return };

        if plan::is_plan(&path) && self.session.is_on_plan() {
            self.read_plan(path, PlanUse::UnderLevel);
        } else {
            self.ask_to_close_document(CloseReason::Read(ReadSource::File(path)));
        }
    }

    pub(super) fn handle_keys(&mut self) {
        let is_typing =
            self.ladder.is_open || self.context.text_edit_focused() || form::is_typing_in_field(&self.context);
        let is_keyboard_free = !is_typing && !Popup::is_any_open(&self.context) && !self.canvas.takes_plain_keys();

        for command in Command::all() {
            if (is_keyboard_free || command.works_while_typing()) && command.consume_shortcut(&self.context) {
                self.commit_typed_text();
                if !command.only_changes_view() {
                    self.canvas.end_drag_and_sketch(&mut self.session);
                }
                self.pending_commands.push(command);
            }
        }

        if is_keyboard_free {
            self.handle_clipboard_events();
        }
    }

    /// A field that loses the keyboard commits its text during this frame, before the pending commands run.
    fn commit_typed_text(&self) {
        self.context.memory_mut(|memory| memory.stop_text_input());
    }

    fn handle_clipboard_events(&mut self) {
        for event in self.context.input(|input| input.events.clone()) {
            match event {
                Event::Copy if self.preferences.visible_tab() == Some(Tab::Table) && self.results.has_pointer() => {
                    let actions = self.results.copy_section_table(&self.context, &self.session);
                    self.handle_actions(actions);
                }
                Event::Copy => self.pending_commands.push(Command::Copy),
                Event::Cut => self.pending_commands.push(Command::Cut),
                Event::Paste(text) => self.paste(text),
                _ => {}
            }
        }
    }

    /// Copied ducts become a branch. Cells go into the catalogue if that is open, or else into the visible tab if the
    /// tab has a use for them. Anything else is opened as a schedule.
    fn paste(&mut self, text: String) {
        let visible_tab = self.preferences.visible_tab();

        if clipboard::holds_ducts(&text) {
            self.paste_ducts(text);
        } else if self.catalogue.is_open {
            self.read_table(ReadSource::Pasted(text), TableUse::Parts);
        } else if visible_tab == Some(Tab::Rooms) && self.results.has_pointer() {
            self.read_table(ReadSource::Pasted(text), TableUse::Building(BuildingTable::Rooms));
        } else if visible_tab == Some(Tab::Site) && outlets::is_report(&text) {
            self.read_table(ReadSource::Pasted(text), TableUse::Flows(WantedFlows::Readings));
        } else if let Some(action) = visible_tab.and_then(|tab| results::paste(tab, &text, &self.session)) {
            self.handle_action(action);
        } else {
            self.ask_to_close_document(CloseReason::Read(ReadSource::Pasted(text)));
        }
    }
}
