//! Finds where the curves of a fan file are: their rows, and the header above those.

use std::ops::Range;

use airsplit_model::physics::fan::PressureKind;
use airsplit_model::units::{Measure, Numeral, UnitSystem, split_unit};

use super::columns::{CurveColumns, FanHeader, HeadedColumn, filled_cells, headed_columns, value_count};
use super::error::FanFileError;
use super::headings::{HeadedQuantity, is_value, pressure_kinds_mentioned, speaks_of_pressure};
use crate::grid::{Grid, NumberColumn, TableScore};
use crate::{FileAnswer, FileError, FileQuestion, ReadOptions};

pub struct CurveLayout {
    pub header_row: Option<usize>,
    /// From the first point to the last, with any captions between them.
    pub rows: Range<usize>,
    /// The curves that stand side by side. There is at least one.
    pub curves: Vec<CurveColumns>,
    pub unused_columns: Vec<HeadedColumn>,
    /// The kinds of pressure that titles and footnotes name.
    mentioned_kinds: Vec<PressureKind>,
    pub notes: Vec<String>,
}

/// Whether a row is a comment, or has nothing but dashes.
pub fn is_comment(grid: &Grid, row: usize) -> bool {
    let starts_with_hash = grid.text(row, 0).starts_with('#') && !grid.is_error(row, 0);
    starts_with_hash || (grid.width(row) > 0 && filled_cells(grid, row).next().is_none())
}

/// Whether a row heads both a flow and a pressure.
pub fn is_clear_header(grid: &Grid, row: usize) -> bool {
    let measures: Vec<Measure> = grid.texts(row).filter_map(HeadedQuantity::of).map(|headed| headed.measure).collect();
    value_count(grid, row) == 0 && measures.contains(&Measure::Flow) && measures.contains(&Measure::Pressure)
}

/// Scores a grid by its rows that could be points, and then by the known headings in its best row.
pub fn score(grid: &Grid) -> Option<TableScore> {
    let point_rows: Vec<usize> = (0..grid.len()).filter(|&row| value_count(grid, row) >= 2).collect();
    // Two rows of nothing but values are a good sign that the text is split in the right way.
    let clean_rows = point_rows.iter().filter(|&&row| value_count(grid, row) == filled_cells(grid, row).count());
    let heading_count =
        |row: usize| grid.texts(row).filter(|text| !is_value(text) && HeadedQuantity::of(text).is_some()).count();
    Some(TableScore {
        rank: 0,
        recognised: point_rows.len() + clean_rows.count().min(2),
        tie_break: (0..grid.len()).map(heading_count).max()?,
    })
}

fn is_point(grid: &Grid, row: usize) -> bool {
    row < grid.len() && value_count(grid, row) >= 2 && !is_comment(grid, row)
}

/// Whether a row may be a point with a cell missing. A row with no text at all is in the grid for a flawed cell.
fn may_be_broken_point(grid: &Grid, row: usize) -> bool {
    grid.width(row) == 0 || filled_cells(grid, row).next().is_some_and(|(_, text)| is_value(text))
}

fn may_be_header(grid: &Grid, row: usize) -> bool {
    filled_cells(grid, row).count() >= 2
        && value_count(grid, row) == 0
        && headed_columns(grid, row).iter().any(|column| column.quantity.is_some())
}

/// The first of two points in a row, or else any point.
fn first_point(grid: &Grid) -> Option<usize> {
    // Above a clear header, rows of numbers are the fan's other data.
    let start = match (0..grid.len()).find(|&row| is_clear_header(grid, row)) {
        Some(header) if (header..grid.len()).any(|row| is_point(grid, row)) => header,
        _ => 0,
    };
    let points = || (start..grid.len()).filter(|&row| is_point(grid, row));
    points().find(|&row| is_point(grid, row + 1)).or_else(|| points().next())
}

impl CurveLayout {
    /// Bare numbers are in `units`.
    pub fn of(grid: &Grid, units: UnitSystem, options: &ReadOptions) -> Result<Self, FileError> {
        let first = first_point(grid).ok_or(FanFileError::NoPoints)?;
        let last = (first..grid.len()).rfind(|&row| is_point(grid, row) || may_be_broken_point(grid, row));
        let end = last.unwrap_or(first) + 1;
        let top = (0..first).rev().take_while(|&row| may_be_broken_point(grid, row)).last().unwrap_or(first);
        let header_row = (0..top).rfind(|&row| may_be_header(grid, row));

        let mut prose = String::new();
        for row in (0..header_row.unwrap_or(top)).chain(end..grid.len()) {
            prose += &grid.prose(row);
            prose.push('\n');
        }
        prose += &grid.sheet_name;

        let mut layout = Self {
            header_row,
            rows: header_row.map_or(top, |row| row + 1)..end,
            curves: Vec::new(),
            unused_columns: Vec::new(),
            mentioned_kinds: pressure_kinds_mentioned(&prose),
            notes: Vec::new(),
        };
        match header_row {
            Some(row) => {
                let header = FanHeader::new(grid, row, &prose, options);
                layout.curves = header.curves(units, &mut layout.notes)?;
                layout.unused_columns = header.unused_columns(&layout.curves);
            }
            None => layout.curves.push(unheaded_curve(grid, first..end, &prose, units)?),
        }
        Ok(layout)
    }

    /// The kind of pressure that the curve's heading names, or else the user, or else the titles and footnotes.
    pub fn pressure_kind(&self, curve: &CurveColumns, options: &ReadOptions) -> Result<PressureKind, FileQuestion> {
        if let Some(kind) = curve.kind.or(options.curve_pressure) {
            return Ok(kind);
        }
        if self.mentioned_kinds.iter().any(|&kind| kind != self.mentioned_kinds[0]) {
            return Err(FileQuestion::new(
                "The file speaks of both static and total pressure. Which does its curve give?",
                [
                    (FileAnswer::CurvePressure(PressureKind::Static), "Static pressure"),
                    (FileAnswer::CurvePressure(PressureKind::Total), "Total pressure"),
                ],
            ));
        }
        Ok(self.mentioned_kinds.first().copied().unwrap_or_default())
    }
}

/// Two columns with no header are flow and pressure in the usual units, unless anything in the file speaks against it.
fn unheaded_curve(grid: &Grid, rows: Range<usize>, prose: &str, units: UnitSystem) -> Result<CurveColumns, FileError> {
    let unclear = || grid.error(rows.start, FanFileError::UnclearColumns);
    let filled_columns = |row: usize| -> Vec<usize> { filled_cells(grid, row).map(|(index, _)| index).collect() };
    let [left, right] = filled_columns(rows.start)[..] else { return Err(unclear()) };

    // Flows are nearly always listed rising. Under words about pressure, a falling column may be the pressure.
    let first_cell = grid.text(rows.start, left);
    let is_falling = rough_number(first_cell) > rough_number(grid.text(rows.end - 1, left));
    let may_be_swapped = is_falling && split_unit(first_cell).1.is_empty() && speaks_of_pressure(prose);
    let names_other_unit = [Measure::Flow, Measure::Pressure]
        .into_iter()
        .any(|measure| measure.units_mentioned(prose).iter().any(|&unit| unit != units.unit(measure)));
    let has_unknown_header = rows.start.checked_sub(1).is_some_and(|above| {
        !is_comment(grid, above) && value_count(grid, above) == 0 && filled_columns(above) == [left, right]
    });
    if may_be_swapped || names_other_unit || has_unknown_header {
        return Err(unclear());
    }

    let starts_with_pressure = Measure::Pressure.unit_in(first_cell).is_some();
    let (flow, pressure) = if starts_with_pressure { (right, left) } else { (left, right) };
    Ok(CurveColumns {
        name: String::new(),
        flow: NumberColumn { index: flow, unit: units.unit(Measure::Flow) },
        pressure: NumberColumn { index: pressure, unit: units.unit(Measure::Pressure) },
        power: None,
        kind: None,
    })
}

/// The number in a cell, or 0. A mark that is in doubt is taken for a thousands separator.
fn rough_number(text: &str) -> f64 {
    match Numeral::parse(split_unit(text).0) {
        Ok(Numeral::Certain(value, _) | Numeral::Ambiguous { grouped: value, .. }) => value,
        Err(_) => 0.0,
    }
}
