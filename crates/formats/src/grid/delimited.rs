//! Reads text with commas, semicolons, tabs or bars between its cells.
//!
//! The csv crate parses it. This file finds the delimiter, and refuses text whose quotes or whose last row show that
//! cells are lost.

use csv::{ReaderBuilder, StringRecord};

use super::cells::{CellAddress, Grid, GridCell, GridSource, MAX_COLUMNS, TITLE_ROWS};
use super::error::GridError;
use super::search::Scorer;
use crate::{FileCause, FileError, FileLimit, FilePlace};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// How much of the text is looked at to find its delimiter.
const SAMPLE_BYTES: usize = 100_000;
const LONGEST_LINE_BYTES: usize = 1000 * MAX_COLUMNS;

impl Grid {
    /// The delimiter is the one that the text declares, or else the one with which its top rows get the best `score`.
    pub fn from_text(text: &str, score: Scorer<'_>) -> Result<Self, FileError> {
        if let Some(index) = text.lines().position(|line| line.len() > LONGEST_LINE_BYTES) {
            return Err(FileLimit::LineLength { row: index + 1 }.into());
        }
        let delimiter = match declared_delimiter(text) {
            Some(delimiter) => delimiter,
            None => likeliest_delimiter(&text[..text.floor_char_boundary(SAMPLE_BYTES)], score)?,
        };

        let parsed = parse(text, delimiter, usize::MAX)?;
        parsed.check_for_lost_cells(delimiter)?;
        Ok(parsed.grid)
    }
}

/// The delimiter that a first line such as Excel's `sep=;` names.
fn declared_delimiter(text: &str) -> Option<u8> {
    let line = text.lines().next()?.trim_start_matches([' ', '"']).as_bytes();
    let (start, rest) = line.split_at_checked("sep=".len())?;
    if !start.eq_ignore_ascii_case(b"sep=") {
        return None;
    }
    rest.first().copied().filter(u8::is_ascii)
}

fn likeliest_delimiter(sample: &str, score: Scorer<'_>) -> Result<u8, FileError> {
    let mut best = b',';
    let mut best_score = None;
    let mut past_limit = None;
    for delimiter in DELIMITERS {
        match parse(sample, delimiter, TITLE_ROWS).map(|parsed| score(&parsed.grid)) {
            Ok(own_score) if own_score > best_score => {
                best = delimiter;
                best_score = own_score;
            }
            Ok(_) => {}
            Err(error) => past_limit = Some(error),
        }
    }

    // If no other delimiter gives a known column, the one that ran into a limit is the table's own.
    match past_limit {
        Some(error) if best_score.is_none_or(|score| score.recognised == 0) => Err(error),
        _ => Ok(best),
    }
}

/// A text's cells, with the signs by which lost cells can be noticed.
struct ParsedText<'a> {
    grid: Grid,
    /// The line on which the last record starts.
    last_line: usize,
    /// The text from the start of the last record to the end of the file.
    last_record: &'a str,
    widths: RecordWidths,
    /// The line of the first record in which two stray quotes hold other cells between them.
    lone_quote_line: Option<usize>,
}

/// Counts each record's cells, to tell a last line that is cut off from a program that leaves out empty cells.
#[derive(Default)]
struct RecordWidths {
    last: usize,
    widest: usize,
    /// The number of narrower records since the widest one.
    narrower_count: usize,
}

impl RecordWidths {
    fn add(&mut self, width: usize) {
        if width > self.widest {
            self.widest = width;
            self.narrower_count = 0;
        } else if width < self.widest {
            self.narrower_count += 1;
        }
        self.last = width;
    }

    fn is_only_the_last_narrower(&self) -> bool {
        self.narrower_count == 1 && self.last < self.widest
    }
}

fn parse(text: &str, delimiter: u8, most_rows: usize) -> Result<ParsedText<'_>, FileError> {
    let mut reader =
        ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut record = StringRecord::new();
    let mut parsed = ParsedText {
        grid: Grid::new(GridSource::Delimited(delimiter)),
        last_line: 0,
        last_record: "",
        widths: RecordWidths::default(),
        lone_quote_line: None,
    };

    while parsed.grid.len() < most_rows {
        let position = reader.position().clone();
        if !reader.read_record(&mut record).map_err(|error| FileCause::Damaged(error.to_string()))? {
            break;
        }
        // The csv crate's position lies before the empty lines that it skips.
        let rest = text.get(position.byte() as usize..).unwrap_or_default();
        parsed.last_record = rest.trim_start_matches('\n');
        parsed.last_line = position.line() as usize + rest.len() - parsed.last_record.len();
        parsed.add_record(&record, delimiter)?;
    }
    Ok(parsed)
}

impl ParsedText<'_> {
    fn add_record(&mut self, record: &StringRecord, delimiter: u8) -> Result<(), FileError> {
        for (column, cell) in record.iter().enumerate() {
            if holds_other_cells(cell, char::from(delimiter), record.len()) {
                self.lone_quote_line.get_or_insert(self.last_line);
            }
            let text = between_spaced_quotes(cell).unwrap_or(cell);
            self.grid.put(CellAddress { row_number: self.last_line, column }, GridCell { text, is_number: false })?;
        }
        self.widths.add(record.len());
        self.grid.end_row(self.last_line)
    }

    fn check_for_lost_cells(&self, delimiter: u8) -> Result<(), FileError> {
        if let Some(line) = self.lone_quote_line {
            return Err(FileError::at(FilePlace::Row(line), GridError::LoneQuote));
        }
        let last_cell = last_cell_as_written(self.last_record, delimiter);
        if last_cell.starts_with('"') && last_cell.matches('"').count() % 2 == 1 {
            return Err(FileError::at(FilePlace::Row(self.last_line), GridError::UnclosedQuote));
        }
        if self.is_last_record_cut_off() {
            return Err(FileError::at(FilePlace::Row(self.last_line), GridError::TruncatedLastRow));
        }
        Ok(())
    }

    fn is_last_record_cut_off(&self) -> bool {
        let record = self.last_record;
        if record.ends_with('\n') || record.trim().is_empty() {
            return false;
        }
        let is_comment = record.trim_start().starts_with('#');
        let is_footnote =
            self.widths.last == 1 && record.starts_with(char::is_alphabetic) && record.split_whitespace().count() > 2;
        self.widths.is_only_the_last_narrower() && !is_comment && !is_footnote
    }
}

/// The text between the quotes of a cell such as ` "a"`. The space in front hides those quotes from the csv crate.
fn between_spaced_quotes(cell: &str) -> Option<&str> {
    cell.strip_prefix(' ')?.trim().strip_prefix('"')?.strip_suffix('"')
}

/// Whether a quoted cell is really other cells or rows, caught between two stray quotes such as ditto marks.
fn holds_other_cells(cell: &str, delimiter: char, record_width: usize) -> bool {
    let starts_at_cell_edge = cell.trim_start_matches(' ').starts_with([delimiter, '\n']);
    if !cell.contains('\n') {
        return starts_at_cell_edge && cell.ends_with(delimiter);
    }

    // A remark may have several lines too, but in prose a space follows each comma.
    let unspaced_delimiters = cell.split(delimiter).skip(1).filter(|next| !next.starts_with(' ')).count();
    let enough_delimiters = if starts_at_cell_edge { 1 } else { (record_width - 1).max(2) };
    unspaced_delimiters >= (record_width / 2).max(3) || cell.matches(delimiter).count() >= enough_delimiters
}

/// The last cell of a record, with its quotes. The csv crate does not tell whether those are closed.
fn last_cell_as_written(record: &str, delimiter: u8) -> &str {
    let mut start = 0;
    let mut is_quoted = false;
    for (index, byte) in record.bytes().enumerate() {
        if byte == b'"' && record.as_bytes()[start] == b'"' {
            is_quoted = !is_quoted;
        } else if byte == delimiter && !is_quoted {
            start = index + 1;
        }
    }
    &record[start..]
}
