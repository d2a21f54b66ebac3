//! The sheet that goes to site: each terminal with its setting, and its readings against design.

use std::collections::HashSet;

use airsplit_engine::solver::Solved;
use airsplit_engine::study::sheet::Sheet;
use airsplit_engine::study::shown_sign;
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{Control, ControlKind, SectionId, Setting, System};
use airsplit_model::units;
use airsplit_model::units::Measure::{Flow, Fraction};
use airsplit_model::units::Units;
use strum::IntoEnumIterator;

use super::columns::{DESIGN, ROOM, SECTION, name, room};

const SETTING: Column = Column::text("setting", "Setting");
const PREDICTED: Column = Column::number("predicted", "Predicted", Flow);

/// Each names its duct, unless that is the row's `own`.
fn settings(
    system: &System,
    sheet: Option<&Sheet>,
    ducts: impl Iterator<Item = SectionId>,
    own: SectionId,
    units: Units,
) -> String {
    let mut all: Vec<String> = Vec::new();
    for section in ducts {
        let place = if section == own { String::new() } else { format!(" in {}", system.network[section].name) };
        for control in ControlKind::iter().map(|kind| Control { section, kind }) {
            let Some(exact) = system.setting(control) else { continue };
            all.push(match sheet.and_then(|sheet| sheet.setting(control)).unwrap_or(exact) {
                Setting::Gate(gate) => {
                    format!("plate {}{place}", units.show_typed(gate.reach(system.trunk_width(section))))
                }
                Setting::Blade(angle) => format!("blade {}{place}", units.show_typed(angle)),
            });
        }
        all.extend(
            system.network[section].regulator().map(|it| format!("regulator {}{place}", units.show_typed(it.flow))),
        );
    }
    all.join(", ")
}

/// The controls that have no row on the sheet, since they serve several terminals.
pub fn shared_settings<'a>(
    system: &'a System,
    solved: &'a Solved,
    sheet: Option<&'a Sheet>,
    units: Units,
) -> Table<'a> {
    let listed: HashSet<SectionId> = system.served_ends().into_iter().flat_map(|id| system.run_out(id)).collect();
    let of = move |id: SectionId| settings(system, sheet, [id].into_iter(), id, units);
    let ids = system.network.walk().into_iter().filter(|&id| !listed.contains(&id) && !of(id).is_empty()).collect();
    Table::new("Controls that serve several terminals", vec![SECTION, SETTING, PREDICTED], ids, move |id| {
        let predicted = sheet.map_or(solved, |it| &it.solved);
        vec![name(system, id), Cell::Text(of(id)), (predicted.flow(id) * shown_sign(system, predicted, id)).into()]
    })
}

/// With the rounded settings of `sheet`, if there is one. A reading counts as the first until a balance has been made
/// from readings, and after that as the final one.
pub fn commissioning<'a>(system: &'a System, solved: &'a Solved, sheet: Option<&'a Sheet>, units: Units) -> Table<'a> {
    let (network, predicted) = (&system.network, sheet.map_or(solved, |sheet| &sheet.solved));
    let ids = system.served_ends();
    let has_rooms = ids.iter().any(|&id| network[id].room.is_some());
    let is_later_round = ids.iter().any(|&id| network[id].outlet.first_reading.is_some());
    let mut columns: Vec<Column> = has_rooms.then_some(ROOM).into_iter().collect();
    columns.extend([
        Column::text("id", "Terminal"),
        DESIGN,
        SETTING,
        PREDICTED,
        Column::number("first", "First reading", Flow),
        Column::number("first_of_design", "Of design", Fraction),
        Column::number("final", "Final reading", Flow),
        Column::number("final_of_design", "Of design", Fraction),
    ]);
    Table::new("Commissioning", columns, ids, move |id| {
        let outlet = network[id].outlet;
        let mut row: Vec<Cell> = has_rooms.then(|| room(system, id)).into_iter().collect();
        row.extend([
            name(system, id),
            network.operation(id).design.into(),
            Cell::text(&settings(system, sheet, system.run_out(id), id, units)),
            predicted.flow(id).into(),
        ]);
        for reading in if is_later_round { [outlet.first_reading, outlet.measured] } else { [outlet.measured, None] } {
            row.extend([
                reading.into(),
                reading.zip(network.operation(id).design).map(|(it, design)| units::Fraction(it / design)).into(),
            ]);
        }
        row
    })
}
