//! The menus and the toolbar.

use airsplit_formats::csv::Delimiter;
use airsplit_model::network::ControlKind;
use eframe::egui::{MenuBar, ScrollArea, Ui, vec2};

use crate::app::commands::action::Actions;
use crate::app::commands::command::{Command, units_name};
use crate::app::commands::icons::{IconButton, Look};
use crate::app::commands::menu_list;
use crate::app::commands::menu_list::Group;
use crate::app::files::preferences::Preferences;
use crate::app::state::session::Session;

/// In points.
const ONE_ROW: f32 = 1200.0;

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
            Command::ToggleTree => {
                self.preferences.shows_tree(ui.ctx().content_rect().width()) && self.session.has_outline()
            }
            Command::ColourBy(quantity) => self.preferences.display.colour_by == quantity,
            Command::Show(tab) => self.preferences.tab == tab,
            Command::Units(units) => self.session.units == units,
            Command::Theme(theme) => ui.ctx().options(|options| options.theme_preference) == theme,
            _ => return None,
        })
    }

    fn menu_items(&self, ui: &mut Ui, items: &[Command], actions: &mut Actions) {
        for &command in items {
            let name = match command {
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

    /// The menus and the toolbar share one row, which leaves the drawing more room.
    pub fn show(&self, ui: &mut Ui) -> Actions {
        let (mut actions, is_wide) = (Actions::default(), ui.available_width() >= ONE_ROW);
        MenuBar::new().ui(ui, |ui| {
            for (name, groups) in menu_list::menus(self.preferences.recent.len()) {
                ui.menu_button(name, |ui| {
                    let room = ui.ctx().content_rect().height() - 60.0;
                    ScrollArea::vertical()
                        .max_height(room)
                        .min_scrolled_height(room)
                        .show(ui, |ui| self.menu(ui, &groups, &mut actions));
                });
            }
            if is_wide {
                ui.separator();
                self.toolbar(ui, &mut actions);
            }
        });
        if !is_wide {
            ui.horizontal_wrapped(|ui| self.toolbar(ui, &mut actions));
        }
        actions
    }

    fn toolbar(&self, ui: &mut Ui, actions: &mut Actions) {
        use Command::*;
        (ui.spacing_mut().button_padding, ui.spacing_mut().item_spacing.x) = (vec2(5.0, 2.0), 2.0);
        let plan = if self.session.is_on_plan() { PutPlan } else { NewOnPlan };
        let groups: [&[(Command, &str, Look)]; 5] = [
            &[
                (NewTrunk, "New trunk…", Look::Named),
                (plan, "Plan…", Look::Named),
                (Open, "Open…", Look::Icon),
                (Save, "Save", Look::Icon),
            ],
            &[(Undo, "Undo", Look::Icon), (Redo, "Redo", Look::Icon)],
            &[
                (AddBranch, "Add branch", Look::Icon),
                (Toggle(ControlKind::Separator), "Separator", Look::Named),
                (Toggle(ControlKind::Damper), "Damper", Look::Named),
            ],
            &[(Tidy, "Tidy", Look::Icon), (Fit, "Fit view", Look::Icon), (Find, "Find", Look::Icon)],
            &[(Balance, "Balance", Look::Primary)],
        ];
        for group in groups {
            group.iter().for_each(|&(command, name, look)| {
                actions.run(IconButton::new(command, name, look).show(ui, self.session))
            });
            ui.separator();
        }
        ui.menu_button("Export…", |ui| self.menu_items(ui, &menu_list::exports(), actions));
        ui.menu_button(format!("Units: {}", units_name(self.session.units)), |ui| {
            self.menu_items(ui, &menu_list::UNITS.map(Units), actions)
        });
    }
}
