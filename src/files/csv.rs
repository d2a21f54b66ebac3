//! Tables as delimited text that scripts and spreadsheets both read rightly.

use std::io::{self, Write};
use std::path::Path;

use super::FileError;
use super::table::{Cell, Content, Table};
use crate::units::{Measure, Numeral, Units, significant, trimmed};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Delimiter {
    #[default]
    Comma,
    /// With decimal commas.
    Semicolon,
    Tab,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    pub units: Units,
    pub delimiter: Delimiter,
}

/// Whether a spreadsheet could take this text for a formula.
fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@'])
}

/// Undoes the apostrophe that keeps a name such as `=1+1` from being a formula.
pub(super) fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(text)
}

/// Cells as a spreadsheet puts them on the clipboard. An empty line is a row with one empty cell.
pub fn clipboard_cells(text: &str) -> Vec<Vec<String>> {
    let cell = |text: &str| -> String {
        let quoted: Option<&str> = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        unguarded(quoted.map_or_else(|| text.to_owned(), |inner| inner.replace("\"\"", "\"")).trim()).to_owned()
    };
    text.trim_end_matches(['\r', '\n']).lines().map(|line| line.split('\t').map(cell).collect()).collect()
}

fn number(value: f64, content: Content, delimiter: Delimiter) -> String {
    let mut text: String = if content == Content::Results { significant(value, 6, 9) } else { trimmed(value, 12) };
    // 1.125 could be read back as 1125; 1.1250 cannot.
    if content == Content::Inputs && matches!(Numeral::parse(&text), Ok(Numeral::Doubtful { .. })) {
        text.push('0');
    }
    if delimiter == Delimiter::Semicolon { text.replace('.', ",") } else { text }
}

pub fn write(table: &Table<'_>, out: &mut dyn Write, Dialect { units, delimiter }: Dialect) -> io::Result<()> {
    let byte: u8 = match delimiter {
        Delimiter::Comma => b',',
        Delimiter::Semicolon => b';',
        Delimiter::Tab => b'\t',
    };
    // The crate's own conversion would hide a closed pipe.
    let unwrapped = |error: csv::Error| -> io::Error {
        match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        }
    };
    let mut writer = csv::WriterBuilder::new().delimiter(byte).from_writer(out);
    writer.write_record(table.columns.iter().map(|column| column.csv_name(units))).map_err(unwrapped)?;
    for row in table.rows() {
        let cells = table.columns.iter().zip(row).map(|(column, cell)| match cell {
            Cell::Empty => String::new(),
            Cell::Text(text) if needs_guard(&text) => format!("'{text}"),
            Cell::Text(text) => text,
            Cell::Number(count) if column.measure == Some(Measure::Count) => count.to_string(),
            Cell::Number(si) => number(table.value(column, si, units), table.content, delimiter),
        });
        writer.write_record(cells).map_err(unwrapped)?;
    }
    writer.flush()
}

/// Excel needs a byte-order mark to read UTF-8, and some scripts trip on one, so only text beyond ASCII gets it.
pub fn write_as_file(table: &Table<'_>, path: &Path, mut dialect: Dialect, out: &mut dyn Write) -> io::Result<()> {
    if super::disk::extension(path) == "tsv" {
        dialect.delimiter = Delimiter::Tab;
    }
    let is_ascii: bool = table.rows().flatten().all(|cell| !matches!(cell, Cell::Text(text) if !text.is_ascii()));
    out.write_all(if is_ascii { b"" } else { "\u{feff}".as_bytes() })?;
    write(table, out, dialect)
}

pub fn save(table: &Table<'_>, path: &Path, dialect: Dialect) -> Result<(), FileError> {
    super::write_atomically(path, |out| write_as_file(table, path, dialect, out))
}
