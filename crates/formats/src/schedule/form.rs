//! How a schedule's cells become text: its delimiter, its decimal mark and the units of its columns.

use airsplit_model::units::{DecimalMark, Measure, Numeral, Unit, Units, round_significant, trimmed};

use super::field::Field;
use super::write::{Row, Writer};
use crate::csv::{Delimiter, Dialect, guarded, push_quoted};
use crate::table::Cell;

pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Clone)]
pub struct Form {
    pub(super) delimiter: u8,
    pub(super) mark: DecimalMark,
    pub(super) line_end: &'static str,
    /// None gives the mark only to text beyond ASCII, which Excel cannot read without it.
    pub(super) has_byte_order_mark: Option<bool>,
    pub(super) columns: Vec<(Field, Unit)>,
    /// For what none of `columns` measures.
    pub(super) units: Units,
}

impl Form {
    pub fn new(Dialect { units, delimiter }: Dialect) -> Self {
        Self {
            delimiter: delimiter.byte(),
            mark: if delimiter == Delimiter::Semicolon { DecimalMark::Comma } else { DecimalMark::Point },
            line_end: "\n",
            has_byte_order_mark: None,
            columns: Vec::new(),
            units,
        }
    }

    /// None for text. A new column takes the unit of one that measures the same.
    pub(super) fn unit(&self, field: Field) -> Option<Unit> {
        let measure = field.measure()?;
        // A k-factor's unit is its maker's, and a gate may be a percentage.
        let is_alike =
            |other: Field| other.measure() == Some(measure) && !matches!(other, Field::TerminalK | Field::GATE);
        let own = self.columns.iter().find(|&&(other, _)| other == field);
        let found = own.or_else(|| self.columns.iter().find(|&&(other, _)| is_alike(other)));
        Some(found.map_or(self.units.unit(measure), |&(_, unit)| unit))
    }

    /// With few digits where those read back as the same number, as a typed value's do.
    fn number(&self, si: f64, measure: Measure, unit: Unit) -> String {
        let rounded = |digits: i32| round_significant(unit.express(si), digits);
        let is_enough = |&digits: &i32| measure.storable(unit.to_si(rounded(digits))) == measure.storable(si);
        let digits: i32 = [6, 9, 12].into_iter().find(is_enough).unwrap_or(15);
        let mut text = trimmed(rounded(digits), digits);
        // 1.125 could be read back as 1125; 1.1250 cannot.
        if matches!(Numeral::parse(&text), Ok(Numeral::Doubtful { .. })) {
            text.push('0');
        }
        if self.mark == DecimalMark::Comma { text.replace('.', ",") } else { text }
    }

    pub(super) fn text(&self, cell: &Cell, field: Field, unit: Option<Unit>) -> String {
        match cell {
            Cell::Empty => String::new(),
            Cell::Text(text) => guarded(text).into_owned(),
            Cell::Number(si) => self.number(*si, field.measure().unwrap_or(Measure::Ratio), unit.unwrap_or(Unit::One)),
        }
    }

    pub(super) fn push_line(&self, out: &mut Vec<u8>, cells: impl Iterator<Item = String>) {
        for (place, cell) in cells.enumerate() {
            if place > 0 {
                out.push(self.delimiter);
            }
            push_quoted(out, &cell, self.delimiter);
        }
        out.extend(self.line_end.as_bytes());
    }

    pub(super) fn finish(&self, mut lines: Vec<u8>) -> Vec<u8> {
        if self.has_byte_order_mark.unwrap_or(!lines.is_ascii()) {
            lines.splice(0..0, BYTE_ORDER_MARK.iter().copied());
        }
        lines
    }

    /// The whole file, under this program's own headers.
    pub fn write(&self, writer: &Writer) -> Vec<u8> {
        let (rows, mut lines): (Vec<Row>, Vec<u8>) = (writer.rows(), Vec::new());
        let columns: Vec<(Field, Option<Unit>)> =
            writer.fields(&rows).into_iter().map(|it| (it, self.unit(it))).collect();
        self.push_line(&mut lines, columns.iter().map(|&(field, unit)| field.name(unit)));
        for row in rows {
            self.push_line(
                &mut lines,
                columns.iter().map(|&(field, unit)| self.text(&writer.cell(row, field), field, unit)),
            );
        }
        self.finish(lines)
    }
}
