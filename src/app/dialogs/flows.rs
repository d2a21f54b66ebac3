//! Asks for the design flows that a project lacks: one for all, by room, or from a table.

use std::collections::HashMap;

use airsplit_formats::outlets::Wanted;
use airsplit_model::drawing::labels::abridged;
use airsplit_model::network::{Project, RoomId};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Measure, Units, count_of};
use eframe::egui::{Grid, Key, ScrollArea, TextEdit, Ui};

use super::reply::{Outcome, Reply};
use crate::app::edits::edit::Edit;
use crate::app::files::filing::Purpose;
use crate::app::state::session::Session;
use crate::app::widgets::form::primary;

const SIDES: [(Direction, &str); 2] = [(Direction::Supply, "Supply"), (Direction::Exhaust, "Extract")];

pub struct Flows {
    wanting: usize,
    /// The rooms that have terminals, with what has been typed for each kind that they have.
    rooms: Vec<(RoomId, [Option<String>; 2])>,
    for_each: String,
    complaint: String,
}

/// None for a blank.
fn read(text: &str, units: Units) -> Result<Option<Flow>, String> {
    let flow: Option<Flow> =
        (!text.trim().is_empty()).then(|| units.read(text)).transpose().map_err(|it| it.to_string())?;
    if flow.is_some_and(|flow| flow.0 < 0.0) { Err("a flow must be zero or more".to_owned()) } else { Ok(flow) }
}

impl Flows {
    pub fn new(project: &Project) -> Self {
        let mut typed: HashMap<RoomId, [Option<String>; 2]> = HashMap::new();
        project
            .served_rooms()
            .into_iter()
            .for_each(|(room, side)| typed.entry(room).or_default()[side as usize] = Some(String::new()));
        let rooms = project.shared().rooms.iter().filter_map(|(id, _)| Some((id, typed.remove(&id)?))).collect();
        Self { wanting: project.count_wanting_flows(), rooms, for_each: String::new(), complaint: String::new() }
    }

    fn by_room(&mut self, ui: &mut Ui, session: &Session) {
        let (rooms, units) = (&session.project().shared().rooms, session.units);
        Grid::new("rooms").striped(true).show(ui, |ui| {
            ui.weak("Room");
            SIDES.into_iter().for_each(|(_, title)| _ = ui.weak(units.heading(title, Measure::Flow)));
            ui.end_row();
            for (id, typed) in &mut self.rooms {
                ui.label(abridged(&rooms[*id].name));
                for (text, (side, title)) in typed.iter_mut().zip(SIDES) {
                    let Some(text) = text else {
                        ui.label("");
                        continue;
                    };
                    let present = session
                        .project()
                        .shared()
                        .case
                        .room_flow(*id, side)
                        .map(|flow| units.typed(flow))
                        .unwrap_or_default();
                    ui.add(TextEdit::singleline(text).hint_text(present).desired_width(90.0))
                        .accessible_name(format!("{title} of {}", rooms[*id].name));
                }
                ui.end_row();
            }
        });
    }

    fn edit(&self, session: &Session) -> Result<Edit, String> {
        let for_each = read(&self.for_each, session.units)?;
        let mut by_room: Vec<(RoomId, Direction, Flow)> = Vec::new();
        for (room, typed) in &self.rooms {
            for (text, (side, _)) in typed.iter().zip(SIDES) {
                let named = |cause: String| format!("{}: {cause}", session.project().shared().rooms[*room].name);
                by_room.extend(
                    read(text.as_deref().unwrap_or_default(), session.units)
                        .map_err(named)?
                        .map(|flow| (*room, side, flow)),
                );
            }
        }
        if for_each.is_none() && by_room.is_empty() {
            return Err("type a flow first".to_owned());
        }
        Ok(Edit::project(move |project, _| {
            by_room.into_iter().for_each(|(room, side, flow)| project.set_room_flow(room, side, Some(flow)));
            for_each.into_iter().for_each(|flow| project.give_default_flow(flow));
        }))
    }

    pub fn show(&mut self, ui: &mut Ui, session: &Session) -> Outcome {
        ui.label(match self.wanting {
            0 => "Every terminal has its design flow. A room's flow or a table replaces it.".to_owned(),
            count => format!(
                "Nothing can be calculated without them, and they are missing for {}.",
                count_of(count, "terminal")
            ),
        });
        ui.add_space(6.0);
        if self.wanting > 0 {
            ui.horizontal(|ui| {
                let label = ui.label("Each terminal gets");
                let field = ui.add(TextEdit::singleline(&mut self.for_each).desired_width(90.0)).labelled_by(label.id);
                ui.label(session.units.unit(Measure::Flow).symbol());
                if ui.memory(|memory| memory.focused().is_none()) {
                    field.request_focus();
                }
            });
        }
        if !self.rooms.is_empty() {
            ui.add_space(6.0);
            let lead = if self.wanting > 0 { "Or by room, in place of that figure." } else { "By room." };
            ui.label(format!("{lead} A room's terminals share its flow."));
            ScrollArea::vertical()
                .max_height(260.0)
                .auto_shrink([false, true])
                .show(ui, |ui| self.by_room(ui, session));
        }
        if !self.complaint.is_empty() {
            ui.colored_label(ui.visuals().warn_fg_color, &self.complaint);
        }
        ui.add_space(8.0);
        let buttons = |ui: &mut Ui| {
            if ui.add(primary("Set the flows")).clicked() || ui.input(|input| input.key_pressed(Key::Enter)) {
                match self.edit(session) {
                    Ok(edit) => return Outcome::Answered(Reply::Edit(edit)),
                    Err(cause) => self.complaint = format!("Not set: {cause}."),
                }
            }
            if ui.button("Read them from a table…").clicked() {
                return Outcome::Answered(Reply::Pick(Purpose::OpenTable(Wanted::DesignFlows)));
            }
            if ui.button("Later").clicked() { Outcome::Close } else { Outcome::Stay }
        };
        ui.horizontal_wrapped(buttons).inner
    }
}
