//! Tables as delimited text that scripts and spreadsheets both read rightly.

use std::borrow::Cow;
use std::io;
use std::io::Write;
use std::ops::Range;
use std::path::Path;

use airsplit_model::units::{Numeral, Unit, Units, push_significant, trimmed};

use super::FileError;
use super::table::{Cell, Content, HELD_ROWS, Table};
use super::text::is_error;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Delimiter {
    #[default]
    Comma,
    /// With decimal commas.
    Semicolon,
    Tab,
}

impl Delimiter {
    pub(super) fn byte(self) -> u8 {
        match self {
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Tab => b'\t',
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    pub units: Units,
    pub delimiter: Delimiter,
}

impl Dialect {
    /// A `.tsv` file has tabs.
    pub(super) fn for_file(self, path: &Path) -> Self {
        if super::disk::extension(path) == "tsv" { Self { delimiter: Delimiter::Tab, ..self } } else { self }
    }
}

/// Whether a spreadsheet could take this text for a formula, or for the error of one.
fn needs_guard(text: &str) -> bool {
    !text.starts_with(|first: char| first.is_ascii_alphanumeric())
        && text.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@'])
        || is_error(text.trim_start_matches('\''))
}

pub(super) fn guarded(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

/// Undoes the apostrophe that keeps a name such as `=1+1` from being a formula.
pub(super) fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(text)
}

/// Cells as a spreadsheet puts them on the clipboard. An empty line is a row with one empty cell.
pub fn clipboard_cells(text: &str) -> Vec<Vec<String>> {
    let cell = |text: &str| -> String {
        let quoted = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        unguarded(quoted.map_or_else(|| text.to_owned(), |inner| inner.replace("\"\"", "\"")).trim()).to_owned()
    };
    text.trim_end_matches(['\r', '\n']).lines().map(|line| line.split('\t').map(cell).collect()).collect()
}

#[inline(always)]
fn push_number(out: &mut Vec<u8>, value: f64, content: Content, delimiter: Delimiter) {
    let start = out.len();
    if content == Content::Results {
        push_significant(out, value, 6, 9);
    } else {
        let text = trimmed(value, 12);
        out.extend(text.as_bytes());
        // 1.125 could be read back as 1125; 1.1250 cannot.
        if matches!(Numeral::parse(&text), Ok(Numeral::Doubtful { .. })) {
            out.push(b'0');
        }
    }
    if delimiter == Delimiter::Semicolon {
        out[start..].iter_mut().filter(|byte| **byte == b'.').for_each(|point| *point = b',');
    }
}

/// Quoted as RFC 4180 says, where it needs to be.
pub(super) fn push_quoted(out: &mut Vec<u8>, text: &str, delimiter: u8) {
    if text.bytes().any(|byte| byte == delimiter || matches!(byte, b'"' | b'\n' | b'\r')) {
        out.extend(format!("\"{}\"", text.replace('"', "\"\"")).as_bytes());
    } else {
        out.extend_from_slice(text.as_bytes());
    }
}

/// What appends a row of this table.
fn line(table: &Table<'_>, Dialect { units, delimiter }: Dialect) -> impl Fn(&[Cell], &mut Vec<u8>) + Sync + use<> {
    let (scales, content) = (table.scales(units), table.content);
    move |row, out| {
        for (at, (scale, cell)) in scales.iter().zip(row).enumerate() {
            if at > 0 {
                out.push(delimiter.byte());
            }
            match *cell {
                Cell::Empty => {}
                Cell::Text(ref text) => push_quoted(out, &guarded(text), delimiter.byte()),
                Cell::Number(count) if scale.unit == Unit::Piece => out.extend(count.to_string().as_bytes()),
                Cell::Number(si) => push_number(out, scale.value(si), content, delimiter),
            }
        }
        out.push(b'\n');
    }
}

fn write_header(table: &Table<'_>, out: &mut dyn Write, dialect: Dialect) -> io::Result<()> {
    let names: Vec<Cell> = table.columns.iter().map(|column| Cell::Text(column.csv_name(dialect.units))).collect();
    let mut header: Vec<u8> = Vec::new();
    line(table, dialect)(&names, &mut header);
    out.write_all(&header)
}

fn write_rows(table: &Table<'_>, rows: Range<usize>, out: &mut dyn Write, dialect: Dialect) -> io::Result<()> {
    let line = line(table, dialect);
    table.write_blocks(rows, out, |rows, text| rows.for_each(|index| line(&table.row(index), text)))
}

pub fn write(table: &Table<'_>, out: &mut dyn Write, dialect: Dialect) -> io::Result<()> {
    write_header(table, out, dialect)?;
    write_rows(table, 0..table.len(), out, dialect)
}

/// Excel needs a byte-order mark to read UTF-8, and some scripts trip on one, so only text beyond ASCII gets it.
pub fn write_as_file(table: &Table<'_>, path: &Path, dialect: Dialect, out: &mut dyn Write) -> io::Result<()> {
    let dialect = dialect.for_file(path);
    // Most tables fit in the first rows, and then are made only once.
    let mut first: Vec<u8> = Vec::new();
    write_header(table, &mut first, dialect)?;
    write_rows(table, 0..table.len().min(HELD_ROWS), &mut first, dialect)?;
    let is_plain = |cell: &Cell| !matches!(cell, Cell::Text(text) if !text.is_ascii());
    let rest = || table.by_blocks(HELD_ROWS, |mut rows| rows.all(|index| table.row(index).iter().all(is_plain)));
    if !first.is_ascii() || rest().contains(&false) {
        out.write_all("\u{feff}".as_bytes())?;
    }
    out.write_all(&first)?;
    write_rows(table, HELD_ROWS..table.len(), out, dialect)
}

pub fn save(table: &Table<'_>, path: &Path, dialect: Dialect) -> Result<(), FileError> {
    super::write_atomically(path, |out| write_as_file(table, path, dialect, out))
}
