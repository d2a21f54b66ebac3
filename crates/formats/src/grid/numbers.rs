//! Which decimal mark a sheet uses.

use airsplit_model::physics::shape::Shape;
use airsplit_model::units::{DecimalMark, Numeral, Unit, split_unit};

use super::cells::{Cell, Grid, Origin};

impl Cell<'_> {
    /// The mark to read it with, where the sheet's is `mark`.
    pub fn mark(self, mark: Option<DecimalMark>) -> Option<DecimalMark> {
        if self.is_number { Some(DecimalMark::Point) } else { mark }
    }
}

/// What the numbers of one column say of the decimal mark.
#[derive(Default)]
struct Evidence {
    proven: Vec<DecimalMark>,
    has_doubtful_comma: bool,
    has_doubtful_point: bool,
    /// As `1.200` does, and a calculated `23.597` does not.
    looks_grouped: bool,
    has_whole_number: bool,
}

impl Evidence {
    #[inline]
    fn add(&mut self, number: &str, numeral: Option<Numeral>) {
        match numeral {
            Some(Numeral::Certain(_, Some(mark))) if !self.proven.contains(&mark) => self.proven.push(mark),
            Some(Numeral::Certain(_, None)) => self.has_whole_number = true,
            Some(Numeral::Doubtful { mark: DecimalMark::Comma, .. }) => self.has_doubtful_comma = true,
            Some(Numeral::Doubtful { decimal, .. }) => {
                self.has_doubtful_point = true;
                self.looks_grouped |= number.ends_with('0') || decimal < 10.0;
            }
            _ => {}
        }
    }

    /// Commas or tabs between the cells suggest points in the numbers, unless the column's own numbers speak against it.
    fn allows_point(&self, unit: Unit, origin: Origin) -> bool {
        !self.has_doubtful_comma
            && match origin {
                Origin::Delimited(b',') => !(unit.is_fine() && self.looks_grouped && self.has_whole_number),
                Origin::Delimited(b'\t') => !(unit.is_fine() && self.has_doubtful_point),
                _ => false,
            }
    }
}

impl Grid {
    fn evidence(&self, first_row: usize, column: usize) -> Evidence {
        let mut evidence = Evidence::default();
        for cell in (first_row..self.len()).map(|row| self.cell(row, column)).filter(|cell| !cell.is_number) {
            if let Some(numeral) = Numeral::plain(cell.text) {
                evidence.add(cell.text, Some(numeral));
            } else if !cell.text.is_empty() && (!evidence.has_whole_number || cell.text.contains(['.', ','])) {
                let (first, second) = Shape::sides(cell.text);
                for number in std::iter::once(first).chain(second).map(|side| split_unit(side).0) {
                    evidence.add(number, Numeral::parse(number).ok());
                }
            }
        }
        evidence
    }

    /// The mark that the numbers in these columns prove, from `first_row` on.
    pub fn decimal_mark(&self, first_row: usize, columns: &[(usize, Unit)]) -> Option<DecimalMark> {
        let found: Vec<(Evidence, Unit)> =
            columns.iter().map(|&(column, unit)| (self.evidence(first_row, column), unit)).collect();
        let mut proven = found.iter().flat_map(|(evidence, _)| evidence.proven.iter().copied());
        match proven.next() {
            Some(mark) => proven.all(|other| other == mark).then_some(mark),
            None => found.iter().all(|(it, unit)| it.allows_point(*unit, self.origin)).then_some(DecimalMark::Point),
        }
    }
}
