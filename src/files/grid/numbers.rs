//! Which decimal mark a sheet uses.

use super::cells::{Cell, Grid, Origin};
use crate::physics::shape::Shape;
use crate::units::{DecimalMark, Numeral, split_unit};

impl Cell<'_> {
    /// The mark to read it with, where the sheet's is `mark`.
    pub fn mark(self, mark: Option<DecimalMark>) -> Option<DecimalMark> {
        if self.is_number { Some(DecimalMark::Point) } else { mark }
    }
}

impl Grid {
    /// The mark that the numbers in these columns prove, from `first_row` on.
    pub fn decimal_mark(&self, first_row: usize, columns: &[usize]) -> Option<DecimalMark> {
        let (mut proven, mut has_doubtful_comma): (Vec<DecimalMark>, bool) = (Vec::new(), false);
        let cells = (first_row..self.len()).flat_map(|row| columns.iter().map(move |&column| self.cell(row, column)));
        for cell in cells.filter(|cell| !cell.is_number && cell.text.contains(['.', ','])) {
            let (first, second) = Shape::sides(cell.text);
            for number in std::iter::once(first).chain(second).map(|side| split_unit(side).0) {
                match Numeral::parse(number) {
                    Ok(Numeral::Certain(_, Some(mark))) if !proven.contains(&mark) => proven.push(mark),
                    Ok(Numeral::Doubtful { mark: DecimalMark::Comma, .. }) => has_doubtful_comma = true,
                    _ => {}
                }
            }
        }
        match (proven.as_slice(), self.origin) {
            (&[mark], _) => Some(mark),
            // Commas between the cells mean points in the numbers.
            ([], Origin::Delimited(b',')) if !has_doubtful_comma => Some(DecimalMark::Point),
            _ => None,
        }
    }
}
