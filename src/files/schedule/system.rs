//! The columns that describe the system as a whole: its direction, its source, its air and its separator law.

use super::columns::Field;
use super::row::RowReader;
use crate::files::error::{Located, shortened};
use crate::files::grid::is_blank;
use crate::files::table::Cell;
use crate::network::{AirSpec, Project, Source};
use crate::physics::fan::{FULL_SPEED, Fan, FanCurve, FanPoint, PressureKind};
use crate::physics::separator::SeparatorLaw;
use crate::physics::tee::Direction;
use crate::units::{Length, Power, Quantity, Temperature, Units, trimmed};

const DIRECTIONS: [(&str, Direction); 4] = [
    ("supply", Direction::Supply),
    ("exhaust", Direction::Exhaust),
    ("extract", Direction::Exhaust),
    ("return", Direction::Exhaust),
];
const KINDS: [(&str, PressureKind); 2] = [("total", PressureKind::Total), ("static", PressureKind::Static)];

fn stored<Q: Quantity>(quantity: Q) -> String {
    trimmed(Q::MEASURE.stored_unit().stored(quantity.si()), 12)
}

/// `m3h:Pa` or `m3h:Pa:W`, parted by spaces.
fn curve_text(curve: &FanCurve) -> String {
    let point = |(point, power): (FanPoint, Option<Power>)| -> String {
        [stored(point.flow), stored(point.pressure)]
            .into_iter()
            .chain(power.map(stored))
            .collect::<Vec<String>>()
            .join(":")
    };
    curve.rows().map(point).collect::<Vec<String>>().join(" ")
}

fn read_curve(text: &str, kind: PressureKind) -> Result<FanCurve, String> {
    let point = |pair: &str| -> Option<(FanPoint, Option<Power>)> {
        let (flow, rest) = pair.split_once(':')?;
        let (pressure, power) = rest.split_once(':').map_or((rest, None), |(pressure, power)| (pressure, Some(power)));
        let point: FanPoint = FanPoint { flow: Units::Si.read(flow).ok()?, pressure: Units::Si.read(pressure).ok()? };
        Some((point, power.map(|power| Units::Si.read(power)).transpose().ok()?))
    };
    let points = text
        .split_whitespace()
        .map(|pair| point(pair).ok_or_else(|| format!("\"{}\" is no m3h:Pa pair", shortened(pair))));
    Ok(FanCurve::new(points.collect::<Result<_, String>>()?, kind)?)
}

/// Empty where the project has what a schedule means without it.
pub fn cell(project: &Project, field: Field) -> Cell {
    let usual: Project = Project::default();
    match (field, &project.source, project.air) {
        (Field::Direction, ..) if project.direction == Direction::Exhaust => Cell::text("exhaust"),
        (Field::Law, ..) if project.separator_law == SeparatorLaw::Plate => Cell::text(SeparatorLaw::Plate.key()),
        (Field::SourceFlow, Source::Flow(flow), _) => (*flow).into(),
        (Field::SourcePressure, Source::Pressure(pressure), _) => (*pressure).into(),
        (Field::MeasuredPressure, ..) => project.measured_pressure.into(),
        (Field::Wind, ..) if project.wind != usual.wind => project.wind.into(),
        (Field::FanCurve, Source::Fan(fan), _) => Cell::Text(curve_text(&fan.curve)),
        (Field::FanKind, Source::Fan(fan), _) if fan.curve.kind == PressureKind::Static => Cell::text("static"),
        (Field::FanSpeed, Source::Fan(fan), _) if fan.speed != FULL_SPEED => fan.speed.into(),
        (Field::FanTopSpeed, Source::Fan(fan), _) if fan.top_speed != FULL_SPEED => fan.top_speed.into(),
        (Field::Density, _, AirSpec::Density(density)) => density.into(),
        (Field::Temperature, _, AirSpec::Site { temperature, .. }) => temperature.into(),
        (Field::Altitude, _, AirSpec::Site { altitude, .. }) => altitude.into(),
        (Field::Tolerance, ..) if project.tolerance != usual.tolerance => project.tolerance.into(),
        _ => Cell::Empty,
    }
}

/// Reads each field from whichever of `rows` has it.
struct SystemReader<'a, 'b> {
    reader: &'b mut RowReader<'a>,
    rows: &'b [u32],
    problems: &'b mut Vec<Located>,
}

impl<'a> SystemReader<'a, '_> {
    fn with<T>(&mut self, field: Field, read: impl FnOnce(&mut RowReader<'a>) -> Option<T>) -> Option<T> {
        let (grid, index) = (self.reader.grid, self.reader.columns.iter().find(|it| it.field == field)?.index);
        let text = |row: usize| grid.cell(row, index).text;
        let mut filled = self.rows.iter().map(|&row| row as usize).filter(|&row| !is_blank(text(row)));
        let first: usize = filled.next()?;
        self.reader.row = first;
        let value: Option<T> = read(self.reader);
        if let Some(other) = filled.find(|&row| text(row) != text(first)) {
            let cause: String =
                format!("{} holds for the whole system, but row {} gives another", field.key(), grid.number(other));
            self.reader.causes.push(cause);
        }
        let located = |cause: String| Located { line: grid.number(first), section: None, cause };
        self.problems.extend(self.reader.causes.drain(..).map(located));
        value
    }

    fn number<Q: Quantity>(&mut self, field: Field) -> Option<Q> {
        self.with(field, |reader| reader.number(field))
    }

    fn choice<T: Copy>(&mut self, field: Field, options: &[(&str, T)]) -> Option<T> {
        self.with(field, |reader| reader.choice(field, options))
    }

    fn refuse(&mut self, cause: &str) {
        self.problems.push(Located { line: 0, section: None, cause: cause.to_owned() });
    }

    fn fan(&mut self) -> Option<Fan> {
        let kind: PressureKind = self.choice(Field::FanKind, &KINDS).unwrap_or_default();
        let curve: Option<FanCurve> = self.with(Field::FanCurve, |reader| {
            read_curve(reader.text(Field::FanCurve)?, kind)
                .map_err(|cause| reader.causes.push(format!("fan_curve: {cause}")))
                .ok()
        });
        let [speed, top_speed] =
            [Field::FanSpeed, Field::FanTopSpeed].map(|field| self.number(field).unwrap_or(FULL_SPEED));
        if curve.is_none()
            && self.problems.is_empty()
            && (kind, speed, top_speed) != (PressureKind::Total, FULL_SPEED, FULL_SPEED)
        {
            self.refuse("fan_curve_kind, fan_speed and fan_top_speed need a fan_curve");
        }
        Some(Fan { curve: curve?, speed, top_speed })
    }
}

/// A project with no sections yet. `rows` are the grid's rows that hold one.
pub(super) fn read(reader: &mut RowReader<'_>, rows: &[u32], problems: &mut Vec<Located>) -> Project {
    let (mut system, usual) = (SystemReader { reader, rows, problems }, Project::default());
    let sources = [
        system.number(Field::SourceFlow).map(Source::Flow),
        system.number(Field::SourcePressure).map(Source::Pressure),
        system.fan().map(Source::Fan),
    ];
    if sources.iter().flatten().count() > 1 {
        system.refuse("give only one of source_flow, source_pressure and fan_curve");
    }
    let air: AirSpec =
        match (system.number(Field::Density), system.number(Field::Temperature), system.number(Field::Altitude)) {
            (None, None, None) => AirSpec::Standard,
            (None, temperature, altitude) => AirSpec::Site {
                temperature: temperature.unwrap_or(Temperature(20.0)),
                altitude: altitude.unwrap_or(Length(0.0)),
            },
            (Some(density), temperature, altitude) => {
                if temperature.is_some() || altitude.is_some() {
                    system.refuse("give either air_density, or site_temperature and site_altitude");
                }
                AirSpec::Density(density)
            }
        };
    let laws = [SeparatorLaw::Paper, SeparatorLaw::Plate].map(|law| (law.key(), law));
    Project {
        direction: system.choice(Field::Direction, &DIRECTIONS).unwrap_or(usual.direction),
        separator_law: system.choice(Field::Law, &laws).unwrap_or(usual.separator_law),
        source: sources.into_iter().flatten().next().unwrap_or_default(),
        air,
        wind: system.number(Field::Wind).unwrap_or(usual.wind),
        tolerance: system.number(Field::Tolerance).unwrap_or(usual.tolerance),
        measured_pressure: system.number(Field::MeasuredPressure),
        ..usual
    }
}
