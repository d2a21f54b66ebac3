//! Reads a fan curve: a table of flow, pressure and perhaps power, from a maker's file or as a user types it.
//!
//! - `layout` and `columns`: find the rows and the columns that hold the curve.
//! - `headings`, `power` and `density`: what the file's words mean.
//! - `stacked`: tells apart curves that stand under each other.
//! - `spaced`: splits text that has only spaces between its cells.
//! - `read`: reads the points, and converts them to standard air.

mod columns;
mod density;
mod error;
mod headings;
mod layout;
mod power;
mod read;
mod spaced;
mod stacked;

use std::path::Path;

use airsplit_model::note::Note;
use airsplit_model::physics::fan::{FanCurve, PressureKind};
use airsplit_model::units::{DecimalMark, Measure, UnitSystem};
use columns::CurveColumns;
pub use error::FanFileError;
use layout::{CurveLayout, is_clear_header};
use read::{MAX_ROWS, read};

use crate::grid::{Grid, GridSource, TITLE_ROWS, TableExtent, TableScore, TableSearch};
use crate::text::{FileContents, normalised};
use crate::{FileError, ReadOptions, TableKind, disk};

#[derive(Clone, Debug)]
pub struct FanFile {
    pub curve: FanCurve,
    /// Whatever was assumed, converted or left out.
    pub notes: Vec<Note>,
}

pub fn open(path: &Path, options: &ReadOptions) -> Result<FanFile, FileError> {
    disk::read_bytes(path).and_then(|bytes| from_bytes(bytes, options)).map_err(|error| error.in_file(path))
}

pub(crate) fn from_bytes(bytes: Vec<u8>, options: &ReadOptions) -> Result<FanFile, FileError> {
    let search =
        TableSearch { kind: TableKind::Fan, options, score: &sheet_score, extent: &|grid| extent(grid, options) };
    let grid = match FileContents::of(bytes, options.encoding)? {
        FileContents::Workbook(bytes) => search.in_workbook(&bytes)?,
        FileContents::Text(decoded) => grid_of_text(&decoded.text)?,
    };
    read(&grid, UnitSystem::Si, options, None)
}

/// Reads a curve that the user has typed. Bare numbers are in `units`.
pub fn read_typed(typed: &str, units: UnitSystem) -> Result<FanFile, FileError> {
    // The program shows decimal points, so only a comma can be in doubt.
    let usual_mark = if typed.contains(',') { None } else { Some(DecimalMark::Point) };
    read(&grid_of_text(&normalised(typed))?, units, &ReadOptions::default(), usual_mark)
}

/// The curve as text that [`read_typed`] reads.
pub fn to_text(curve: &FanCurve, units: UnitSystem) -> String {
    let pressure_title = if curve.kind == PressureKind::Static { "Static" } else { "Total" };
    let mut header = vec![units.heading("Flow", Measure::Flow), units.heading(pressure_title, Measure::Pressure)];
    if curve.rows().any(|(_, power)| power.is_some()) {
        header.push(units.heading("Power drawn", Measure::Power));
    }

    let mut lines = vec![header.join("\t")];
    for (point, power) in curve.rows() {
        let mut cells = vec![units.typed(point.flow), units.typed(point.pressure)];
        if let Some(power) = power {
            cells.push(units.typed(power));
        }
        lines.push(cells.join("\t"));
    }
    lines.join("\n")
}

/// Splits the text at a delimiter or at spaces, whichever gives more of a curve.
fn grid_of_text(text: &str) -> Result<Grid, FileError> {
    let delimited = Grid::from_text(text, &layout::score)?;
    if delimited.len() > MAX_ROWS {
        return Ok(delimited);
    }
    let Ok(spaced) = Grid::from_text(&spaced::with_tabs(text), &layout::score) else { return Ok(delimited) };
    if spaced.source != GridSource::Delimited(b'\t') {
        return Ok(delimited);
    }

    let spaced_score = layout::score(&spaced);
    let delimited_score = layout::score(&delimited);
    let are_spaces_better = if delimited.source == GridSource::Delimited(b',') {
        // Spaces win a tie with commas, since in "500 390,5" the comma is a decimal mark.
        spaced_score >= delimited_score
    } else {
        spaced_score.map(|score| score.recognised) > delimited_score.map(|score| score.recognised)
    };
    Ok(if are_spaces_better { spaced } else { delimited })
}

fn has_clear_header(grid: &Grid) -> bool {
    grid.top_rows().any(|row| is_clear_header(grid, row))
}

/// In a workbook, a sheet with a clear header outranks a sheet of bare numbers. Only a sheet's top rows count.
fn sheet_score(grid: &Grid) -> Option<TableScore> {
    let score = layout::score(grid)?;
    Some(TableScore {
        rank: usize::from(has_clear_header(grid)),
        recognised: score.recognised.min(TITLE_ROWS),
        ..score
    })
}

fn extent(grid: &Grid, options: &ReadOptions) -> Option<TableExtent> {
    match CurveLayout::of(grid, UnitSystem::Si, options) {
        Ok(layout) => {
            let columns = layout.curves.iter().flat_map(CurveColumns::numbers).map(|column| column.index).collect();
            Some(TableExtent { header: layout.header_row, rows: layout.rows, columns })
        }
        // The reader will say what is wrong with this sheet.
        Err(_) if has_clear_header(grid) => Some(TableExtent::whole(grid)),
        Err(_) => None,
    }
}
