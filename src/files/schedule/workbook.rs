//! The schedule in an .xlsx workbook.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::columns::{Merit, find_header};
use super::grid::{Cell, Flaw, Grid, Origin, TITLE_ROWS};
use crate::files::disk::{MAX_BYTES, too_large};
use crate::files::{FileError, ReadOptions};
use crate::units::trimmed;

const MOST_SHEETS: usize = 100;
const MOST_FLAWS: usize = 1_000_000;

fn damaged(error: impl std::fmt::Display) -> FileError {
    FileError::new(format!("the workbook is truncated or damaged: {error}"))
}

/// An archive can lie about its sizes, so what it claims is checked first and what it holds second.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), FileError> {
    let mut archive: ZipArchive<Cursor<&[u8]>> = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let too_large = || -> FileError { too_large("the unpacked workbook") };
    if archive.decompressed_size().is_some_and(|size| size > u128::from(MAX_BYTES)) {
        return Err(too_large());
    }
    let mut left: u64 = MAX_BYTES;
    for index in 0..archive.len() {
        let size: u64 = io::copy(&mut archive.by_index(index).map_err(damaged)?.take(left + 1), &mut io::sink())
            .map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

/// Cell by cell: a sheet may claim to reach to its last row and column, and still be nearly empty.
fn read_sheet(book: &mut Xlsx<Cursor<&[u8]>>, name: &str, most_rows: usize) -> Result<Grid, FileError> {
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut grid, mut row): (Grid, u32) = (Grid::new(Origin::Workbook), 0);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)?.filter(|_| grid.len() < most_rows)
    {
        let (at_row, column): (u32, u32) = cell.pos;
        if at_row != row {
            grid.end_row(row as usize + 1)?;
            row = at_row;
        }
        let (text, is_number): (String, bool) = match &cell.value {
            DataRef::Int(number) => (number.to_string(), true),
            DataRef::Float(number) => (trimmed(*number, 15), true),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => (text.clone(), false),
            DataRef::SharedString(text) => ((*text).to_owned(), false),
            DataRef::Bool(value) => (value.to_string(), false),
            DataRef::DateTime(date) => (format!("date {}", date.as_f64()), false),
            DataRef::Error(error) => (error.to_string(), false),
            DataRef::Empty => {
                if cell.formula.is_some() && grid.flaws.len() < MOST_FLAWS {
                    grid.flaws.insert((row.saturating_add(1), column), Flaw::UnsavedFormula);
                }
                continue;
            }
        };
        grid.put(column as usize, Cell { text: &text, is_number })?;
    }
    grid.end_row(row as usize + 1)?;
    Ok(grid)
}

fn read_best_sheet(bytes: &[u8], options: &ReadOptions) -> Result<Grid, FileError> {
    let mut book: Xlsx<Cursor<&[u8]>> = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let visible = book.sheets_metadata().iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
    let names: Vec<String> = visible.map(|sheet| sheet.name.clone()).collect();
    let mut merit = |name: &String| -> Option<Merit> {
        Some(find_header(&read_sheet(&mut book, name, TITLE_ROWS).ok()?, options)?.1)
    };
    let best: &String = names
        .iter()
        .take(MOST_SHEETS)
        .rev()
        .max_by_key(|name| merit(name))
        .ok_or_else(|| FileError::new("the workbook has no visible sheet"))?;
    let mut grid: Grid = read_sheet(&mut book, best, usize::MAX)?;
    let merged = book.merge_cells_by_sheet_name(best).map_err(damaged)?.into_iter().filter(|it| it.end.0 > it.start.0);
    grid.flaws.extend(merged.map(|it| ((it.start.0.saturating_add(1), it.start.1), Flaw::MergedDown)));
    grid.notes.extend((names.len() > 1).then(|| format!("Of {} sheets, \"{best}\" was read.", names.len())));
    Ok(grid)
}

impl Grid {
    /// The first visible sheet whose header has the most known columns.
    pub fn from_workbook(bytes: &[u8], options: &ReadOptions) -> Result<Self, FileError> {
        check_unpacked_size(bytes)?;
        std::panic::catch_unwind(|| read_best_sheet(bytes, options))
            .unwrap_or_else(|_| Err(damaged("it cannot be parsed")))
    }
}
