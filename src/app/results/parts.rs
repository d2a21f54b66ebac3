//! The Parts tab: the list of ducts and parts to order.

use airsplit_engine::study::bill;
use airsplit_engine::study::bill::{BillItem, Grouping};
use airsplit_report::tables;
use eframe::egui::{Button, Label, Ui};

use super::{areas, table_view};
use crate::app::commands::action::Actions;
use crate::app::commands::command::{Command, Export};
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

#[derive(Default)]
pub struct PartsTab {
    grouping: Grouping,
    items: Vec<BillItem>,
    /// The drawing's revision and the grouping that `items` were listed for.
    listed_for: Option<(u64, Grouping)>,
}

impl PartsTab {
    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        let project = session.project();
        let grouping = self.grouping;

        let key = Some((session.drawing_revision(), grouping));
        if self.listed_for != key {
            self.items = bill::items(project, &project.system_ids(), grouping, session.units);
            self.listed_for = key;
        }

        let [left, right] = areas::columns(ui, [1.0, 2.5]);
        areas::confined(ui, right, "bill", |ui| {
            table_view::show(ui, &tables::bill(project, &self.items, grouping), session);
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
