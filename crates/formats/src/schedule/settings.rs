//! The columns that hold for a whole system or for the whole sheet, and so need a value in one row only.

use airsplit_model::network::{AirSpec, Case, Filters, Losses, Method, Rules, Shared, Source};
use airsplit_model::physics::leakage::Tightness;
use airsplit_model::physics::separator::{Gate, Row, SeparatorLaw, SeparatorTable};
use airsplit_model::physics::series::Series;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Length, Pressure, Quantity, Temperature, Velocity, Zeta};

use super::columns::DIRECTIONS;
use super::field::Field;
use super::notation::{Pairs, by_name, points, stored};
use super::row::RowReader;
use crate::error::Located;
use crate::table::Cell;

pub const TWO_SOURCES: &str = "give only one of source_flow, source_pressure and fan_curve";

fn describe_rules(pairs: &mut Pairs, rules: &mut Rules) {
    let methods = [
        ("velocity", Method::Velocity),
        ("equal-friction", Method::EqualFriction),
        ("static-regain", Method::StaticRegain),
    ];
    pairs.choice("method", &mut rules.method, &methods);
    if pairs.is_reading() {
        *rules = Rules::usual(rules.method);
    }
    let Rules { method: _, series, velocity, outlet_velocity, least_velocity, friction, max_height } = rules;
    let all_series = [("metric", Series::Metric), ("metric-extended", Series::MetricExtended), ("inch", Series::Inch)];
    pairs.choice("series", series, &all_series);
    pairs.number("velocity", velocity);
    pairs.number("outlet_velocity", outlet_velocity);
    pairs.optional("min_velocity", least_velocity);
    pairs.number("friction", friction);
    pairs.optional("max_height", max_height);
}

fn describe_studies(pairs: &mut Pairs, shared: &mut Shared) {
    let mut limit = Some(shared.noise_limit);
    pairs.number("efficiency", &mut shared.fan_efficiency);
    pairs.number("running", &mut shared.case.running_per_year);
    pairs.number("price_per_kwh", &mut shared.energy_price);
    pairs.number("settled_spread", &mut shared.uncertainty.settled);
    pairs.number("crowded_spread", &mut shared.uncertainty.crowded);
    pairs.number("reading_spread", &mut shared.reading_spread);
    pairs.number("gate_step", &mut shared.gate_step);
    pairs.number("damper_step", &mut shared.damper_step);
    pairs.text("noise_limit", &mut limit);
    shared.noise_limit = limit.unwrap_or(shared.noise_limit);
}

fn read_table(text: &str) -> Result<SeparatorTable, String> {
    let row =
        |[gate, pass, branch]: [f64; 3]| Row { gate: Gate(gate), pass: Zeta::new(pass), branch: Zeta::new(branch) };
    SeparatorTable::new(points(text)?.into_iter().map(row).collect()).map_err(|error| error.to_string())
}

/// Empty where the project has what a schedule means without it.
pub fn shared_cell(shared: &Shared, field: Field) -> Cell {
    match (field, shared.air) {
        (Field::Law, _) if shared.separator_law != SeparatorLaw::Plate => Cell::text(shared.separator_law.key()),
        (Field::Losses, _) if shared.losses == Losses::Given => Cell::text("given"),
        (Field::Leakage, _) => Cell::text(shared.leakage.map_or("", Tightness::name)),
        (Field::Density, AirSpec::Density(density)) => density.into(),
        (Field::Temperature, AirSpec::Site { temperature, .. }) => temperature.into(),
        (Field::Altitude, AirSpec::Site { altitude, .. }) => altitude.into(),
        (Field::Tolerance, _) if shared.tolerance != Shared::default().tolerance => shared.tolerance.into(),
        (Field::FilterState, _) if shared.case.filters == Filters::Dirty => Cell::text(Filters::Dirty.name()),
        (Field::SeparatorTable, _) => {
            let point = |row: &Row| format!("{}:{}:{}", stored(row.gate.ratio()), stored(row.pass), stored(row.branch));
            let points: Vec<String> = shared.separator_table.iter().flat_map(SeparatorTable::rows).map(point).collect();
            Cell::text(&points.join(" "))
        }
        (Field::SizingRules, _) if shared.sizing != Shared::default().sizing => {
            let mut pairs = Pairs::default();
            describe_rules(&mut pairs, &mut { shared.sizing });
            Cell::Text(pairs.to_string())
        }
        (Field::StudySettings, _) => Cell::text(&Pairs::changes(shared.clone(), Shared::default(), describe_studies)),
        _ => Cell::Empty,
    }
}

/// Reads each field from whichever of `rows` has it.
pub struct Once<'a, 'b> {
    pub reader: &'b mut RowReader<'a>,
    pub rows: &'b [u32],
    pub found: &'b mut Vec<Located>,
}

pub struct SystemSettings {
    pub direction: Option<Direction>,
    pub source: Option<Source>,
    pub wind: Velocity,
    pub measured_pressure: Option<Pressure>,
    pub has_unexplained_readings: bool,
}

impl<'a> Once<'a, '_> {
    fn with<T>(&mut self, field: Field, read: impl FnOnce(&mut RowReader<'a>) -> Option<T>) -> Option<T> {
        let (grid, header) = (self.reader.grid, self.reader.header);
        let mut filled = header.filled(grid, self.rows, field);
        let first = filled.next()?;
        self.reader.row = first;
        let value = read(self.reader);
        if let Some(other) = filled.find(|&row| header.text(grid, row, field) != header.text(grid, first, field)) {
            let cause =
                format!("{} holds for the whole system, but row {} gives another", field.key(), grid.number(other));
            self.reader.causes.push(cause);
        }
        let located = |cause: String| Located { line: grid.number(first), section: String::new(), cause };
        self.found.extend(self.reader.causes.drain(..).map(located));
        value
    }

    pub fn number<Q: Quantity>(&mut self, field: Field) -> Option<Q> {
        self.with(field, |reader| reader.number(field))
    }

    pub fn choice<T: Copy>(&mut self, field: Field, options: &[(&str, T)]) -> Option<T> {
        self.with(field, |reader| reader.choice(field, options))
    }

    fn read_with<T>(&mut self, field: Field, read: impl FnOnce(&str) -> Result<T, String>) -> Option<T> {
        self.with(field, |reader| reader.read_with(field, read))
    }

    pub fn refuse(&mut self, cause: &str) {
        self.found.push(Located { line: 0, section: String::new(), cause: cause.to_owned() });
    }

    pub fn system(&mut self) -> SystemSettings {
        let (flow, pressure) = (self.number(Field::SourceFlow), self.number(Field::SourcePressure));
        if flow.is_some() && pressure.is_some() {
            self.refuse(TWO_SOURCES);
        }
        SystemSettings {
            direction: self.choice(Field::Direction, &DIRECTIONS),
            source: flow.map(Source::Flow).or(pressure.map(Source::Pressure)),
            wind: self.number(Field::Wind).unwrap_or_default(),
            measured_pressure: self.number(Field::MeasuredPressure),
            has_unexplained_readings: self.choice(Field::UnexplainedReadings, &[("yes", true), ("no", false)])
                == Some(true),
        }
    }

    pub fn shared(&mut self) -> Shared {
        let air = match (self.number(Field::Density), self.number(Field::Temperature), self.number(Field::Altitude)) {
            (None, None, None) => AirSpec::Standard,
            (None, temperature, altitude) => AirSpec::Site {
                temperature: temperature.unwrap_or(Temperature(20.0)),
                altitude: altitude.unwrap_or(Length(0.0)),
            },
            (Some(density), temperature, altitude) => {
                if temperature.is_some() || altitude.is_some() {
                    self.refuse("give either air_density, or site_temperature and site_altitude");
                }
                AirSpec::Density(density)
            }
        };
        let (mut usual, laws) = (Shared::default(), by_name(SeparatorLaw::key));
        self.read_with(Field::StudySettings, |text| Pairs::read_into(text, &mut usual, describe_studies));
        self.read_with(Field::SizingRules, |text| Pairs::read_into(text, &mut usual.sizing, describe_rules));
        Shared {
            air,
            separator_law: self.choice(Field::Law, &laws).unwrap_or(usual.separator_law),
            separator_table: self.read_with(Field::SeparatorTable, read_table),
            tolerance: self.number(Field::Tolerance).unwrap_or(usual.tolerance),
            losses: self
                .choice(Field::Losses, &[("computed", Losses::Computed), ("given", Losses::Given)])
                .unwrap_or_default(),
            leakage: self.choice(Field::Leakage, &by_name(Tightness::name)),
            case: Case::with_filters(
                self.choice(Field::FilterState, &Filters::BOTH.map(|it| (it.name(), it))).unwrap_or_default(),
            ),
            ..usual
        }
    }
}
