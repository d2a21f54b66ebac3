//! The tables of the cases, of the ways to control a fan, and of the air handlers.

use std::collections::HashMap;

use airsplit_engine::study::air_handler::{HandlerDuty, HandlerSide};
use airsplit_engine::study::cases::{CaseResults, CaseRow, ControlOption, ControlStrategy};
use airsplit_engine::study::compare::{Comparison, Variant};
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{Project, SectionId, System, SystemId};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Fraction, Measure, UnitSystem};
use strum::IntoEnumIterator;

use super::columns::{DESIGN, DEVIATION, FLOW, OUTLET, SFP, SFP_CLASS, SYSTEM, name_cell, sfp_class_cell};

const CASE: Column = Column::text("case", "Case");
const POWER: Column = Column::number("power", "Power", Measure::Power);
const YEARLY: Column = Column::number("yearly", "A year", Measure::Energy);

fn case_cell(project: &Project, case: usize) -> Cell {
    Cell::text(&project.shared().case_at(case).name)
}

/// A row for each case and system, with every column that a script may rely on.
pub fn cases<'a>(project: &'a Project, results: &'a CaseResults, units: UnitSystem) -> Table<'a> {
    let columns = vec![
        CASE,
        SYSTEM,
        FLOW,
        Column::number("total", "Total pressure", Measure::Pressure),
        POWER,
        Column::number("worst_deviation", "Worst outlet", Measure::Fraction),
        YEARLY,
        Column::number("running", "Hours", Measure::Duration),
        Column::number("speed", "Speed", Measure::Fraction),
        Column::number("least_velocity", "Slowest air", Measure::Velocity),
        Column::text("noise", "Noise"),
        Column::text("verdict", "Verdict"),
    ];
    Table::new("Cases", columns, results.rows.iter().collect(), move |row: &CaseRow| {
        let figures = row.figures.as_ref().ok();
        let judged = figures
            .filter(|figures| figures.verdict.outlets > 0 && (figures.verdict.outside == 0 || !figures.wants_no_air()));
        let carries_dust = project.shared().sizing.least_velocity.is_some();
        vec![
            case_cell(project, row.case),
            Cell::Text(project.label(row.system)),
            figures.map(|figures| figures.flow).into(),
            figures.map(|figures| figures.total_pressure).into(),
            figures.map(|figures| figures.power).into(),
            judged.map(|figures| Fraction(figures.verdict.worst_error.0.abs())).into(),
            figures.map(|figures| figures.yearly).into(),
            project.shared().case_at(row.case).running_per_year.into(),
            figures.and_then(|figures| figures.speed).into(),
            figures.and_then(|figures| figures.slowest).filter(|_| carries_dust).map(|duct| duct.velocity).into(),
            figures.and_then(|figures| figures.loudest.as_ref()).map_or(Cell::Empty, noise_cell),
            Cell::Text(row.verdict_text(project, units)),
        ]
    })
}

/// The same table for a person, with the verdict first and without what does not apply.
pub fn cases_in_brief<'a>(project: &'a Project, results: &'a CaseResults, units: UnitSystem) -> Table<'a> {
    let order = [
        "case",
        "system",
        "verdict",
        "flow",
        "total",
        "speed",
        "worst_deviation",
        "least_velocity",
        "power",
        "running",
        "yearly",
        "noise",
    ];
    let shown = order.into_iter().filter(|&key| key != "system" || project.has_several_systems());
    cases(project, results, units).with_columns(shown).without_empty_columns()
}

fn noise_cell((place, excess): &(String, f64)) -> Cell {
    Cell::Text(if *excess >= 0.5 { format!("{excess:.0} dB over in {place}") } else { "within limits".to_owned() })
}

/// Each outlet's flow in each case.
pub fn outlets_by_case<'a>(project: &'a Project, results: &'a CaseResults, id: SystemId) -> Table<'a> {
    let system = &project[id];
    let order: HashMap<SectionId, usize> = system.network.walk_outlets().into_iter().zip(0..).collect();
    let mut rows = Vec::new();
    for (case, figures) in results.of_system(id) {
        rows.extend(figures.outlets.iter().map(|&(outlet, flows)| (outlet, case, flows)));
    }
    rows.sort_by_key(|(outlet, ..)| order.get(outlet).copied());
    rows.retain(|(_, _, [design, flow])| design.0 != 0.0 || flow.0 != 0.0);
    let columns = vec![OUTLET, CASE, DESIGN, FLOW, DEVIATION];
    Table::new(
        "Outlets in each case",
        columns,
        rows,
        move |(outlet, case, [design, flow]): (SectionId, usize, [Flow; 2])| {
            vec![
                name_cell(system, outlet),
                case_cell(project, case),
                design.into(),
                flow.into(),
                Fraction(flow / design - 1.0).into(),
            ]
        },
    )
}

pub fn fan_controls<'a>(system: &'a System, options: &[ControlOption]) -> Table<'a> {
    let columns = vec![
        Column::text("control", "Fan control"),
        Column::text("id", "Sensor at the end of"),
        Column::number("setpoint", "Set point", Measure::Pressure),
        YEARLY,
        Column::number("saving", "Saves", Measure::Fraction),
        Column::text("remark", "Remark"),
    ];
    let table = Table::new("Ways to control the fan", columns, options.to_vec(), move |option: ControlOption| {
        let (name, sensor) = match option.strategy {
            ControlStrategy::Fixed => ("Lowest fixed setting that serves", None),
            ControlStrategy::OwnSensor(place, set_point) => ("Your sensor", Some((place, set_point))),
            ControlStrategy::BestSensor(place, set_point) => ("Sensor at the best place", Some((place, set_point))),
            ControlStrategy::Reset => ("Pressure reset", None),
        };
        let remark = match option.yearly {
            None => "it fails in a case",
            Some(_) if !option.serves_every_box => "a box gets too little",
            Some(_) => "",
        };
        vec![
            Cell::text(name),
            sensor.map_or(Cell::Empty, |(place, _)| name_cell(system, place)),
            sensor.map(|(_, set_point)| set_point).into(),
            option.yearly.into(),
            option.saving.into(),
            Cell::text(remark),
        ]
    });
    table.without_empty_columns()
}

/// Each variant's worst outlet in each case, with its settings left as they are. None if there is only one case.
pub fn compared_cases<'a>(system: &'a System, comparison: &Comparison) -> Option<Table<'a>> {
    if comparison.by_case.is_empty() {
        return None;
    }
    let mut columns = vec![CASE];
    columns.extend(Variant::iter().map(|variant| Column::number(variant.key(), variant.name(), Measure::Fraction)));
    let cells = |(case, worst): (usize, [Option<Fraction>; 3])| {
        std::iter::once(Cell::text(&system.shared.case_at(case).name)).chain(worst.map(Cell::from)).collect()
    };
    Some(Table::new("Worst outlet in each case, with the same settings", columns, comparison.by_case.clone(), cells))
}

/// A row for each side of each air handler. The specific fan power is that of the whole unit.
pub fn air_handlers(handlers: &[HandlerDuty]) -> Table<'_> {
    let columns = vec![
        Column::text("air_handler", "Air handler"),
        Column::text("side", "Side"),
        FLOW,
        Column::number("external", "External", Measure::Pressure),
        Column::number("internal", "Internal", Measure::Pressure),
        POWER,
        Column { title: "Unit's SFP", ..SFP },
        SFP_CLASS,
        Column::text("remark", "Remark"),
    ];
    let rows = handlers.iter().flat_map(|handler| handler.sides.iter().map(move |side| (handler, side))).collect();
    let table = Table::new("Air handlers", columns, rows, |(handler, side): (&HandlerDuty, &HandlerSide)| {
        vec![
            Cell::text(&handler.name),
            Cell::text(if side.direction == Direction::Supply { "supply" } else { "extract" }),
            side.fan.flow.into(),
            side.external().into(),
            if side.internal.0 == 0.0 { Cell::Empty } else { side.internal.into() },
            side.fan.power().into(),
            handler.specific_power().into(),
            sfp_class_cell(handler.specific_power()),
            Cell::text(if side.lacks_internal_power { "power leaves out the unit's own losses" } else { "" }),
        ]
    });
    table.without_empty_columns()
}
