//! Text with commas, semicolons, tabs or bars between its cells.

use csv::{ReaderBuilder, StringRecord};
use memchr::{memchr, memchr_iter};

use super::Judge;
use super::cells::{Cell, Grid, MAX_COLUMNS, Origin, TITLE_ROWS, is_plain_text};
use crate::FileError;

const DELIMITERS: [u8; 4] = *b",;\t|";
const SAMPLE_BYTES: usize = 100_000;
const LONGEST_LINE: usize = 1000 * MAX_COLUMNS;

/// Excel's `sep=;` line.
fn declared_delimiter(text: &str) -> Option<u8> {
    let line = text.lines().next()?.trim_start_matches([' ', '"']).as_bytes();
    line.get(..4).filter(|start| start.eq_ignore_ascii_case(b"sep=")).and(line.get(4).copied()).filter(u8::is_ascii)
}

/// How many cells each line had, to tell a cut-off last line from a writer who leaves out empty cells.
#[derive(Default)]
struct Widths {
    last: usize,
    widest: usize,
    short_after_widest: usize,
}

impl Widths {
    fn add(&mut self, width: usize) {
        self.short_after_widest =
            if width > self.widest { 0 } else { self.short_after_widest + usize::from(width < self.widest) };
        self.widest = self.widest.max(width);
        self.last = width;
    }

    fn only_last_is_short(&self) -> bool {
        self.short_after_widest == 1 && self.last < self.widest
    }
}

/// Whether a quoted cell is really other cells or rows, caught between two stray quotes such as ditto marks.
fn has_swallowed(cell: &str, delimiter: char, width: usize) -> bool {
    let starts_at_an_edge = cell.trim_start_matches(' ').starts_with([delimiter, '\n']);
    match cell.contains('\n') {
        true => {
            // In prose, a space follows a comma.
            let tight = cell.split(delimiter).skip(1).filter(|next| !next.starts_with(' ')).count();
            tight >= (width / 2).max(3)
                || cell.matches(delimiter).count() >= if starts_at_an_edge { 1 } else { (width - 1).max(2) }
        }
        false => starts_at_an_edge && cell.ends_with(delimiter),
    }
}

/// What is known of a text's last record, once its cells are in the grid.
#[derive(Default)]
struct Ending<'a> {
    line: usize,
    /// With all that follows it.
    record: &'a str,
    widths: Widths,
    /// The line of the first.
    stray_quote: Option<usize>,
}

fn read_quoted<'a>(text: &'a str, delimiter: u8, most_rows: usize, grid: &mut Grid) -> Result<Ending<'a>, FileError> {
    let mut reader =
        ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut record, mut ending) = (StringRecord::new(), Ending::default());
    while grid.len() < most_rows
        && reader.read_record(&mut record).map_err(|error| FileError::new(error.to_string()))?
    {
        let (start, first_line) = record.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
        let rest = text.get(start..).unwrap_or_default();
        ending.record = rest.trim_start_matches('\n');
        ending.line = first_line + rest.len() - ending.record.len();
        let has_quotes = text.get(start..reader.position().byte() as usize).is_none_or(|it| it.contains('"'));
        for (column, cell) in record.iter().enumerate() {
            if has_quotes && ending.stray_quote.is_none() && has_swallowed(cell, char::from(delimiter), record.len()) {
                ending.stray_quote = Some(ending.line);
            }
            // A space before a quote hides it from the CSV reader.
            let bare = cell.strip_prefix(' ').and_then(|cell| cell.trim().strip_prefix('"')?.strip_suffix('"'));
            grid.put(column, Cell { text: bare.unwrap_or(cell), is_number: false })?;
        }
        ending.widths.add(record.len());
        grid.end_row(ending.line)?;
    }
    Ok(ending)
}

/// Without quotes each line is a record, which is read three times as fast.
fn read_lines<'a>(text: &'a str, delimiter: u8, most_rows: usize, grid: &mut Grid) -> Result<Ending<'a>, FileError> {
    let (mut ending, mut start) = (Ending::default(), 0);
    let is_plain = is_plain_text(text, delimiter);
    for (end, number) in memchr_iter(b'\n', text.as_bytes()).chain([text.len()]).zip(1..) {
        let line: &str = &text[start..end];
        if grid.len() >= most_rows {
            break;
        } else if !line.is_empty() {
            (ending.line, ending.record) = (number, &text[start..]);
            ending.widths.add(grid.put_line(line, delimiter, is_plain)?);
            grid.end_row(number)?;
        }
        start = end + 1;
    }
    Ok(ending)
}

fn parse(text: &str, delimiter: u8, most_rows: usize) -> Result<(Grid, Ending<'_>), FileError> {
    let mut grid = Grid::new(Origin::Delimited(delimiter));
    grid.reserve(text.len());
    let read = if memchr(b'"', text.as_bytes()).is_some() { read_quoted } else { read_lines };
    let ending = read(text, delimiter, most_rows, &mut grid)?;
    Ok((grid, ending))
}

/// Refuses a text whose quotes or last row show that cells are lost.
fn check(
    Ending { line, record: last_record, widths, stray_quote }: Ending<'_>,
    delimiter: u8,
) -> Result<(), FileError> {
    if let Some(line) = stray_quote {
        let cause =
            "a lone quote, such as a ditto mark, swallows the cells or rows up to the next one; write the value out";
        return Err(FileError::new(format!("row {line}: {cause}")));
    }
    let last_cell = record_tail(last_record, delimiter);
    let cut = if last_cell.starts_with('"') && last_cell.matches('"').count() % 2 == 1 {
        Some("a quote is never closed, so the file is truncated or the quote is a slip")
    } else {
        let is_footnote = widths.last == 1
            && last_record.starts_with(char::is_alphabetic)
            && last_record.split_whitespace().count() > 2;
        let is_cut = !last_record.ends_with('\n')
            && !is_footnote
            && widths.only_last_is_short()
            && !last_record.trim_start().starts_with('#')
            && !last_record.trim().is_empty();
        is_cut.then_some("the file is truncated: its last row stops short of the others, without a line end")
    };
    cut.map_or(Ok(()), |cause| Err(FileError::new(format!("row {line}: {cause}"))))
}

/// The last cell of a record, as it stands in the text.
fn record_tail(record: &str, delimiter: u8) -> &str {
    let (mut start, mut is_quoted): (usize, bool) = (0, false);
    for (at, byte) in record.bytes().enumerate() {
        if byte == b'"' && record.as_bytes()[start] == b'"' {
            is_quoted = !is_quoted;
        } else if byte == delimiter && !is_quoted {
            start = at + 1;
        }
    }
    &record[start..]
}

fn likeliest_delimiter(sample: &str, judge: Judge<'_>) -> Result<u8, FileError> {
    let (mut best, mut best_merit, mut refusal) = (b',', None, None);
    for delimiter in DELIMITERS {
        match parse(sample, delimiter, TITLE_ROWS).map(|(grid, _)| judge(&grid)) {
            Ok(merit) if merit > best_merit => (best, best_merit) = (delimiter, merit),
            Ok(_) => {}
            Err(error) => refusal = Some(error),
        }
    }
    // If no other delimiter gives a known column, the one that ran into a limit is the table's own.
    match refusal {
        Some(error) if best_merit.is_none_or(|(known, _)| known == 0) => Err(error),
        _ => Ok(best),
    }
}

impl Grid {
    pub fn from_text(text: &str, judge: Judge<'_>) -> Result<Self, FileError> {
        let is_unbroken = |half: &[u8]| !half.contains(&b'\n');
        if text.as_bytes().chunks_exact(LONGEST_LINE / 2).any(is_unbroken)
            && let Some(index) = text.lines().position(|line| line.len() > LONGEST_LINE)
        {
            return Err(FileError::new(format!("row {}: this line is far too long for a table", index + 1)));
        }
        let sample: &str = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
        let delimiter = declared_delimiter(text).map_or_else(|| likeliest_delimiter(sample, judge), Ok)?;
        let (grid, ending) = parse(text, delimiter, usize::MAX)?;
        check(ending, delimiter).map(|()| grid)
    }
}
