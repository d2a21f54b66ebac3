//! The menus and the toolbar.

use eframe::egui::{Button, MenuBar, Ui};

use super::action::Actions;
use super::command::{self, Command, Group};
use super::preferences::Preferences;
use super::session::Session;
use super::widgets::primary;
use crate::files::csv::Delimiter;
use crate::network::ControlKind;

pub struct Menus<'a> {
    pub session: &'a Session,
    pub preferences: &'a Preferences,
}

impl Menus<'_> {
    /// Whether a command that is a setting is on.
    fn is_checked(&self, ui: &Ui, command: Command) -> Option<bool> {
        Some(match command {
            Command::ToggleSemicolons => self.preferences.delimiter == Delimiter::Semicolon,
            Command::ToggleCriticalPath => self.preferences.display.critical_path,
            Command::ToggleSpacing => self.preferences.display.spacing,
            Command::ToggleTree => !self.preferences.hides_tree && self.session.has_outline(),
            Command::ColourBy(quantity) => self.preferences.display.colour_by == quantity,
            Command::Show(tab) => self.preferences.tab == tab,
            Command::Units(units) => self.session.units == units,
            Command::Theme(theme) => ui.ctx().options(|options| options.theme_preference) == theme,
            _ => return None,
        })
    }

    fn menu_items(&self, ui: &mut Ui, items: &[Command], actions: &mut Actions) {
        for &command in items {
            let name: String = match command {
                Command::OpenRecent(index) => self.preferences.recent[index].display().to_string(),
                _ => command.name(),
            };
            actions.run(command.menu_item(ui, self.session, name, self.is_checked(ui, command)));
        }
    }

    fn menu(&self, ui: &mut Ui, groups: &[Group], actions: &mut Actions) {
        for (index, group) in groups.iter().enumerate().filter(|(_, group)| !group.commands.is_empty()) {
            match group.submenu {
                Some(name) => {
                    ui.menu_button(name, |ui| self.menu_items(ui, &group.commands, actions));
                }
                None => {
                    if index > 0 {
                        ui.separator();
                    }
                    self.menu_items(ui, &group.commands, actions);
                }
            }
        }
    }

    pub fn show(&self, ui: &mut Ui) -> Actions {
        let mut actions = Actions::default();
        self.menu_bar(ui, &mut actions);
        self.toolbar(ui, &mut actions);
        actions
    }

    fn menu_bar(&self, ui: &mut Ui, actions: &mut Actions) {
        MenuBar::new().ui(ui, |ui| {
            for (name, groups) in command::menus(self.preferences.recent.len()) {
                ui.menu_button(name, |ui| self.menu(ui, &groups, actions));
            }
        });
    }

    fn toolbar(&self, ui: &mut Ui, actions: &mut Actions) {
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
                    .for_each(|&(command, name)| actions.run(command.button(ui, self.session, Button::new(name))));
                ui.add_space(10.0);
            }
            actions.run(Command::Balance.button(ui, self.session, primary("Balance")));
            ui.menu_button("Export…", |ui| self.menu_items(ui, &command::exports(), actions));
            ui.add_space(10.0);
            ui.menu_button(format!("Units: {}", command::units_name(self.session.units)), |ui| {
                self.menu_items(ui, &command::UNITS.map(Command::Units), actions)
            });
        });
        ui.add_space(2.0);
    }
}
