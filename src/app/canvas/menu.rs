//! The canvas's context menu.

use airsplit_model::network::ControlKind;
use eframe::egui::Response;

use crate::app::commands::command::Command;
use crate::app::commands::tool::Way;
use crate::app::state::session::Session;

/// Returns what was chosen.
pub fn show(response: &Response, session: &Session, is_on_duct: bool) -> Option<Command> {
    use Command::*;
    const CONTROLS: &[Command] = &[Toggle(ControlKind::Separator), Toggle(ControlKind::Damper), ToggleFan];
    let groups: &[&[Command]] = match (is_on_duct, session.is_on_plan()) {
        (true, false) => {
            &[&[AddBranch, Extend, Split], CONTROLS, &[Cut, Copy, Paste, Duplicate, Delete], &[SelectSimilar]]
        }
        (true, true) => &[
            &[Connect, AddBranch, Split, AddRiser(Way::Up), AddRiser(Way::Down)],
            CONTROLS,
            &[Cut, Copy, Paste, Delete],
            &[SelectSimilar, ZoomToSelection],
        ],
        (false, false) => &[&[NewTrunk, Paste, SelectAll], &[Tidy, Fit]],
        (false, true) => &[&[Paste, SelectAll, Connect], &[EditLevel, CopyFloor], &[Fit, ToggleIsometric]],
    };
    let mut chosen: Option<Command> = None;
    response.context_menu(|ui| {
        for (index, group) in groups.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            for command in *group {
                chosen = command.menu_item(ui, session, command.name(), None).or(chosen);
            }
        }
    });
    chosen
}
