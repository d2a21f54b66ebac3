//! The menus, the toolbar and the status line.

use eframe::egui::{Align, Button, Label, Layout, MenuBar, RichText, Ui};

use super::App;
use super::command::{self, Command, Group};
use super::results::Tab;
use super::theme;
use super::widgets::primary;
use crate::files::report::Colour;
use crate::network::ControlKind;
use crate::study::Objection;
use crate::study::notes::Level;
use crate::units::count_of;

impl App {
    fn menu_items(&self, ui: &mut Ui, items: &[Command], commands: &mut Vec<Command>) {
        for &command in items {
            let name: String = match command {
                Command::OpenRecent(index) => self.preferences.recent[index].display().to_string(),
                _ => command.name(),
            };
            command.menu_item(ui, &self.session, name, self.is_checked(command), commands);
        }
    }

    fn menu(&self, ui: &mut Ui, groups: &[Group], commands: &mut Vec<Command>) {
        for (index, group) in groups.iter().enumerate().filter(|(_, group)| !group.commands.is_empty()) {
            match group.submenu {
                Some(name) => {
                    ui.menu_button(name, |ui| self.menu_items(ui, &group.commands, commands));
                }
                None => {
                    if index > 0 {
                        ui.separator();
                    }
                    self.menu_items(ui, &group.commands, commands);
                }
            }
        }
    }

    pub(super) fn menus_and_tools(&self, ui: &mut Ui, commands: &mut Vec<Command>) {
        MenuBar::new().ui(ui, |ui| {
            for (name, groups) in command::menus(self.preferences.recent.len()) {
                ui.menu_button(name, |ui| self.menu(ui, &groups, commands));
            }
        });
        ui.horizontal_wrapped(|ui| {
            let groups: [&[(Command, &str)]; 4] = [
                &[(Command::NewTrunk, "New trunk…"), (Command::Open, "Open…"), (Command::Save, "Save")],
                &[(Command::Undo, "Undo"), (Command::Redo, "Redo")],
                &[
                    (Command::AddBranch, "Add branch"),
                    (Command::Toggle(ControlKind::Separator), "Separator"),
                    (Command::Toggle(ControlKind::Damper), "Damper"),
                ],
                &[(Command::Tidy, "Tidy"), (Command::Fit, "Fit view")],
            ];
            for group in groups {
                group
                    .iter()
                    .for_each(|&(command, name)| command.button(ui, &self.session, Button::new(name), commands));
                ui.add_space(10.0);
            }
            Command::Balance.button(ui, &self.session, primary("Balance"), commands);
            ui.menu_button("Export…", |ui| self.menu_items(ui, &command::exports(), commands));
            ui.add_space(10.0);
            ui.menu_button(format!("Units: {}", command::units_name(self.session.units)), |ui| {
                self.menu_items(ui, &command::UNITS.map(Command::Units), commands)
            });
        });
        ui.add_space(2.0);
    }

    pub(super) fn status_line(&mut self, ui: &mut Ui) {
        let (project, live, units) = (self.session.project(), &self.session.live, self.session.units);
        let (text, colour, section) = match (&live.verdict, &live.failure) {
            (Some((verdict, sentence)), _) if verdict.is_balanced() => (format!("✓ {sentence}"), Colour::GREEN, None),
            (Some((verdict, sentence)), _) => {
                let objected = verdict.objection.filter(|_| verdict.outside == 0).and_then(Objection::section);
                (format!("⚠ {sentence}"), Colour::ORANGE, objected.or(Some(verdict.worst)))
            }
            (None, Some(failure)) => {
                (format!("⚠ {}", failure.message(project, units)), Colour::ORANGE, failure.section())
            }
            (None, None) => ("The project is empty.".to_owned(), Colour::MUTED, None),
        };
        let warnings: usize = live
            .notes
            .iter()
            .flatten()
            .chain(&self.session.findings)
            .filter(|note| note.level == Level::Warning)
            .count();
        ui.allocate_ui_with_layout([ui.available_width(), 24.0].into(), Layout::right_to_left(Align::Center), |ui| {
            if warnings > 0 && ui.button(count_of(warnings, "warning")).clicked() {
                self.preferences.tab = Tab::Notes;
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let line: Label =
                    Label::new(RichText::new(text).color(theme::text_colour(ui, colour))).wrap().selectable(false);
                if ui.add(line.sense(eframe::egui::Sense::click())).clicked() && section.is_some() {
                    self.session.select(section);
                }
            });
        });
    }
}
