//! Columns that would give a wrong number if they were passed over or read by default. Each is asked about.

use super::columns::{Column, Field, Header};
use crate::files::ReadOptions;
use crate::files::error::shortened;
use crate::files::grid::{Grid, is_blank, squashed};
use crate::physics::shape::Shape;
use crate::units::{Measure, Numeral, Unit, split_unit};

/// Headers of numbers that are no length.
const NO_LENGTHS: [&str; 20] = [
    "room",
    "roomno",
    "roomnumber",
    "level",
    "floor",
    "storey",
    "zone",
    "system",
    "no",
    "nr",
    "№",
    "#",
    "item",
    "pos",
    "mark",
    "qty",
    "count",
    "velocity",
    "cost",
    "price",
];
const NODE_ENDS: [&str; 14] = [
    "to",
    "tonode",
    "toid",
    "tosection",
    "nodeto",
    "end",
    "endnode",
    "node2",
    "downstream",
    "downstreamnode",
    "nach",
    "bis",
    "до",
    "конец",
];
const EXHAUST_WORDS: [&str; 6] = ["exhaust", "extract", "return", "abluft", "fortluft", "вытяж"];
/// Parts of a header that suggest a column of this field.
const SIGNS: [(Field, &[&str]); 6] = [
    (Field::Zeta, &["zeta", "ζ", "ξ", "coeff", "kfactor", "kvalue", "sumk", "σk", "ktotal", "кмс"]),
    (Field::Loss, &["loss", "drop", "δp", "terminalpa", "verlust", "потер"]),
    (Field::Roughness, &["rough", "rauh", "rauig", "шерох"]),
    (Field::Damper, &["damper", "blade"]),
    (Field::Plate, &["plate"]),
    (Field::SourceFlow, &["fanm3h", "fanpa", "constantm3h"]),
];

pub struct Doubt {
    pub header: String,
    pub cause: String,
}

fn cells<'a>(grid: &'a Grid, header: &Header, index: usize) -> impl Iterator<Item = &'a str> + use<'a> {
    (header.first_data_row..grid.len()).map(move |row| grid.cell(row, index).text).filter(|text| !is_blank(text))
}

fn number(text: &str) -> Option<f64> {
    match Numeral::parse(split_unit(text).0).ok()? {
        Numeral::Certain(value, _) | Numeral::Doubtful { decimal: value, .. } => Some(value),
    }
}

/// Why a column that is not understood may matter.
fn suspicion(grid: &Grid, header: &Header, index: usize, options: &ReadOptions) -> Option<String> {
    let text: &str = grid.cell(header.row, index).text;
    let (name, cells) = (squashed(text), || cells(grid, header, index));
    cells().next()?;
    if NODE_ENDS.contains(&name.as_str()) && header.has(Field::From) {
        return Some(
            "makes this look like a list of nodes, which cannot be read yet: from must name the section before"
                .to_owned(),
        );
    }
    if cells().any(|cell| cell.to_lowercase().split([' ', '-', '_']).any(|word| word == "oval")) {
        return Some("speaks of flat oval ducts, which cannot be calculated yet".to_owned());
    }
    let is_exhaust = |cell: &str| EXHAUST_WORDS.iter().any(|word| cell.to_lowercase().starts_with(word));
    let is_kind: bool = ["direction", "system", "type", "service", "kind"].iter().any(|word| name.contains(word));
    if is_kind && options.direction.is_none() && !header.has(Field::Direction) && cells().all(is_exhaust) {
        return Some("says that this is an exhaust system; it may be the air_direction".to_owned());
    }
    let is_quantity = |cell: &str| {
        number(cell).is_some_and(|value| value != 0.0)
            && (split_unit(cell).1.is_empty()
                || [Measure::Length, Measure::Pressure, Measure::Angle].iter().any(|it| it.unit_in(cell).is_some()))
    };
    if !cells().any(is_quantity) {
        return None;
    }
    let is_missing = |field: Field| {
        header.columns.iter().all(|it| it.field != field || self::cells(grid, header, it.index).next().is_none())
    };
    let is_short_for = |field: Field| {
        matches!(
            (field, name.as_str()),
            (Field::Zeta, "k" | "c") | (Field::Loss, "dp" | "dppa") | (Field::Roughness, "kmm" | "ε" | "εmm")
        )
    };
    let signed =
        SIGNS.iter().find(|(field, signs)| is_short_for(*field) || signs.iter().any(|sign| name.contains(sign)));
    let has_other_unit: bool =
        [Measure::Flow, Measure::Velocity, Measure::Pressure, Measure::FrictionRate, Measure::Fraction]
            .iter()
            .any(|measure| measure.unit_ending(text).is_some());
    let field: Field = match signed {
        Some(&(field, _)) => field,
        None if has_other_unit || NO_LENGTHS.contains(&name.as_str()) => return None,
        None => Field::Length,
    };
    let what: String =
        if field.is_of_system() { "a fan or a regulator".to_owned() } else { format!("the {}", field.key()) };
    is_missing(field).then(|| format!("is not understood, but may be {what}, which no other column gives"))
}

/// The units that a cell carries.
fn units_in(measure: Measure, cell: &str) -> impl Iterator<Item = Unit> {
    let (first, second) = Shape::sides(cell);
    // Revit writes a flat oval as 12"/8".
    [Some(cell), Some(first), second, cell.split('/').next()]
        .into_iter()
        .flatten()
        .filter_map(move |side| measure.unit_in(side))
}

/// Why a column's bare numbers may not be in the usual unit.
fn unit_doubt(grid: &Grid, header: &Header, column: &Column) -> Option<&'static str> {
    let measure: Measure = column.field.measure().filter(|it| column.unit.is_none() && it.units().len() > 1)?;
    let is_bare = |cell: &&str| units_in(measure, cell).next().is_none();
    let bare = || {
        cells(grid, header, column.index)
            .filter(is_bare)
            .filter_map(|cell| number(Shape::sides(cell).0))
            .filter(|&it| it != 0.0)
    };
    let largest: f64 = bare().reduce(f64::max)?;
    let is_us = |other: &Column| {
        let in_cells =
            |measure: Measure| cells(grid, header, other.index).any(|cell| units_in(measure, cell).any(Unit::is_us));
        other.unit.is_some_and(Unit::is_us) || other.field.measure().is_some_and(in_cells)
    };
    match column.field {
        _ if header.columns.iter().any(is_us) => Some("names no unit, and stands beside US units"),
        Field::Length if largest > 500.0 => Some("names no unit, and its numbers are too large for metres"),
        Field::Diameter | Field::Width | Field::Height | Field::Size if largest < 60.0 => {
            Some("names no unit, and its numbers are too small for millimetres")
        }
        _ => None,
    }
}

pub fn find(grid: &Grid, header: &Header, options: &ReadOptions) -> Vec<Doubt> {
    let doubt = |index: usize, reason: &str| {
        let text: &str = grid.cell(header.row, index).text;
        Doubt { header: text.to_owned(), cause: format!("the column \"{}\" {reason}", shortened(text)) }
    };
    let unknown =
        header.undecided.iter().filter_map(|&index| Some(doubt(index, &suspicion(grid, header, index, options)?)));
    let bare = header.columns.iter().filter_map(|column| Some(doubt(column.index, unit_doubt(grid, header, column)?)));
    unknown.chain(bare).collect()
}
