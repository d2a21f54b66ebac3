//! The panel that edits the selection, or the system as a whole.

mod building;
mod controls;
mod fan;
mod fittings;
mod junction;
mod list;
mod outlet;
mod section;
mod settings;
mod system;
mod targets;
mod underlay;

use eframe::egui::{ScrollArea, Ui};

use crate::app::commands::action::Actions;
use crate::app::edits::edit::Subject;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

#[derive(Default)]
pub struct Inspector {
    /// The selection that the user has turned away from, to see the system.
    set_aside: Option<(Subject, u64)>,
}

impl Inspector {
    pub fn show(&mut self, ui: &mut Ui, session: &Session) -> Actions {
        let mut actions = Actions::default();
        let selected = session.place().or(session.selected().map(Subject::Section));
        let made = selected.map(|subject| (subject, session.selections_made));
        self.set_aside.take_if(|old| Some(*old) != made);
        let shown = selected.filter(|_| self.set_aside.is_none());
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            let name = match (selected, session.selection().len()) {
                (Some(Subject::Room(_)), _) => "Room".to_owned(),
                (Some(Subject::Level(_)), _) => "Level".to_owned(),
                (_, count @ 2..) if crate::app::edits::duct_edits::is_terminals_alone(session) => {
                    format!("{count} terminals")
                }
                (_, count @ 2..) => format!("{count} ducts"),
                _ => "Duct".to_owned(),
            };
            if ui.selectable_label(shown.is_none(), "System").clicked() {
                self.set_aside = made;
            }
            let tab = ui.add_enabled(selected.is_some(), eframe::egui::Button::selectable(shown.is_some(), name));
            self.set_aside.take_if(|_| tab.on_disabled_hover_text("Click a duct in the drawing.").clicked());
        });
        ScrollArea::vertical().id_salt(shown.is_some()).auto_shrink(false).show(ui, |ui| {
            ui.push_id((session.active(), shown), |ui| {
                let mut form = Form::new(ui, session.units);
                match shown {
                    Some(Subject::Section(id)) => section::show(&mut form, session, &mut actions, id),
                    Some(Subject::Room(id)) => building::room(&mut form, session, &mut actions, id),
                    Some(Subject::Level(id)) => building::level(&mut form, session, &mut actions, id),
                    Some(Subject::System(_)) | None => system::show(&mut form, session, &mut actions),
                }
            });
        });
        actions
    }
}
