//! Asks for the design flows that a project lacks: one flow for every terminal, a flow for each room, or a table.

use std::collections::HashSet;
use std::fmt;

use airsplit_formats::outlets::WantedFlows;
use airsplit_model::drawing::labels::abridged;
use airsplit_model::network::{Project, RoomId};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Measure, NumberError, UnitSystem, count_of};
use eframe::egui::{Grid, Key, ScrollArea, TextEdit, Ui};

use super::reply::{DialogOutcome, Reply, nothing_has_focus};
use crate::app::edits::edit::Edit;
use crate::app::files::requests::PathPurpose;
use crate::app::state::session::Session;
use crate::app::widgets::form::primary_button;

const FIELD_WIDTH: f32 = 90.0;

pub struct DesignFlowsDialog {
    terminals_without_flow: usize,
    /// What has been typed for every terminal that lacks a flow.
    flow_for_each: String,
    /// The rooms that have terminals.
    rooms: Vec<RoomFlowRow>,
    refusal: Option<DesignFlowsError>,
}

struct RoomFlowRow {
    room: RoomId,
    /// Supply, then extract.
    cells: [RoomCell; 2],
}

struct RoomCell {
    direction: Direction,
    has_terminals: bool,
    typed: String,
}

/// Why the typed flows were not set.
enum DesignFlowsError {
    NothingTyped,
    ForEach(TypedFlowError),
    ForRoom { room_name: String, cause: TypedFlowError },
}

enum TypedFlowError {
    Unreadable(NumberError),
    Negative,
}

impl fmt::Display for DesignFlowsError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NothingTyped => write!(out, "type a flow first"),
            Self::ForEach(cause) => write!(out, "{cause}"),
            Self::ForRoom { room_name, cause } => write!(out, "{room_name}: {cause}"),
        }
    }
}

impl fmt::Display for TypedFlowError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable(error) => write!(out, "{error}"),
            Self::Negative => write!(out, "a flow must be zero or more"),
        }
    }
}

/// An empty field gives None.
fn read_flow(text: &str, units: UnitSystem) -> Result<Option<Flow>, TypedFlowError> {
    if text.trim().is_empty() {
        return Ok(None);
    }
    let flow: Flow = units.read(text).map_err(TypedFlowError::Unreadable)?;
    if flow.0 < 0.0 {
        return Err(TypedFlowError::Negative);
    }
    Ok(Some(flow))
}

fn column_title(direction: Direction) -> &'static str {
    match direction {
        Direction::Supply => "Supply",
        Direction::Exhaust => "Extract",
    }
}

impl DesignFlowsDialog {
    pub fn new(project: &Project) -> Self {
        let served: HashSet<(RoomId, Direction)> = project.served_rooms().into_iter().collect();

        let mut rooms = Vec::new();
        for (room, _) in project.shared().rooms.iter() {
            let cells = Direction::BOTH.map(|direction| RoomCell {
                direction,
                has_terminals: served.contains(&(room, direction)),
                typed: String::new(),
            });
            if cells.iter().any(|cell| cell.has_terminals) {
                rooms.push(RoomFlowRow { room, cells });
            }
        }
        Self {
            terminals_without_flow: project.count_missing_flows(),
            flow_for_each: String::new(),
            rooms,
            refusal: None,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &Session) -> DialogOutcome {
        let lacks_flows = self.terminals_without_flow > 0;
        if lacks_flows {
            let terminals = count_of(self.terminals_without_flow, "terminal");
            ui.label(format!("Nothing can be calculated without them, and they are missing for {terminals}."));
            ui.add_space(6.0);
            ui.horizontal(|ui| self.show_flow_for_each(ui, session.units));
        } else {
            ui.label("Every terminal has its design flow. A room's flow or a table replaces it.");
            ui.add_space(6.0);
        }

        if !self.rooms.is_empty() {
            ui.add_space(6.0);
            let opening = if lacks_flows { "Or by room, in place of that figure." } else { "By room." };
            ui.label(format!("{opening} A room's terminals share its flow."));
            let scroll_area = ScrollArea::vertical().max_height(260.0).auto_shrink([false, true]);
            scroll_area.show(ui, |ui| self.show_rooms(ui, session));
        }

        if let Some(refusal) = &self.refusal {
            ui.colored_label(ui.visuals().warn_fg_color, format!("Not set: {refusal}."));
        }
        ui.add_space(8.0);
        ui.horizontal_wrapped(|ui| self.show_buttons(ui, session)).inner
    }

    fn show_flow_for_each(&mut self, ui: &mut Ui, units: UnitSystem) {
        let label = ui.label("Each terminal gets");
        let field =
            ui.add(TextEdit::singleline(&mut self.flow_for_each).desired_width(FIELD_WIDTH)).labelled_by(label.id);
        ui.label(units.unit(Measure::Flow).symbol());
        if nothing_has_focus(ui) {
            field.request_focus();
        }
    }

    fn show_rooms(&mut self, ui: &mut Ui, session: &Session) {
        Grid::new("rooms").striped(true).show(ui, |ui| {
            ui.weak("Room");
            for direction in Direction::BOTH {
                ui.weak(session.units.heading(column_title(direction), Measure::Flow));
            }
            ui.end_row();

            for row in &mut self.rooms {
                row.show(ui, session);
                ui.end_row();
            }
        });
    }

    fn show_buttons(&mut self, ui: &mut Ui, session: &Session) -> DialogOutcome {
        if ui.add(primary_button("Set the flows")).clicked() || ui.input(|input| input.key_pressed(Key::Enter)) {
            match self.edit(session) {
                Ok(edit) => return DialogOutcome::Reply(Reply::Edit(edit)),
                Err(refusal) => self.refusal = Some(refusal),
            }
        }
        if ui.button("Read them from a table…").clicked() {
            return DialogOutcome::Reply(Reply::PickFile(PathPurpose::OpenTable(WantedFlows::DesignFlows)));
        }
        if ui.button("Later").clicked() { DialogOutcome::Close } else { DialogOutcome::Stay }
    }

    fn edit(&self, session: &Session) -> Result<Edit, DesignFlowsError> {
        let flow_for_each = read_flow(&self.flow_for_each, session.units).map_err(DesignFlowsError::ForEach)?;

        let mut room_flows = Vec::new();
        for row in &self.rooms {
            for cell in &row.cells {
                match read_flow(&cell.typed, session.units) {
                    Ok(Some(flow)) => room_flows.push((row.room, cell.direction, flow)),
                    Ok(None) => {}
                    Err(cause) => {
                        let room_name = session.project().shared().rooms[row.room].name.clone();
                        return Err(DesignFlowsError::ForRoom { room_name, cause });
                    }
                }
            }
        }
        if flow_for_each.is_none() && room_flows.is_empty() {
            return Err(DesignFlowsError::NothingTyped);
        }

        // The rooms come first, so that the flow for each goes only to the terminals that still have none.
        Ok(Edit::project(move |project, _| {
            for (room, direction, flow) in room_flows {
                project.set_room_flow(room, direction, Some(flow));
            }
            if let Some(flow) = flow_for_each {
                project.give_default_flow(flow);
            }
        }))
    }
}

impl RoomFlowRow {
    /// An empty field shows the room's present flow in grey.
    fn show(&mut self, ui: &mut Ui, session: &Session) {
        let shared = session.project().shared();
        let name = &shared.rooms[self.room].name;
        ui.label(abridged(name));

        for cell in &mut self.cells {
            if !cell.has_terminals {
                ui.label("");
                continue;
            }
            let present_flow = shared.case.room_flow(self.room, cell.direction);
            let hint = present_flow.map(|flow| session.units.typed(flow)).unwrap_or_default();
            ui.add(TextEdit::singleline(&mut cell.typed).hint_text(hint).desired_width(FIELD_WIDTH))
                .accessible_name(format!("{} of {name}", column_title(cell.direction)));
        }
    }
}
