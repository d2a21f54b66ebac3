//! Numbers from cells.

use airsplit_model::units::{DecimalMark, NumberError, Quantity, Unit};

use super::cells::{Grid, is_blank};
use crate::FileError;
use crate::error::shortened;

#[derive(Clone, Copy)]
pub struct Numbers {
    pub index: usize,
    pub unit: Unit,
}

/// Reads cells, and gathers every cause for which one cannot be read.
pub struct CellReader<'a> {
    pub grid: &'a Grid,
    pub mark: Option<DecimalMark>,
    pub error: FileError,
}

impl CellReader<'_> {
    pub fn read<Q: Quantity>(&mut self, row: usize, column: Numbers, name: &str) -> Q {
        let cell = self.grid.cell(row, column.index);
        let cause = match (self.grid.flaw(row, column.index), column.unit.read(cell.text, cell.mark(self.mark))) {
            (Some(flaw), _) => flaw.to_owned(),
            (None, Ok(quantity)) => return quantity,
            (None, Err(_)) if is_blank(cell.text) => "it is missing".to_owned(),
            (None, Err(error @ NumberError::Ambiguous { .. })) => {
                self.error.needs_decimal_mark = true;
                format!("{error}; name the decimal mark, or write it without a thousands separator")
            }
            (None, Err(error)) => shortened(&error.to_string()),
        };
        let place = self.grid.placed(name, row, column.index);
        self.error.problems.push(format!("row {}: {place}: {cause}", self.grid.number(row)));
        Q::from_si(0.0)
    }
}
