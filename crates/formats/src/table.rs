//! A table of results. One definition of a table feeds the window, the terminal, the CSV file and the reports.

use airsplit_model::network::printable;
use airsplit_model::units::{MaybeQuantity, Measure, Unit, UnitSystem};

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Empty,
    Text(String),
    /// A quantity of its column's measure, in SI.
    Number(f64),
}

impl Cell {
    /// An empty text gives an empty cell.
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
    /// The column's name in a CSV file, without its unit.
    pub key: &'static str,
    pub title: &'static str,
    /// None for a column of text.
    pub measure: Option<Measure>,
    /// The keys of two other columns, if this one is the first as a share of the second. A workbook gets a formula.
    pub share_of: Option<[&'static str; 2]>,
}

impl Column {
    pub const fn text(key: &'static str, title: &'static str) -> Self {
        Self { key, title, measure: None, share_of: None }
    }

    pub const fn number(key: &'static str, title: &'static str, measure: Measure) -> Self {
        Self { key, title, measure: Some(measure), share_of: None }
    }

    pub const fn share(key: &'static str, title: &'static str, part_and_whole: [&'static str; 2]) -> Self {
        Self { share_of: Some(part_and_whole), ..Self::number(key, title, Measure::Fraction) }
    }

    /// A column of text has the unit of a plain ratio, which has no symbol.
    fn unit(&self, units: UnitSystem) -> Unit {
        units.unit(self.measure.unwrap_or(Measure::Ratio))
    }

    pub fn csv_name(&self, units: UnitSystem) -> String {
        match self.unit(units).suffix() {
            "" => self.key.to_owned(),
            suffix => format!("{}_{suffix}", self.key),
        }
    }

    pub fn symbol(&self, units: UnitSystem) -> &'static str {
        self.measure.map_or("", |measure| units.unit(measure).symbol())
    }

    /// The title, with the unit.
    pub fn heading(&self, units: UnitSystem) -> String {
        units.heading(self.title, self.measure.unwrap_or(Measure::Ratio))
    }

    /// A cell's number in the user's unit.
    pub fn value(&self, si: f64, units: UnitSystem) -> f64 {
        self.unit(units).express(si)
    }

    /// A cell on one line, rounded for reading.
    pub fn show(&self, cell: &Cell, units: UnitSystem) -> String {
        match cell {
            Cell::Empty => String::new(),
            Cell::Text(text) => printable(text),
            Cell::Number(si) => self.unit(units).number(*si),
        }
    }
}

/// Where a table's numbers come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberOrigin {
    /// They were calculated, and may be rounded.
    Results,
    /// The user gave them, and they must be kept as they are.
    Inputs,
}

/// How a column's numbers are written to a file.
#[derive(Clone, Copy)]
pub struct ColumnScale {
    pub unit: Unit,
    /// In SI. A smaller result is only the rounding error of a zero.
    resolution: f64,
}

impl ColumnScale {
    /// The number in the column's unit.
    pub fn value(self, si: f64) -> f64 {
        self.unit.express(if si.abs() < self.resolution { 0.0 } else { si })
    }
}

/// Rows are made when they are asked for, so a table of any length costs little.
pub struct Table<'a> {
    pub title: &'static str,
    pub columns: Vec<Column>,
    pub content: NumberOrigin,
    row_count: usize,
    make_row: Box<dyn Fn(usize) -> Vec<Cell> + 'a>,
}

impl<'a> Table<'a> {
    /// A table of results, with one row for each item.
    pub fn new<Item: Copy + 'a>(
        title: &'static str,
        columns: Vec<Column>,
        items: Vec<Item>,
        cells: impl Fn(Item) -> Vec<Cell> + 'a,
    ) -> Self {
        let row_count = items.len();
        let make_row = Box::new(move |index: usize| cells(items[index]));
        Self { title, columns, content: NumberOrigin::Results, row_count, make_row }
    }

    /// Marks the table's numbers as given by the user.
    pub fn of_inputs(self) -> Self {
        Self { content: NumberOrigin::Inputs, ..self }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.row_count
    }

    pub fn is_empty(&self) -> bool {
        self.row_count == 0
    }

    pub fn row(&self, index: usize) -> Vec<Cell> {
        (self.make_row)(index)
    }

    pub fn rows(&self) -> impl Iterator<Item = Vec<Cell>> + '_ {
        (0..self.row_count).map(&self.make_row)
    }

    /// A row's cells, rounded for reading.
    pub fn shown_row(&self, index: usize, units: UnitSystem) -> Vec<String> {
        self.columns.iter().zip(self.row(index)).map(|(column, cell)| column.show(&cell, units)).collect()
    }

    /// The scale of each column.
    pub fn scales(&self, units: UnitSystem) -> Vec<ColumnScale> {
        let mut scales = Vec::new();
        for column in &self.columns {
            let resolution = match (self.content, column.measure) {
                (NumberOrigin::Results, Some(measure)) => measure.resolution(),
                _ => 0.0,
            };
            scales.push(ColumnScale { unit: column.unit(units), resolution });
        }
        scales
    }

    /// Adds a column. `cell` gives its cell for a row's index.
    pub fn with_column(mut self, column: Column, cell: impl Fn(usize) -> Cell + 'a) -> Self {
        self.columns.push(column);
        let make_old_row = self.make_row;
        self.make_row = Box::new(move |index| {
            let mut row = make_old_row(index);
            row.push(cell(index));
            row
        });
        self
    }

    /// Adds a column that is to be filled in by hand.
    pub fn with_blank_column(self, column: Column) -> Self {
        self.with_column(column, |_| Cell::Empty)
    }

    /// The rows of one table after those of another, under every column that any of the tables has.
    pub fn joined(mut tables: Vec<Self>) -> Self {
        if tables.len() == 1 {
            return tables.remove(0);
        }
        let mut columns = Vec::new();
        // For each table, the position of each of its columns among all columns.
        let mut positions: Vec<Vec<usize>> = Vec::new();
        let mut rows = Vec::new();
        for (table_index, table) in tables.iter().enumerate() {
            positions.push(table.columns.iter().map(|column| find_or_add(&mut columns, column)).collect());
            rows.extend((0..table.len()).map(|row_index| (table_index, row_index)));
        }

        let title = tables.first().map_or("", |table| table.title);
        let width = columns.len();
        Self::new(title, columns, rows, move |(table_index, row_index): (usize, usize)| {
            let mut row = vec![Cell::Empty; width];
            for (cell, &position) in tables[table_index].row(row_index).into_iter().zip(&positions[table_index]) {
                row[position] = cell;
            }
            row
        })
    }

    /// Leaves out the columns in which no row has anything. A table with no rows keeps all its columns.
    pub fn without_empty_columns(self) -> Self {
        let mut is_used = vec![self.is_empty(); self.columns.len()];
        for row in self.rows() {
            for (cell, is_used) in row.iter().zip(&mut is_used) {
                *is_used |= *cell != Cell::Empty;
            }
        }
        self.with_only((0..is_used.len()).filter(|&column| is_used[column]).collect())
    }

    /// Keeps only the columns with these keys, in this order.
    pub fn with_columns<'k>(self, keys: impl IntoIterator<Item = &'k str>) -> Self {
        let position = |key: &str| self.columns.iter().position(|column| column.key == key);
        let kept = keys.into_iter().filter_map(position).collect();
        self.with_only(kept)
    }

    /// Keeps only the first `column_count` columns.
    pub fn with_first_columns(self, column_count: usize) -> Self {
        let kept = (0..self.columns.len()).take(column_count).collect();
        self.with_only(kept)
    }

    /// `kept` has the columns' positions, each at most once.
    fn with_only(mut self, kept: Vec<usize>) -> Self {
        self.columns = kept.iter().map(|&column| self.columns[column]).collect();
        let make_whole_row = self.make_row;
        self.make_row = Box::new(move |index| {
            let mut row = make_whole_row(index);
            kept.iter().map(|&column| std::mem::replace(&mut row[column], Cell::Empty)).collect()
        });
        self
    }
}

/// The position of a column among `columns`, to which it is added if it is new.
fn find_or_add(columns: &mut Vec<Column>, column: &Column) -> usize {
    if let Some(position) = columns.iter().position(|known| known.key == column.key && known.measure == column.measure)
    {
        return position;
    }
    columns.push(*column);
    columns.len() - 1
}
