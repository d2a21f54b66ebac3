//! Finds out from a table's numbers whether it uses decimal points or decimal commas.

use airsplit_model::physics::shape::Shape;
use airsplit_model::units::{DecimalMark, Numeral, Unit, split_unit};

use super::cells::{Grid, GridCell, GridSource};
use super::numbers::NumberColumn;

impl GridCell<'_> {
    /// The mark to read this cell with, in a table whose mark is `of_table`.
    pub fn decimal_mark(self, of_table: Option<DecimalMark>) -> Option<DecimalMark> {
        if self.is_number { Some(DecimalMark::Point) } else { of_table }
    }
}

/// What the numbers of one column say of the decimal mark.
#[derive(Default)]
struct MarkEvidence {
    /// A number such as `2.5` or `1,250.5` can be read in one way only.
    proves_point: bool,
    proves_comma: bool,
    /// A number such as `1.250` or `1,250` can be read in two ways.
    has_ambiguous_point: bool,
    has_ambiguous_comma: bool,
    /// An ambiguous point looks like a thousands separator in `1.200`, but not in a calculated `23.597`.
    looks_grouped: bool,
    has_whole_number: bool,
}

impl MarkEvidence {
    fn add_cell(&mut self, text: &str) {
        if text.is_empty() || self.is_known(text) {
            return;
        }
        // The cell may hold a size such as `500 x 300 mm`.
        let (first_side, second_side) = Shape::sides(text);
        self.add_number(split_unit(first_side).0);
        if let Some(side) = second_side {
            self.add_number(split_unit(side).0);
        }
    }

    /// Whether a cell with these marks can say nothing that an earlier cell has not said.
    fn is_known(&self, text: &str) -> bool {
        let count = |mark: u8| text.bytes().filter(|&byte| byte == mark).count();
        match (count(b'.'), count(b',')) {
            (0, 0) => self.has_whole_number || self.proves_point || self.proves_comma,
            (1, 0) => self.proves_point,
            (0, 1) => self.proves_comma,
            _ => false,
        }
    }

    fn add_number(&mut self, number: &str) {
        let Ok(numeral) = Numeral::parse(number) else { return };
        match numeral {
            Numeral::Certain(_, None) => self.has_whole_number = true,
            Numeral::Certain(_, Some(DecimalMark::Point)) => self.proves_point = true,
            Numeral::Certain(_, Some(DecimalMark::Comma)) => self.proves_comma = true,
            Numeral::Ambiguous { mark: DecimalMark::Comma, .. } => self.has_ambiguous_comma = true,
            Numeral::Ambiguous { mark: DecimalMark::Point, decimal, .. } => {
                self.has_ambiguous_point = true;
                self.looks_grouped |= number.ends_with('0') || decimal < 10.0;
            }
        }
    }

    /// Commas or tabs between the cells suggest decimal points, unless the column's own numbers speak against them.
    fn suggests_point(&self, unit: Unit, source: GridSource) -> bool {
        if self.has_ambiguous_comma {
            return false;
        }
        let may_reach_thousands = unit.reaches_thousands();
        match source {
            GridSource::Delimited(b',') => !(may_reach_thousands && self.looks_grouped && self.has_whole_number),
            GridSource::Delimited(b'\t') => !(may_reach_thousands && self.has_ambiguous_point),
            _ => false,
        }
    }
}

impl Grid {
    /// The decimal mark of the numbers in these columns, from `first_row` on. None if they leave it in doubt.
    pub fn decimal_mark(&self, first_row: usize, columns: &[NumberColumn]) -> Option<DecimalMark> {
        let mut proves_point = false;
        let mut proves_comma = false;
        let mut suggests_point = true;
        for column in columns {
            let evidence = self.mark_evidence(first_row, column.index);
            proves_point |= evidence.proves_point;
            proves_comma |= evidence.proves_comma;
            suggests_point &= evidence.suggests_point(column.unit, self.source);
        }

        match (proves_point, proves_comma) {
            (true, false) => Some(DecimalMark::Point),
            (false, true) => Some(DecimalMark::Comma),
            (false, false) if suggests_point => Some(DecimalMark::Point),
            _ => None,
        }
    }

    fn mark_evidence(&self, first_row: usize, column: usize) -> MarkEvidence {
        let mut evidence = MarkEvidence::default();
        for row in first_row..self.len() {
            let cell = self.cell(row, column);
            if !cell.is_number {
                evidence.add_cell(cell.text);
            }
        }
        evidence
    }
}
