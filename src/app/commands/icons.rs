//! The commands' icons, and the buttons that carry them.

use airsplit_model::network::ControlKind;
use airsplit_model::physics::tee::Direction;
use eframe::egui::{Button, Color32, RichText, Ui};
use egui_material_icons::MaterialIcon;
use egui_material_icons::icons::*;

use crate::app::commands::command::Command;
use crate::app::commands::tool::Tool;
use crate::app::state::session::Session;
use crate::app::widgets::theme::ACCENT;

/// How a button shows its command. Its tip always has the full name and the shortcut.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Icon,
    Named,
    /// Named, and the thing to press.
    Primary,
}

fn icon(command: Command) -> MaterialIcon {
    match command {
        Command::NewTrunk => ICON_ACCOUNT_TREE,
        Command::NewOnPlan | Command::PutPlan => ICON_MAP,
        Command::Open => ICON_FOLDER_OPEN,
        Command::Save => ICON_SAVE,
        Command::Undo => ICON_UNDO,
        Command::Redo => ICON_REDO,
        Command::AddBranch => ICON_SUBDIRECTORY_ARROW_RIGHT,
        Command::Toggle(ControlKind::Separator) => ICON_CALL_SPLIT,
        Command::Toggle(ControlKind::Damper) => ICON_VALVE,
        Command::Tidy => ICON_AUTO_FIX_HIGH,
        Command::Fit => ICON_FIT_SCREEN,
        Command::Find => ICON_SEARCH,
        Command::Use(Tool::Select) => ICON_ARROW_SELECTOR_TOOL,
        Command::Use(Tool::Duct) => ICON_POLYLINE,
        Command::Use(Tool::Terminals(Direction::Supply)) => ICON_ZOOM_OUT_MAP,
        Command::Use(Tool::Terminals(Direction::Exhaust)) => ICON_ZOOM_IN_MAP,
        Command::Use(Tool::Room) => ICON_ACTIVITY_ZONE,
        Command::Use(Tool::Measure) => ICON_STRAIGHTEN,
        Command::Connect => ICON_LAN,
        Command::ToggleIsometric => ICON_DEPLOYED_CODE,
        Command::ToggleResults => ICON_BOTTOM_PANEL_OPEN,
        _ => ICON_BALANCE,
    }
}

/// A button for a bar.
pub struct IconButton<'a> {
    pub command: Command,
    /// A screen reader says it even where only the icon shows.
    pub name: &'a str,
    pub look: Look,
    pub is_on: bool,
}

impl<'a> IconButton<'a> {
    pub fn new(command: Command, name: &'a str, look: Look) -> Self {
        Self { command, name, look, is_on: false }
    }

    #[must_use]
    pub fn show(self, ui: &mut Ui, session: &Session) -> Option<Command> {
        let sign = RichText::new(icon(self.command).codepoint).size(15.0);
        let button = match self.look {
            Look::Icon => Button::selectable(self.is_on, sign),
            Look::Named => Button::selectable(self.is_on, (sign, self.name)),
            Look::Primary => {
                Button::new((sign.color(Color32::WHITE), RichText::new(self.name).color(Color32::WHITE))).fill(ACCENT)
            }
        };
        let response = ui.add_enabled(self.command.is_possible(session), button).accessible_name(self.name);
        let tip = self.command.tip(ui.ctx());
        response.on_hover_text(&tip).on_disabled_hover_text(tip).clicked().then_some(self.command)
    }
}
