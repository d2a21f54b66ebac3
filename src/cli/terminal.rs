//! Tables for a terminal.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::files::table::Table;
use crate::units::Units;

pub fn write(table: &Table<'_>, units: Units, out: &mut dyn Write) -> io::Result<()> {
    let titles: Vec<String> = table.columns.iter().map(|column| column.title.to_owned()).collect();
    let symbols: Vec<String> = table.columns.iter().map(|column| column.symbol(units).to_owned()).collect();
    let rows =
        || [titles.clone(), symbols.clone()].into_iter().chain((0..table.len()).map(|index| table.shown(index, units)));
    let mut widths: Vec<usize> = vec![0; titles.len()];
    rows().for_each(|row| row.iter().zip(&mut widths).for_each(|(text, width)| *width = text.width().max(*width)));
    for row in rows() {
        let cells = row.iter().zip(&widths).zip(&table.columns).map(|((text, &width), column)| {
            let padding: String = " ".repeat(width - text.width());
            if column.measure.is_some() { padding + text } else { format!("{text}{padding}") }
        });
        writeln!(out, "{}", cells.collect::<Vec<String>>().join("  ").trim_end())?;
    }
    writeln!(out)
}
