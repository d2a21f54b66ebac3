//! Fan curves: a table of flow, pressure and perhaps power, from a file or typed.

mod heading;
mod layout;
mod spaced;

use std::path::Path;

use super::grid::{CellReader, Extent, Grid, Numbers, Origin, Sought, is_blank};
use super::text::{self, Contents};
use super::{FileError, ReadOptions, TableKind, disk};
use crate::physics::air::Air;
use crate::physics::fan::{CurveError, FanCurve, FanPoint, PressureKind};
use crate::study::notes::Note;
use crate::units::{DecimalMark, Density, Flow, Measure, Power, Pressure, Quantity, Unit, Units};
use heading::{StatedDensity, density_in};
use layout::{Layout, is_comment, merit};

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
    let delimited: Grid = Grid::from_text(text, &merit)?;
    if delimited.len() > MOST_ROWS {
        return Ok(delimited);
    }
    let spaced: Option<Grid> = Grid::from_text(&spaced::with_tabs(text), &merit).ok();
    // In "500 390,5" the comma is a decimal mark.
    let wins = |spaced: &Grid| match delimited.origin {
        Origin::Delimited(b',') => merit(spaced) >= merit(&delimited),
        _ => merit(spaced).map(|it| it.0) > merit(&delimited).map(|it| it.0),
    };
    Ok(spaced.filter(wins).unwrap_or(delimited))
}

fn extent(grid: &Grid) -> Option<Extent> {
    let layout: Layout = Layout::of(grid, Units::Si).ok()?;
    let columns =
        [Some(layout.flow), Some(layout.pressure), layout.power].iter().flatten().map(|it| it.index).collect();
    Some(Extent { header: layout.rows.start.checked_sub(1), rows: layout.rows, columns })
}

/// The air that the curve holds in.
fn stated_density(grid: &Grid, layout: &Layout) -> Result<Density, FileError> {
    let others = (0..grid.len()).filter(|row| !layout.rows.contains(row) || is_comment(grid, *row));
    match others.filter_map(|row| Some((row, density_in(&grid.prose(row))?))).next() {
        None => Ok(Air::STANDARD.density),
        Some((_, StatedDensity::Is(density))) => Ok(density),
        Some((row, StatedDensity::Unclear)) => Err(FileError::new(format!(
            "row {}: the air's density is not clear; write it on a line of its own, as in 1.2 kg/m3",
            grid.number(row)
        ))),
    }
}

/// `mark` gives the decimal mark, from the one that the numbers prove.
fn read(
    mut grid: Grid,
    units: Units,
    mark: impl FnOnce(Option<DecimalMark>) -> Option<DecimalMark>,
) -> Result<FanFile, FileError> {
    if grid.len() > MOST_ROWS {
        return Err(FileError::new(CurveError::Count.to_string()));
    }
    let layout: Layout = Layout::of(&grid, units).map_err(FileError::new)?;
    let density: Density = stated_density(&grid, &layout)?;
    let to_standard: f64 = Air::STANDARD.density / density;
    let columns: Vec<(usize, Unit)> = [Some(layout.flow), Some(layout.pressure), layout.power]
        .iter()
        .flatten()
        .map(|it| (it.index, it.unit))
        .collect();
    let rows: Vec<usize> = layout.rows.clone().filter(|&row| !is_comment(&grid, row)).collect();
    let power: Option<Numbers> =
        layout.power.filter(|it| rows.iter().all(|&row| !is_blank(grid.cell(row, it.index).text)));
    let mark: Option<DecimalMark> = mark(grid.decimal_mark(layout.rows.start, &columns));
    let mut reader: CellReader<'_> = CellReader { grid: &grid, mark, error: FileError::default() };
    let widest: usize = grid
        .width(layout.rows.start.saturating_sub(1))
        .max(columns.iter().map(|&(index, _)| index + 1).max().unwrap_or(0));
    let mut points: Vec<(FanPoint, Option<Power>)> = Vec::new();
    for &row in &rows {
        if grid.width(row) > widest {
            reader.error.problems.push(format!("row {}: it has more cells than there are columns", grid.number(row)));
        }
        let flow: Flow = reader.read(row, layout.flow, "flow");
        let pressure: Pressure = (reader.read::<Pressure>(row, layout.pressure, "pressure") * to_standard).storable();
        let power = power.map(|column| (reader.read::<Power>(row, column, "power") * to_standard).storable());
        points.push((FanPoint { flow, pressure }, power));
    }
    if !reader.error.problems.is_empty() {
        return Err(reader.error);
    }
    if points.iter().all(|(point, _)| point.flow < SMALLEST_FAN) {
        let cause: &str = "every flow is under 10 m³/h, which no duct fan is; check their unit and the decimal mark";
        return Err(FileError { needs_decimal_mark: true, ..FileError::new(cause) });
    }
    let mut notes: Vec<Note> =
        std::mem::take(&mut grid.notes).into_iter().chain(layout.notes).map(Note::remark).collect();
    if to_standard != 1.0 {
        notes.push(Note::remark(format!(
            "The fan's curve is given at {}, and was converted from that.",
            units.show(density)
        )));
    }
    if layout.power.is_some() && power.is_none() {
        notes.push(Note::remark("The fan's power is missing at some points, so it was not used.".to_owned()));
    }
    Ok(FanFile { curve: FanCurve::new(points, layout.kind).map_err(|error| FileError::new(error.to_string()))?, notes })
}

pub(super) fn from_bytes(bytes: Vec<u8>, options: &ReadOptions) -> Result<FanFile, FileError> {
    let grid: Grid = match Contents::of(bytes, options.encoding)? {
        Contents::Workbook(bytes) => {
            Sought { kind: TableKind::Fan, options, merit: &merit, extent: &extent }.in_workbook(&bytes)?
        }
        Contents::Text(text, _) => grid_of(&text)?,
    };
    read(grid, Units::Si, |proven| options.decimal_mark.or(proven))
}

pub fn open(path: &Path, options: &ReadOptions) -> Result<FanFile, FileError> {
    disk::read_bytes(path).and_then(|bytes| from_bytes(bytes, options)).map_err(|error| error.in_file(path))
}

/// Bare numbers are in `units`. The program shows decimal points, so only a comma can be in doubt.
pub fn read_typed(typed: &str, units: Units) -> Result<FanFile, FileError> {
    let grid: Grid = grid_of(&text::normalised(typed.to_owned()))?;
    read(grid, units, |proven| proven.or((!typed.contains(',')).then_some(DecimalMark::Point)))
}

/// As [`read_typed`] reads it.
pub fn to_text(curve: &FanCurve, units: Units) -> String {
    let pressure: &str = if curve.kind == PressureKind::Static { "Static" } else { "Total" };
    let mut text: String =
        format!("{}\t{}", units.heading("Flow", Measure::Flow), units.heading(pressure, Measure::Pressure));
    if curve.rows().any(|(_, power)| power.is_some()) {
        text = format!("{text}\t{}", units.heading("Power", Measure::Power));
    }
    for (point, power) in curve.rows() {
        let power: String = power.map_or_else(String::new, |power| format!("\t{}", units.typed(power)));
        text = format!("{text}\n{}\t{}{power}", units.typed(point.flow), units.typed(point.pressure));
    }
    text
}
