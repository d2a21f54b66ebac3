//! A room or a level, and the level that the selected ducts are on.

use airsplit_engine::study::rooms::RoomAir;
use airsplit_model::network::{End, LevelId, RoomId, Shared};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Measure, count_of, fixed};

use super::underlay;
use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::edits::edit::Edit;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;
use crate::app::widgets::sound_fields;

const NO_LEVEL: &str = "None";

/// Shown only in a project that has levels. `current` is None where it is mixed.
fn choose_level(form: &mut Form<'_>, shared: &Shared, current: Option<Option<LevelId>>) -> Option<Option<LevelId>> {
    if shared.levels.is_empty() {
        return None;
    }
    let mut options = vec![(None, NO_LEVEL)];
    options.extend(shared.levels.iter().map(|(id, level)| (Some(id), level.name.as_str())));
    let shown = current.map_or("mixed", |level| level.map_or(NO_LEVEL, |id| &shared.levels[id].name));
    form.choice("On level", shown, &options)
}

/// A duct goes by its far end, so that one from another level is a riser.
pub fn duct_level(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let (network, ids) = (&session.system().network, session.selection().to_vec());
    if network.is_on_plan() {
        return;
    }
    let mut levels = ids.iter().map(|&id| network.node(id, End::Far).level);
    let current = levels.next().filter(|first| levels.all(|level| level == *first));
    let Some(level) = choose_level(form, session.project().shared(), current) else { return };
    actions.edit(move |system| {
        for id in ids {
            system.network.node_mut(id, End::Far).level = level;
            if system.network.parent(id).is_none() {
                system.network.node_mut(id, End::Near).level = level;
            }
        }
    });
}

fn air(form: &mut Form<'_>, session: &Session, actions: &mut Actions, air: &RoomAir) {
    let (id, units) = (air.room, form.units);
    for (direction, name, stream) in
        [(Direction::Supply, "Supply", air.supply), (Direction::Exhaust, "Extract", air.extract)]
    {
        form.heading(name);
        let wanted = session.project().shared().case.room_flow(id, direction);
        if let Some(flow) = form.optional(&format!("{name} flow"), wanted, &units.number(stream.design())) {
            actions.apply(Edit::project(move |project, _| project.set_room_flow(id, direction, flow)));
        }
        form.remark(&match (stream.terminals, wanted) {
            (0, _) => "No terminal yet. Select open ends, and choose this room for them.".to_owned(),
            (count, Some(_)) => format!("For {}.", count_of(count, "terminal")),
            (count, None) => format!("The sum of {}. Type a flow for them to share.", count_of(count, "terminal")),
        });
        if let Some(actual) = stream.actual.filter(|_| stream.terminals > 0) {
            form.result("Actual", actual);
        }
    }
    air.notes(session.project(), units).iter().for_each(|note| form.caution(&note.text));
}

pub fn room(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: RoomId) {
    let shared = session.project().shared();
    if let Some(name) = form.text("Room's name", &shared.rooms[id].name) {
        actions.edit_shared(move |shared| shared.rooms[id].name = name.trim().to_owned());
    }
    if let Some(level) = choose_level(form, shared, Some(shared.rooms[id].level)) {
        actions.edit_shared(move |shared| shared.rooms[id].level = level);
    }
    if !shared.rooms[id].outline.is_empty() {
        let (area, unit) = (shared.rooms[id].floor_area(), form.units.unit(Measure::Length));
        form.row("Floor area", |ui| {
            ui.strong(format!("{} {}²", fixed(unit.express(unit.express(area)), 1), unit.symbol()))
        });
    }
    if let Some(found) = session.rooms().iter().find(|air| air.room == id) {
        air(form, session, actions, found);
    }
    form.heading("Noise");
    sound_fields::room(form, session, actions, id);
    form.ui.add_space(8.0);
    if form.ui.button("Remove this room").clicked() {
        actions.apply(Edit::project(move |project, _| project.remove_room(id)));
    }
}

fn copying(form: &mut Form<'_>, session: &Session, actions: &mut Actions, from: LevelId) {
    let (project, shared) = (session.project(), session.project().shared());
    if !project.has_ducts_on(from) {
        return;
    }
    form.heading("Copy this floor");
    let free = shared.levels_upward().into_iter().rev().filter(|&level| !project.has_ducts_on(level));
    let mut options: Vec<_> = free.map(|level| (Some(level), shared.levels[level].name.as_str())).collect();
    options.insert(0, (None, "The next free one above"));
    if let Some(level) = form.choice("To level", "Choose…", &options) {
        actions.push(level.map_or(Action::Run(Command::CopyFloor), Action::CopyFloorTo));
    }
    form.remark("Its ducts, terminals and rooms are repeated, and a riser feeds them.");
}

pub fn level(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: LevelId) {
    let level = &session.project().shared().levels[id];
    if let Some(name) = form.text("Level's name", &level.name) {
        actions.edit_shared(move |shared| shared.levels[id].name = name.trim().to_owned());
    }
    if let Some(height) = form.quantity("Floor's height", level.height) {
        actions.edit_shared(move |shared| shared.levels[id].height = height);
    }
    if session.level() == Some(id) {
        underlay::show(form, session, actions, id);
        copying(form, session, actions, id);
    } else {
        form.remark("To put a room or ducts on this level, select them and choose it under On level.");
    }
    form.ui.add_space(8.0);
    if form.ui.button("Remove this level").clicked() {
        actions.apply(Edit::of_project(move |project, _| project.remove_level(id).map(|()| None)));
    }
}
