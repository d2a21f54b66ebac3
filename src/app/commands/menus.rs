//! Draws the menus and the toolbar.

use airsplit_formats::csv::Delimiter;
use airsplit_model::network::ControlKind;
use eframe::egui::{MenuBar, ScrollArea, Ui, vec2};

use crate::app::commands::action::Actions;
use crate::app::commands::buttons::{ButtonLook, IconButton};
use crate::app::commands::command::Command;
use crate::app::commands::menu_list;
use crate::app::commands::menu_list::MenuGroup;
use crate::app::files::preferences::Preferences;
use crate::app::state::session::Session;

/// In a window of at least this width, in points, the toolbar shares the menus' row and leaves the drawing more room.
const MIN_WIDTH_FOR_ONE_ROW: f32 = 1200.0;
/// A menu scrolls if it is taller than the window less this margin, in points.
const MENU_MARGIN: f32 = 60.0;

pub struct Menus<'a> {
    pub session: &'a Session,
    pub preferences: &'a Preferences,
}

impl Menus<'_> {
    pub fn show(&self, ui: &mut Ui) -> Actions {
        let mut actions = Actions::default();
        let has_one_row = ui.available_width() >= MIN_WIDTH_FOR_ONE_ROW;

        MenuBar::new().ui(ui, |ui| {
            for (title, groups) in menu_list::menus(self.preferences.recent.len()) {
                ui.menu_button(title, |ui| self.show_menu(ui, &groups, &mut actions));
            }
            if has_one_row {
                ui.separator();
                self.show_toolbar(ui, &mut actions);
            }
        });
        if !has_one_row {
            ui.horizontal_wrapped(|ui| self.show_toolbar(ui, &mut actions));
        }
        actions
    }

    fn show_menu(&self, ui: &mut Ui, groups: &[MenuGroup], actions: &mut Actions) {
        let max_height = ui.ctx().content_rect().height() - MENU_MARGIN;
        ScrollArea::vertical().max_height(max_height).min_scrolled_height(max_height).show(ui, |ui| {
            for (index, group) in groups.iter().enumerate() {
                if group.commands.is_empty() {
                    continue;
                }
                if let Some(title) = group.submenu {
                    ui.menu_button(title, |ui| self.show_items(ui, &group.commands, actions));
                    continue;
                }
                if index > 0 {
                    ui.separator();
                }
                self.show_items(ui, &group.commands, actions);
            }
        });
    }

    fn show_items(&self, ui: &mut Ui, commands: &[Command], actions: &mut Actions) {
        for &command in commands {
            let needs_cases = matches!(command, Command::RemoveCase | Command::BalanceShownCase);
            if needs_cases && !self.session.project().shared().has_several_cases() {
                continue;
            }
            let name = match command {
                Command::OpenRecent(index) => self.preferences.recent[index].display().to_string(),
                _ => command.name(),
            };
            actions.run(command.menu_item(ui, self.session, name, self.is_checked(ui, command)));
        }
    }

    /// Whether the setting that a command switches is on. None for any other command.
    fn is_checked(&self, ui: &Ui, command: Command) -> Option<bool> {
        let preferences = self.preferences;
        let is_on = match command {
            Command::ToggleSemicolons => preferences.delimiter == Delimiter::Semicolon,
            Command::ToggleCriticalPath => preferences.display.critical_path,
            Command::ToggleSpacing => preferences.display.spacing,
            Command::ToggleTree => {
                preferences.shows_tree(ui.ctx().content_rect().width()) && self.session.has_project_tree()
            }
            Command::ColourBy(quantity) => preferences.display.colour_by == quantity,
            Command::ShowTab(tab) => preferences.tab == tab,
            Command::Units(units) => self.session.units == units,
            Command::Theme(theme) => ui.ctx().options(|options| options.theme_preference) == theme,
            _ => return None,
        };
        Some(is_on)
    }

    fn show_toolbar(&self, ui: &mut Ui, actions: &mut Actions) {
        ui.spacing_mut().button_padding = vec2(5.0, 2.0);
        ui.spacing_mut().item_spacing.x = 2.0;

        for group in self.toolbar_groups() {
            for button in group {
                actions.run(button.show(ui, self.session));
            }
            ui.separator();
        }

        ui.menu_button("Export…", |ui| self.show_items(ui, &menu_list::export_commands(), actions));
        let present_units = Command::Units(self.session.units).name();
        ui.menu_button(present_units, |ui| self.show_items(ui, &menu_list::UNITS.map(Command::Units), actions));
    }

    fn toolbar_groups(&self) -> [Vec<IconButton<'static>>; 5] {
        let plan_command = if self.session.is_on_plan() { Command::PutPlan } else { Command::NewOnPlan };
        [
            vec![
                IconButton::new(Command::NewTrunk, "New trunk…", ButtonLook::Named),
                IconButton::new(plan_command, "Plan…", ButtonLook::Named),
                IconButton::new(Command::Open, "Open…", ButtonLook::Icon),
                IconButton::new(Command::Save, "Save", ButtonLook::Icon),
            ],
            vec![
                IconButton::new(Command::Undo, "Undo", ButtonLook::Icon),
                IconButton::new(Command::Redo, "Redo", ButtonLook::Icon),
            ],
            vec![
                IconButton::new(Command::AddBranch, "Add branch", ButtonLook::Icon),
                IconButton::new(Command::ToggleControl(ControlKind::Separator), "Separator", ButtonLook::Named),
                IconButton::new(Command::ToggleControl(ControlKind::Damper), "Damper", ButtonLook::Named),
            ],
            vec![
                IconButton::new(Command::Tidy, "Tidy", ButtonLook::Icon),
                IconButton::new(Command::FitView, "Fit view", ButtonLook::Icon),
                IconButton::new(Command::Find, "Find", ButtonLook::Icon),
            ],
            vec![IconButton::new(Command::Balance, "Balance", ButtonLook::Primary)],
        ]
    }
}
