//! The sheets that go to site.

use airsplit_engine::study::sheet::Sheet;
use airsplit_model::units::Measure;

use crate::grid::Ruling;
use crate::pages::Pages;
use crate::subject::Subject;
use crate::tables;

pub fn settings(pages: &mut Pages, Subject { system, units, .. }: Subject<'_>, sheet: Option<&Sheet>) {
    match sheet {
        Some(sheet) => {
            pages.text(&sheet.sentence(system, units));
            pages.table(&tables::settings(system, sheet).without_empty_columns(), units);
        }
        None if system.controls().is_empty() => pages.text("The system has no separator or damper to set."),
        None => pages.text("The system does not solve with its settings rounded, so there is no sheet."),
    }
}

pub fn commissioning(pages: &mut Pages, Subject { system, solved, units, .. }: Subject<'_>, sheet: Option<&Sheet>) {
    pages.text(&format!(
        "Set the controls and read each terminal. Adjust until each is within ±{} of design, and read it again.",
        units.show_typed(system.shared.tolerance)
    ));
    pages.ruled_table(&tables::commissioning(system, solved, sheet, units), units, Ruling::Form);
    let shared = tables::shared_settings(system, solved, sheet, units);
    if !shared.is_empty() {
        pages.captioned_table(&shared, units);
    }
    pages.keep(70.0);
    pages.blanks(&[&units.heading("Fan flow", Measure::Flow), &units.heading("Pressure", Measure::Pressure), "Speed"]);
    pages.blanks(&["Instrument", "Calibrated on", "Uncertainty"]);
    pages.blanks(&["Measured by", "Date", "Signature"]);
    pages.space();
}
