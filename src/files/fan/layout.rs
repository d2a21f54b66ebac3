//! Where a fan file's curve is: its rows, and which column holds what.

use std::ops::Range;

use super::heading::{ROLES, Role, is_value, kind_named, kinds_mentioned, speaks_of_pressure};
use crate::files::error::shortened;
use crate::files::grid::{Grid, Merit, Numbers, is_blank};
use crate::physics::fan::PressureKind;
use crate::units::{Measure, Numeral, Unit, Units, split_unit};

pub struct Layout {
    pub rows: Range<usize>,
    pub flow: Numbers,
    pub pressure: Numbers,
    pub power: Option<Numbers>,
    pub kind: PressureKind,
    pub notes: Vec<String>,
}

fn values(grid: &Grid, row: usize) -> usize {
    grid.texts(row).filter(|text| is_value(text)).count()
}

fn filled(grid: &Grid, row: usize) -> impl Iterator<Item = (usize, &str)> {
    grid.texts(row).enumerate().filter(|(_, text)| !is_blank(text))
}

/// Or a row of nothing but dashes.
pub fn is_comment(grid: &Grid, row: usize) -> bool {
    grid.cell(row, 0).text.starts_with('#') || (grid.width(row) > 0 && filled(grid, row).next().is_none())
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

/// Each column's heading, from `row` and from a row of names above a row of units.
fn headings(grid: &Grid, row: usize) -> Vec<(usize, String)> {
    let is_unit = |text: &str| ROLES.iter().any(|measure| measure.unit_named(text).is_some());
    let names: Option<usize> =
        row.checked_sub(1).filter(|&above| filled(grid, above).count() >= 2 && values(grid, above) == 0);
    let heading = |(index, text): (usize, &str)| match names.map(|above| grid.cell(above, index).text) {
        Some(name) if is_unit(text) && !name.contains(['(', '[']) => (index, format!("{name} ({text})")),
        _ => (index, text.trim_start_matches(['#', ' ']).to_owned()),
    };
    filled(grid, row).map(heading).collect()
}

/// The one column for `measure`. Where the same values stand in several units, that is the first.
fn pick(found: &[(usize, &str, Role)], measure: Measure) -> Result<Option<(usize, Role)>, String> {
    let mut fitting: Vec<&(usize, &str, Role)> = found.iter().filter(|(_, _, role)| role.measure == measure).collect();
    let is_total = |heading: &str| kind_named(heading) == Some(PressureKind::Total);
    if measure == Measure::Pressure && fitting.iter().any(|(_, heading, _)| is_total(heading)) {
        fitting.retain(|(_, heading, _)| is_total(heading));
    }
    match fitting[..] {
        [(_, one, first), ref rest @ ..] => match rest.iter().find(|(_, _, role)| role.unit == first.unit) {
            Some((_, other, _)) => Err(format!("\"{one}\" and \"{other}\" are two curves; keep one")),
            None => Ok(Some((fitting[0].0, *first))),
        },
        [] => Ok(None),
    }
}

impl Layout {
    /// Bare numbers are in `units`. The error names its row.
    pub fn of(grid: &Grid, units: Units) -> Result<Self, String> {
        let is_point = |row: usize| row < grid.len() && values(grid, row) >= 2 && !is_comment(grid, row);

        let heads = |row: usize, measure: Measure| grid.texts(row).filter_map(Role::of).any(|it| it.measure == measure);
        // Above a clear header, rows of numbers are the fan's other data.
        let is_clear =
            |&row: &usize| values(grid, row) == 0 && heads(row, Measure::Flow) && heads(row, Measure::Pressure);
        let start: usize = (0..grid.len()).find(is_clear).filter(|&row| (row..grid.len()).any(is_point)).unwrap_or(0);
        let first: usize = (start..grid.len())
            .find(|&row| is_point(row) && is_point(row + 1))
            .or_else(|| (start..grid.len()).find(|&row| is_point(row)))
            .ok_or("there is no row with a flow and a pressure")?;
        let is_header = |&row: &usize| {
            filled(grid, row).count() >= 2
                && values(grid, row) == 0
                && headings(grid, row).iter().any(|(_, it)| Role::of(it).is_some())
        };
        let is_data =
            |row: usize| filled(grid, row).next().is_some_and(|(_, text)| is_value(text)) || (grid.width(row) == 0);
        let last: usize = (first..grid.len()).rfind(|&row| is_point(row) || is_data(row)).unwrap_or(first);
        let top: usize = (0..first).rev().take_while(|&row| is_data(row)).last().unwrap_or(first);
        let header: Option<usize> = (0..top).rev().find(is_header);
        let around = (0..header.unwrap_or(top)).chain(last + 1..grid.len());
        let prose: String = around.map(|row| grid.prose(row) + "\n").collect::<String>() + &grid.name;
        let mut layout: Self = match header {
            Some(row) => {
                Self::headed(grid, row, &prose, units).map_err(|cause| format!("row {}: {cause}", grid.number(row)))?
            }
            None => Self::bare(grid, first..last + 1, &prose, units)?,
        };
        layout.rows = header.map_or(top, |row| row + 1)..last + 1;
        let own: Option<PressureKind> = header.and_then(|row| {
            kind_named(&headings(grid, row).into_iter().find(|&(index, _)| index == layout.pressure.index)?.1)
        });
        let mentioned: Vec<PressureKind> = kinds_mentioned(&prose);
        if own.is_none() && mentioned.iter().any(|&kind| kind != mentioned[0]) {
            return Err(
                "the file speaks of both static and total pressure; say which in the column's heading".to_owned()
            );
        }
        layout.kind = own.or(mentioned.first().copied()).unwrap_or_default();
        Ok(layout)
    }

    fn bare(grid: &Grid, rows: Range<usize>, prose: &str, units: Units) -> Result<Self, String> {
        let (first, measures) = (rows.start, [Measure::Flow, Measure::Pressure]);
        let usual: [Unit; 2] = measures.map(|measure| units.unit(measure));
        let mut columns: Vec<usize> = filled(grid, first).map(|(index, _)| index).collect();
        let [start, end] = [first, rows.end - 1].map(|row| grid.cell(row, columns[0]).text);
        // Flows are nearly always listed rising, so under words about pressure a falling column may be that.
        let may_be_swapped: bool =
            split_unit(start).1.is_empty() && is_falling(start, end) && speaks_of_pressure(prose);
        let names_other_unit: bool =
            measures.iter().flat_map(|it| it.units_mentioned(prose)).any(|unit| !usual.contains(&unit));
        let has_unknown_header: bool = first.checked_sub(1).is_some_and(|above| {
            !is_comment(grid, above)
                && values(grid, above) == 0
                && filled(grid, above).map(|(index, _)| index).eq(columns.iter().copied())
        });
        if Measure::Pressure.unit_in(start).is_some() {
            columns.reverse();
        }
        let (&[flow, pressure], false) = (&columns[..], has_unknown_header || names_other_unit || may_be_swapped)
        else {
            return Err(format!(
                "row {}: it is not clear what the columns hold; head them with their units, as in m3/h and Pa",
                grid.number(first)
            ));
        };
        let [flow, pressure] = [(flow, usual[0]), (pressure, usual[1])].map(|(index, unit)| Numbers { index, unit });
        Ok(Self { rows: 0..0, flow, pressure, power: None, kind: PressureKind::Total, notes: Vec::new() })
    }

    fn headed(grid: &Grid, row: usize, prose: &str, units: Units) -> Result<Self, String> {
        let headings: Vec<(usize, String)> = headings(grid, row);
        let known: Vec<(usize, &str, Role)> =
            headings.iter().filter_map(|(index, text)| Some((*index, text.as_str(), Role::of(text)?))).collect();
        let unknown: Vec<String> = headings
            .iter()
            .filter(|(_, text)| Role::of(text).is_none())
            .map(|(_, text)| format!("\"{}\"", shortened(text)))
            .collect();
        let mut notes: Vec<String> = Vec::new();
        let mut needed = |measure: Measure, name: &str| -> Result<Numbers, String> {
            let advice: String = format!("head the {name} column with one of: {}", measure.unit_list());
            let (index, role) = pick(&known, measure)?.ok_or_else(|| match unknown.is_empty() {
                true => format!("there is no {name} column; {advice}"),
                false => format!("no unit is known in {}; {advice}", unknown.join(", ")),
            })?;
            let unit: Unit = role.unit.unwrap_or(units.unit(measure));
            if role.unit.is_none() {
                if known.iter().filter_map(|(_, _, other)| other.unit).any(|other| other.is_us() != unit.is_us())
                    || measure.units_mentioned(prose).iter().any(|&other| other != unit)
                {
                    return Err(format!("the {name} has no unit, and the other units leave it in doubt; {advice}"));
                }
                notes.push(format!(
                    "The fan's {name} names no unit, so its bare numbers were read as {}.",
                    unit.symbol()
                ));
            }
            Ok(Numbers { index, unit })
        };
        let (flow, pressure) = (needed(Measure::Flow, "flow")?, needed(Measure::Pressure, "pressure")?);
        let power: Option<Numbers> = pick(&known, Measure::Power)
            .ok()
            .flatten()
            .and_then(|(index, role)| Some(Numbers { index, unit: role.unit? }));
        let is_used = |index: usize| [Some(flow), Some(pressure), power].iter().flatten().any(|it| it.index == index);
        let unused = headings.iter().filter(|&&(index, _)| !is_used(index));
        notes.extend(unused.map(|(_, text)| format!("The fan file's column \"{}\" was not used.", shortened(text))));
        Ok(Self { rows: 0..0, flow, pressure, power, kind: PressureKind::Total, notes })
    }
}
