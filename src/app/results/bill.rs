//! What there is to order.

use airsplit_engine::study::bill;
use airsplit_engine::study::bill::{Grouping, Item};
use airsplit_report::tables;
use eframe::egui::{Button, Label, Ui};

use super::{areas, table};
use crate::app::commands::action::Actions;
use crate::app::commands::command::{Command, Export};
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

#[derive(Default)]
pub struct State {
    grouping: Grouping,
    items: Vec<Item>,
    /// The drawing's revision, and the grouping.
    made_for: Option<(u64, Grouping)>,
}

impl State {
    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        let (project, grouping) = (session.project(), self.grouping);
        if self.made_for.replace((session.drawing_revision(), grouping)) != self.made_for {
            self.items = bill::items(project, &project.system_ids(), grouping, session.units);
        }
        let [left, right] = areas::columns(ui, [1.0, 2.5]);
        areas::confined(ui, right, "bill", |ui| {
            table::table(ui, &tables::bill(project, &self.items, grouping), session, None)
        });
        areas::scrolled(ui, left, "grouping", |ui| {
            ui.add(Label::new(bill::sentence(&self.items, session.units)).wrap());
            ui.checkbox(&mut self.grouping.by_system, "By system");
            ui.checkbox(&mut self.grouping.by_level, "By level");
            actions.run(Command::Export(Export::Parts(grouping)).button(ui, session, Button::new("Export the list…")));
            Form::new(ui, session.units)
                .remark("A tee includes the tapers to its legs. Sheet area is that of the straight walls.");
        });
    }
}
