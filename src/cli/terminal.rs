//! Tables for a terminal.

use std::io::{self, Write};
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::files::table::{Cell, Column, Table};
use crate::units::{Measure, Units};

const GAP: usize = 2;

/// Appends a cell as it is read, and returns the places that it takes up.
fn push_cell(out: &mut Vec<u8>, column: &Column, cell: &Cell, units: Units) -> usize {
    let start: usize = out.len();
    match cell {
        Cell::Empty => {}
        Cell::Number(si) => units.unit(column.measure.unwrap_or(Measure::Ratio)).push_number(out, *si),
        Cell::Text(text) if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) => out.extend(text.as_bytes()),
        Cell::Text(_) => {
            let shown: String = column.show(cell, units);
            out.extend(shown.as_bytes());
            return shown.width();
        }
    }
    out.len() - start
}

/// Of each column's widest cell. None for one in which no row has anything.
fn widths(table: &Table<'_>, units: Units) -> Vec<Option<usize>> {
    let block = |rows: Range<usize>| {
        let (mut widths, mut scratch) = (vec![None; table.columns.len()], Vec::new());
        for row in rows.map(|index| table.row(index)) {
            scratch.clear();
            for ((column, cell), width) in table.columns.iter().zip(&row).zip(&mut widths) {
                if !matches!(cell, Cell::Empty) {
                    *width = Some(push_cell(&mut scratch, column, cell, units)).max(*width);
                }
            }
        }
        widths
    };
    let wider = |a: Vec<Option<usize>>, b: Vec<Option<usize>>| a.into_iter().zip(b).map(|(a, b)| a.max(b)).collect();
    table.by_blocks(0, block).into_iter().reduce(wider).unwrap_or_else(|| vec![Some(0); table.columns.len()])
}

/// Numbers stand to the right, and text to the left.
fn push_line(out: &mut Vec<u8>, columns: &[Column], widths: &[Option<usize>], row: &[Cell], units: Units) {
    let (start, mut text) = (out.len(), Vec::with_capacity(32));
    for ((column, width), cell) in columns.iter().zip(widths).zip(row) {
        let Some(width) = width else { continue };
        text.clear();
        let padding: usize = width - push_cell(&mut text, column, cell, units);
        let first: usize = out.len() + if column.measure.is_some() { padding } else { 0 };
        out.resize(out.len() + text.len() + padding + GAP, b' ');
        out[first..first + text.len()].copy_from_slice(&text);
    }
    out.truncate(start + out[start..].trim_ascii_end().len());
    out.push(b'\n');
}

/// Without the columns in which no row has anything.
pub fn write(table: &Table<'_>, units: Units, out: &mut dyn Write) -> io::Result<()> {
    let mut widths: Vec<Option<usize>> = widths(table, units);
    for (column, width) in table.columns.iter().zip(&mut widths) {
        *width = width.map(|width| width.max(column.title.width()).max(column.symbol(units).width()));
    }
    let line = |row: &[Cell], text: &mut Vec<u8>| push_line(text, &table.columns, &widths, row, units);
    let mut head: Vec<u8> = Vec::new();
    line(&table.columns.iter().map(|column| Cell::text(column.title)).collect::<Vec<Cell>>(), &mut head);
    line(&table.columns.iter().map(|column| Cell::text(column.symbol(units))).collect::<Vec<Cell>>(), &mut head);
    out.write_all(&head)?;
    table.texts(line).try_for_each(|round| round.write(out))?;
    writeln!(out)
}
