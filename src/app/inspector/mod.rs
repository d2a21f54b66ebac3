//! The panel that edits the selection, or the system as a whole.

mod controls;
mod fittings;
mod section;
mod system;
mod targets;

use eframe::egui::{ScrollArea, Ui};

use super::action::Actions;
use super::session::Session;
use super::widgets::Form;
use crate::network::SectionId;

#[derive(Default)]
pub struct Inspector {
    /// The selection that the user has turned away from, to see the system.
    set_aside: Option<SectionId>,
}

impl Inspector {
    pub fn show(&mut self, ui: &mut Ui, session: &Session) -> Actions {
        let mut actions = Actions::default();
        let selected: Option<SectionId> = session.selected();
        self.set_aside.take_if(|id| Some(*id) != selected);
        let shown: Option<SectionId> = selected.filter(|_| self.set_aside.is_none());
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            let name: String = if session.selection().len() > 1 {
                format!("{} ducts", session.selection().len())
            } else {
                "Duct".to_owned()
            };
            if ui.selectable_label(shown.is_none(), "System").clicked() {
                self.set_aside = selected;
            }
            let tab = ui.add_enabled(selected.is_some(), eframe::egui::Button::selectable(shown.is_some(), name));
            self.set_aside.take_if(|_| tab.on_disabled_hover_text("Click a duct in the drawing.").clicked());
        });
        ScrollArea::vertical().id_salt(shown.is_some()).auto_shrink(false).show(ui, |ui| {
            ui.push_id(shown, |ui| {
                let mut form: Form<'_> = Form::new(ui, session.units);
                match shown {
                    Some(id) => section::show(&mut form, session, &mut actions, id),
                    None => system::show(&mut form, session, &mut actions),
                }
            });
        });
        actions
    }
}
