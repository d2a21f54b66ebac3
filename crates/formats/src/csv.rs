//! Writes tables as delimited text that both scripts and spreadsheets read rightly. The csv crate does the quoting.

use std::io;
use std::io::Write;
use std::path::Path;

use airsplit_model::units::{DecimalMark, Numeral, Unit, UnitSystem, significant, trimmed};
use csv::{ReaderBuilder, Terminator, WriterBuilder};
use rayon::prelude::*;

use crate::table::{Cell, ColumnScale, NumberOrigin, Table};
use crate::text::is_formula_error;
use crate::{FileError, disk};

pub(crate) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
/// A result is written with at least this many significant digits, and with at most [`MAX_RESULT_DIGITS`].
const MIN_RESULT_DIGITS: usize = 6;
const MAX_RESULT_DIGITS: i32 = 9;
/// A number that the user gave keeps all the digits that files store.
const INPUT_DIGITS: i32 = 12;
/// A long table is written in batches of rows, and the cores share each batch in parts.
const ROWS_IN_MEMORY: usize = 8192;
const ROWS_PER_TASK: usize = 256;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Delimiter {
    #[default]
    Comma,
    /// With decimal commas.
    Semicolon,
    Tab,
}

impl Delimiter {
    fn byte(self) -> u8 {
        match self {
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Tab => b'\t',
        }
    }

    pub(crate) fn decimal_mark(self) -> DecimalMark {
        match self {
            Self::Comma | Self::Tab => DecimalMark::Point,
            Self::Semicolon => DecimalMark::Comma,
        }
    }
}

/// What the user chooses of how a table is written.
#[derive(Clone, Copy, Debug, Default)]
pub struct CsvDialect {
    pub units: UnitSystem,
    pub delimiter: Delimiter,
}

impl CsvDialect {
    /// A `.tsv` file has tabs, whatever the user has chosen.
    pub(crate) fn for_file(self, path: &Path) -> Self {
        if disk::extension(path) == "tsv" { Self { delimiter: Delimiter::Tab, ..self } } else { self }
    }
}

/// Writes a table to a stream, such as the terminal or the clipboard.
pub fn write(table: &Table<'_>, out: &mut dyn Write, dialect: CsvDialect) -> io::Result<()> {
    out.write_all(&table_bytes(table, dialect))
}

/// Writes a table as the file at `path` would hold it.
pub fn write_as_file(table: &Table<'_>, path: &Path, dialect: CsvDialect, out: &mut dyn Write) -> io::Result<()> {
    let dialect = dialect.for_file(path);
    out.write_all(&FileLayout::new(dialect.delimiter).with_mark(table_bytes(table, dialect)))
}

pub fn save(table: &Table<'_>, path: &Path, dialect: CsvDialect) -> Result<(), FileError> {
    disk::write_atomically(path, |out| write_as_file(table, path, dialect, out))
}

/// The cells of text that a spreadsheet has put on the clipboard. An empty line is a row with one empty cell.
pub fn clipboard_cells(text: &str) -> Vec<Vec<String>> {
    // The csv crate skips empty lines, so each gets a space.
    let lines = text.trim_end_matches(['\r', '\n']).lines();
    let text: String = lines.flat_map(|line| [if line.is_empty() { " " } else { line }, "\n"]).collect();

    // A stray quote, such as a ditto mark, must not join rows: that would move values to other ducts.
    let is_closed = |cell: &str| cell.ends_with('"') && cell.matches('"').count().is_multiple_of(2);
    let has_proper_quotes = text.split(['\t', '\n']).filter(|cell| cell.starts_with('"')).all(is_closed);

    let reader = ReaderBuilder::new()
        .delimiter(b'\t')
        .quoting(has_proper_quotes)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut rows = Vec::new();
    // Valid text in memory gives the reader no cause to fail.
    for record in reader.into_records().map_while(Result::ok) {
        rows.push(record.iter().map(|cell| without_formula_guard(cell.trim()).to_owned()).collect());
    }
    rows
}

/// The header, and then the rows. Writing the numbers takes longer than solving for them, so all cores share it.
fn table_bytes(table: &Table<'_>, dialect: CsvDialect) -> Vec<u8> {
    let layout = FileLayout::new(dialect.delimiter);
    let scales = table.scales(dialect.units);
    let (content, mark) = (table.content, dialect.delimiter.decimal_mark());
    let record =
        |row: &Vec<Cell>| row.iter().zip(&scales).map(|(cell, &scale)| cell_text(cell, scale, content, mark)).collect();

    let mut bytes = layout.record_bytes([table.columns.iter().map(|column| column.csv_name(dialect.units)).collect()]);
    let mut rows = table.rows().peekable();
    while rows.peek().is_some() {
        let batch: Vec<Vec<Cell>> = rows.by_ref().take(ROWS_IN_MEMORY).collect();
        let parts = batch.par_chunks(ROWS_PER_TASK).map(|rows| layout.record_bytes(rows.iter().map(record)));
        for part in parts.collect::<Vec<Vec<u8>>>() {
            bytes.extend(part);
        }
    }
    bytes
}

fn cell_text(cell: &Cell, scale: ColumnScale, content: NumberOrigin, mark: DecimalMark) -> String {
    match *cell {
        Cell::Empty => String::new(),
        Cell::Text(ref text) => with_formula_guard(text),
        Cell::Number(count) if scale.unit == Unit::Piece => count.to_string(),
        Cell::Number(si) => {
            let number = match content {
                NumberOrigin::Results => significant(scale.value(si), MIN_RESULT_DIGITS, MAX_RESULT_DIGITS),
                NumberOrigin::Inputs => without_thousands_doubt(trimmed(scale.value(si), INPUT_DIGITS)),
            };
            with_decimal_mark(number, mark)
        }
    }
}

/// 1.125 could be read back as 1125, so it is written as 1.1250.
pub(crate) fn without_thousands_doubt(mut number: String) -> String {
    if matches!(Numeral::parse(&number), Ok(Numeral::Ambiguous { .. })) {
        number.push('0');
    }
    number
}

/// `number` has a decimal point.
pub(crate) fn with_decimal_mark(number: String, mark: DecimalMark) -> String {
    match mark {
        DecimalMark::Point => number,
        DecimalMark::Comma => number.replace('.', ","),
    }
}

/// Whether a spreadsheet could take this text for a formula, or for the error of a formula.
fn needs_formula_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.trim_start().starts_with(['=', '+', '-', '@']) || is_formula_error(text)
}

/// Puts an apostrophe before a name such as `=1+1`, so that a spreadsheet keeps it as text.
pub(crate) fn with_formula_guard(text: &str) -> String {
    if needs_formula_guard(text) { format!("'{text}") } else { text.to_owned() }
}

/// Undoes [`with_formula_guard`].
pub(crate) fn without_formula_guard(text: &str) -> &str {
    match text.strip_prefix('\'') {
        Some(guarded) if needs_formula_guard(guarded) => guarded,
        _ => text,
    }
}

/// When a file starts with a byte-order mark.
#[derive(Clone, Copy)]
pub(crate) enum ByteOrderMark {
    Always,
    Never,
    /// Excel needs the mark to read UTF-8, and some scripts trip on it, so only text beyond ASCII gets it.
    BeyondAscii,
}

/// How records become the bytes of a file.
#[derive(Clone, Copy)]
pub(crate) struct FileLayout {
    pub delimiter: u8,
    pub has_windows_line_ends: bool,
    pub byte_order_mark: ByteOrderMark,
}

impl FileLayout {
    pub fn new(delimiter: Delimiter) -> Self {
        Self { delimiter: delimiter.byte(), has_windows_line_ends: false, byte_order_mark: ByteOrderMark::BeyondAscii }
    }

    pub fn file_bytes(self, records: impl IntoIterator<Item = Vec<String>>) -> Vec<u8> {
        self.with_mark(self.record_bytes(records))
    }

    fn record_bytes(self, records: impl IntoIterator<Item = Vec<String>>) -> Vec<u8> {
        const CANNOT_FAIL: &str = "records of any length can be written to memory";

        let line_end = if self.has_windows_line_ends { Terminator::CRLF } else { Terminator::Any(b'\n') };
        let mut writer =
            WriterBuilder::new().delimiter(self.delimiter).terminator(line_end).flexible(true).from_writer(Vec::new());
        for record in records {
            writer.write_record(&record).expect(CANNOT_FAIL);
        }
        writer.into_inner().expect(CANNOT_FAIL)
    }

    fn with_mark(self, bytes: Vec<u8>) -> Vec<u8> {
        let has_mark = match self.byte_order_mark {
            ByteOrderMark::Always => true,
            ByteOrderMark::Never => false,
            ByteOrderMark::BeyondAscii => !bytes.is_ascii(),
        };
        if has_mark { [BYTE_ORDER_MARK, &bytes].concat() } else { bytes }
    }
}
