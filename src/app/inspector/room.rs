//! A room: its name and level, its supply and extract, and its acoustics.

use airsplit_engine::study::rooms::RoomAir;
use airsplit_model::network::RoomId;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Measure, count_of, fixed};

use super::level;
use crate::app::commands::action::Actions;
use crate::app::edits::edit::Edit;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;
use crate::app::widgets::sound_fields;

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: RoomId) {
    let shared = session.project().shared();
    let room = &shared.rooms[id];

    if let Some(name) = form.text("Room's name", &room.name) {
        actions.edit_shared(move |shared| shared.rooms[id].name = name.trim().to_owned());
    }
    if let Some(level) = level::choose_level(form, shared, level::level_name(shared, room.level)) {
        actions.edit_shared(move |shared| shared.rooms[id].level = level);
    }
    if !room.outline.is_empty() {
        // An area is converted as a length is, twice over.
        let unit = form.units.unit(Measure::Length);
        let area = unit.express(unit.express(room.floor_area()));
        form.row("Floor area", |ui| ui.strong(format!("{} {}²", fixed(area, 1), unit.symbol())));
    }

    if let Some(air) = session.rooms().iter().find(|air| air.room == id) {
        show_flow(form, session, actions, air, Direction::Supply);
        show_flow(form, session, actions, air, Direction::Exhaust);
        for note in air.notes(session.project(), form.units) {
            form.caution(&note.text);
        }
    }

    form.heading("Noise");
    sound_fields::room(form, session, actions, id);

    form.ui.add_space(8.0);
    if form.ui.button("Remove this room").clicked() {
        actions.apply(Edit::project(move |project, _| project.remove_room(id)));
    }
}

/// The room's supply or extract: the flow that is wanted, and the flow that the room gets.
fn show_flow(form: &mut Form<'_>, session: &Session, actions: &mut Actions, air: &RoomAir, direction: Direction) {
    let room = air.room;
    let (name, stream) = match direction {
        Direction::Supply => ("Supply", air.supply),
        Direction::Exhaust => ("Extract", air.extract),
    };
    form.heading(name);

    let wanted = session.project().shared().case.room_flow(room, direction);
    let sum_of_terminals = form.units.number(stream.design());
    if let Some(flow) = form.optional(&format!("{name} flow"), wanted, &sum_of_terminals) {
        actions.apply(Edit::project(move |project, _| project.set_room_flow(room, direction, flow)));
    }

    if stream.terminals == 0 {
        form.remark("No terminal yet. Select open ends, and choose this room for them.");
        return;
    }
    let terminals = count_of(stream.terminals, "terminal");
    if wanted.is_some() {
        form.remark(&format!("For {terminals}."));
    } else {
        form.remark(&format!("The sum of {terminals}. Type a flow for them to share."));
    }
    if let Some(actual) = stream.actual {
        form.result("Actual", actual);
    }
}
