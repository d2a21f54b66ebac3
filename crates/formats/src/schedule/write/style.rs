//! How a schedule's cells become text: its delimiter, its decimal mark and the units of its columns.

use airsplit_model::units::{DecimalMark, Measure, Unit, UnitSystem, round_significant, trimmed};

use super::ScheduleWriter;
use crate::csv::{CsvDialect, FileLayout, with_decimal_mark, with_formula_guard, without_thousands_doubt};
use crate::schedule::field::ScheduleField;
use crate::table::Cell;

#[derive(Clone)]
pub struct ScheduleStyle {
    pub(super) layout: FileLayout,
    pub(super) decimal_mark: DecimalMark,
    /// The units of the columns that an old file has.
    pub(super) column_units: Vec<(ScheduleField, Unit)>,
    /// For the measures that none of those columns has.
    pub(super) units: UnitSystem,
}

impl ScheduleStyle {
    pub fn new(dialect: CsvDialect) -> Self {
        Self {
            layout: FileLayout::new(dialect.delimiter),
            decimal_mark: dialect.delimiter.decimal_mark(),
            column_units: Vec::new(),
            units: dialect.units,
        }
    }

    pub fn take_units_from(&mut self, other: &Self) {
        self.column_units.clone_from(&other.column_units);
        self.units = other.units;
    }

    pub fn take_delimiter_from(&mut self, other: &Self) {
        self.layout.delimiter = other.layout.delimiter;
        self.decimal_mark = other.decimal_mark;
    }

    /// The whole file, under this program's own headers.
    pub fn write(&self, writer: &ScheduleWriter) -> Vec<u8> {
        let rows = writer.rows();
        let columns: Vec<(ScheduleField, Option<Unit>)> =
            writer.used_fields(&rows).into_iter().map(|field| (field, self.unit(field))).collect();
        let header: Vec<String> = columns.iter().map(|&(field, unit)| field.name(unit)).collect();
        let records = rows
            .into_iter()
            .map(|row| columns.iter().map(|&(field, unit)| self.text(&writer.cell(row, field), field, unit)).collect());
        self.layout.file_bytes(std::iter::once(header).chain(records))
    }

    /// None for a column of text. A new column takes the unit of an old column with the same measure.
    pub(super) fn unit(&self, field: ScheduleField) -> Option<Unit> {
        let measure = field.measure()?;
        // A k-factor's unit is its maker's, and a gate may be a percentage, so other columns do not follow these two.
        let is_example = |other: ScheduleField| {
            other.measure() == Some(measure) && !matches!(other, ScheduleField::TerminalK | ScheduleField::GATE)
        };
        let own = self.column_units.iter().find(|&&(other, _)| other == field);
        let found = own.or_else(|| self.column_units.iter().find(|&&(other, _)| is_example(other)));
        Some(found.map_or(self.units.unit(measure), |&(_, unit)| unit))
    }

    pub(super) fn text(&self, cell: &Cell, field: ScheduleField, unit: Option<Unit>) -> String {
        match cell {
            Cell::Empty => String::new(),
            Cell::Text(text) => with_formula_guard(text),
            Cell::Number(si) => self.number(*si, field.measure().unwrap_or(Measure::Ratio), unit.unwrap_or(Unit::One)),
        }
    }

    /// A number has few digits where those read back as the same number, as the digits of a typed value do.
    fn number(&self, si: f64, measure: Measure, unit: Unit) -> String {
        let rounded = |digits: i32| round_significant(unit.express(si), digits);
        let reads_back = |digits: i32| measure.storable(unit.to_si(rounded(digits))) == measure.storable(si);
        let digits = [6, 9, 12].into_iter().find(|&digits| reads_back(digits)).unwrap_or(15);
        with_decimal_mark(without_thousands_doubt(trimmed(rounded(digits), digits)), self.decimal_mark)
    }
}
