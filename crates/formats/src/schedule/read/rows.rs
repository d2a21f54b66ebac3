//! Finds out which rows are ducts, and which system each of those belongs to.

use std::collections::HashMap;

use airsplit_model::note::Note;

use super::system::ScheduleReader;
use crate::grid::{TOTALS, is_blank, squashed, starts_with_digit};
use crate::schedule::error::ScheduleError;
use crate::schedule::field::ScheduleField;
use crate::schedule::header::ScheduleTable;
use crate::schedule::notation::names::{comparison_key, unquoted};

const SUBTOTALS: [&str; 3] = ["subtotal", "zwischensumme", "подытог"];
/// How many rows of signatures and the like may follow a total.
const MAX_FOOTER_ROWS: usize = 20;

/// The rows under the header, each list in rising order.
pub struct SortedRows {
    pub ducts: Vec<usize>,
    /// The rows that describe a room or a level.
    pub building: Vec<usize>,
    /// The row of totals, at which the schedule ends.
    pub total: Option<usize>,
}

impl SortedRows {
    pub fn of(table: &ScheduleTable<'_>) -> Self {
        let total = total_row(table);
        let end = total.unwrap_or(table.grid.len());
        let mut ducts: Vec<usize> = (table.first_data_row..end).filter(|&row| !is_filler(table, row)).collect();
        let building = table.rows_with(&ducts, ScheduleField::Describes);
        ducts.retain(|row| building.binary_search(row).is_err());
        Self { ducts, building, total }
    }
}

/// The first text in a row, squashed.
fn label(table: &ScheduleTable<'_>, row: usize) -> String {
    squashed(table.grid.texts(row).find(|text| !text.is_empty()).unwrap_or_default())
}

fn is_filler(table: &ScheduleTable<'_>, row: usize) -> bool {
    is_comment(table, row) || is_subtotal(table, row) || is_group_title(table, row) || is_empty_or_header(table, row)
}

fn is_comment(table: &ScheduleTable<'_>, row: usize) -> bool {
    let first = table.grid.text(row, 0);
    if !first.starts_with('#') || table.grid.is_error(row, 0) {
        return false;
    }
    // "#3" may well be a section's name.
    table.grid.width(row) == 1 || (first.starts_with("# ") && !table.has_size(row))
}

fn is_subtotal(table: &ScheduleTable<'_>, row: usize) -> bool {
    if table.has_size(row) || table.gives_any(row, &[ScheduleField::From, ScheduleField::ToNode]) {
        return false;
    }
    let label = label(table, row);
    SUBTOTALS.contains(&label.as_str()) || (table.is_foreign() && TOTALS.contains(&label.as_str()))
}

/// Revit heads each group of rows with the group's name.
fn is_group_title(table: &ScheduleTable<'_>, row: usize) -> bool {
    table.grid.width(row) == 1 && !table.has_links() && table.columns.len() > 2 && !table.has_size(row)
}

/// Whether the row says nothing of a duct, or is the header once more.
fn is_empty_or_header(table: &ScheduleTable<'_>, row: usize) -> bool {
    table.columns.iter().all(|column| {
        let text = table.grid.text(row, column.index);
        // A section may be called "-".
        let is_empty = if column.field == ScheduleField::Id { text.is_empty() } else { is_blank(text) };
        let says_nothing = is_empty || column.field.is_grouping() || text == table.header(column.index);
        says_nothing && !table.grid.is_uncalculated(row, column.index)
    })
}

/// A last row that sums the others up, with only signatures and the like below it. If it were read as a section, it
/// would be a second source.
pub fn total_row(table: &ScheduleTable<'_>) -> Option<usize> {
    let is_total_label = |row: usize| TOTALS.contains(&label(table, row).as_str());
    let footer = table.data_rows().rev().take_while(|&row| !looks_like_duct(table, row) || is_total_label(row));
    footer.take(MAX_FOOTER_ROWS).filter(|&row| is_total(table, row)).last()
}

fn names_its_start(table: &ScheduleTable<'_>, row: usize) -> bool {
    table.gives_any(row, &[ScheduleField::From, ScheduleField::FromNode])
}

fn looks_like_duct(table: &ScheduleTable<'_>, row: usize) -> bool {
    table.has_size(row) || (names_its_start(table, row) && starts_with_digit(table.text(row, ScheduleField::DESIGN)))
}

fn is_total(table: &ScheduleTable<'_>, row: usize) -> bool {
    let label = label(table, row);
    let is_joined = names_its_start(table, row) || table.gives(row, ScheduleField::ToNode);
    let is_named = !table.text(row, ScheduleField::Id).is_empty();
    if !TOTALS.iter().any(|word| label.starts_with(word))
        || (is_joined && is_named)
        || table.gives(row, ScheduleField::Describes)
    {
        return false;
    }
    // If no row above it starts at a source, this row is the first duct, and is merely called "Total".
    (table.first_data_row..row).any(|above| may_start_at_source(table, above))
}

fn may_start_at_source(table: &ScheduleTable<'_>, row: usize) -> bool {
    let lacks_name = table.has(ScheduleField::Id) && table.text(row, ScheduleField::Id).is_empty();
    table.has(ScheduleField::FromNode) || (!names_its_start(table, row) && !lacks_name)
}

/// The rows that name one system.
pub struct RowGroup {
    pub system_name: String,
    pub rows: Vec<usize>,
}

impl ScheduleReader<'_> {
    pub fn group_by_system(&mut self, rows: &[usize]) -> Vec<RowGroup> {
        let table = self.row_reader.table;
        let names: Vec<&str> = table
            .rows_with(rows, ScheduleField::System)
            .into_iter()
            .map(|row| table.text(row, ScheduleField::System))
            .collect();
        let first_name = names.first().copied().unwrap_or_default();
        let as_one = || vec![RowGroup { system_name: unquoted(first_name).to_owned(), rows: rows.to_vec() }];

        let first_key = comparison_key(first_name);
        if names.iter().all(|name| comparison_key(name) == first_key) {
            return as_one();
        }
        let source_count = rows.len() - table.rows_with(rows, ScheduleField::From).len();
        if source_count <= 1 {
            let text = "The rows name several systems, but all hang from one source, so they were read as one.";
            self.notes.push(Note::remark(text.to_owned()));
            return as_one();
        }

        let mut groups: Vec<RowGroup> = Vec::new();
        let mut group_indices = HashMap::new();
        for &row in rows {
            let name = table.text(row, ScheduleField::System);
            if is_blank(name) {
                let problem = table.grid.problem(row, ScheduleError::NoSystem);
                self.row_reader.problems.push(problem.in_section(table.text(row, ScheduleField::Id)));
                continue;
            }
            let index = *group_indices.entry(comparison_key(name)).or_insert(groups.len());
            if index == groups.len() {
                groups.push(RowGroup { system_name: unquoted(name).to_owned(), rows: Vec::new() });
            }
            groups[index].rows.push(row);
        }
        groups
    }
}
