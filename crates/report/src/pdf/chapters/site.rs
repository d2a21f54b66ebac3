//! The two chapters that go to site: the setting sheet and the commissioning sheet.

use airsplit_engine::study::sheet::SettingSheet;
use airsplit_model::units::Measure;

use crate::content::SolvedSystem;
use crate::pdf::flow::PageFlow;
use crate::pdf::table_layout::Ruling;
use crate::tables;

/// The height of the three lines of fields under a commissioning sheet, which are kept on one page, in points.
const SIGN_OFF_HEIGHT: f64 = 70.0;

pub fn write_setting_sheet(pages: &mut PageFlow, subject: SolvedSystem<'_>, setting_sheet: Option<&SettingSheet>) {
    let SolvedSystem { system, units, .. } = subject;
    match setting_sheet {
        Some(sheet) => {
            pages.paragraph(&sheet.sentence(system, units));
            pages.table(&tables::setting_sheet(system, sheet).without_empty_columns(), units);
        }
        None if system.controls().is_empty() => pages.paragraph("The system has no separator or damper to set."),
        None => pages.paragraph("The system does not solve with its settings rounded, so there is no sheet."),
    }
}

pub fn write_commissioning_sheet(
    pages: &mut PageFlow,
    subject: SolvedSystem<'_>,
    setting_sheet: Option<&SettingSheet>,
) {
    let SolvedSystem { system, solved, units, .. } = subject;
    pages.paragraph(&format!(
        "Set the controls and read each terminal. Adjust until each is within ±{} of design, and read it again.",
        units.show_typed(system.shared.tolerance)
    ));
    pages.ruled_table(&tables::commissioning(system, solved, setting_sheet, units), units, Ruling::Form);

    let shared_controls = tables::shared_controls(system, solved, setting_sheet, units);
    if !shared_controls.is_empty() {
        pages.captioned_table(&shared_controls, units);
    }

    let fan_flow = units.heading("Fan flow", Measure::Flow);
    let fan_pressure = units.heading("Pressure", Measure::Pressure);
    pages.make_room(SIGN_OFF_HEIGHT);
    pages.form_fields(&[&fan_flow, &fan_pressure, "Speed"]);
    pages.form_fields(&["Instrument", "Calibrated on", "Uncertainty"]);
    pages.form_fields(&["Measured by", "Date", "Signature"]);
    pages.skip(10.0);
}
