//! A sheet's cells as text, stored compactly. Empty rows are left out.

use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;

use airsplit_model::network::MAX_SECTIONS;
use airsplit_model::units::narrowed;

use crate::FileError;
use crate::disk::{MAX_BYTES, too_large};
use crate::text::is_error;

/// Rows that may stand above the header.
pub const TITLE_ROWS: usize = 50;
pub const MAX_COLUMNS: usize = 1000;
const MAX_CELLS: usize = 50_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Delimited(u8),
    Workbook,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Cell<'a> {
    pub text: &'a str,
    /// A workbook held it as a number, so its point is a decimal point.
    pub is_number: bool,
}

/// Why a cell does not hold what its user meant it to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    UnsavedFormula,
    MergedDown,
    Date,
    Error,
}

#[derive(Debug)]
pub struct Grid {
    /// Each cell's text, with one byte after it.
    text: String,
    /// Where each cell's text ends, doubled, plus one for a number.
    ends: Vec<u32>,
    /// Each row's number in the sheet, and the end of its cells.
    rows: Vec<(u32, u32)>,
    pub origin: Origin,
    pub notes: Vec<String>,
    /// Of a workbook's sheet.
    pub name: String,
    /// By row number and column.
    pub(super) flaws: BTreeMap<(u32, u32), Flaw>,
    /// By column and first row number: the last row number and the text of each cell that is merged down.
    merged: BTreeMap<(u32, u32), (u32, String)>,
    /// The columns that hold an error, in the row being built.
    errors: Vec<u32>,
    /// By row number and column.
    pub(super) struck: HashSet<(u32, u32)>,
    /// By rising row number.
    pub(super) hidden_rows: Vec<u32>,
    pub(super) hidden_columns: Vec<RangeInclusive<u32>>,
}

/// What a spreadsheet user writes for "nothing here".
#[inline]
pub fn is_blank(text: &str) -> bool {
    text.len() <= 3 && (matches!(text, "" | "-" | "–" | "—") || text.eq_ignore_ascii_case("n/a"))
}

/// As a spreadsheet names a column that is counted from 0.
pub fn column_letters(column: usize) -> String {
    let places = std::iter::successors(Some(column), |&rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = places.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
    letters.iter().rev().collect()
}

/// What a row that sums others up starts with.
pub const TOTALS: [&str; 8] = ["total", "grandtotal", "sum", "summe", "gesamt", "итого", "всего", "разом"];

pub fn is_total(text: &str) -> bool {
    let text = squashed(text);
    TOTALS.iter().any(|word| text.starts_with(word)) || text.starts_with("subtotal")
}

/// A header without its case, spacing and punctuation.
pub fn squashed(text: &str) -> String {
    text.chars()
        .map(narrowed)
        .filter(|c| !c.is_whitespace() && !"_-–.,:/\\()[]{}*".contains(*c))
        .flat_map(char::to_lowercase)
        .collect()
}

#[inline]
fn is_plain(byte: u8) -> bool {
    byte.is_ascii_graphic() & (byte != b'\'') & (byte != b'#') & (byte != b':')
}

/// Whether [`is_bare`] holds for all its cells. One look at the whole is quicker than one at each cell.
pub(super) fn is_plain_text(text: &str, delimiter: u8) -> bool {
    let is_fit = |all: bool, &byte: &u8| all & (is_plain(byte) | (byte == delimiter) | (byte == b'\n'));
    text.as_bytes().chunks(4096).all(|chunk| chunk.iter().fold(true, is_fit))
}

/// Whether [`cleaned`] is sure to leave it as it is, and it is sure to be no error.
#[inline]
fn is_bare(text: &[u8]) -> bool {
    text.first().copied().is_none_or(is_plain) && text.last().copied().is_none_or(is_plain) && !text.contains(&b':')
}

fn cleaned(text: &str) -> &str {
    if is_bare(text.as_bytes()) {
        return text;
    }
    let text = text
        .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}'));
    crate::csv::unguarded(text)
}

impl Grid {
    pub(super) fn new(origin: Origin) -> Self {
        Self {
            text: String::new(),
            ends: Vec::new(),
            rows: Vec::new(),
            origin,
            notes: Vec::new(),
            name: String::new(),
            flaws: BTreeMap::new(),
            merged: BTreeMap::new(),
            errors: Vec::new(),
            struck: HashSet::new(),
            hidden_rows: Vec::new(),
            hidden_columns: Vec::new(),
        }
    }

    pub(super) fn take_cells(&mut self, other: Self) {
        (self.text, self.ends, self.rows, self.flaws) = (other.text, other.ends, other.rows, other.flaws);
    }

    /// Makes room for the cells of so much delimited text.
    pub(super) fn reserve(&mut self, bytes: usize) {
        self.text.reserve(bytes);
        self.ends.reserve(bytes / 4);
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    fn first_cell(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.rows[before].1 as usize)
    }

    /// Sets a cell of the row being built. Columns must rise.
    #[inline]
    pub(super) fn put(&mut self, column: usize, cell: Cell<'_>) -> Result<(), FileError> {
        let text = cleaned(cell.text);
        if text.is_empty() {
            return Ok(());
        } else if column >= MAX_COLUMNS {
            return Err(FileError::new(format!("the table has more columns than the limit of {MAX_COLUMNS}")));
        } else if self.ends.len() > MAX_CELLS {
            return Err(FileError::new(format!("the table has more cells than the limit of {MAX_CELLS}")));
        } else if (self.text.len() + text.len()) as u64 > MAX_BYTES {
            return Err(too_large("the sheet's text"));
        }
        while self.ends.len() < self.first_cell(self.len()) + column {
            self.push(Cell::default());
        }
        // An apostrophe in front says that it is meant as text.
        if is_error(text) && !cell.text.starts_with('\'') {
            self.errors.push(column as u32);
        }
        self.push(Cell { text, ..cell });
        Ok(())
    }

    fn push(&mut self, cell: Cell<'_>) {
        self.text.push_str(cell.text);
        self.ends.push(2 * self.text.len() as u32 + u32::from(cell.is_number));
        self.text.push('\t');
    }

    /// Sets all cells of the row being built from a line that has no quotes. Returns how many it has.
    ///
    /// `is_plain_text` is what [`is_plain_text`] says of any text that holds the line.
    pub(super) fn put_line(&mut self, line: &str, delimiter: u8, is_plain_text: bool) -> Result<usize, FileError> {
        let filled: &str = &line[..line.bytes().rposition(|byte| byte != delimiter).map_or(0, |last| last + 1)];
        let (first, base, bytes) = (self.ends.len(), self.text.len(), filled.as_bytes());
        // Each byte's place is written, and kept only if a cell ends there. That takes no branch.
        self.ends.resize(first + bytes.len() + 1, 0);
        let (room, mut count) = (&mut self.ends[first..], 0);
        for (at, &byte) in bytes.iter().enumerate() {
            room[count] = 2 * (base + at) as u32;
            count += usize::from(byte == delimiter);
        }
        room[count] = 2 * (base + bytes.len()) as u32;
        self.ends.truncate(first + count + 1);
        let is_clean = is_plain_text || bytes.split(|&byte| byte == delimiter).all(is_bare);
        let count = self.ends.len() - first;
        let fits = count <= MAX_COLUMNS && first <= MAX_CELLS && (base + line.len()) as u64 <= MAX_BYTES;
        if is_clean && fits && !filled.is_empty() {
            self.text.push_str(filled);
            self.text.push('\t');
        } else {
            self.ends.truncate(first);
            for (column, text) in filled.split(char::from(delimiter)).enumerate() {
                self.put(column, Cell { text, is_number: false })?;
            }
        }
        Ok(count + line.len() - filled.len())
    }

    pub(super) fn end_row(&mut self, number: usize) -> Result<(), FileError> {
        for column in self.errors.drain(..) {
            self.flaws.insert((number as u32, column), Flaw::Error);
        }
        let has_flaw = self.flaws.last_key_value().is_some_and(|(&(row, _), _)| row as usize == number);
        if has_flaw || self.ends.len() > self.first_cell(self.len()) {
            self.rows.push((number as u32, self.ends.len() as u32));
        }
        match self.len() > MAX_SECTIONS + TITLE_ROWS {
            true => {
                Err(FileError::new(format!("row {number}: there are more sections than the limit of {MAX_SECTIONS}")))
            }
            false => Ok(()),
        }
    }

    pub fn number(&self, row: usize) -> usize {
        self.rows[row].0 as usize
    }

    /// A row's cells as one line.
    pub fn prose(&self, row: usize) -> String {
        self.texts(row).filter(|text| !is_blank(text)).collect::<Vec<&str>>().join(" ")
    }

    /// Up to the last cell that holds something.
    #[inline]
    pub fn width(&self, row: usize) -> usize {
        self.rows[row].1 as usize - self.first_cell(row)
    }

    #[inline(always)]
    pub fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        if column >= self.width(row) {
            return Cell::default();
        }
        let at = self.first_cell(row) + column;
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before] / 2 + 1);
        Cell { text: &self.text[start as usize..(self.ends[at] / 2) as usize], is_number: self.ends[at] % 2 == 1 }
    }

    pub(super) fn merge_down(&mut self, numbers: RangeInclusive<u32>, column: u32) {
        let (top, last) = numbers.into_inner();
        if let Ok(row) = self.rows.binary_search_by_key(&top, |&(number, _)| number) {
            self.merged.insert((column, top), (last, self.cell(row, column as usize).text.to_owned()));
        }
        self.flaws.entry((top, column)).or_insert(Flaw::MergedDown);
    }

    /// A name that is merged down several rows holds for each of them. A number might be their sum.
    pub fn name_cell(&self, row: usize, column: usize) -> Cell<'_> {
        let (number, column_number) = (self.rows[row].0, column as u32);
        match self.merged.range((column_number, 0)..(column_number, number)).next_back() {
            Some((_, (last, text))) if number <= *last => Cell { text, is_number: false },
            _ => self.cell(row, column),
        }
    }

    pub fn is_merged_down(&self, row: usize, column: usize) -> bool {
        self.flaws.get(&(self.rows[row].0, column as u32)) == Some(&Flaw::MergedDown)
    }

    pub fn texts(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.cell(row, column).text)
    }

    /// `name`, with the cell's place if it is in a workbook: "damper (cell F3)".
    pub fn placed(&self, name: &str, row: usize, column: usize) -> String {
        if self.origin != Origin::Workbook {
            return name.to_owned();
        }
        format!("{name} (cell {}{})", column_letters(column), self.number(row))
    }

    /// Why a cell cannot be trusted, if it cannot.
    pub fn flaw(&self, row: usize, column: usize) -> Option<&'static str> {
        match self.flaws.get(&(self.rows[row].0, column as u32))? {
            Flaw::UnsavedFormula => {
                Some("its formula has no saved value; open the workbook in a spreadsheet, calculate it and save it")
            }
            Flaw::MergedDown if self.cell(row, column).text.is_empty() => None,
            Flaw::MergedDown => Some("the cell is merged with those below it; give each row its own value"),
            Flaw::Error => Some("it holds a spreadsheet's error in place of a value; mend its formula"),
            Flaw::Date => Some("the spreadsheet turned this into a date; format the cell as text and type it again"),
        }
    }

    pub fn has_flaws(&self) -> bool {
        !self.flaws.is_empty()
    }

    pub fn is_uncalculated(&self, row: usize, column: usize) -> bool {
        self.flaws.get(&(self.rows[row].0, column as u32)) == Some(&Flaw::UnsavedFormula)
    }

    pub fn is_error(&self, row: usize, column: usize) -> bool {
        self.flaws.get(&(self.rows[row].0, column as u32)) == Some(&Flaw::Error)
    }

    pub fn is_row_hidden(&self, row: usize) -> bool {
        self.hidden_rows.binary_search(&self.rows[row].0).is_ok()
    }

    pub fn is_column_hidden(&self, column: usize) -> bool {
        self.hidden_columns.iter().any(|range| range.contains(&(column as u32)))
    }
}
