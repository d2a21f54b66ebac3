//! A table in an .xlsx workbook.

use std::collections::{HashMap, HashSet};
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetVisible, Style, Xlsx};
use zip::ZipArchive;

use super::cells::{Cell, Flaw, Grid, Origin, TITLE_ROWS};
use super::hidden::Unseen;
use super::{Judge, Merit};
use crate::files::FileError;
use crate::files::disk::{MAX_BYTES, too_large};
use crate::units::{Measure, Unit, trimmed};

const MOST_SHEETS: usize = 100;
const MOST_FLAWS: usize = 1_000_000;

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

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

/// The unit that a number format shows after its number, as `0%` and `0.0 "L/s"` do.
fn shown_unit(format: &str) -> Option<Unit> {
    let positive: &str = format.split(';').next()?;
    let quoted: String = positive.split('"').skip(1).step_by(2).collect();
    if positive.split('"').step_by(2).any(|code| code.replace("\\%", "").contains('%')) {
        return Some(Unit::Percent);
    }
    let literal: String =
        if quoted.is_empty() { positive.rsplit(['0', '#']).next()?.replace('\\', "") } else { quoted };
    [Measure::Length, Measure::Flow, Measure::Pressure].into_iter().find_map(|measure| measure.unit_named(&literal))
}

/// What is known of a sheet besides its values.
#[derive(Default)]
struct Setting {
    /// By row and column, both counted from 0.
    units: HashMap<(u32, u32), Unit>,
    struck: HashSet<(u32, u32)>,
    unseen: Unseen,
}

impl Setting {
    fn of(book: &mut Book<'_>, name: &str, unseen: Unseen) -> Result<Self, FileError> {
        let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
        let looks = |style: &Style| {
            let unit: Option<Unit> = style.number_format.as_ref().and_then(|format| shown_unit(&format.format_code));
            (unit, style.font.as_ref().is_some_and(|font| font.strikethrough))
        };
        let by_style: Vec<(Option<Unit>, bool)> = cells.styles().iter().map(looks).collect();
        let mut setting: Self = Self { unseen, ..Self::default() };
        if by_style.iter().any(|&(unit, is_struck)| unit.is_some() || is_struck) {
            while let Some((row, column, style)) = cells.next_style_id().map_err(damaged)? {
                let (unit, is_struck) = by_style[style];
                setting.units.extend(unit.map(|unit| ((row, column), unit)));
                setting.struck.extend(is_struck.then_some((row, column)));
            }
        }
        Ok(setting)
    }
}

/// Cell by cell: a sheet may claim to reach to its last row and column, and still be nearly empty.
fn read_sheet(book: &mut Book<'_>, name: &str, setting: &Setting, most_rows: usize) -> Result<Grid, FileError> {
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut grid, mut row): (Grid, u32) = (Grid::new(Origin::Workbook), 0);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)?.filter(|_| grid.len() < most_rows)
    {
        let (at_row, column): (u32, u32) = cell.pos;
        if at_row != row {
            grid.end_row(row as usize + 1)?;
            row = at_row;
        }
        let number = |value: f64| match setting.units.get(&cell.pos) {
            Some(Unit::Percent) => format!("{}%", trimmed(100.0 * value, 15)),
            Some(unit) => unit.after(&trimmed(value, 15)),
            None => trimmed(value, 15),
        };
        let (text, is_number): (String, bool) = match &cell.value {
            DataRef::Int(value) => (number(*value as f64), true),
            DataRef::Float(value) => (number(*value), true),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => (text.clone(), false),
            DataRef::SharedString(text) => ((*text).to_owned(), false),
            DataRef::Bool(value) => (value.to_string(), false),
            DataRef::DateTime(date) => (trimmed(date.as_f64(), 15), true),
            DataRef::Error(error) => (error.to_string(), false),
            DataRef::Empty => (String::new(), false),
        };
        let is_placeholder: bool =
            setting.unseen.awaits_calculation && matches!(cell.value, DataRef::Float(0.0) | DataRef::Int(0));
        let flaw: Option<Flaw> = match cell.value {
            DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => Some(Flaw::Date),
            _ if cell.formula.is_some() && (is_placeholder || cell.value == DataRef::Empty) => {
                Some(Flaw::UnsavedFormula)
            }
            _ => None,
        };
        grid.flaws
            .extend(flaw.filter(|_| grid.flaws.len() < MOST_FLAWS).map(|flaw| ((row.saturating_add(1), column), flaw)));
        if !text.is_empty() && setting.struck.contains(&cell.pos) {
            grid.hidden_rows.push(row.saturating_add(1));
        }
        grid.put(column as usize, Cell { text: &text, is_number })?;
    }
    grid.end_row(row as usize + 1)?;
    Ok(grid)
}

fn read_best_sheet(bytes: &[u8], judge: Judge<'_>) -> Result<Grid, FileError> {
    let mut book: Book<'_> = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let visible = book.sheets_metadata().iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
    let names: Vec<String> = visible.map(|sheet| sheet.name.clone()).collect();
    let mut merit =
        |name: &String| -> Option<Merit> { judge(&read_sheet(&mut book, name, &Setting::default(), TITLE_ROWS).ok()?) };
    let best: &String = names
        .iter()
        .take(MOST_SHEETS)
        .rev()
        .max_by_key(|name| merit(name))
        .ok_or_else(|| FileError::new("the workbook has no visible sheet"))?;
    let unseen: Unseen = Unseen::of(bytes, best).ok_or_else(|| damaged("its markup cannot be followed"))?;
    let setting: Setting = Setting::of(&mut book, best, unseen)?;
    let mut grid: Grid = read_sheet(&mut book, best, &setting, usize::MAX)?;
    grid.hidden_rows.extend(setting.unseen.rows);
    grid.hidden_rows.sort_unstable();
    (grid.name, grid.hidden_columns) = (best.clone(), setting.unseen.columns);
    let merged = book.merge_cells_by_sheet_name(best).map_err(damaged)?.into_iter().filter(|it| it.end.0 > it.start.0);
    grid.flaws.extend(merged.map(|it| ((it.start.0.saturating_add(1), it.start.1), Flaw::MergedDown)));
    grid.notes.extend((names.len() > 1).then(|| format!("Of {} sheets, \"{best}\" was read.", names.len())));
    Ok(grid)
}

impl Grid {
    /// The first visible sheet of the greatest merit.
    pub fn from_workbook(bytes: &[u8], judge: Judge<'_>) -> Result<Self, FileError> {
        check_unpacked_size(bytes)?;
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| read_best_sheet(bytes, judge)))
            .unwrap_or_else(|_| Err(damaged("it cannot be parsed")))
    }
}
