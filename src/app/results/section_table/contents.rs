//! The columns and the cells of the section table: first the inputs, then the results.

use std::ops::Range;

use airsplit_formats::table::{Cell, Column};
use airsplit_model::network::SectionId;
use airsplit_model::units::Measure;
use airsplit_report::tables;
use airsplit_report::tables::SECTION_COLUMNS;

use super::input_column::InputColumn;
use crate::app::state::session::Session;

/// The part of [`SECTION_COLUMNS`] that no input column repeats.
const RESULT_COLUMNS: Range<usize> = 2..12;

pub fn columns(session: &Session) -> Vec<Column> {
    let mut columns: Vec<Column> = InputColumn::all().map(|input| input.column(session.units)).collect();
    columns.extend_from_slice(&SECTION_COLUMNS[RESULT_COLUMNS]);
    if has_leakage(session) {
        columns.push(Column::number("leak", "Leakage", Measure::Flow));
    }
    columns
}

/// The result cells are empty while the system has no solution.
pub fn cells(session: &Session, id: SectionId) -> Vec<Cell> {
    let system = session.system();
    let results = session.live.results();

    let mut cells: Vec<Cell> = InputColumn::all().map(|input| input.cell(system, id, session.units)).collect();
    match results {
        Some(solved) => cells.extend_from_slice(&tables::section_row(system, solved, id)[RESULT_COLUMNS]),
        None => cells.resize(cells.len() + RESULT_COLUMNS.len(), Cell::Empty),
    }
    if has_leakage(session) {
        cells.push(results.and_then(|solved| solved.section(id).leak).into());
    }
    cells
}

/// The value by which a row is sorted in this column. Sizes are sorted by their area, and not by their text.
pub fn sort_value(session: &Session, id: SectionId, column: usize) -> Cell {
    if InputColumn::all().nth(column) == Some(InputColumn::Size) {
        return Cell::Number(session.system().network[id].shape.area().0);
    }
    cells(session, id).swap_remove(column)
}

fn has_leakage(session: &Session) -> bool {
    session.project().shared().leakage.is_some()
}
