//! A sheet's cells as text, stored compactly. Empty rows are left out.

use std::collections::BTreeMap;

use crate::files::FileError;
use crate::files::disk::{MAX_BYTES, too_large};
use crate::network::MAX_SECTIONS;

/// Rows that may stand above the header.
pub(super) const TITLE_ROWS: usize = 50;
pub(super) const MAX_COLUMNS: usize = 1000;
const MAX_CELLS: usize = 50_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Delimited(u8),
    Workbook,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell<'a> {
    pub text: &'a str,
    /// A workbook held it as a number, so its point is a decimal point.
    pub is_number: bool,
}

/// Why a workbook's cell looks filled to its user, but reads as blank.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    UnsavedFormula,
    MergedDown,
}

#[derive(Debug)]
pub struct Grid {
    text: String,
    /// Where each cell's text ends, doubled, plus one for a number.
    ends: Vec<u32>,
    /// Each row's number in the sheet, and the end of its cells.
    rows: Vec<(u32, u32)>,
    pub(super) origin: Origin,
    pub(super) notes: Vec<String>,
    /// By row number and column.
    pub(super) flaws: BTreeMap<(u32, u32), Flaw>,
}

fn cleaned(text: &str) -> &str {
    let text: &str = text
        .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}'));
    crate::files::csv::unguarded(text)
}

impl Grid {
    pub(super) fn new(origin: Origin) -> Self {
        Self {
            text: String::new(),
            ends: Vec::new(),
            rows: Vec::new(),
            origin,
            notes: Vec::new(),
            flaws: BTreeMap::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    fn first_cell(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.rows[before].1 as usize)
    }

    /// Sets a cell of the row being built. Columns must rise.
    pub(super) fn put(&mut self, column: usize, cell: Cell<'_>) -> Result<(), FileError> {
        let text: &str = cleaned(cell.text);
        if text.is_empty() {
            return Ok(());
        } else if column >= MAX_COLUMNS || self.ends.len() > MAX_CELLS {
            return Err(FileError::new(format!(
                "the sheet has more than the limit of {MAX_COLUMNS} columns or {MAX_CELLS} cells"
            )));
        } else if (self.text.len() + text.len()) as u64 > MAX_BYTES {
            return Err(too_large("the sheet's text"));
        }
        self.ends.resize(self.ends.len().max(self.first_cell(self.len()) + column), 2 * self.text.len() as u32);
        self.text.push_str(text);
        self.ends.push(2 * self.text.len() as u32 + u32::from(cell.is_number));
        Ok(())
    }

    pub(super) fn end_row(&mut self, number: usize) -> Result<(), FileError> {
        if self.ends.len() > self.first_cell(self.len()) {
            self.rows.push((number as u32, self.ends.len() as u32));
        }
        match self.len() > MAX_SECTIONS + TITLE_ROWS {
            true => {
                Err(FileError::new(format!("row {number}: there are more sections than the limit of {MAX_SECTIONS}")))
            }
            false => Ok(()),
        }
    }

    pub(super) fn number(&self, row: usize) -> usize {
        self.rows[row].0 as usize
    }

    /// Up to the last cell that holds something.
    pub(super) fn width(&self, row: usize) -> usize {
        self.rows[row].1 as usize - self.first_cell(row)
    }

    pub(super) fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        if column >= self.width(row) {
            return Cell::default();
        }
        let at: usize = self.first_cell(row) + column;
        let start: u32 = at.checked_sub(1).map_or(0, |before| self.ends[before] / 2);
        Cell { text: &self.text[start as usize..(self.ends[at] / 2) as usize], is_number: self.ends[at] % 2 == 1 }
    }

    pub(super) fn texts(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.cell(row, column).text)
    }
}
