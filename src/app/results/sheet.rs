//! The setting sheet.

use airsplit_engine::study::sheet::Sheet;
use airsplit_report::tables;
use eframe::egui::{Button, Label, Ui};

use super::{areas, table};
use crate::app::commands::action::Actions;
use crate::app::commands::command::{Command, Export};
use crate::app::state::job::Study;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions, study: &mut Study<u64, Sheet>) {
    let [left, right] = areas::columns(ui, [1.0, 2.5]);
    let mut shown: Option<&Sheet> = None;
    let clicked = areas::confined(ui, right, "sheet", |ui| {
        let sheet = study.show(ui, session, session.revision(), |system, _| Sheet::of(system))?;
        if sheet.controls.is_empty() {
            ui.weak("There is no separator or damper to set. Press Balance to fit them.");
            return None;
        }
        shown = Some(sheet);
        ui.add(Label::new(sheet.sentence(session.system(), session.units)).wrap());
        table::section_table(ui, &tables::settings(session.system(), sheet), session)
    });
    areas::scrolled(ui, left, "steps", |ui| {
        let mut form = Form::new(ui, session.units);
        if let Some(step) = form.quantity("Plate step", session.system().shared.gate_step) {
            actions.edit_shared(move |shared| shared.gate_step = step);
        } else if let Some(step) = form.quantity("Blade step", session.system().shared.damper_step) {
            actions.edit_shared(move |shared| shared.damper_step = step);
        } else if let Some(sheet) = shown {
            if ui.button("Use the rounded settings").clicked() {
                let sheet = sheet.clone();
                actions.edit(move |system| sheet.apply(system));
            }
            actions.run(Command::Export(Export::Sheet).button(ui, session, Button::new("Export the sheet…")));
        }
    });
    actions.select(clicked);
}
