//! A table of results. One definition feeds the window, the terminal, the CSV and the reports.

use std::io;
use std::io::Write;
use std::ops::Range;

use airsplit_model::network::printable;
use airsplit_model::threads::Threads;
use airsplit_model::units::{MaybeQuantity, Measure, Unit, Units};

/// Rows that one thread takes at a time.
pub const BLOCK: usize = 256;
/// Rows whose text may be held at once.
pub const HELD_ROWS: usize = 100 * BLOCK;
/// Room in a row for the columns that [`Table::with`] adds.
const SPARE_CELLS: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Empty,
    Text(String),
    /// In SI, of its column's measure.
    Number(f64),
}

impl Cell {
    pub fn text(text: &str) -> Self {
        if text.is_empty() { Self::Empty } else { Self::Text(text.to_owned()) }
    }
}

impl<Q: MaybeQuantity> From<Q> for Cell {
    fn from(quantity: Q) -> Self {
        match quantity.maybe_si() {
            Some(si) if si.is_finite() => Self::Number(si),
            _ => Self::Empty,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Column {
    /// The CSV name without its unit.
    pub key: &'static str,
    pub title: &'static str,
    /// None for text.
    pub measure: Option<Measure>,
}

impl Column {
    pub const fn text(key: &'static str, title: &'static str) -> Self {
        Self { key, title, measure: None }
    }

    pub const fn number(key: &'static str, title: &'static str, measure: Measure) -> Self {
        Self { key, title, measure: Some(measure) }
    }

    pub fn csv_name(&self, units: Units) -> String {
        match self.measure.map_or("", |measure| units.unit(measure).suffix()) {
            "" => self.key.to_owned(),
            suffix => format!("{}_{suffix}", self.key),
        }
    }

    pub fn symbol(&self, units: Units) -> &'static str {
        self.measure.map_or("", |measure| units.unit(measure).symbol())
    }

    pub fn heading(&self, units: Units) -> String {
        units.heading(self.title, self.measure.unwrap_or(Measure::Ratio))
    }

    /// A stored number in the user's unit.
    #[inline]
    pub fn value(&self, si: f64, units: Units) -> f64 {
        self.measure.map_or(si, |measure| units.unit(measure).express(si))
    }

    /// Rounded for reading, on one line.
    pub fn show(&self, cell: &Cell, units: Units) -> String {
        match cell {
            Cell::Empty => String::new(),
            Cell::Text(text) => printable(text),
            Cell::Number(si) => units.unit(self.measure.unwrap_or(Measure::Ratio)).number(*si),
        }
    }
}

/// Whether numbers were calculated, or given by the user and to be kept as they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Results,
    Inputs,
}

/// How a column's numbers go into a file: in the user's unit, and a result without the noise of arithmetic.
#[derive(Clone, Copy)]
pub struct Scale {
    pub unit: Unit,
    noise: f64,
}

impl Scale {
    #[inline]
    pub fn value(self, si: f64) -> f64 {
        self.unit.express(if si.abs() < self.noise { 0.0 } else { si })
    }
}

/// A row to fill, with room for the cells that may be added to it.
pub fn row_of<const N: usize>(cells: [Cell; N]) -> Vec<Cell> {
    let mut row: Vec<Cell> = Vec::with_capacity(N + SPARE_CELLS);
    row.extend(cells);
    row
}

/// Rows are made when they are asked for, so a table of any length costs little.
pub struct Table<'a> {
    pub title: &'static str,
    pub columns: Vec<Column>,
    pub content: Content,
    len: usize,
    row: Box<dyn Fn(usize) -> Vec<Cell> + Sync + 'a>,
}

impl<'a> Table<'a> {
    pub fn new<Item: Copy + Sync + 'a>(
        title: &'static str,
        columns: Vec<Column>,
        items: Vec<Item>,
        row: impl Fn(Item) -> Vec<Cell> + Sync + 'a,
    ) -> Self {
        Self {
            title,
            columns,
            content: Content::Results,
            len: items.len(),
            row: Box::new(move |index| row(items[index])),
        }
    }

    pub fn of_inputs(self) -> Self {
        Self { content: Content::Inputs, ..self }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn row(&self, index: usize) -> Vec<Cell> {
        (self.row)(index)
    }

    /// By column.
    pub fn scales(&self, units: Units) -> Vec<Scale> {
        let scale = |column: &Column| Scale {
            unit: units.unit(column.measure.unwrap_or(Measure::Ratio)),
            noise: column.measure.filter(|_| self.content == Content::Results).map_or(0.0, Measure::resolution),
        };
        self.columns.iter().map(scale).collect()
    }

    pub fn rows(&self) -> impl Iterator<Item = Vec<Cell>> + '_ {
        (0..self.len).map(&self.row)
    }

    /// What `work` makes of each block of the rows from `first` on, using every core.
    pub fn by_blocks<T: Send>(&self, first: usize, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
        Threads::all().map(first..self.len, BLOCK, work)
    }

    /// Writes the text that `block` makes of each block of these rows. It is made on every core.
    pub fn write_blocks(
        &self,
        rows: Range<usize>,
        out: &mut dyn Write,
        block: impl Fn(Range<usize>, &mut Vec<u8>) + Sync,
    ) -> io::Result<()> {
        let text = |(): &mut (), rows: Range<usize>| {
            let mut text: Vec<u8> = Vec::with_capacity(8 * self.columns.len() * rows.len());
            block(rows, &mut text);
            text
        };
        // In rounds, so that a slow reader does not leave all the text waiting in memory.
        for first in rows.clone().step_by(HELD_ROWS) {
            let mut outcome = Ok(());
            Threads::all().in_order(
                first..rows.end.min(first + HELD_ROWS),
                BLOCK,
                || (),
                text,
                |text| {
                    if outcome.is_ok() {
                        outcome = out.write_all(&text);
                    }
                },
            );
            outcome?;
        }
        Ok(())
    }

    /// A row rounded for reading.
    pub fn shown(&self, index: usize, units: Units) -> Vec<String> {
        self.columns.iter().zip(self.row(index)).map(|(column, cell)| column.show(&cell, units)).collect()
    }

    /// With one more column, whose cells `cell` gives by their row.
    pub fn with(mut self, column: Column, cell: impl Fn(usize) -> Cell + Sync + 'a) -> Self {
        self.columns.push(column);
        let row = move |index: usize| {
            let mut row = (self.row)(index);
            row.push(cell(index));
            row
        };
        Self { title: self.title, columns: self.columns, content: self.content, len: self.len, row: Box::new(row) }
    }

    /// With one more column, to be filled in by hand.
    pub fn with_blank(self, column: Column) -> Self {
        self.with(column, |_| Cell::Empty)
    }

    /// One table's rows after another's, under every column that any of them has.
    pub fn joined(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let mut columns: Vec<Column> = Vec::new();
        let mut place = |column: &Column| {
            let known = columns.iter().position(|it| (it.key, it.measure) == (column.key, column.measure));
            known.unwrap_or_else(|| {
                columns.push(*column);
                columns.len() - 1
            })
        };
        let places: Vec<Vec<usize>> = parts.iter().map(|part| part.columns.iter().map(&mut place).collect()).collect();
        let rows =
            parts.iter().enumerate().flat_map(|(at, part)| (0..part.len).map(move |index| (at, index))).collect();
        let (title, width) = (parts.first().map_or("", |part| part.title), columns.len());
        Self::new(title, columns, rows, move |(at, index): (usize, usize)| {
            let mut row = vec![Cell::Empty; width];
            parts[at].row(index).into_iter().zip(&places[at]).for_each(|(cell, &place)| row[place] = cell);
            row
        })
    }

    /// For a reader: without the columns in which no row has anything.
    pub fn without_empty_columns(self) -> Self {
        let mut used = vec![self.len == 0; self.columns.len()];
        self.rows().for_each(|row| row.iter().zip(&mut used).for_each(|(cell, used)| *used |= *cell != Cell::Empty));
        self.with_only(used)
    }

    pub fn only_first(self, columns: usize) -> Self {
        let used: Vec<bool> = (0..self.columns.len()).map(|at| at < columns).collect();
        self.with_only(used)
    }

    fn with_only(self, used: Vec<bool>) -> Self {
        let columns: Vec<Column> =
            self.columns.iter().zip(&used).filter(|(_, used)| **used).map(|(column, _)| *column).collect();
        let row = move |index: usize| -> Vec<Cell> {
            (self.row)(index).into_iter().zip(&used).filter(|(_, used)| **used).map(|(cell, _)| cell).collect()
        };
        Self { title: self.title, columns, content: self.content, len: self.len, row: Box::new(row) }
    }
}
