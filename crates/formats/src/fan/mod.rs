//! Fan curves: a table of flow, pressure and perhaps power, from a file or typed.

mod columns;
mod curves;
mod heading;
mod layout;
mod power;
mod spaced;

use std::path::Path;

use airsplit_model::note::Note;
use airsplit_model::physics::air::Air;
use airsplit_model::physics::fan::{CurveError, FanCurve, FanPoint, MOTOR_EFFICIENCY, PressureKind};
use airsplit_model::units::{DecimalMark, Density, Flow, Measure, Power, Quantity, Unit, Units};
use columns::CurveColumns;
use curves::Point;
use heading::{StatedDensity, density_in};
use layout::{Layout, is_clear_header, is_comment, merit};
use power::PowerKind;

use super::error::shortened;
use super::grid::{
    CellReader, Extent, Grid, MAX_COLUMNS, Numbers, Origin, Sought, TITLE_ROWS, column_letters, is_blank,
};
use super::question::named_apart;
use super::text::FileContents;
use super::{FileError, ReadOptions, TableKind, disk, text};

/// 10 m³/h. A curve that ends below it has a wrong unit or decimal mark.
const SMALLEST_FAN: Flow = Flow(10.0 / 3600.0);
/// A curve has at most 1000 points, under its titles.
const MOST_ROWS: usize = 1100;

#[derive(Clone, Debug)]
pub struct FanFile {
    pub curve: FanCurve,
    pub notes: Vec<Note>,
}

fn grid_of(text: &str) -> Result<Grid, FileError> {
    let delimited = Grid::from_text(text, &merit)?;
    if delimited.len() > MOST_ROWS {
        return Ok(delimited);
    }
    let spaced = Grid::from_text(&spaced::with_tabs(text), &merit).ok();
    // In "500 390,5" the comma is a decimal mark.
    let wins = |spaced: &Grid| match delimited.origin {
        _ if spaced.origin != Origin::Delimited(b'\t') => false,
        Origin::Delimited(b',') => merit(spaced) >= merit(&delimited),
        _ => merit(spaced).map(|it| it.0) > merit(&delimited).map(|it| it.0),
    };
    Ok(spaced.filter(wins).unwrap_or(delimited))
}

fn has_clear_header(grid: &Grid) -> bool {
    (0..grid.len().min(TITLE_ROWS)).any(|row| is_clear_header(grid, row))
}

fn extent(grid: &Grid, options: &ReadOptions) -> Option<Extent> {
    match Layout::of(grid, Units::Si, options) {
        Ok(Layout { header, rows, curves, .. }) => {
            let columns = curves.iter().flat_map(CurveColumns::numbers).map(|it| it.index).collect();
            Some(Extent { header, rows, columns })
        }
        Err(_) => has_clear_header(grid).then(|| Extent::whole(grid)),
    }
}

/// The air that the curve holds in, from the rows that hold no point.
fn stated_density(grid: &Grid, rows: &[usize]) -> Result<Density, FileError> {
    let mut found: Option<Density> = None;
    for row in (0..grid.len()).filter(|row| !rows.contains(row)) {
        let cause = match (density_in(&grid.prose(row)), found) {
            (None, _) | (Some(StatedDensity::Unclear), Some(_)) => continue,
            (Some(StatedDensity::Unclear), None) => "is not clear; write it on a line of its own, as in 1.2 kg/m3",
            // Two units, each rounded, may state the same density.
            (Some(StatedDensity::Is(density)), Some(first)) if (density / first - 1.0).abs() > 0.02 => {
                "differs from the one above; keep the one that the curve holds in"
            }
            (Some(StatedDensity::Is(density)), _) => {
                found.get_or_insert(density);
                continue;
            }
        };
        return Err(FileError::new(format!("row {}: the air's density {cause}", grid.number(row))));
    }
    Ok(found.unwrap_or(Air::STANDARD.density))
}

/// One of the curves that stand side by side, with a note if there are several.
fn choose_columns(layout: &Layout, options: &ReadOptions) -> Result<(CurveColumns, Option<String>), FileError> {
    if let [only] = &layout.curves[..] {
        return Ok((only.clone(), None));
    }
    let names: Vec<String> = named_apart(layout.curves.iter().map(|it| it.name.clone()).collect());
    let label = |(curve, name): (&CurveColumns, &String)| match curve.name == *name {
        true => shortened(name),
        false => format!("Columns {} and {}", column_letters(curve.flow.index), column_letters(curve.pressure.index)),
    };
    let (chosen, note) = curves::ask(&names, layout.curves.iter().zip(&names).map(label).collect(), options)?;
    Ok((layout.curves[chosen].clone(), Some(note)))
}

/// The rows that hold the curve's points, and the captions among them.
fn point_rows(grid: &Grid, layout: &Layout, curve: &CurveColumns) -> (Vec<usize>, Vec<usize>) {
    let pair = [curve.flow.index, curve.pressure.index];
    // Beside a longer curve, a curve leaves its own cells blank.
    let is_shared = |index: usize| layout.curves.iter().all(|it| it.numbers().any(|it| it.index == index));
    let has_ended = |row: usize| {
        layout.curves.len() > 1 && pair.iter().all(|&index| is_shared(index) || is_blank(grid.cell(row, index).text))
    };
    let rows = layout.rows.clone().filter(|&row| !is_comment(grid, row) && !has_ended(row));
    rows.partition(|&row| !curves::is_caption(grid, row, pair))
}

fn read_points(
    reader: &mut CellReader<'_>,
    layout: &Layout,
    curve: &CurveColumns,
    rows: &[usize],
) -> Result<Vec<Point>, FileError> {
    let grid = reader.grid;
    let last_column = curve.numbers().map(|it| it.index).max().unwrap_or(0);
    let widest = grid.width(layout.rows.start.saturating_sub(1)).max(last_column + 1);
    let mut points: Vec<Point> = Vec::new();
    for &row in rows {
        if grid.width(row) > widest {
            reader.refuse(row, "it has more cells than there are columns");
        }
        let flow = reader.read(row, curve.flow, "flow");
        points.push((row, FanPoint { flow, pressure: reader.read(row, curve.pressure, "pressure") }));
    }
    if !reader.problems.is_empty() {
        return Err(std::mem::take(&mut reader.problems).into());
    }
    if points.iter().all(|(_, point)| point.flow < SMALLEST_FAN) {
        let cause = "every flow is under 10 m³/h, which no duct fan is; check their unit and the decimal mark";
        return Err(super::FileCause::Mark(cause.to_owned()).into());
    }
    Ok(points)
}

/// The column of power, with what it is multiplied by to give the power drawn.
fn drawn_power(grid: &Grid, curve: &CurveColumns, points: &[Point], notes: &mut Vec<String>) -> Option<(Numbers, f64)> {
    let (column, kind) = curve.power?;
    let is_missing = |row: usize| is_blank(grid.cell(row, column.index).text) && grid.flaw(row, column.index).is_none();
    if points.iter().any(|&(row, _)| is_missing(row)) {
        notes.push("The fan's power is missing at some points, so it was not used.".to_owned());
        return None;
    }
    if kind != PowerKind::Shaft {
        return Some((column, 1.0));
    }
    notes.push(format!(
        "The fan file gives shaft power. The power drawn is that over an assumed motor efficiency of {}.",
        Units::Si.show_typed(MOTOR_EFFICIENCY)
    ));
    Some((column, MOTOR_EFFICIENCY.0.recip()))
}

/// `usual_mark` is the decimal mark where neither the user nor the numbers name one.
fn read(
    grid: &Grid,
    units: Units,
    options: &ReadOptions,
    usual_mark: Option<DecimalMark>,
) -> Result<FanFile, FileError> {
    if grid.len() > MOST_ROWS {
        return Err(FileError::new(CurveError::Count.to_string()));
    }
    let layout = Layout::of(grid, units, options)?;
    let (curve, beside) = choose_columns(&layout, options)?;
    let (rows, captions) = point_rows(grid, &layout, &curve);
    let density = stated_density(grid, &rows)?;
    let columns: Vec<(usize, Unit)> = curve.numbers().map(|it| (it.index, it.unit)).collect();
    let mark = options.decimal_mark.or_else(|| grid.decimal_mark(layout.rows.start, &columns)).or(usual_mark);
    let mut reader = CellReader { grid, mark, problems: Vec::new() };
    let all = read_points(&mut reader, &layout, &curve, &rows)?;
    let (points, under) = curves::choose(grid, &layout, all, &captions, options)?;

    let mut notes: Vec<String> = grid.notes.iter().chain(&layout.notes).chain(&beside).chain(&under).cloned().collect();
    if under.is_none() {
        // In one curve, a row of words may be a point that was mistyped.
        if let Some(&row) =
            captions.iter().find(|&&row| !is_clear_header(grid, row) && !curves::is_setting(&grid.prose(row)))
        {
            return Err(FileError::new(format!("row {}: it holds no flow and no pressure", grid.number(row))));
        }
        let unused = layout.unused.iter().map(|(_, heading)| shortened(heading));
        notes.extend(unused.map(|heading| format!("The fan file's column \"{heading}\" was not used.")));
    }
    let to_standard = Air::STANDARD.density / density;
    if to_standard != 1.0 {
        notes.push(format!("The fan's curve is given at {}, and was converted from that.", units.show(density)));
    }
    let power = drawn_power(grid, &curve, &points, &mut notes);
    let mut standard: Vec<(FanPoint, Option<Power>)> = Vec::new();
    for (row, FanPoint { flow, pressure }) in points {
        let drawn = power.map(|(column, factor)| reader.read::<Power>(row, column, "power") * (factor * to_standard));
        standard.push((FanPoint { flow, pressure: (pressure * to_standard).storable() }, drawn.map(Power::storable)));
    }
    if !reader.problems.is_empty() {
        return Err(reader.problems.into());
    }
    let curve = FanCurve::new(standard, layout.pressure_kind(&curve, options)?);
    let curve = curve.map_err(|error| FileError::new(error.to_string()))?;
    Ok(FanFile { curve, notes: notes.into_iter().map(Note::remark).collect() })
}

pub(super) fn from_bytes(bytes: Vec<u8>, options: &ReadOptions) -> Result<FanFile, FileError> {
    // Beside a sheet with a clear header, one of bare numbers is no rival.
    let merit = |grid: &Grid| {
        merit(grid)
            .map(|(rows, known)| (rows.min(TITLE_ROWS) + MAX_COLUMNS * usize::from(has_clear_header(grid)), known))
    };
    let sought = Sought { kind: TableKind::Fan, options, merit: &merit, extent: &|grid| extent(grid, options) };
    let grid = match FileContents::of(bytes, options.encoding)? {
        FileContents::Workbook(bytes) => sought.in_workbook(&bytes)?,
        FileContents::Text(crate::text::DecodedText { text, .. }) => grid_of(&text)?,
    };
    read(&grid, Units::Si, options, None)
}

pub fn open(path: &Path, options: &ReadOptions) -> Result<FanFile, FileError> {
    disk::read_bytes(path).and_then(|bytes| from_bytes(bytes, options)).map_err(|error| error.in_file(path))
}

/// Bare numbers are in `units`. The program shows decimal points, so only a comma can be in doubt.
pub fn read_typed(typed: &str, units: Units) -> Result<FanFile, FileError> {
    let grid = grid_of(&text::normalised(typed))?;
    read(&grid, units, &ReadOptions::default(), (!typed.contains(',')).then_some(DecimalMark::Point))
}

/// As [`read_typed`] reads it.
pub fn to_text(curve: &FanCurve, units: Units) -> String {
    let pressure = if curve.kind == PressureKind::Static { "Static" } else { "Total" };
    let mut text = format!("{}\t{}", units.heading("Flow", Measure::Flow), units.heading(pressure, Measure::Pressure));
    if curve.rows().any(|(_, power)| power.is_some()) {
        text = format!("{text}\t{}", units.heading("Power drawn", Measure::Power));
    }
    for (point, power) in curve.rows() {
        let power = power.map_or_else(String::new, |power| format!("\t{}", units.typed(power)));
        text = format!("{text}\n{}\t{}{power}", units.typed(point.flow), units.typed(point.pressure));
    }
    text
}
