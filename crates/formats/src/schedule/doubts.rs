//! Columns that would give a wrong number if they were passed over or read by default. Each is asked about.

use std::collections::HashSet;

use airsplit_model::physics::shape::Shape;
use airsplit_model::units::{Measure, Numeral, Unit, split_unit};

use super::columns::{Column, Header};
use super::field::Field;
use crate::ReadOptions;
use crate::error::shortened;
use crate::grid::{Grid, is_blank, squashed};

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
    (Field::LENGTH, &["length", "läng", "laenge", "longueur", "longitud", "lunghezza", "длин", "довж"]),
    (
        Field::Zeta,
        &["zeta", "ζ", "ξ", "coeff", "kfactor", "kvalue", "sumk", "σk", "ktotal", "fittingk", "fittingsk", "кмс"],
    ),
    (Field::Loss, &["loss", "drop", "δp", "∆p", "deltap", "verlust", "потер"]),
    (Field::ROUGHNESS, &["rough", "rauh", "rauig", "шерох"]),
    (Field::DAMPER, &["damper", "blade"]),
    (Field::PLATE_LENGTH, &["plate"]),
];

/// Under a unit of pressure, these start the header of a part's loss.
const PARTS: [&str; 10] =
    ["dp", "pd", "terminal", "grille", "diffuser", "filter", "coil", "silencer", "attenuator", "equipment"];

const BENDS: [&str; 8] = ["bend", "elbow", "fittings", "bogen", "bögen", "formstück", "отвод", "поворот"];

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{cause}")]
pub struct AmbiguousColumn {
    pub header: String,
    pub cause: String,
}

pub fn says_exhaust(cell: &str) -> bool {
    let cell = cell.to_lowercase();
    EXHAUST_WORDS.iter().any(|word| cell.contains(word))
}

fn number(text: &str) -> Option<f64> {
    match Numeral::parse(split_unit(text).0).ok()? {
        Numeral::Certain(value, _) | Numeral::Doubtful { decimal: value, .. } => Some(value),
    }
}

/// Why a column that is not understood shows that this is another kind of table, or of system.
fn other_kind(grid: &Grid, header: &Header, index: usize, options: &ReadOptions) -> Option<&'static str> {
    let name = squashed(grid.cell(header.row, index).text);
    header.cells(grid, index).next()?;
    let unnumbered = ["", "no", "nr", "number", "#"].into_iter().filter_map(|ending| name.strip_suffix(ending));
    if unnumbered.into_iter().any(|name| NODE_ENDS.contains(&name))
        && header.has(Field::From)
        && !header.has(Field::ToNode)
    {
        return Some(
            "makes this look like a list of nodes: read its two ends as from_node and to_node, or let from name the section before",
        );
    }
    let is_unjoined = !header.has(Field::From) && !header.has(Field::FromNode);
    let id = |row: usize| header.text(grid, row, Field::Id);
    let ids: HashSet<&str> = (header.first_data_row..grid.len()).filter(|_| is_unjoined).map(id).collect();
    let names_another = |row: usize| is_blank(grid.cell(row, index).text) || grid.cell(row, index).text != id(row);
    if header.cells(grid, index).filter(|cell| !ids.contains(cell)).nth(1).is_none()
        && header.cells(grid, index).any(|cell| ids.contains(cell))
        && (header.first_data_row..grid.len()).all(names_another)
        && [Measure::Flow, Measure::Velocity, Measure::Pressure, Measure::FrictionRate]
            .iter()
            .all(|it| it.unit_ending(grid.cell(header.row, index).text).is_none())
    {
        return Some("names other sections, so it may be from, which no other column gives");
    }
    let is_oval = |row: usize| {
        let sizes = [Field::Size, Field::Diameter, Field::Width].map(|field| header.text(grid, row, field));
        grid.cell(row, index).text.to_lowercase().split([' ', '-', '_']).any(|word| matches!(word, "oval" | "flatoval"))
            && (sizes.iter().any(|size| Shape::sides(size).1.is_some() || size.contains('/'))
                || !is_blank(header.text(grid, row, Field::Height)))
    };
    if (header.first_data_row..grid.len()).any(is_oval) && !header.has(Field::Shape) {
        return Some("speaks of flat oval ducts; read it as shape");
    }

    let is_kind = ["direction", "system", "type", "service", "kind", "air", "anlage", "систем"]
        .iter()
        .any(|word| name.contains(word));
    (is_kind
        && options.direction.is_none()
        && !header.has(Field::Direction)
        && !header.has(Field::FromNode)
        && header.cells(grid, index).all(says_exhaust))
    .then_some("says that this is an exhaust system; read it as air_direction, or on the command line add --exhaust")
}

/// The field that a header hints at.
fn hinted(text: &str) -> Option<Field> {
    let name = squashed(text);
    let is_part = Measure::Pressure.unit_ending(text).is_some() && PARTS.iter().any(|part| name.starts_with(part));
    match name.as_str() {
        "k" | "c" | "co" | "σc" | "sumc" | "xi" | "sumxi" => Some(Field::Zeta),
        "kmm" | "ε" | "εmm" => Some(Field::ROUGHNESS),
        _ if is_part || name == "dp" => Some(Field::Loss),
        _ => SIGNS.iter().find(|(_, signs)| signs.iter().any(|sign| name.contains(sign))).map(|&(field, _)| field),
    }
}

fn names_part(name: &str) -> bool {
    PARTS[2..].iter().chain(&["bauteil", "einbau", "оборудов"]).any(|part| name.contains(part))
}

/// A calculation sheet works out a loss for every duct. A part's loss stands in a few rows.
fn is_in_every_row(grid: &Grid, header: &Header, index: usize) -> bool {
    let is_filled =
        |row: usize| !header.has_size(grid, row) || number(grid.cell(row, index).text).is_some_and(|it| it != 0.0);
    (header.first_data_row..grid.len()).all(is_filled) && !names_part(&squashed(grid.cell(header.row, index).text))
}

fn has_worked_out_column(grid: &Grid, header: &Header) -> bool {
    header.undecided.iter().any(|&at| {
        let mut texts = (header.row..header.first_data_row).map(|row| grid.cell(row, at).text);
        texts.any(|text| [Measure::Velocity, Measure::FrictionRate].iter().any(|it| it.unit_ending(text).is_some()))
    })
}

fn is_sheets_own_sum(grid: &Grid, header: &Header, index: usize) -> bool {
    let is_revits =
        grid.cell(header.row, index).text == "Pressure Drop" && grid.texts(header.row).any(|text| text == "Friction");
    is_revits
        || (header.has(Field::Zeta) && has_worked_out_column(grid, header) && is_in_every_row(grid, header, index))
}

/// `Loss (Pa)` is this program's name for a part's loss, and other people's for a section's whole loss.
fn may_be_result(grid: &Grid, header: &Header, column: &Column, options: &ReadOptions) -> bool {
    let text = grid.cell(header.row, column.index).text;
    column.field == Field::Loss
        && squashed(text).starts_with("loss")
        && !text.contains('_')
        && options.renamed(text).is_none()
        && (header.is_foreign() || has_worked_out_column(grid, header))
        && is_in_every_row(grid, header, column.index)
}

/// Why a column that is not understood may hold numbers that the calculation needs.
fn missing_numbers(grid: &Grid, header: &Header, index: usize) -> Option<String> {
    let (text, rows) = (grid.cell(header.row, index).text, || header.first_data_row..grid.len());
    let (name, hint) = (squashed(text), hinted(text));
    let is_length =
        hint == Some(Field::LENGTH) || (name.starts_with('l') && Measure::Length.unit_named(&name[1..]).is_some());
    let is_given = |cell: &str| number(cell).is_some_and(|value| value != 0.0);
    let has_quantity = |&row: &usize| {
        let cell = grid.cell(row, index).text;
        let suits = || {
            split_unit(cell).1.is_empty()
                || [Measure::Length, Measure::Pressure, Measure::Angle].iter().any(|it| it.unit_in(cell).is_some())
        };
        grid.is_uncalculated(row, index) || grid.is_error(row, index) || (is_given(cell) && (is_length || suits()))
    };
    rows().find(has_quantity)?;
    let has_unit = |measures: &[Measure]| measures.iter().any(|measure| measure.unit_ending(text).is_some());
    // Friction is calculated here, so a sheet's own figure for it is not missed.
    if has_unit(&[Measure::FrictionRate]) || name.contains("friction") || name.contains("100ft") {
        return None;
    } else if is_length && name.starts_with("eq") {
        return Some(
            "is an equivalent length, which cannot be added: give the fittings as zeta, or the sum as the length"
                .to_owned(),
        );
    }
    if let Some(field) = [("L", Field::DESIGN), ("l", Field::LENGTH)].into_iter().find(|it| it.0 == text).map(|it| it.1)
        && ["L", "l"].iter().all(|letter| grid.texts(header.row).any(|other| other == *letter))
    {
        let (what, example) = if field == Field::DESIGN { ("flow", "m3h") } else { ("length", "m") };
        return Some(format!(
            "is the {what}, as in Russian tables, but names no unit; read it as {}_{example}, or in its own unit",
            field.key()
        ));
    }
    let is_count = !has_unit(&[Measure::Pressure]) && BENDS.iter().any(|word| name.contains(word));
    if is_count && hint.is_none() && !header.has(Field::Zeta) {
        return Some("counts fittings, which cannot be added: give their sum as zeta, or leave them out".to_owned());
    }
    let field = match hint {
        Some(Field::Loss) if is_sheets_own_sum(grid, header, index) => return None,
        Some(field) => field,
        None if has_unit(&[Measure::Flow, Measure::Velocity, Measure::Pressure, Measure::Fraction])
            || NO_LENGTHS.contains(&name.as_str()) =>
        {
            return None;
        }
        None => Field::LENGTH,
    };
    let own =
        |row: usize| header.columns.iter().filter(|it| it.field == field).map(move |it| grid.cell(row, it.index).text);
    let is_missing = match is_length {
        true => rows().filter(has_quantity).any(|row| !own(row).any(is_given) && header.has_size(grid, row)),
        false if field == Field::Loss && names_part(&name) => true,
        false => rows().all(|row| own(row).all(is_blank)),
    };
    let rest = if field == Field::Loss {
        " of parts; a loss that the sheet works out is to be ignored"
    } else {
        ", which no other column gives"
    };
    is_missing.then(|| format!("is not understood, but may be the {}{rest}", field.key()))
}

/// Whether a title, a cell above the header or a column of units gives this column another unit than the usual one.
fn is_given_other_unit(grid: &Grid, header: &Header, column: &Column, measure: Measure) -> bool {
    let is_other = |unit: Unit| unit != measure.stored_unit();
    // A title's "mm" or "m" is right for either the sizes or the lengths.
    let is_telling = |unit: Unit| is_other(unit) && !matches!(unit, Unit::Metre | Unit::Millimetre);
    let is_of_units = |&&index: &&usize| {
        ["unit", "einheit"].iter().any(|word| squashed(grid.cell(header.row, index).text).contains(word))
    };
    let in_columns = header.undecided.iter().filter(is_of_units).flat_map(|&index| header.cells(grid, index));
    let above = header.row.checked_sub(1).and_then(|row| measure.unit_named(grid.cell(row, column.index).text));
    above.is_some_and(is_other)
        || (0..header.row).flat_map(|row| measure.units_mentioned(&grid.prose(row))).any(is_telling)
        || in_columns.filter_map(|cell| measure.unit_named(cell)).any(is_telling)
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
    let measure = column.field.measure().filter(|it| column.unit.is_none() && it.units().len() > 1)?;
    let is_bare = |cell: &&str| units_in(measure, cell).next().is_none();
    let bare = || {
        header
            .cells(grid, column.index)
            .filter(is_bare)
            .filter_map(|cell| number(Shape::sides(cell).0))
            .filter(|&it| it != 0.0)
    };
    let largest = bare().reduce(f64::max)?;
    let is_us = |other: &Column| {
        let in_cells =
            |measure: Measure| header.cells(grid, other.index).any(|cell| units_in(measure, cell).any(Unit::is_us));
        other.unit.is_some_and(Unit::is_us) || other.field.measure().is_some_and(in_cells)
    };
    match column.field {
        _ if header.columns.iter().any(is_us) => Some("names no unit, and stands beside US units"),
        _ if is_given_other_unit(grid, header, column, measure) => {
            Some("names no unit, and the sheet speaks of another than the usual one")
        }
        Field::DESIGN if largest < 5.0 => Some("names no unit, and its numbers are too small for m³/h"),
        Field::LENGTH if largest > 500.0 => Some("names no unit, and its numbers are too large for metres"),
        Field::Diameter | Field::Width | Field::Height | Field::Size if largest < 60.0 => {
            Some("names no unit, and its numbers are too small for millimetres")
        }
        _ => None,
    }
}

pub fn find(grid: &Grid, header: &Header, options: &ReadOptions) -> Vec<AmbiguousColumn> {
    let doubt = |index: usize, reason: &str| {
        let text = grid.cell(header.row, index).text;
        AmbiguousColumn { header: text.to_owned(), cause: format!("the column \"{}\" {reason}", shortened(text)) }
    };
    let suspicion = |index: usize| {
        other_kind(grid, header, index, options).map(str::to_owned).or_else(|| missing_numbers(grid, header, index))
    };
    let systems = header.columns.iter().filter(|it| it.field == Field::System).map(|it| &it.index);
    let kinds = systems.filter_map(|&index| Some(doubt(index, other_kind(grid, header, index, options)?)));
    let unknown = header.undecided.iter().filter_map(|&index| Some(doubt(index, &suspicion(index)?)));
    let bare = header.columns.iter().filter_map(|column| Some(doubt(column.index, unit_doubt(grid, header, column)?)));
    let results = header.columns.iter().filter(|column| may_be_result(grid, header, column, options)).map(|column| {
        doubt(
            column.index,
            "has a loss in every row: ignore it if the sheet works it out, or read it as loss if it is that of parts",
        )
    });
    unknown.chain(kinds).chain(bare).chain(results).collect()
}
