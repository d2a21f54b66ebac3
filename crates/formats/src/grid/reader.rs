//! Numbers from cells.

use airsplit_model::units::{DecimalMark, Quantity, Unit};

use super::cells::{Grid, is_blank};
use crate::{FileCause, FilePlace, FileProblem};

#[derive(Clone, Copy)]
pub struct Numbers {
    pub index: usize,
    pub unit: Unit,
}

/// Reads cells, and gathers every cause for which one cannot be read.
pub struct CellReader<'a> {
    pub grid: &'a Grid,
    pub mark: Option<DecimalMark>,
    pub problems: Vec<FileProblem>,
}

impl CellReader<'_> {
    pub fn refuse(&mut self, row: usize, cause: &str) {
        self.problems.push(FileProblem::new(FilePlace::Row(self.grid.number(row)), FileCause::Other(cause.to_owned())));
    }

    pub fn read<Q: Quantity>(&mut self, row: usize, column: Numbers, name: &str) -> Q {
        let cell = self.grid.cell(row, column.index);
        let place = self.grid.placed(name, row, column.index);
        let cause = match (self.grid.flaw(row, column.index), column.unit.read(cell.text, cell.mark(self.mark))) {
            (Some(flaw), _) => FileCause::Other(format!("{place}: {flaw}")),
            (None, Ok(quantity)) => return quantity,
            (None, Err(_)) if is_blank(cell.text) => FileCause::Other(format!("{place}: it is missing")),
            (None, Err(error)) => FileCause::UnreadableNumber { cell: place, error },
        };
        self.problems.push(FileProblem::new(FilePlace::Row(self.grid.number(row)), cause));
        Q::from_si(0.0)
    }
}
