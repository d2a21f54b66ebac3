//! Reads the columns that hold for a whole system or for the whole sheet, and so need a value in one row only.

use airsplit_model::network::{AirSpec, Filters, LossBasis, Shared, Source};
use airsplit_model::physics::leakage::Tightness;
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Length, Pressure, Quantity, Temperature, Velocity};

use super::row_reader::RowReader;
use crate::FileProblem;
use crate::schedule::error::{CellError, ScheduleError};
use crate::schedule::field::ScheduleField;
use crate::schedule::notation::named_values::NamedValues;
use crate::schedule::notation::points::read_separator_table;
use crate::schedule::notation::settings::{describe_sizing_rules, describe_study_settings};
use crate::schedule::notation::words::{DIRECTIONS, YES_OR_NO, by_name};

/// Reads each field from whichever of `rows` has it.
pub struct SettingReader<'a, 'b> {
    pub reader: &'b mut RowReader<'a>,
    pub rows: &'b [usize],
}

impl<'a> SettingReader<'a, '_> {
    /// Reads the field in the first row that has it. Any other row that has it must agree.
    fn read<T>(&mut self, field: ScheduleField, read: impl FnOnce(&mut RowReader<'a>) -> Option<T>) -> Option<T> {
        let table = self.reader.table;
        let filled = table.rows_with(self.rows, field);
        let first = *filled.first()?;
        self.reader.row = first;
        let value = read(self.reader);
        if let Some(&other) = filled.iter().find(|&&row| table.text(row, field) != table.text(first, field)) {
            self.reader.refuse(ScheduleError::OtherSetting { field, row_number: table.grid.number(other) });
        }

        // A setting has nothing to do with the section in whose row it stands.
        for cause in self.reader.causes.drain(..) {
            self.reader.problems.push(table.grid.problem(first, cause));
        }
        value
    }

    pub fn number<Q: Quantity>(&mut self, field: ScheduleField) -> Option<Q> {
        self.read(field, |reader| reader.number(field))
    }

    pub fn choice<T: Copy>(&mut self, field: ScheduleField, words: &[(&str, T)]) -> Option<T> {
        self.read(field, |reader| reader.choice(field, words))
    }

    fn read_with<T>(&mut self, field: ScheduleField, read: impl FnOnce(&str) -> Result<T, CellError>) -> Option<T> {
        self.read(field, |reader| reader.read_with(field, read))
    }

    /// Lists a problem that lies in no single row.
    pub fn refuse(&mut self, error: ScheduleError) {
        self.reader.problems.push(FileProblem::general(error));
    }
}

pub struct SystemSettings {
    pub direction: Option<Direction>,
    pub source: Option<Source>,
    pub wind: Velocity,
    pub measured_pressure: Option<Pressure>,
    pub has_unexplained_readings: bool,
}

impl SystemSettings {
    pub fn read(reader: &mut RowReader<'_>, rows: &[usize]) -> Self {
        let mut settings = SettingReader { reader, rows };
        let flow = settings.number(ScheduleField::SourceFlow);
        let pressure = settings.number(ScheduleField::SourcePressure);
        if flow.is_some() && pressure.is_some() {
            settings.refuse(ScheduleError::TwoSources);
        }
        Self {
            direction: settings.choice(ScheduleField::Direction, &DIRECTIONS),
            source: flow.map(Source::Flow).or(pressure.map(Source::Pressure)),
            wind: settings.number(ScheduleField::Wind).unwrap_or_default(),
            measured_pressure: settings.number(ScheduleField::MeasuredPressure),
            has_unexplained_readings: settings.choice(ScheduleField::UnexplainedReadings, &YES_OR_NO) == Some(true),
        }
    }
}

/// Reads the settings of the whole project. Its rooms, its levels and its catalogue are left empty.
pub fn read_shared(reader: &mut RowReader<'_>, rows: &[usize]) -> Shared {
    const LOSSES: [(&str, LossBasis); 2] = [("computed", LossBasis::Computed), ("given", LossBasis::Given)];

    let mut settings = SettingReader { reader, rows };
    let mut shared = Shared { air: read_air(&mut settings), ..Shared::default() };
    settings.read_with(ScheduleField::StudySettings, |text| {
        NamedValues::read_into(text, &mut shared, describe_study_settings)
    });
    let sizing = &mut shared.sizing;
    settings.read_with(ScheduleField::SizingRules, |text| NamedValues::read_into(text, sizing, describe_sizing_rules));

    shared.separator_law =
        settings.choice(ScheduleField::Law, &by_name(SeparatorLaw::key)).unwrap_or(shared.separator_law);
    shared.separator_table = settings.read_with(ScheduleField::SeparatorTable, read_separator_table);
    shared.tolerance = settings.number(ScheduleField::Tolerance).unwrap_or(shared.tolerance);
    shared.losses = settings.choice(ScheduleField::Losses, &LOSSES).unwrap_or_default();
    shared.leakage = settings.choice(ScheduleField::Leakage, &by_name(Tightness::name));
    let filter_states = Filters::BOTH.map(|state| (state.name(), state));
    shared.case.filters = settings.choice(ScheduleField::FilterState, &filter_states).unwrap_or_default();
    shared
}

fn read_air(settings: &mut SettingReader<'_, '_>) -> AirSpec {
    let density = settings.number(ScheduleField::Density);
    let temperature = settings.number(ScheduleField::Temperature);
    let altitude = settings.number(ScheduleField::Altitude);
    let has_site = temperature.is_some() || altitude.is_some();

    match density {
        Some(density) => {
            if has_site {
                settings.refuse(ScheduleError::TwoAirs);
            }
            AirSpec::Density(density)
        }
        None if has_site => AirSpec::Site {
            temperature: temperature.unwrap_or(Temperature(20.0)),
            altitude: altitude.unwrap_or(Length(0.0)),
        },
        None => AirSpec::Standard,
    }
}
