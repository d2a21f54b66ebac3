//! The columns that hold for a whole system or for the whole sheet, and so need a value in one row only.

use super::columns::DIRECTIONS;
use super::field::Field;
use super::row::RowReader;
use crate::files::error::Located;
use crate::files::table::Cell;
use crate::network::{AirSpec, Losses, Shared, Source, System};
use crate::physics::leakage::Tightness;
use crate::physics::separator::SeparatorLaw;
use crate::physics::tee::Direction;
use crate::units::{Length, Pressure, Quantity, Temperature, Velocity};

pub const TWO_SOURCES: &str = "give only one of source_flow, source_pressure and fan_curve";

/// Empty where the project has what a schedule means without it.
pub fn shared_cell(shared: &Shared, field: Field) -> Cell {
    match (field, shared.air) {
        (Field::Law, _) if shared.separator_law == SeparatorLaw::Paper => Cell::text(SeparatorLaw::Paper.key()),
        (Field::Losses, _) if shared.losses == Losses::Given => Cell::text("given"),
        (Field::Leakage, _) => Cell::text(shared.leakage.map_or("", Tightness::name)),
        (Field::Density, AirSpec::Density(density)) => density.into(),
        (Field::Temperature, AirSpec::Site { temperature, .. }) => temperature.into(),
        (Field::Altitude, AirSpec::Site { altitude, .. }) => altitude.into(),
        (Field::Tolerance, _) if shared.tolerance != Shared::default().tolerance => shared.tolerance.into(),
        _ => Cell::Empty,
    }
}

pub fn system_cell(system: &System, field: Field) -> Cell {
    match field {
        Field::MeasuredPressure => system.measured_pressure.into(),
        Field::Wind if system.wind.0 != 0.0 => system.wind.into(),
        _ => Cell::Empty,
    }
}

/// What a list of nodes says by its fans and its ducts' ends.
pub fn tree_cell(system: &System, field: Field) -> Cell {
    match (field, system.source()) {
        (Field::Direction, _) if system.kind() == Direction::Exhaust => Cell::text("exhaust"),
        (Field::SourceFlow, Source::Flow(flow)) => (*flow).into(),
        (Field::SourcePressure, Source::Pressure(pressure)) => (*pressure).into(),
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
}

impl<'a> Once<'a, '_> {
    fn with<T>(&mut self, field: Field, read: impl FnOnce(&mut RowReader<'a>) -> Option<T>) -> Option<T> {
        let (grid, header) = (self.reader.grid, self.reader.header);
        let mut filled = header.filled(grid, self.rows, field);
        let first: usize = filled.next()?;
        self.reader.row = first;
        let value: Option<T> = read(self.reader);
        if let Some(other) = filled.find(|&row| header.text(grid, row, field) != header.text(grid, first, field)) {
            let cause: String =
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
        }
    }

    pub fn shared(&mut self) -> Shared {
        let air: AirSpec =
            match (self.number(Field::Density), self.number(Field::Temperature), self.number(Field::Altitude)) {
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
        let (usual, laws) = (Shared::default(), [SeparatorLaw::Paper, SeparatorLaw::Plate].map(|law| (law.key(), law)));
        Shared {
            air,
            separator_law: self.choice(Field::Law, &laws).unwrap_or(usual.separator_law),
            tolerance: self.number(Field::Tolerance).unwrap_or(usual.tolerance),
            losses: self
                .choice(Field::Losses, &[("computed", Losses::Computed), ("given", Losses::Given)])
                .unwrap_or_default(),
            leakage: self.choice(Field::Leakage, &Tightness::ALL.map(|class| (class.name(), class))),
            ..usual
        }
    }
}
