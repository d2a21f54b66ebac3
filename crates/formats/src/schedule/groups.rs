//! Which rows are ducts, and which system each belongs to.

use std::collections::HashMap;

use airsplit_model::note::Note;

use super::columns::Header;
use super::field::Field;
use super::names::{key, unquoted};
use crate::error::Located;
use crate::grid::{Grid, TOTALS, is_blank, squashed};

const SUBTOTALS: [&str; 3] = ["subtotal", "zwischensumme", "подытог"];

/// The first text in a row, squashed.
fn label(grid: &Grid, row: usize) -> String {
    squashed(grid.texts(row).find(|text| !text.is_empty()).unwrap_or_default())
}

/// A row with nothing in any known column, a comment, a subtotal, or the header once more.
pub fn is_filler(grid: &Grid, header: &Header, row: usize) -> bool {
    // "#3" may well be a section's name.
    let is_prose = grid.width(row) == 1 || (grid.cell(row, 0).text.starts_with("# ") && !header.has_size(grid, row));
    let mut filled = header
        .columns
        .iter()
        .filter(|column| !column.field.is_grouping())
        .filter(|column| column.field == Field::Id || !is_blank(grid.cell(row, column.index).text))
        .map(|column| (column.index, grid.cell(row, column.index).text))
        .filter(|(_, text)| !text.is_empty());
    // Revit heads each group of rows with its name.
    let is_heading = grid.width(row) == 1
        && !header.has(Field::From)
        && !header.has(Field::FromNode)
        && header.columns.len() > 2
        && !header.has_size(grid, row);
    let is_subtotal = || {
        let label = label(grid, row);
        (SUBTOTALS.contains(&label.as_str()) || (header.is_foreign() && TOTALS.contains(&label.as_str())))
            && is_blank(header.text(grid, row, Field::ToNode))
            && is_blank(header.text(grid, row, Field::From))
    };
    (grid.cell(row, 0).text.starts_with('#') && is_prose && !grid.is_error(row, 0))
        || (!header.has_size(grid, row) && is_subtotal())
        || is_heading
        || (filled.all(|(index, text)| text == grid.cell(header.row, index).text)
            && !header.columns.iter().any(|column| grid.is_uncalculated(row, column.index)))
}

/// A last row that sums the others up, with only signatures and the like below it. As a section it would be a second source.
pub fn total_row(grid: &Grid, header: &Header) -> Option<usize> {
    let has_no_from =
        |row: usize| [Field::From, Field::FromNode].into_iter().all(|field| is_blank(header.text(grid, row, field)));
    let starts_at_source = |row: usize| {
        header.has(Field::FromNode)
            || (has_no_from(row) && (!header.text(grid, row, Field::Id).is_empty() || !header.has(Field::Id)))
    };
    let is_outlet = |row: usize| {
        !has_no_from(row) && header.text(grid, row, Field::DESIGN).starts_with(|c: char| c.is_ascii_digit())
    };
    let is_no_duct =
        |&row: &usize| !(header.has_size(grid, row) || is_outlet(row)) || TOTALS.contains(&label(grid, row).as_str());
    let is_total = |&row: &usize| {
        TOTALS.iter().any(|word| label(grid, row).starts_with(word))
            && ((has_no_from(row) && is_blank(header.text(grid, row, Field::ToNode)))
                || header.text(grid, row, Field::Id).is_empty())
            && is_blank(header.text(grid, row, Field::Describes))
            && (header.first_data_row..row).any(starts_at_source)
    };
    (header.first_data_row..grid.len()).rev().take_while(is_no_duct).take(20).filter(is_total).last()
}

pub struct Group {
    pub name: String,
    pub rows: Vec<u32>,
}

/// Rows that name the section before are one system if only one of them starts at a source, whatever they are called.
pub fn by_system(
    grid: &Grid,
    header: &Header,
    rows: &[u32],
    found: &mut Vec<Located>,
    notes: &mut Vec<Note>,
) -> Vec<Group> {
    let name = |row: usize| header.text(grid, row, Field::System);
    let mut named = header.filled(grid, rows, Field::System);
    let first = named.next().map_or("", name);
    let has_several = named.any(|row| name(row) != first && key(name(row)) != key(first));
    let is_one_tree = || rows.len() - header.filled(grid, rows, Field::From).count() <= 1;
    if !has_several || is_one_tree() {
        notes.extend(has_several.then(|| {
            Note::remark(
                "The rows name several systems, but all hang from one source, so they were read as one.".to_owned(),
            )
        }));
        return vec![Group { name: unquoted(first).to_owned(), rows: rows.to_vec() }];
    }
    let (mut groups, mut places) = (Vec::<Group>::new(), HashMap::<String, usize>::new());
    for &row in rows {
        let name = name(row as usize);
        if is_blank(name) {
            let section = header.text(grid, row as usize, Field::Id).to_owned();
            found.push(Located {
                line: grid.number(row as usize),
                section,
                cause: "it names no system, and the sheet has several".to_owned(),
            });
            continue;
        }
        let place = *places.entry(key(name)).or_insert(groups.len());
        if place == groups.len() {
            groups.push(Group { name: unquoted(name).to_owned(), rows: Vec::new() });
        }
        groups[place].rows.push(row);
    }
    groups
}
