//! The canvas's context menu.

use airsplit_model::network::ControlKind;
use eframe::egui::Response;

use crate::app::commands::command::Command;
use crate::app::commands::tool::VerticalDirection;
use crate::app::state::session::Session;

/// Groups of commands, which the menu parts with a line.
type CommandGroups = &'static [&'static [Command]];

const TOGGLES: &[Command] =
    &[Command::ToggleControl(ControlKind::Separator), Command::ToggleControl(ControlKind::Damper), Command::ToggleFan];

const ON_SCHEMATIC_DUCT: CommandGroups = &[
    &[Command::AddBranch, Command::Extend, Command::Split, Command::AddManifold],
    TOGGLES,
    &[Command::Cut, Command::Copy, Command::Paste, Command::Duplicate, Command::Delete],
    &[Command::SelectSimilar],
];

const ON_SCHEMATIC_BACKGROUND: CommandGroups =
    &[&[Command::NewTrunk, Command::Paste, Command::SelectAll], &[Command::Tidy, Command::FitView]];

const ON_PLAN_DUCT: CommandGroups = &[
    &[
        Command::Connect,
        Command::AddBranch,
        Command::Split,
        Command::AddRiser(VerticalDirection::Up),
        Command::AddRiser(VerticalDirection::Down),
    ],
    TOGGLES,
    &[Command::Cut, Command::Copy, Command::Paste, Command::Delete],
    &[Command::SelectSimilar, Command::ZoomToSelection],
];

const ON_PLAN_BACKGROUND: CommandGroups = &[
    &[Command::Paste, Command::SelectAll, Command::Connect],
    &[Command::EditLevel, Command::CopyFloor],
    &[Command::FitView, Command::ToggleIsometric],
];

/// Returns the command that was chosen.
pub fn show(response: &Response, session: &Session, is_on_duct: bool) -> Option<Command> {
    let groups = if session.is_on_plan() {
        if is_on_duct { ON_PLAN_DUCT } else { ON_PLAN_BACKGROUND }
    } else if is_on_duct {
        ON_SCHEMATIC_DUCT
    } else {
        ON_SCHEMATIC_BACKGROUND
    };

    let mut chosen = None;
    response.context_menu(|ui| {
        for (index, &group) in groups.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            for command in group {
                if let Some(clicked) = command.menu_item(ui, session, command.name(), None) {
                    chosen = Some(clicked);
                }
            }
        }
    });
    chosen
}
