//! The tools of a plan with their settings, and the choice of level and system.

use airsplit_model::network::Part;
use airsplit_model::physics::shape::Profile;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Measure, Quantity};
use eframe::egui::{RichText, Ui};

use super::kit::{Kit, MOST_IN_A_ROW};
use super::sketch::Sketch;
use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::commands::icons::{IconButton, Look};
use crate::app::commands::tool::Tool;
use crate::app::edits::edit::Subject;
use crate::app::edits::plan_edits::TerminalStyle;
use crate::app::edits::project_edits::offered_parts;
use crate::app::state::session::Session;
use crate::app::widgets::form::{Field, choose};

/// In the order in which a job takes them.
pub fn tools(ui: &mut Ui, session: &Session, sketch: &Sketch, actions: &mut Actions) {
    let all = [
        (Tool::Select, "Select"),
        (Tool::Room, "Room"),
        (Tool::Terminals(Direction::Supply), "Diffusers"),
        (Tool::Terminals(Direction::Exhaust), "Grilles"),
        (Tool::Duct, "Draw duct"),
    ];
    for (tool, name) in all {
        let look = if tool == Tool::Select { Look::Icon } else { Look::Named };
        actions.run(
            IconButton { is_on: tool == sketch.tool, ..IconButton::new(Command::Use(tool), name, look) }
                .show(ui, session),
        );
    }
    let is_next = Command::Connect.is_possible(session) && (!session.live.fans.is_empty() || sketch.has_run());
    actions.run(
        IconButton::new(Command::Connect, "Connect", if is_next { Look::Primary } else { Look::Named })
            .show(ui, session),
    );
    ui.separator();
}

/// Returns whether one was chosen.
fn system_choice(ui: &mut Ui, session: &Session, name: &str, actions: &mut Actions) -> bool {
    let options: Vec<_> = session.systems().map(|(id, _)| (id, session.label(id))).collect();
    let chosen = choose(ui, name, session.label(session.active()), &options, 100.0);
    chosen.map(|id| actions.push(Action::TurnTo(Subject::System(id)))).is_some()
}

fn terminal_settings(ui: &mut Ui, session: &Session, style: &mut TerminalStyle, actions: &mut Actions) {
    let parts: Vec<Part> = offered_parts(session.project().shared()).filter(|part| part.kind.is_terminal()).collect();
    let options: Vec<(&Part, &str)> = parts.iter().map(|part| (part, part.name.as_str())).collect();
    if let Some(part) = choose(ui, "Terminal to place", &style.part.name, &options, 176.0) {
        *style = TerminalStyle::of(part.clone(), style.flow);
    }
    let typed = Field { width: 40.0, ..Field::new("Flow of each", &session.units.typed(style.flow)) }.show(ui);
    match typed.map(|text| session.units.read::<Flow>(&text)) {
        Some(Ok(flow)) if flow.si() >= 0.0 => style.flow = flow,
        Some(Ok(_)) => actions.refuse("The flow was not changed: it must be zero or more.".to_owned()),
        Some(Err(error)) => actions.refuse(format!("The flow was not changed: {error}.")),
        None => {}
    }
    ui.small(session.units.unit(Measure::Flow).symbol());
}

fn grid_settings(ui: &mut Ui, counts: &mut [Option<usize>; 2], actions: &mut Actions) {
    for (count, name) in counts.iter_mut().zip(["Columns", "Rows"]) {
        ui.small(name);
        let shown = count.map(|count| count.to_string()).unwrap_or_default();
        match (Field { width: 44.0, hint: "auto", ..Field::new(name, &shown) }).show(ui).as_deref().map(str::trim) {
            Some("") => *count = None,
            Some(text) => match text.parse().ok().filter(|typed| (1..=MOST_IN_A_ROW).contains(typed)) {
                Some(typed) => *count = Some(typed),
                None => actions
                    .refuse(format!("{name} was not changed: it takes a whole number from 1 to {MOST_IN_A_ROW}.")),
            },
            None => {}
        }
    }
}

pub fn settings(ui: &mut Ui, session: &Session, tool: Tool, kit: &mut Kit, actions: &mut Actions) {
    match tool {
        Tool::Duct => {
            let profiles = [Profile::Rectangular, Profile::Round, Profile::Oval].map(|it| (it, it.name()));
            kit.profile = choose(ui, "Shape to draw", kit.profile.name(), &profiles, 110.0).unwrap_or(kit.profile);
            if session.project().has_several_systems() {
                ui.small("in");
                kit.is_system_chosen |= system_choice(ui, session, "System to draw in", actions);
            }
        }
        Tool::Terminals(direction) => {
            terminal_settings(ui, session, &mut kit.terminals[direction as usize], actions);
            grid_settings(ui, &mut kit.counts[direction as usize], actions);
        }
        Tool::Room => {
            ui.small("Terminals inside an outline belong to that room.");
        }
        Tool::Measure => {
            ui.label(
                RichText::new("Set the scale: click both ends of a known distance").color(ui.visuals().warn_fg_color),
            );
        }
        Tool::Select => {}
    }
}

/// Which system, which level, and from which side.
pub fn navigator(ui: &mut Ui, session: &Session, is_isometric: bool, actions: &mut Actions) {
    let shared = session.project().shared();
    if session.project().has_several_systems() {
        system_choice(ui, session, "System shown", actions);
    }
    if let Some(level) = session.level() {
        let mut options: Vec<(Action, &str)> = Vec::new();
        options.extend(
            shared
                .levels_upward()
                .into_iter()
                .rev()
                .map(|id| (Action::TurnTo(Subject::Level(id)), shared.levels[id].name.as_str())),
        );
        options.extend(
            [(Command::AddLevel, "Add a level"), (Command::CopyFloor, "Copy this floor up")]
                .map(|(it, name)| (Action::Run(it), name)),
        );
        let numbered: Vec<(usize, &str)> = options.iter().map(|&(_, name)| name).enumerate().collect();
        if let Some(chosen) = choose(ui, "Level shown", &shared.levels[level].name, &numbered, 100.0) {
            actions.push(options.swap_remove(chosen).0);
        }
    }
    actions.run(
        IconButton { is_on: is_isometric, ..IconButton::new(Command::ToggleIsometric, "Isometric view", Look::Icon) }
            .show(ui, session),
    );
}
