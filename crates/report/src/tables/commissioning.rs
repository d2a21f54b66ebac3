//! The tables for work on site: each terminal with its setting and its readings, and the corrections fitted to them.

use std::cmp::Reverse;
use std::collections::HashSet;

use airsplit_engine::solver::Solved;
use airsplit_engine::study::sheet::SettingSheet;
use airsplit_engine::study::{latest_reading_passes, shown_sign};
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{Control, ControlKind, LogEntry, SectionId, Setting, System, Visit};
use airsplit_model::units::{Flow, Fraction, Measure, UnitSystem};
use strum::IntoEnumIterator;

use super::columns::{
    DESIGN, LEVEL, MEASURED, PlaceColumns, ROOM, SECTION, level_cell, name_cell, room_cell, size_title,
};

const SETTING: Column = Column::text("setting", "Setting");
const PREDICTED: Column = Column::number("predicted", "Predicted", Measure::Flow);

/// The commissioning sheet, by level, room and name, with any traverses last. Its settings and predicted flows are
/// those of the setting sheet, if there is one.
///
/// A reading counts as the first reading until a balance has been made from readings, and after that as the final one.
pub fn commissioning<'a>(
    system: &'a System,
    solved: &'a Solved,
    setting_sheet: Option<&'a SettingSheet>,
    units: UnitSystem,
) -> Table<'a> {
    let network = &system.network;
    let setting_sheet = setting_sheet.filter(|_| is_still_to_be_set(system));
    let predicted = setting_sheet.map_or(solved, |sheet| &sheet.solved);
    let ducts = listed_ducts(system);
    let is_later_round = ducts.iter().any(|&id| network[id].outlet.first_reading.is_some());
    let places = PlaceColumns::of(system, &ducts);

    // The level and the size come last, so that the other columns keep the places that scripts know.
    let mut columns = if places.has_rooms { vec![ROOM] } else { Vec::new() };
    columns.extend([
        Column::text("id", "Terminal"),
        DESIGN,
        SETTING,
        PREDICTED,
        Column::number("first", "First reading", Measure::Flow),
        Column::share("first_of_design", "Of design", ["first", DESIGN.key]),
        Column::number("final", "Final reading", Measure::Flow),
        Column::share("final_of_design", "Of design", ["final", DESIGN.key]),
        Column::text("size", size_title(units)),
    ]);
    if places.has_levels {
        columns.push(LEVEL);
    }

    Table::new("Commissioning", columns, ducts, move |id| {
        let outlet = network[id].outlet;
        let is_traverse = network.open_end(id).is_none();
        let design = if is_traverse { Some(solved.design(id)) } else { network.operation(id).design };
        let first_reading = if is_later_round { outlet.first_reading } else { outlet.measured };
        let final_reading = if is_later_round { outlet.measured } else { None };
        let setting =
            if is_traverse { "traverse".to_owned() } else { terminal_settings(system, setting_sheet, id, units) };

        let mut row = if places.has_rooms { vec![room_cell(system, id)] } else { Vec::new() };
        row.extend([
            name_cell(system, id),
            design.into(),
            Cell::text(&setting),
            predicted.flow(id).into(),
            first_reading.into(),
            share_of_design(first_reading, design).into(),
            final_reading.into(),
            share_of_design(final_reading, design).into(),
            Cell::Text(network[id].shape.label(units)),
        ]);
        if places.has_levels {
            row.push(level_cell(&system.shared, system.level_of(id)));
        }
        row
    })
}

fn listed_ducts(system: &System) -> Vec<SectionId> {
    let network = &system.network;
    let mut ducts = system.served_ends();
    system.sort_by_place(&mut ducts);
    let was_traversed =
        |&id: &SectionId| network.open_end(id).is_none() && network[id].outlet.latest_reading().is_some();
    ducts.extend(network.ids().filter(was_traversed));
    ducts
}

/// Adds a remark to each row of the commissioning sheet: that its reading fails, or what was read before the settings
/// last changed. A workbook goes without, since the remark would not follow what is typed.
pub fn with_remarks<'a>(sheet: Table<'a>, system: &'a System, units: UnitSystem) -> Table<'a> {
    let network = &system.network;
    let remark = |id: SectionId| {
        let outlet = network[id].outlet;
        match (outlet.measured, outlet.last_reading) {
            (Some(_), _) if latest_reading_passes(system, id) == Some(false) => Cell::text("FAILS"),
            (None, Some(last)) => Cell::Text(format!("last read {}", units.show(last))),
            _ => Cell::Empty,
        }
    };
    let remarks: Vec<Cell> = listed_ducts(system).into_iter().map(remark).collect();
    if remarks.iter().all(|remark| *remark == Cell::Empty) {
        return sheet;
    }
    sheet.with_column(Column::text("remark", "Remark"), move |row| remarks[row].clone())
}

/// Every reading in the log, with the latest round first.
pub fn site_log(system: &System, units: UnitSystem) -> Table<'_> {
    let network = &system.network;
    let mut entries = Vec::new();
    for id in network.ids() {
        let shown = network[id]
            .log
            .iter()
            .filter(|entry| entry.reading.is_some() || entry.fan_pressure.is_some() || entry.visit != Visit::Reading);
        entries.extend(shown.map(|entry| (id, entry)));
    }
    entries.sort_by_key(|(_, entry)| Reverse(entry.round));

    let round = Column::number("round", "Round", Measure::Count);
    let columns = vec![
        round,
        SECTION,
        Column::text("visit", "Visit"),
        MEASURED,
        SETTING,
        Column::number("fan", "Fan pressure", Measure::Pressure),
    ];
    Table::new("Log", columns, entries, move |(id, entry): (SectionId, &LogEntry)| {
        let settings =
            entry.settings.gate.map(Setting::Gate).into_iter().chain(entry.settings.blade.map(Setting::Blade));
        let settings: Vec<String> = settings.map(|setting| system.setting_on_site(id, setting, units)).collect();
        vec![
            Cell::Number(entry.round.into()),
            name_cell(system, id),
            Cell::text(entry.visit.name()),
            entry.reading.into(),
            Cell::text(&settings.join(", ")),
            entry.fan_pressure.into(),
        ]
    })
}

/// The controls that have no row on the commissioning sheet, because they serve several terminals.
pub fn shared_controls<'a>(
    system: &'a System,
    solved: &'a Solved,
    setting_sheet: Option<&'a SettingSheet>,
    units: UnitSystem,
) -> Table<'a> {
    let setting_sheet = setting_sheet.filter(|_| is_still_to_be_set(system));
    let predicted = setting_sheet.map_or(solved, |sheet| &sheet.solved);
    let serves_one_terminal: HashSet<SectionId> =
        system.served_ends().into_iter().flat_map(|terminal| system.run_out(terminal)).collect();

    let mut sections = system.network.walk();
    sections.retain(|&id| {
        !serves_one_terminal.contains(&id) && !section_settings(system, setting_sheet, id, units).is_empty()
    });

    Table::new("Controls that serve several terminals", vec![SECTION, SETTING, PREDICTED], sections, move |id| {
        vec![
            name_cell(system, id),
            Cell::Text(section_settings(system, setting_sheet, id, units).join(", ")),
            (predicted.flow(id) * shown_sign(system, predicted, id)).into(),
        ]
    })
}

/// The loss coefficients that were added to each section so that the model gives the measured flows.
pub fn corrections(system: &System) -> Table<'_> {
    let network = &system.network;
    let columns = vec![SECTION, DESIGN, MEASURED, Column::number("site_zeta", "Correction ζ", Measure::Ratio)];
    Table::new("Site corrections", columns, network.walk(), |id| {
        let is_outlet = network.is_outlet(id);
        vec![
            name_cell(system, id),
            if is_outlet { network.operation(id).design.into() } else { Cell::Empty },
            if is_outlet { network[id].outlet.measured.into() } else { Cell::Empty },
            network[id].correction.into(),
        ]
    })
}

fn share_of_design(reading: Option<Flow>, design: Option<Flow>) -> Option<Fraction> {
    Some(Fraction(reading? / design?))
}

/// The settings of all controls that serve only this terminal. A control in another duct names that duct.
fn terminal_settings(
    system: &System,
    setting_sheet: Option<&SettingSheet>,
    terminal: SectionId,
    units: UnitSystem,
) -> String {
    let mut settings = Vec::new();
    for section in system.run_out(terminal) {
        for setting in section_settings(system, setting_sheet, section, units) {
            if section == terminal {
                settings.push(setting);
            } else {
                settings.push(format!("{setting} in {}", system.network[section].name));
            }
        }
    }
    settings.join(", ")
}

/// A text such as "blade 25°" for each control in one section.
fn section_settings(
    system: &System,
    setting_sheet: Option<&SettingSheet>,
    section: SectionId,
    units: UnitSystem,
) -> Vec<String> {
    let mut settings = Vec::new();
    for kind in ControlKind::iter() {
        let control = Control { section, kind };
        let Some(exact) = system.setting(control) else {
            continue;
        };
        let text = match setting_sheet.and_then(|sheet| sheet.setting(control)) {
            Some(rounded) => system.setting_on_site(section, rounded, units),
            None if is_only_calculated(system, control) => {
                format!("{} (calculated)", system.setting_on_site(section, exact, units))
            }
            None => system.setting_on_site(section, exact, units),
        };
        settings.push(text);
    }
    if let Some(regulator) = system.network[section].regulator() {
        settings.push(format!("regulator {}", units.show_typed(regulator.flow)));
    }
    settings
}

/// Whether a control in a record may have been turned to an aim, with no note of where it ended.
fn is_only_calculated(system: &System, control: Control) -> bool {
    let section = &system.network[control.section];
    let was_seen =
        |entry: &LogEntry| entry.visit == Visit::Set && entry.settings.of(control.kind) == system.setting(control);
    let has_moved = section.settings_in(1).of(control.kind) != system.setting(control);
    !section.log.is_empty() && has_moved && !section.log.iter().any(was_seen)
}

/// Until then the settings are rounded. A record has those with which its readings were taken.
fn is_still_to_be_set(system: &System) -> bool {
    !system.has_readings() && system.step_rounds().is_empty()
}
