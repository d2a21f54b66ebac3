//! Where a fan file's curve is: its rows, and which column holds what.

use std::ops::Range;

use airsplit_model::physics::fan::PressureKind;
use airsplit_model::units::{Measure, Numeral, Units, split_unit};

use super::columns::{CurveColumns, Header, filled, headings, values};
use super::heading::{Role, is_value, kinds_mentioned, speaks_of_pressure};
use crate::grid::{Grid, Merit, Numbers};
use crate::{Answer, FileError, Question, ReadOptions};

pub struct Layout {
    pub header: Option<usize>,
    pub rows: Range<usize>,
    /// Side by side. There is at least one.
    pub curves: Vec<CurveColumns>,
    /// The other columns, with their headings.
    pub unused: Vec<(usize, String)>,
    /// The kinds of pressure that titles and footnotes name.
    mentioned: Vec<PressureKind>,
    pub notes: Vec<String>,
}

/// Or a row of nothing but dashes.
pub fn is_comment(grid: &Grid, row: usize) -> bool {
    (grid.cell(row, 0).text.starts_with('#') && !grid.is_error(row, 0))
        || (grid.width(row) > 0 && filled(grid, row).next().is_none())
}

/// Whether the first of these cells holds the larger number.
fn is_falling(first: &str, last: &str) -> bool {
    let number = |text: &str| match Numeral::parse(split_unit(text).0) {
        Ok(Numeral::Certain(value, _) | Numeral::Doubtful { grouped: value, .. }) => value,
        Err(_) => 0.0,
    };
    number(first) > number(last)
}

/// Rows of nothing but values, and then known headings.
pub fn merit(grid: &Grid) -> Option<Merit> {
    let clean = (0..grid.len()).filter(|&row| values(grid, row) >= 2 && values(grid, row) == filled(grid, row).count());
    let headings =
        (0..grid.len()).map(|row| grid.texts(row).filter(|text| !is_value(text) && Role::of(text).is_some()).count());
    Some((clean.count().min(2) + (0..grid.len()).filter(|&row| values(grid, row) >= 2).count(), headings.max()?))
}

/// A row that heads both a flow and a pressure.
pub fn is_clear_header(grid: &Grid, row: usize) -> bool {
    let heads = |measure: Measure| grid.texts(row).filter_map(Role::of).any(|it| it.measure == measure);
    values(grid, row) == 0 && heads(Measure::Flow) && heads(Measure::Pressure)
}

impl Layout {
    /// Bare numbers are in `units`.
    pub fn of(grid: &Grid, units: Units, options: &ReadOptions) -> Result<Self, FileError> {
        let is_point = |row: usize| row < grid.len() && values(grid, row) >= 2 && !is_comment(grid, row);
        // Above a clear header, rows of numbers are the fan's other data.
        let clear = (0..grid.len()).find(|&row| is_clear_header(grid, row));
        let start = clear.filter(|&row| (row..grid.len()).any(is_point)).unwrap_or(0);
        let first = (start..grid.len())
            .find(|&row| is_point(row) && is_point(row + 1))
            .or_else(|| (start..grid.len()).find(|&row| is_point(row)))
            .ok_or_else(|| FileError::new("there is no row with a flow and a pressure"))?;
        let is_header = |&row: &usize| {
            filled(grid, row).count() >= 2
                && values(grid, row) == 0
                && headings(grid, row).iter().any(|(_, it)| Role::of(it).is_some())
        };
        let is_data =
            |row: usize| filled(grid, row).next().is_some_and(|(_, text)| is_value(text)) || (grid.width(row) == 0);
        let last = (first..grid.len()).rfind(|&row| is_point(row) || is_data(row)).unwrap_or(first);
        let top = (0..first).rev().take_while(|&row| is_data(row)).last().unwrap_or(first);
        let header = (0..top).rev().find(is_header);
        let around = (0..header.unwrap_or(top)).chain(last + 1..grid.len());
        let prose = around.map(|row| grid.prose(row) + "\n").collect::<String>() + &grid.name;
        let rows = header.map_or(top, |row| row + 1)..last + 1;
        let mentioned = kinds_mentioned(&prose);
        let Some(row) = header else {
            let curves = vec![Self::bare(grid, first..last + 1, &prose, units)?];
            return Ok(Self { header, rows, curves, unused: Vec::new(), mentioned, notes: Vec::new() });
        };
        let mut headed = Header::new(grid, row, &prose, options);
        let curves = headed.curves(units)?;
        Ok(Self { header, rows, unused: headed.unused(&curves), curves, mentioned, notes: headed.notes })
    }

    /// As the curve's heading says, or else the user, or else the titles and footnotes.
    pub fn pressure_kind(&self, curve: &CurveColumns, options: &ReadOptions) -> Result<PressureKind, Question> {
        if let Some(kind) = curve.kind.or(options.curve_pressure) {
            return Ok(kind);
        }
        if self.mentioned.iter().any(|&kind| kind != self.mentioned[0]) {
            return Err(Question::new(
                "The file speaks of both static and total pressure. Which does its curve give?",
                [
                    (Answer::CurvePressure(PressureKind::Static), "Static pressure"),
                    (Answer::CurvePressure(PressureKind::Total), "Total pressure"),
                ],
            ));
        }
        Ok(self.mentioned.first().copied().unwrap_or_default())
    }

    fn bare(grid: &Grid, rows: Range<usize>, prose: &str, units: Units) -> Result<CurveColumns, FileError> {
        let (first, measures) = (rows.start, [Measure::Flow, Measure::Pressure]);
        let usual = measures.map(|measure| units.unit(measure));
        let mut columns: Vec<usize> = filled(grid, first).map(|(index, _)| index).collect();
        let [start, end] = [first, rows.end - 1].map(|row| grid.cell(row, columns[0]).text);
        // Flows are nearly always listed rising, so under words about pressure a falling column may be that.
        let may_be_swapped = split_unit(start).1.is_empty() && is_falling(start, end) && speaks_of_pressure(prose);
        let names_other_unit =
            measures.iter().flat_map(|it| it.units_mentioned(prose)).any(|unit| !usual.contains(&unit));
        let has_unknown_header = first.checked_sub(1).is_some_and(|above| {
            !is_comment(grid, above)
                && values(grid, above) == 0
                && filled(grid, above).map(|(index, _)| index).eq(columns.iter().copied())
        });
        if Measure::Pressure.unit_in(start).is_some() {
            columns.reverse();
        }
        let (&[flow, pressure], false) = (&columns[..], has_unknown_header || names_other_unit || may_be_swapped)
        else {
            return Err(FileError::new(format!(
                "row {}: it is not clear what the columns hold; head them with their units, as in m3/h and Pa",
                grid.number(first)
            )));
        };
        let [flow, pressure] = [(flow, usual[0]), (pressure, usual[1])].map(|(index, unit)| Numbers { index, unit });
        Ok(CurveColumns { name: String::new(), flow, pressure, power: None, kind: None })
    }
}
