//! Reads the points of one curve from a grid, and converts them to standard air.

use airsplit_model::note::Note;
use airsplit_model::physics::air::Air;
use airsplit_model::physics::fan::{CurveError, FanCurve, FanPoint, MOTOR_EFFICIENCY};
use airsplit_model::units::{DecimalMark, Flow, Power, Quantity, UnitSystem};

use super::FanFile;
use super::columns::CurveColumns;
use super::density::stated_density;
use super::error::FanFileError;
use super::layout::{CurveLayout, is_clear_header, is_comment};
use super::power::PowerKind;
use super::stacked::{self, ListedPoint, is_caption, names_setting};
use crate::error::shortened;
use crate::grid::{Grid, GridError, NumberColumn, NumberReader, column_letters, is_blank};
use crate::question::{NamedChoice, distinct_names};
use crate::{FileAnswer, FileError, FileQuestion, ReadOptions};

/// A curve has at most 1000 points, under its titles.
pub const MAX_ROWS: usize = 1100;
/// 10 m³/h. A curve that ends below this flow has a wrong unit or a wrong decimal mark.
const SMALLEST_FAN: Flow = Flow(10.0 / 3600.0);

/// Bare numbers are in `units`. `usual_mark` is the decimal mark where neither the user nor the numbers name one.
pub fn read(
    grid: &Grid,
    units: UnitSystem,
    options: &ReadOptions,
    usual_mark: Option<DecimalMark>,
) -> Result<FanFile, FileError> {
    if grid.len() > MAX_ROWS {
        return Err(FanFileError::Curve(CurveError::Count).into());
    }
    let layout = CurveLayout::of(grid, units, options)?;
    let mut notes = [grid.notes.clone(), layout.notes.clone()].concat();
    let columns = choose_columns(&layout, options, &mut notes)?;
    let rows = CurveRows::of(grid, &layout, columns);
    let density = stated_density(grid, &rows.points)?;

    let number_columns: Vec<NumberColumn> = columns.numbers().collect();
    let mark = options.decimal_mark.or_else(|| grid.decimal_mark(layout.rows.start, &number_columns)).or(usual_mark);
    let mut reader = NumberReader::new(grid, mark);
    let all_points = read_points(&mut reader, &layout, columns, &rows.points)?;
    stacked::check_repeated_headers(grid, &layout, &rows.captions)?;
    let points = match stacked::find_curves(grid, &layout, &all_points)? {
        Some(mut curves) => {
            let chosen = choose_curve(&curves.names, &curves.labels, options, &mut notes)?;
            curves.points.swap_remove(chosen)
        }
        None => {
            check_captions_in_one_curve(grid, &rows.captions)?;
            for column in &layout.unused_columns {
                notes.push(format!("The fan file's column \"{}\" was not used.", shortened(&column.heading)));
            }
            all_points
        }
    };

    // A fan's pressure and its power are in proportion to the air's density.
    let to_standard_air = Air::STANDARD.density / density;
    if to_standard_air != 1.0 {
        notes.push(format!("The fan's curve is given at {}, and was converted from that.", units.show(density)));
    }
    let power_column = power_column(grid, columns, &points, &mut notes);
    let mut standard_points = Vec::new();
    for ListedPoint { row, point } in points {
        let power = power_column.map(|power| {
            let listed: Power = reader.required(row, power.column, "power");
            (listed * (power.to_drawn * to_standard_air)).storable()
        });
        standard_points.push((FanPoint { pressure: (point.pressure * to_standard_air).storable(), ..point }, power));
    }
    if !reader.problems.is_empty() {
        return Err(reader.problems.into());
    }

    let curve = FanCurve::new(standard_points, layout.pressure_kind(columns, options)?).map_err(FanFileError::Curve)?;
    Ok(FanFile { curve, notes: notes.into_iter().map(Note::remark).collect() })
}

/// The index of the curve that the user has named. A note says which curve that is.
fn choose_curve(
    names: &[String],
    labels: &[String],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<usize, FileQuestion> {
    let text = format!("The file has {} curves. Which one does the fan run on?", names.len());
    let choice = NamedChoice { text: &text, names, labels, answer: FileAnswer::FanCurve };
    let chosen = choice.resolve(options.fan_curve.as_deref())?;
    notes.push(format!("Of the fan file's {} curves, \"{}\" was read.", names.len(), labels[chosen]));
    Ok(chosen)
}

/// One of the curves that stand side by side.
fn choose_columns<'a>(
    layout: &'a CurveLayout,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<&'a CurveColumns, FileQuestion> {
    if let [only] = &layout.curves[..] {
        return Ok(only);
    }
    let names = distinct_names(layout.curves.iter().map(|curve| curve.name.clone()).collect());
    let mut labels = Vec::new();
    for (curve, name) in layout.curves.iter().zip(&names) {
        labels.push(if curve.name == *name {
            shortened(name)
        } else {
            format!("Columns {} and {}", column_letters(curve.flow.index), column_letters(curve.pressure.index))
        });
    }
    Ok(&layout.curves[choose_curve(&names, &labels, options, notes)?])
}

/// The rows of a curve's columns.
struct CurveRows {
    points: Vec<usize>,
    /// The titles and the headers that stand between points.
    captions: Vec<usize>,
}

impl CurveRows {
    fn of(grid: &Grid, layout: &CurveLayout, columns: &CurveColumns) -> Self {
        // Beside a longer curve, a curve leaves those cells blank that it does not share with the other curves.
        let is_shared = |index: usize| layout.curves.iter().all(|curve| curve.uses(index));
        let has_ended = |row: usize| {
            let indices = [columns.flow.index, columns.pressure.index];
            layout.curves.len() > 1 && indices.iter().all(|&index| is_shared(index) || is_blank(grid.text(row, index)))
        };
        let rows = layout.rows.clone().filter(|&row| !is_comment(grid, row) && !has_ended(row));
        let (captions, points) = rows.partition(|&row| is_caption(grid, row, columns));
        Self { points, captions }
    }
}

fn read_points(
    reader: &mut NumberReader<'_>,
    layout: &CurveLayout,
    columns: &CurveColumns,
    rows: &[usize],
) -> Result<Vec<ListedPoint>, FileError> {
    let grid = reader.grid;
    let last_index = columns.numbers().map(|column| column.index).max().unwrap_or(0);
    let width_above = grid.width(layout.rows.start.saturating_sub(1));
    let column_count = width_above.max(last_index + 1);

    let mut points = Vec::new();
    for &row in rows {
        if grid.width(row) > column_count {
            reader.refuse(row, GridError::SurplusCells);
        }
        let flow = reader.required(row, columns.flow, "flow");
        let pressure = reader.required(row, columns.pressure, "pressure");
        points.push(ListedPoint { row, point: FanPoint { flow, pressure } });
    }

    if !reader.problems.is_empty() {
        return Err(std::mem::take(&mut reader.problems).into());
    }
    if points.iter().all(|listed| listed.point.flow < SMALLEST_FAN) {
        return Err(FanFileError::TinyFlows.into());
    }
    Ok(points)
}

/// Within one curve, a row of words may be a point that was mistyped.
fn check_captions_in_one_curve(grid: &Grid, captions: &[usize]) -> Result<(), FileError> {
    for &row in captions {
        if !is_clear_header(grid, row) && !names_setting(&grid.prose(row)) {
            return Err(grid.error(row, FanFileError::NoPointInRow));
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct DrawnPower {
    column: NumberColumn,
    /// The column's numbers are multiplied by this to give the power that the motor draws.
    to_drawn: f64,
}

/// None unless the file gives the power at every point.
fn power_column(
    grid: &Grid,
    columns: &CurveColumns,
    points: &[ListedPoint],
    notes: &mut Vec<String>,
) -> Option<DrawnPower> {
    let (column, kind) = columns.power?;
    if !points.iter().all(|listed| grid.is_given(listed.row, column.index)) {
        notes.push("The fan's power is missing at some points, so it was not used.".to_owned());
        return None;
    }
    if kind != PowerKind::Shaft {
        return Some(DrawnPower { column, to_drawn: 1.0 });
    }
    notes.push(format!(
        "The fan file gives shaft power. The power drawn is that over an assumed motor efficiency of {}.",
        UnitSystem::Si.show_typed(MOTOR_EFFICIENCY)
    ));
    Some(DrawnPower { column, to_drawn: MOTOR_EFFICIENCY.0.recip() })
}
