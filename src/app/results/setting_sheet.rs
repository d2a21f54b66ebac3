//! The Setting sheet tab: the setting of each control, rounded to the steps that a fitter can set.

use airsplit_engine::study::sheet::SettingSheet;
use airsplit_model::units::UnitSystem;
use airsplit_report::tables;
use eframe::egui::{Button, Label, Ui};

use super::{areas, table_view};
use crate::app::commands::action::Actions;
use crate::app::commands::command::{Command, Export};
use crate::app::state::session::Session;
use crate::app::state::study::CachedStudy;
use crate::app::widgets::form::Form;

#[derive(Default)]
pub struct SettingSheetTab {
    /// The sheet's sentence is kept with it, because naming a remedy takes several trial balances.
    study: CachedStudy<(u64, UnitSystem), (SettingSheet, String)>,
}

impl SettingSheetTab {
    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        let [left, right] = areas::columns(ui, [1.0, 2.5]);
        let sheet = areas::confined(ui, right, "sheet", |ui| self.show_sheet(ui, session, actions));
        areas::scrolled(ui, left, "steps", |ui| show_steps_and_buttons(ui, session, actions, sheet));
    }

    /// Returns the sheet, if it is ready and has any controls on it.
    fn show_sheet(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) -> Option<&SettingSheet> {
        let units = session.units;
        let (sheet, sentence) =
            self.study.result_or_show_status(ui, session, (session.revision(), units), move |system, _| {
                let sheet = SettingSheet::of(system)?;
                let sentence = sheet.sentence(system, units);
                Ok((sheet, sentence))
            })?;
        if sheet.controls.is_empty() {
            ui.weak("There is no separator or damper to set. Press Balance to fit them.");
            return None;
        }

        ui.add(Label::new(sentence).wrap());
        let mut table = tables::setting_sheet(session.system(), sheet);
        if session.system().has_only_rings() {
            table = table.without_empty_columns();
        }
        actions.select(table_view::show_sections(ui, &table, session));
        Some(sheet)
    }
}

fn show_steps_and_buttons(ui: &mut Ui, session: &Session, actions: &mut Actions, sheet: Option<&SettingSheet>) {
    let shared = &session.system().shared;
    let mut form = Form::new(ui, session.units);

    // A new step makes the sheet out of date. The buttons are left out of that frame, so that they cannot use it.
    if let Some(step) = form.quantity("Plate step", shared.gate_step) {
        actions.edit_shared(move |shared| shared.gate_step = step);
        return;
    }
    if let Some(step) = form.quantity("Blade step", shared.damper_step) {
        actions.edit_shared(move |shared| shared.damper_step = step);
        return;
    }

    let Some(sheet) = sheet else { return };
    if ui.button("Use the rounded settings").clicked() {
        let sheet = sheet.clone();
        actions.edit(move |system| sheet.apply(system));
    }
    actions.run(Command::Export(Export::SettingSheet).button(ui, session, Button::new("Export the sheet…")));
}
