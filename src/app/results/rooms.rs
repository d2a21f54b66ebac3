//! The Rooms tab: the air that each room gets and gives, from all systems together.

use airsplit_report::tables;
use eframe::egui::Ui;

use super::table_view;
use crate::app::commands::action::{Action, Actions};
use crate::app::edits::edit::ProjectItem;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

/// The Notes tab has all the notes.
const MAX_NOTES_SHOWN: usize = 2;

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let room_flows = session.rooms();
    if room_flows.is_empty() {
        ui.weak("There are no rooms yet. Select outlets, and choose a room for them in the inspector.");
        return;
    }

    let mut form = Form::new(ui, session.units);
    for note in session.room_notes.iter().take(MAX_NOTES_SHOWN) {
        form.caution(&note.text);
    }
    if room_flows.iter().any(|room| room.difference().is_none()) {
        form.remark("An actual flow is blank where its system has no result.");
    }

    let rooms = &session.project().shared().rooms;
    let selected_name = match session.selected_room_or_level() {
        Some(ProjectItem::Room(id)) => Some(rooms[id].name.as_str()),
        _ => None,
    };
    let table = tables::rooms(session.project(), &room_flows);
    if let Some(clicked_name) = table_view::show_named_rows(ui, &table, session, selected_name)
        && let Some(room) = rooms.find(|room| room.name == clicked_name)
    {
        actions.push(Action::GoTo(ProjectItem::Room(room)));
    }
}
