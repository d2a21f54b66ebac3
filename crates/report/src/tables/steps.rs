//! The steps of a pass on site: which control to turn, where to read, and what to aim for.

use std::collections::HashMap;
use std::rc::Rc;

use airsplit_engine::study::pass::{Aim, Pass, Step};
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{Project, SectionId, Source, System, SystemId};
use airsplit_model::units::{Measure, UnitSystem};

use super::columns::{DESIGN, PlaceColumns, name_cell};

const STEP: Column = Column::number("step", "Step", Measure::Count);
const AIM: Column = Column::number("aim", "Aim", Measure::Flow);
const AIM_LOWEST: Column = Column::number("aim_lowest", "From", Measure::Flow);
const AIM_HIGHEST: Column = Column::number("aim_highest", "To", Measure::Flow);

type StepCell = fn(&System, Step) -> Cell;

/// A row of the table of steps.
#[derive(Clone, Copy)]
enum StepRow {
    Fans(Aim),
    Control(Step),
}

/// The check of the fans is step 0.
pub fn steps<'a>(system: &'a System, pass: &'a Pass, units: UnitSystem) -> Table<'a> {
    let check = pass.fans.and_then(|fans| fans.check).map(StepRow::Fans);
    let rows: Vec<StepRow> = check.into_iter().chain(pass.steps.iter().copied().map(StepRow::Control)).collect();
    let places = PlaceColumns::of(system, &pass.steps.iter().map(|step| step.aim.read_at).collect::<Vec<_>>());

    let mut columns = vec![STEP];
    columns.extend(places.columns());
    columns.extend([Column::text("control", "Turn"), Column::text("read_at", "Read")]);
    columns.extend([AIM, AIM_LOWEST, AIM_HIGHEST, DESIGN, Column::text("setting", "Expect about")]);

    Table::new("Steps", columns, rows, move |row| {
        let (number, control, aim, hint) = match row {
            StepRow::Fans(aim) => (0, "fan".to_owned(), aim, pass.fan_settings(system, units)),
            StepRow::Control(step) => (step.number, step.control_name(system), step.aim, step.hint(system, units)),
        };
        let mut cells = vec![Cell::Number(number as f64)];
        cells.extend(places.cells(system, aim.read_at));
        let is_own_outlet = matches!(row, StepRow::Control(step) if step.serves_one_outlet(system));
        let place = if is_own_outlet { "its hood".to_owned() } else { aim.place(system) };
        cells.extend([Cell::Text(control), Cell::Text(place)]);
        cells.extend([aim.flow, aim.lowest(), aim.highest(), pass.finished.design(aim.read_at)].map(Cell::from));
        cells.push(Cell::Text(hint));
        cells
    })
}

/// The same, with room to note where each control was left.
pub fn steps_to_fill_in<'a>(system: &'a System, pass: &'a Pass, units: UnitSystem) -> Table<'a> {
    steps(system, pass, units).with_blank_column(Column::text("left_at", "Setting left at"))
}

/// Adds each section's step and aim, and each fan's setting, to the sections of these systems.
pub fn with_aims<'a>(mut table: Table<'a>, project: &'a Project, passes: &[(SystemId, Option<Pass>)]) -> Table<'a> {
    let mut rows: Vec<(&System, SectionId, Option<Step>)> = Vec::new();
    for (id, pass) in passes {
        let steps = pass.iter().flat_map(|pass| &pass.steps);
        let by_section: HashMap<SectionId, Step> = steps.map(|step| (step.section, *step)).collect();
        let system = &project[*id];
        rows.extend(system.network.ids().map(|section| (system, section, by_section.get(&section).copied())));
    }

    let of_step: [(Column, StepCell); 5] = [
        (STEP, |_, step| Cell::Number(step.number as f64)),
        (AIM, |_, step| step.aim.flow.into()),
        (AIM_LOWEST, |_, step| step.aim.lowest().into()),
        (AIM_HIGHEST, |_, step| step.aim.highest().into()),
        (Column::text("read_at", "Read"), |system, step| name_cell(system, step.aim.read_at)),
    ];
    let rows = Rc::new(rows);
    for (column, cell) in of_step {
        let rows = rows.clone();
        table = table.with_column(column, move |row| rows[row].2.map_or(Cell::Empty, |step| cell(rows[row].0, step)));
    }

    for (key, measure) in [("fan_speed", Measure::Fraction), ("fan", Measure::Pressure), ("fan", Measure::Flow)] {
        let rows = rows.clone();
        table = table.with_column(Column::number(key, "Fan", measure), move |row| {
            let (system, section, _) = rows[row];
            fan_setting_cell(system, section, measure)
        });
    }
    table
}

/// The setting of a section's fan, if it has one that is set in this measure.
fn fan_setting_cell(system: &System, section: SectionId, measure: Measure) -> Cell {
    match (system.network.source(section), measure) {
        (Some(Source::Fan(fan)), Measure::Fraction) => fan.speed.into(),
        (Some(Source::Pressure(pressure)), Measure::Pressure) => pressure.into(),
        (Some(Source::Flow(flow)), Measure::Flow) => flow.into(),
        (Some(Source::DesignFlow), Measure::Flow) => system.network.design_flows()[section.index()].into(),
        _ => Cell::Empty,
    }
}
