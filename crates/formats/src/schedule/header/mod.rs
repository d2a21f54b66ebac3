//! Works out which column of a schedule is which, from headers as people type them.
//!
//! - `meaning` and `vocabulary`: what one header means.
//! - `interpret`: what a whole header row means, with the rows of units under it.
//! - `ambiguity`, `unknown_columns` and `bare_numbers`: columns that the user must be asked about.

mod ambiguity;
mod bare_numbers;
mod interpret;
mod meaning;
mod unknown_columns;
mod vocabulary;

use std::ops::Range;

use airsplit_model::units::{Numeral, Unit};
pub use ambiguity::{AmbiguousColumn, ColumnAmbiguity};
pub use meaning::IGNORE;
use meaning::{HeaderMeaning, Naming, meaning_at};

use super::TITLE;
use super::error::ScheduleError;
use super::field::ScheduleField;
use crate::error::shortened;
use crate::grid::{Grid, GridCell, TableScore, is_blank};
use crate::{ColumnReading, ReadOptions};

/// How many of a column's cells are shown with its header.
const CELLS_SHOWN: usize = 4;

/// How much a grid looks like a schedule. In this program's own report, the schedule outranks the other sheets.
pub fn score(grid: &Grid, options: &ReadOptions) -> Option<TableScore> {
    let (row, score) = find_header_row(grid, options)?;
    let has_key = |field: ScheduleField| grid.texts(row).any(|text| text == field.key());
    let is_own = has_key(ScheduleField::Id)
        && (has_key(ScheduleField::From) || has_key(ScheduleField::FromNode))
        && (grid.sheet_name.is_empty() || grid.sheet_name == TITLE);
    Some(TableScore { rank: usize::from(is_own), ..score })
}

/// The first of the top rows that looks most like a header: by its known columns, and then by its filled cells.
fn find_header_row(grid: &Grid, options: &ReadOptions) -> Option<(usize, TableScore)> {
    let mut best_row = 0;
    let mut best_score = None;
    for row in grid.top_rows() {
        let mut words: Vec<usize> = (0..grid.width(row)).filter(|&index| !grid.text(row, index).is_empty()).collect();
        let filled_count = words.len();
        // One known word alone may be chance.
        let score_with = |known: usize| {
            Some(TableScore { rank: 0, recognised: if known >= 2 { known } else { 0 }, tie_break: filled_count })
        };

        // Meanings are slow to find, and most rows could not win even if all their words were known.
        if options.renames.is_empty() {
            words.retain(|&index| Numeral::parse(grid.text(row, index)).is_err());
        }
        if score_with(words.len()) <= best_score {
            continue;
        }
        words.retain(|&index| matches!(meaning_at(grid, row, index, options), HeaderMeaning::Known { .. }));
        if score_with(words.len()) > best_score {
            best_row = row;
            best_score = score_with(words.len());
        }
    }
    Some((best_row, best_score?))
}

/// A column that is read.
#[derive(Clone, Copy, Debug)]
pub struct ScheduleColumn {
    pub index: usize,
    pub field: ScheduleField,
    /// None where the header names no unit.
    pub unit: Option<Unit>,
    naming: Naming,
}

impl ScheduleColumn {
    /// Whether its header is one of other people's tables.
    fn is_foreign(&self) -> bool {
        matches!(self.naming, Naming::Foreign(_))
    }
}

/// A grid, with the meaning of its columns.
pub struct ScheduleTable<'a> {
    pub grid: &'a Grid,
    pub header_row: usize,
    /// Rows of units or symbols may stand between the header and this row.
    pub first_data_row: usize,
    pub columns: Vec<ScheduleColumn>,
    /// The headers of the columns that are not read, unless the user has said to ignore them.
    pub unknown_headers: Vec<String>,
    /// The indices of those unknown columns that may hold something that is needed.
    undecided: Vec<usize>,
    /// Each column that is not read, as a message names it.
    pub unread: Vec<String>,
    pub notes: Vec<String>,
    /// What is wrong with the header.
    pub problems: Vec<ScheduleError>,
}

impl<'a> ScheduleTable<'a> {
    pub fn data_rows(&self) -> Range<usize> {
        self.first_data_row..self.grid.len()
    }

    /// The header of the column with this index.
    pub fn header(&self, index: usize) -> &'a str {
        self.grid.text(self.header_row, index)
    }

    /// The index and the header of each column that has a header.
    fn headers(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        self.grid.texts(self.header_row).enumerate().filter(|(_, header)| !header.is_empty())
    }

    /// A field may have several columns, such as one for each unit.
    pub fn columns_of(&self, field: ScheduleField) -> impl Iterator<Item = &ScheduleColumn> {
        self.columns.iter().filter(move |column| column.field == field)
    }

    pub fn has(&self, field: ScheduleField) -> bool {
        self.columns_of(field).next().is_some()
    }

    pub fn has_any(&self, fields: &[ScheduleField]) -> bool {
        fields.iter().any(|&field| self.has(field))
    }

    /// Whether a column says how the rows are joined.
    pub fn has_links(&self) -> bool {
        self.has_any(&[ScheduleField::From, ScheduleField::FromNode])
    }

    /// Whether the table has headers of other people's tables, and so was not made for this program.
    pub fn is_foreign(&self) -> bool {
        self.columns.iter().any(ScheduleColumn::is_foreign)
    }

    fn size_columns(&self) -> impl Iterator<Item = &ScheduleColumn> {
        self.columns.iter().filter(|column| ScheduleField::SIZES.contains(&column.field))
    }

    pub fn has_foreign_sizes(&self) -> bool {
        self.size_columns().any(ScheduleColumn::is_foreign)
    }

    /// Whether a row has a number in a size column, as the row of a duct usually has.
    pub fn has_size(&self, row: usize) -> bool {
        self.size_columns().any(|column| self.grid.text(row, column.index).bytes().any(|byte| byte.is_ascii_digit()))
    }

    pub fn cell(&self, row: usize, column: &ScheduleColumn) -> GridCell<'a> {
        if column.field.is_grouping() {
            self.grid.name_cell(row, column.index)
        } else {
            self.grid.cell(row, column.index)
        }
    }

    /// A row's text in the first column of this field.
    pub fn text(&self, row: usize, field: ScheduleField) -> &'a str {
        self.columns_of(field).next().map_or("", |column| self.cell(row, column).text)
    }

    /// Whether a row has something in the first column of this field.
    pub fn gives(&self, row: usize, field: ScheduleField) -> bool {
        !is_blank(self.text(row, field))
    }

    pub fn gives_any(&self, row: usize, fields: &[ScheduleField]) -> bool {
        fields.iter().any(|&field| self.gives(row, field))
    }

    /// Those of `rows` that have something in any column of this field.
    pub fn rows_with(&self, rows: &[usize], field: ScheduleField) -> Vec<usize> {
        if !self.has(field) {
            return Vec::new();
        }
        let is_filled = |row: usize| self.columns_of(field).any(|column| !is_blank(self.cell(row, column).text));
        rows.iter().copied().filter(|&row| is_filled(row)).collect()
    }

    /// Whether any of `rows` has something in any of these fields.
    pub fn is_any_filled(&self, rows: &[usize], fields: &[ScheduleField]) -> bool {
        fields.iter().any(|&field| !self.rows_with(rows, field).is_empty())
    }

    /// The texts under the header with this index, without the blank ones.
    pub fn filled_cells(&self, index: usize) -> impl Iterator<Item = &'a str> + use<'a> {
        let grid = self.grid;
        self.data_rows().map(move |row| grid.text(row, index)).filter(|text| !is_blank(text))
    }

    /// How each column was read, for the user to check.
    pub fn headings(&self) -> Vec<ColumnReading> {
        let mut headings = Vec::new();
        for (index, header) in self.headers() {
            let column = self.columns.iter().find(|column| column.index == index);
            headings.push(ColumnReading {
                text: header.to_owned(),
                read_as: column.map(|column| column.field.name(column.unit)),
                cells: self.filled_cells(index).take(CELLS_SHOWN).map(shortened).collect(),
            });
        }
        headings
    }
}
