//! The chapters that go to site: the setting sheet, the steps, and the commissioning sheet.

use airsplit_engine::study::leak_notes;
use airsplit_engine::study::sheet::SettingSheet;

use crate::content::{Report, SolvedSystem};
use crate::pdf::flow::{HeadingRank, PageFlow, TEXT_PAGE};
use crate::pdf::table_layout::Ruling;
use crate::tables;

/// The height of the fan's data and the signatures, which are kept on one page, in points.
const SIGN_OFF_HEIGHT: f64 = 330.0;
/// The keys of the commissioning sheet's columns, in the order of the trade's forms.
const RECORD_COLUMNS: [&str; 12] = [
    "level",
    "room",
    "id",
    "design",
    "size",
    "setting",
    "predicted",
    "first",
    "first_of_design",
    "final",
    "final_of_design",
    "remark",
];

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

/// Each system's steps start on a page of their own, to be taken up the ladder.
pub fn write_steps(pages: &mut PageFlow, report: &Report<'_>) {
    for (subject, pass) in report.systems().zip(report.passes()) {
        let Some(pass) = pass else { continue };
        let SolvedSystem { id, system, units, .. } = subject;
        pages.start_page(TEXT_PAGE);
        if let Some(name) = report.system_name(id) {
            pages.heading(HeadingRank::Subchapter, &name);
        }
        for sentence in pass.sentences(system, units) {
            pages.paragraph(&sentence);
        }
        for note in leak_notes(system, &pass.finished, units).into_iter().chain(pass.shortfalls(system, units)) {
            pages.labelled("Warning", &note.text);
        }
        pages.ruled_table(&tables::steps_to_fill_in(system, &pass, units), units, Ruling::Form);
    }
}

pub fn write_commissioning_sheet(
    pages: &mut PageFlow,
    report: &Report<'_>,
    subject: SolvedSystem<'_>,
    setting_sheet: Option<&SettingSheet>,
) {
    let SolvedSystem { system, solved, units, .. } = subject;
    let tolerance = units.show_typed(system.shared.tolerance);
    if system.has_readings() {
        pages.paragraph(&subject.verdict(setting_sheet).sentence);
    } else if system.last_round() > 0 {
        pages.paragraph(&format!("Read each terminal again. Each must be within ±{tolerance} of design."));
    } else {
        pages.paragraph(&format!(
            "Set the controls and read each terminal. Adjust until each is within ±{tolerance} of design, and read it \
             again."
        ));
    }
    // A record of what was measured needs no prediction.
    let keys = RECORD_COLUMNS.into_iter().filter(|&key| key != "predicted" || !system.has_readings());
    let table = tables::commissioning(system, solved, setting_sheet, units);
    let table = tables::with_remarks(table, system, units).with_columns(keys);
    pages.ruled_table(&table, units, Ruling::Form);

    let shared_controls = tables::shared_controls(system, solved, setting_sheet, units);
    if !shared_controls.is_empty() {
        pages.captioned_table(&shared_controls, units);
    }

    pages.make_room(SIGN_OFF_HEIGHT);
    for table in [tables::fan_data(system, solved, units), tables::sign_off(&system.shared, units)] {
        // They may fall on another page than the system's name.
        pages.heading(HeadingRank::Caption, &report.title_for_system(table.title, subject.id));
        pages.ruled_table(&table, units, Ruling::Form);
    }
    pages.skip(10.0);
}
