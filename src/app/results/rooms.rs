//! What each room gets and gives, from all systems together.

use airsplit_report::tables;
use eframe::egui::Ui;

use super::table;
use crate::app::commands::action::{Action, Actions};
use crate::app::edits::edit::Subject;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

/// The Notes tab has them all.
const NOTES_SHOWN: usize = 2;

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let (rooms, air) = (&session.project().shared().rooms, session.rooms());
    if air.is_empty() {
        ui.weak("There are no rooms yet. Select outlets, and choose a room for them in the inspector.");
        return;
    }
    let mut form = Form::new(ui, session.units);
    session.room_notes.iter().take(NOTES_SHOWN).for_each(|note| form.caution(&note.text));
    if air.iter().any(|room| room.difference().is_none()) {
        form.remark("An actual flow is blank where its system has no result.");
    }
    let marked = if let Some(Subject::Room(id)) = session.place() { Some(rooms[id].name.as_str()) } else { None };
    let clicked = table::table(ui, &tables::rooms(session.project(), &air), session, marked);
    if let Some(room) = clicked.and_then(|name| rooms.find(|room| room.name == name)) {
        actions.push(Action::TurnTo(Subject::Room(room)));
    }
}
