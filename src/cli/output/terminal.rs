//! Prints a result table for a person to read, with its columns lined up.

use std::io;
use std::io::Write;
use std::ops::Range;

use airsplit_formats::table::Table;
use airsplit_model::units::UnitSystem;
use comfy_table::{CellAlignment, ColumnConstraint, Width, presets};

/// The spaces between two columns.
const GAP: u16 = 2;
/// comfy-table holds all of its text in memory several times over, so a long table is handed to it in batches.
const ROWS_PER_BATCH: usize = 1000;

/// Prints the titles, the units and the rows, and then an empty line. A column with no value in any row is left out.
pub fn write_table(table: Table<'_>, units: UnitSystem, out: &mut dyn Write) -> io::Result<()> {
    let table = table.without_empty_columns();

    let mut widths = vec![0; table.columns.len()];
    for batch in batches(&table, units) {
        for (widest, width) in widths.iter_mut().zip(batch.column_max_content_widths()) {
            *widest = width.max(*widest);
        }
    }

    for mut batch in batches(&table, units) {
        batch.load_style(presets::NOTHING);
        for (index, column) in batch.column_iter_mut().enumerate() {
            column.set_padding((0, GAP));
            column.set_constraint(ColumnConstraint::Absolute(Width::Fixed(widths[index].saturating_add(GAP))));
            if table.columns[index].measure.is_some() {
                column.set_cell_alignment(CellAlignment::Right);
            }
        }
        for line in batch.lines() {
            writeln!(out, "{}", line.trim_ascii_end())?;
        }
    }
    writeln!(out)
}

/// The header as the first batch, and then the rows.
fn batches(table: &Table<'_>, units: UnitSystem) -> impl Iterator<Item = comfy_table::Table> {
    let starts = (0..table.len()).step_by(ROWS_PER_BATCH);
    let body = starts.map(move |start| rows(table, start..table.len().min(start + ROWS_PER_BATCH), units));
    std::iter::once(header(table, units)).chain(body)
}

fn header(table: &Table<'_>, units: UnitSystem) -> comfy_table::Table {
    let mut batch = comfy_table::Table::new();
    batch.add_row(table.columns.iter().map(|column| column.title));
    batch.add_row(table.columns.iter().map(|column| column.symbol(units)));
    batch
}

fn rows(table: &Table<'_>, indices: Range<usize>, units: UnitSystem) -> comfy_table::Table {
    let mut batch = comfy_table::Table::new();
    batch.add_rows(indices.map(|index| table.shown_row(index, units)));
    batch
}
