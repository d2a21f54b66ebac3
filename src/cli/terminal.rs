//! Tables for a terminal.

use std::io;
use std::io::Write;
use std::ops::Range;

use airsplit_formats::table::{BLOCK, Cell, Column, HELD_ROWS, Table};
use airsplit_model::units::{Measure, Units};
use unicode_width::UnicodeWidthStr;

const GAP: usize = 2;

/// Some rows' cells as they are read, not yet lined up.
#[derive(Default)]
struct Shown {
    text: Vec<u8>,
    /// Of each cell: its bytes, and the places that they take up.
    cells: Vec<(u32, u32)>,
    /// Of each column's widest cell. None for one in which no row has anything.
    widths: Vec<Option<u32>>,
}

impl Shown {
    fn of(columns: &[Column], rows: impl ExactSizeIterator<Item = Vec<Cell>>, units: Units) -> Self {
        let count = rows.len() * columns.len();
        let (mut text, mut cells) = (Vec::with_capacity(5 * count), Vec::with_capacity(count));
        let mut widths: Vec<Option<u32>> = vec![None; columns.len()];
        for row in rows {
            for ((column, cell), widest) in columns.iter().zip(&row).zip(&mut widths) {
                let (start, mut width) = (text.len(), None);
                match cell {
                    Cell::Empty => {
                        cells.push((0, 0));
                        continue;
                    }
                    Cell::Number(si) => {
                        units.unit(column.measure.unwrap_or(Measure::Ratio)).push_number(&mut text, *si)
                    }
                    Cell::Text(name) if name.bytes().all(|byte| matches!(byte, b' '..=b'~')) => {
                        text.extend(name.as_bytes())
                    }
                    Cell::Text(_) => {
                        let shown = column.show(cell, units);
                        text.extend(shown.as_bytes());
                        width = Some(shown.width() as u32);
                    }
                }
                let bytes = (text.len() - start) as u32;
                cells.push((bytes, width.unwrap_or(bytes)));
                *widest = Some(width.unwrap_or(bytes)).max(*widest);
            }
        }
        Self { text, cells, widths }
    }

    /// Numbers stand to the right, and text to the left.
    fn line_up(&self, columns: &[Column], widths: &[Option<u32>], out: &mut Vec<u8>) {
        let places: usize = widths.iter().flatten().map(|&width| width as usize + GAP).sum();
        let mut text: &[u8] = &self.text;
        for row in self.cells.chunks(columns.len()) {
            let (start, mut at) = (out.len(), out.len());
            out.resize(start + places + row.iter().map(|&(bytes, _)| bytes as usize).sum::<usize>(), b' ');
            for ((&(bytes, width), column), widest) in row.iter().zip(columns).zip(widths) {
                let (cell, rest) = text.split_at(bytes as usize);
                text = rest;
                let Some(padding) = widest.map(|widest| (widest - width) as usize) else { continue };
                out[at + if column.measure.is_some() { padding } else { 0 }..][..cell.len()].copy_from_slice(cell);
                at += cell.len() + padding + GAP;
            }
            out.truncate(start + out[start..at].trim_ascii_end().len());
            out.push(b'\n');
        }
    }
}

/// Without the columns in which no row has anything.
pub fn write(table: &Table<'_>, units: Units, out: &mut dyn Write) -> io::Result<()> {
    let columns: &[Column] = &table.columns;
    let show = |rows: Range<usize>| Shown::of(columns, rows.map(|index| table.row(index)), units);
    // Of a long table only the widths are kept, and its rows are made again.
    let is_held = table.len() <= HELD_ROWS;
    let blocks = table.by_blocks(0, |rows| match is_held {
        true => show(rows),
        false => Shown { widths: show(rows).widths, ..Shown::default() },
    });
    let titles: Vec<Cell> = columns.iter().map(|column| Cell::text(column.title)).collect();
    let symbols: Vec<Cell> = columns.iter().map(|column| Cell::text(column.symbol(units))).collect();
    let head = Shown::of(columns, [titles, symbols].into_iter(), units);
    let width = |at: usize| {
        let widest = blocks.iter().map(|block| block.widths[at]).max().unwrap_or(Some(0));
        widest.map(|widest| widest.max(head.widths[at].unwrap_or(0)))
    };
    let (widths, mut text): (Vec<Option<u32>>, Vec<u8>) = ((0..columns.len()).map(width).collect(), Vec::new());
    head.line_up(columns, &widths, &mut text);
    out.write_all(&text)?;
    table.write_blocks(0..table.len(), out, |rows, text| match is_held {
        true => blocks[rows.start / BLOCK].line_up(columns, &widths, text),
        false => show(rows).line_up(columns, &widths, text),
    })?;
    writeln!(out)
}
