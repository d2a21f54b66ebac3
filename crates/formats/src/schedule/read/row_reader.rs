//! Reads the cells of one row at a time, and gathers the problems of all rows.
//!
//! A cell that cannot be read does not stop the reading, so that the user learns of every problem at once.

use std::fmt::Display;
use std::str::FromStr;

use airsplit_model::units::{DecimalMark, Measure, NumberError, Quantity, Unit};

use crate::grid::{CellFlaw, GridCell, GridError, is_blank, squashed};
use crate::schedule::error::{CellError, ScheduleError};
use crate::schedule::field::ScheduleField;
use crate::schedule::header::{ScheduleColumn, ScheduleTable};
use crate::schedule::notation::words::YES_OR_NO;
use crate::text::is_formula_error;
use crate::{FileCause, FileProblem};

/// Takes the place of a number that cannot be read. It is in range for every field, so it causes no second problem.
const STAND_IN_SI: f64 = 0.1;

/// A cell that is not blank.
#[derive(Clone, Copy)]
pub struct FilledCell<'a> {
    pub text: &'a str,
    /// The unit that the cell's header names.
    unit: Option<Unit>,
    decimal_mark: Option<DecimalMark>,
}

impl FilledCell<'_> {
    /// Reads the cell's text, or a part of it, as a number in SI.
    pub fn read_si(self, text: &str, measure: Measure) -> Result<f64, NumberError> {
        self.unit.unwrap_or(measure.stored_unit()).read_si(measure, text, self.decimal_mark)
    }
}

pub struct RowReader<'a> {
    pub table: &'a ScheduleTable<'a>,
    /// By [`ScheduleField::index`]. Every row asks for every field, and most fields have no column.
    columns_by_field: Vec<Vec<ScheduleColumn>>,
    decimal_mark: Option<DecimalMark>,
    pub may_lack_sizes: bool,
    /// The fields in which a zero is a value, and does not stand for a blank.
    fields_with_real_zeros: Vec<ScheduleField>,
    /// The current row.
    pub row: usize,
    /// What is wrong with the current row. [`Self::finish_row`] turns these into problems.
    pub causes: Vec<FileCause>,
    pub problems: Vec<FileProblem>,
}

impl<'a> RowReader<'a> {
    pub fn new(table: &'a ScheduleTable<'a>, decimal_mark: Option<DecimalMark>, may_lack_sizes: bool) -> Self {
        let mut columns_by_field = vec![Vec::new(); ScheduleField::COUNT];
        for column in &table.columns {
            columns_by_field[column.field.index()].push(*column);
        }

        // A fan or a regulator may be set to no flow. Its zero is meant if other ducts leave the column blank.
        let has_blanks =
            |field: ScheduleField| table.data_rows().any(|row| table.has_size(row) && !table.gives(row, field));
        let mut fields_with_real_zeros = vec![ScheduleField::FanFlow, ScheduleField::Constant];
        fields_with_real_zeros.retain(|&field| table.has(field) && has_blanks(field));

        Self {
            table,
            columns_by_field,
            decimal_mark,
            may_lack_sizes,
            fields_with_real_zeros,
            row: 0,
            causes: Vec::new(),
            problems: Vec::new(),
        }
    }

    /// Records something that is wrong with the current row.
    pub fn refuse(&mut self, error: impl Into<FileCause>) {
        self.causes.push(error.into());
    }

    /// Lists what is wrong with the current row among the problems, under the name of the row's section.
    pub fn finish_row(&mut self) {
        if self.causes.is_empty() {
            return;
        }
        let section = self.text(ScheduleField::Id).unwrap_or_default();
        for cause in self.causes.drain(..) {
            self.problems.push(self.table.grid.problem(self.row, cause).in_section(section));
        }
    }

    /// Lists one problem of this row, which becomes the current row.
    pub fn refuse_row(&mut self, row: usize, error: ScheduleError) {
        self.row = row;
        self.refuse(error);
        self.finish_row();
    }

    /// Refuses each cell of the current row that does not hold what it shows.
    pub fn refuse_flaws(&mut self) {
        let table = self.table;
        for column in &table.columns {
            match table.grid.flaw(self.row, column.index) {
                None => {}
                Some(CellFlaw::MergedDown) if column.field.is_grouping() => {}
                Some(flaw) => {
                    let cell = table.grid.cell_label(column.field.key(), self.row, column.index);
                    self.refuse(GridError::FlawedCell { cell, flaw });
                }
            }
        }
    }

    /// How a message names the current row's cell of this field.
    fn cell_label(&self, field: ScheduleField) -> String {
        let grid = self.table.grid;
        match self.table.columns_of(field).find(|column| !is_blank(grid.text(self.row, column.index))) {
            Some(column) => grid.cell_label(field.key(), self.row, column.index),
            None => field.key().to_owned(),
        }
    }

    pub fn refuse_number(&mut self, field: ScheduleField, error: NumberError) {
        let cell = self.cell_label(field);
        match error {
            NumberError::Ambiguous { .. } => self.refuse(ScheduleError::AmbiguousNumber { cell, error }),
            _ => self.refuse(FileCause::UnreadableNumber { cell, error }),
        }
    }

    /// Refuses a cell under the key of its field alone.
    pub fn refuse_cell(&mut self, field: ScheduleField, error: CellError) {
        self.refuse(ScheduleError::Cell { cell: field.key().to_owned(), error });
    }

    /// The current row's cell of this field. A field may have several columns, as long as they do not disagree.
    pub fn cell(&mut self, field: ScheduleField) -> Option<FilledCell<'a>> {
        let mut first: Option<FilledCell<'a>> = None;
        for column in &self.columns_by_field[field.index()] {
            let cell: GridCell<'a> = self.table.cell(self.row, column);
            // A section may be called "-".
            if cell.text.is_empty() || (is_blank(cell.text) && field != ScheduleField::Id) {
                continue;
            }
            let decimal_mark = cell.decimal_mark(self.decimal_mark);
            let first = first.get_or_insert(FilledCell { text: cell.text, unit: column.unit, decimal_mark });
            if first.text != cell.text || first.unit != column.unit {
                self.causes.push(ScheduleError::TwoColumns(field).into());
                break;
            }
        }
        first
    }

    pub fn text(&mut self, field: ScheduleField) -> Option<&'a str> {
        Some(self.cell(field)?.text)
    }

    /// Whether a column of numbers has this word in place of a number.
    pub fn says(&self, field: ScheduleField, word: &str) -> bool {
        let columns = &self.columns_by_field[field.index()];
        columns.iter().any(|column| self.table.grid.text(self.row, column.index).eq_ignore_ascii_case(word))
    }

    pub fn number_si(&mut self, field: ScheduleField, measure: Measure) -> Option<f64> {
        let cell = self.cell(field)?;
        match cell.read_si(cell.text, measure) {
            Ok(si) => return Some(si),
            // A spreadsheet's error is refused as a flaw of its cell.
            Err(_) if is_formula_error(cell.text) => {}
            Err(error) => self.refuse_number(field, error),
        }
        Some(STAND_IN_SI)
    }

    pub fn number<Q: Quantity>(&mut self, field: ScheduleField) -> Option<Q> {
        self.number_si(field, Q::MEASURE).map(Q::from_si)
    }

    /// A number for which zero counts as blank. Sheets often hold a zero where a duct has no such part.
    pub fn nonzero<Q: Quantity>(&mut self, field: ScheduleField) -> Option<Q> {
        let quantity: Q = self.number(field)?;
        if quantity.si() == 0.0 && !self.fields_with_real_zeros.contains(&field) { None } else { Some(quantity) }
    }

    /// Reads a cell with `read`. None if the cell is blank, or if `read` refuses it.
    pub fn read_with<T>(
        &mut self,
        field: ScheduleField,
        read: impl FnOnce(&'a str) -> Result<T, CellError>,
    ) -> Option<T> {
        match read(self.text(field)?) {
            Ok(value) => Some(value),
            Err(error) => {
                self.refuse(ScheduleError::Cell { cell: self.cell_label(field), error });
                None
            }
        }
    }

    pub fn parsed<T: FromStr<Err: Display>>(&mut self, field: ScheduleField) -> Option<T> {
        self.read_with(field, |text| text.parse::<T>().map_err(|error| CellError::Unparsed(error.to_string())))
    }

    /// Reads a cell that must hold one of these words.
    pub fn choice<T: Copy>(&mut self, field: ScheduleField, words: &[(&str, T)]) -> Option<T> {
        let text = self.text(field)?;
        let loosely = |text: &str| squashed(text).replace('°', "");
        let exact = words.iter().find(|(word, _)| word.eq_ignore_ascii_case(text));
        let found = exact.or_else(|| words.iter().find(|(word, _)| loosely(word) == loosely(text)));
        if found.is_none() {
            self.refuse_cell(field, CellError::unknown_word(text, words.iter().map(|&(word, _)| word)));
        }
        found.map(|&(_, meaning)| meaning)
    }

    pub fn is_yes(&mut self, field: ScheduleField) -> bool {
        self.choice(field, &YES_OR_NO) == Some(true)
    }
}
