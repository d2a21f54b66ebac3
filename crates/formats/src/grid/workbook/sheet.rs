//! Builds a grid from the values of a workbook's sheet and from their formatting.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;
use std::rc::Rc;

use airsplit_model::units::{Unit, trimmed};
use calamine::{DataRef, Dimensions, SheetVisible};

use super::text_runs::{CellTextRun, text_left_standing};
use crate::FileError;
use crate::grid::cells::{CellAddress, Grid, GridCell, GridSource};
use crate::grid::error::CellFlaw;

/// Sheets after these are not looked at.
pub const MAX_SHEETS: usize = 100;
const MAX_FLAWS: usize = 1_000_000;
/// A spreadsheet keeps this many significant digits.
const DIGITS: i32 = 15;

/// The address of a cell whose row and column are both counted from 0, as in the files and in calamine.
pub fn address(row: u32, column: u32) -> CellAddress {
    CellAddress { row_number: row as usize + 1, column: column as usize }
}

/// The names of the sheets that are not hidden.
pub fn visible_sheets(sheets: &[calamine::Sheet]) -> Vec<String> {
    let visible = sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
    visible.take(MAX_SHEETS).map(|sheet| sheet.name.clone()).collect()
}

/// Gives the grid its sheet's name, with a note if the workbook has other sheets too.
pub fn name_chosen_sheet(grid: &mut Grid, name: &str, sheet_count: usize) {
    grid.sheet_name = name.to_owned();
    if sheet_count > 1 {
        grid.notes.push(format!("Of {sheet_count} sheets, \"{name}\" was read."));
    }
}

/// The part of a cell's style that bears on what the cell means.
#[derive(Clone, Copy, PartialEq, Default)]
pub struct CellStyle {
    pub shown_unit: Option<Unit>,
    pub is_struck: bool,
}

/// What is known of a sheet besides its values.
#[derive(Default)]
pub struct SheetFormatting {
    shown_units: HashMap<CellAddress, Unit>,
    struck_out: HashSet<CellAddress>,
    pub text_runs: HashMap<CellAddress, Rc<[CellTextRun]>>,
    /// Each cell that is merged with those below it, and the number of the last of their rows.
    pub merged_down: Vec<(CellAddress, usize)>,
    /// Row numbers.
    pub hidden_rows: Vec<usize>,
    pub hidden_columns: Vec<RangeInclusive<usize>>,
    /// Whether a program wrote 0 for each formula's value, and left the calculating to the spreadsheet.
    pub awaits_calculation: bool,
}

impl SheetFormatting {
    pub fn set_style(&mut self, address: CellAddress, style: CellStyle) {
        if let Some(unit) = style.shown_unit {
            self.shown_units.insert(address, unit);
        }
        if style.is_struck {
            self.struck_out.insert(address);
        }
    }

    pub fn add_merged_ranges(&mut self, ranges: Vec<Dimensions>) {
        for Dimensions { start: (top, left), end: (bottom, _) } in ranges {
            if bottom > top {
                self.merged_down.push((address(top, left), bottom as usize + 1));
            }
        }
    }

    /// A number with the unit that its cell shows.
    fn number_text(&self, address: CellAddress, value: f64) -> String {
        match self.shown_units.get(&address) {
            Some(Unit::Percent) => format!("{}%", trimmed(100.0 * value, DIGITS)),
            Some(unit) => unit.with_symbol(&trimmed(value, DIGITS)),
            None => trimmed(value, DIGITS),
        }
    }

    fn text(&self, address: CellAddress, value: &DataRef<'_>) -> String {
        match value {
            DataRef::Int(number) => self.number_text(address, *number as f64),
            DataRef::Float(number) => self.number_text(address, *number),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
            DataRef::SharedString(text) => (*text).to_owned(),
            DataRef::Bool(truth) => truth.to_string(),
            DataRef::DateTime(date) => trimmed(date.as_f64(), DIGITS),
            DataRef::Error(error) => error.to_string(),
            DataRef::Empty => String::new(),
        }
    }

    fn flaw(&self, value: &DataRef<'_>, is_formula: bool) -> Option<CellFlaw> {
        match value {
            DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => Some(CellFlaw::Date),
            DataRef::Empty if is_formula => Some(CellFlaw::UnsavedFormula),
            DataRef::Float(0.0) | DataRef::Int(0) if is_formula && self.awaits_calculation => {
                Some(CellFlaw::UnsavedFormula)
            }
            _ => None,
        }
    }
}

/// A grid that is being filled, row after row.
pub struct SheetBuilder {
    grid: Grid,
    open_row_number: usize,
}

impl Default for SheetBuilder {
    fn default() -> Self {
        Self { grid: Grid::new(GridSource::Workbook), open_row_number: 1 }
    }
}

impl SheetBuilder {
    /// The number of finished rows.
    pub fn row_count(&self) -> usize {
        self.grid.len()
    }

    pub fn put(
        &mut self,
        address: CellAddress,
        value: &DataRef<'_>,
        is_formula: bool,
        formatting: &SheetFormatting,
    ) -> Result<(), FileError> {
        if address.row_number != self.open_row_number {
            self.grid.end_row(self.open_row_number)?;
            self.open_row_number = address.row_number;
        }
        if let Some(flaw) = formatting.flaw(value, is_formula)
            && self.grid.flaws.len() < MAX_FLAWS
        {
            self.grid.flaws.insert(address, flaw);
        }

        // If only a part of the text is struck out, the rest is the cell's value.
        let mut text = formatting.text(address, value);
        let mut is_struck = formatting.struck_out.contains(&address);
        if let Some(runs) = formatting.text_runs.get(&address)
            && let Some(standing) = text_left_standing(runs, is_struck)
        {
            is_struck = standing.trim().is_empty();
            if !is_struck {
                text = standing;
            }
        }
        if is_struck && !text.is_empty() {
            self.grid.struck_out.insert(address);
        }

        let is_number = matches!(value, DataRef::Int(_) | DataRef::Float(_) | DataRef::DateTime(_));
        self.grid.put(address, GridCell { text: &text, is_number })
    }

    pub fn finish(self, formatting: &SheetFormatting) -> Result<Grid, FileError> {
        let mut grid = self.grid;
        grid.end_row(self.open_row_number)?;
        grid.hidden_rows = formatting.hidden_rows.clone();
        grid.hidden_rows.sort_unstable();
        grid.hidden_columns = formatting.hidden_columns.clone();
        for &(top, last_row_number) in &formatting.merged_down {
            grid.merge_down(top, last_row_number);
        }
        Ok(grid)
    }
}
