//! Reads a sheet of an Excel 97 workbook.
//!
//! calamine gives the values. Their formatting is read here, from the records that Microsoft's specification
//! \[MS-XLS\] describes.

use std::collections::{HashMap, HashSet};
use std::io::{Cursor, Read};

use airsplit_model::units::Unit;
use calamine::{Data, DataRef, Range, Reader, Xls, XlsError};

use super::sheet::{CellStyle, SheetBuilder, SheetFormatting, address, name_chosen_sheet, visible_sheets};
use super::{damaged, shown_unit};
use crate::disk::MAX_BYTES;
use crate::grid::cells::{CellAddress, Grid, TITLE_ROWS};
use crate::grid::error::GridError;
use crate::grid::search::{SheetPreview, TableSearch};
use crate::{FileCause, FileError};

// The kinds of record.
const FORMULA: u16 = 0x0006;
const END_OF_PART: u16 = 0x000a;
const FONT: u16 = 0x0031;
const COLUMNS: u16 = 0x007d;
const SHEET: u16 = 0x0085;
const ROW_OF_NUMBERS: u16 = 0x00bd;
const STYLE: u16 = 0x00e0;
const SHARED_TEXT: u16 = 0x00fd;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const TRUTH_OR_ERROR: u16 = 0x0205;
const ROW: u16 = 0x0208;
const SHORT_NUMBER: u16 = 0x027e;
const NUMBER_FORMAT: u16 = 0x041e;

// Bits among the flags of a font, a row and a range of columns.
const STRUCK_FONT: u16 = 0x08;
const HIDDEN_ROW: u16 = 0x20;
const HIDDEN_COLUMNS: u16 = 0x01;

/// The ids of the number formats that are built in as percentages.
const PERCENTAGE_FORMATS: [u16; 2] = [9, 10];

pub fn read(bytes: &[u8], search: &TableSearch<'_>) -> Result<Grid, FileError> {
    let stream = workbook_stream(bytes)?;
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(|error| match error {
        XlsError::Password => FileCause::Grid(GridError::Password).into(),
        error => damaged(error),
    })?;
    let names = visible_sheets(workbook.sheets_metadata());
    let mut previews = Vec::new();
    for name in &names {
        let cells = workbook.worksheet_range(name).map_err(damaged);
        let top = cells.and_then(|cells| build_grid(&cells, &SheetRecords::default(), TITLE_ROWS));
        previews.push(SheetPreview::new(name, top));
    }
    let name = &names[search.choose_sheet(&previews)?];

    let sheet_index = workbook.sheets_metadata().iter().position(|sheet| sheet.name == *name);
    let Some(mut records) = sheet_index.and_then(|index| SheetRecords::read(&stream, index)) else {
        return Err(damaged("its records cannot be followed"));
    };
    records.formatting.add_merged_ranges(workbook.merge_cells_by_sheet_name(name).map_err(damaged)?);

    let mut grid = build_grid(&workbook.worksheet_range(name).map_err(damaged)?, &records, usize::MAX)?;
    name_chosen_sheet(&mut grid, name, names.len());
    Ok(grid)
}

/// The stream of the compound file that holds the workbook's records.
fn workbook_stream(bytes: &[u8]) -> Result<Vec<u8>, FileError> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    let Some(name) = ["/Workbook", "/Book"].into_iter().find(|name| file.is_stream(name)) else {
        return Err(FileCause::Grid(GridError::NoWorkbook).into());
    };
    let mut stream = Vec::new();
    file.open_stream(name).map_err(damaged)?.take(MAX_BYTES).read_to_end(&mut stream).map_err(damaged)?;
    Ok(stream)
}

fn build_grid(cells: &Range<Data>, records: &SheetRecords, most_rows: usize) -> Result<Grid, FileError> {
    let (top, left) = cells.start().unwrap_or_default();
    let mut builder = SheetBuilder::default();
    for (row, column, value) in cells.cells() {
        if builder.row_count() >= most_rows {
            break;
        }
        let address = address(top + row as u32, left + column as u32);
        let is_unsaved_formula = records.unsaved_formulas.contains(&address);
        let value = match value {
            _ if is_unsaved_formula => DataRef::Empty,
            Data::Empty => continue,
            Data::Int(number) => DataRef::Int(*number),
            Data::Float(number) => DataRef::Float(*number),
            Data::DateTime(date) => DataRef::DateTime(*date),
            other => DataRef::String(other.to_string()),
        };
        builder.put(address, &value, is_unsaved_formula, &records.formatting)?;
    }
    builder.finish(&records.formatting)
}

#[derive(Clone, Copy)]
struct XlsRecord<'a> {
    kind: u16,
    body: &'a [u8],
}

/// The 16 bits at this offset, or 0 beyond the end of the bytes.
fn word_at(bytes: &[u8], offset: usize) -> u16 {
    bytes.get(offset..offset + 2).map_or(0, |pair| u16::from_le_bytes([pair[0], pair[1]]))
}

/// The records from the start of `rest` to the end of the part that they belong to. A record starts with its kind and
/// the length of its body.
fn records(mut rest: &[u8]) -> impl Iterator<Item = XlsRecord<'_>> {
    std::iter::from_fn(move || {
        let kind = word_at(rest, 0);
        let (body, after) = rest.get(4..)?.split_at_checked(word_at(rest, 2).into())?;
        rest = after;
        if kind == END_OF_PART { None } else { Some(XlsRecord { kind, body }) }
    })
}

impl XlsRecord<'_> {
    fn word(self, offset: usize) -> u16 {
        word_at(self.body, offset)
    }

    /// The text of a [`NUMBER_FORMAT`]. A flag says whether it has two bytes for each character, or one.
    fn format_code(self) -> String {
        match self.body.get(4..) {
            Some([flags, wide @ ..]) if flags & 1 == 1 => encoding_rs::UTF_16LE.decode(wide).0.into_owned(),
            Some([_, narrow @ ..]) => narrow.iter().copied().map(char::from).collect(),
            _ => String::new(),
        }
    }

    /// The index of the style of each cell that the record holds, from left to right. A cell's record starts with its
    /// row and its column. Each cell of a [`ROW_OF_NUMBERS`] takes six bytes.
    fn style_indices(self) -> impl Iterator<Item = usize> {
        let cell_count = match self.kind {
            ROW_OF_NUMBERS => self.body.len().saturating_sub(6) / 6,
            FORMULA | SHARED_TEXT | LABEL | TRUTH_OR_ERROR | NUMBER | SHORT_NUMBER => 1,
            _ => 0,
        };
        (0..cell_count).map(move |cell| usize::from(self.word(4 + 6 * cell)))
    }

    /// Whether the value of a [`FORMULA`] is the empty text.
    fn has_empty_value(self) -> bool {
        self.word(6) == 3 && self.word(12) == 0xffff
    }
}

/// The workbook's styles, in the order of their indices.
fn styles(stream: &[u8]) -> Vec<CellStyle> {
    let mut units_by_format: HashMap<u16, Option<Unit>> = PERCENTAGE_FORMATS.map(|id| (id, Some(Unit::Percent))).into();
    let mut is_font_struck = Vec::new();
    for record in records(stream) {
        match record.kind {
            NUMBER_FORMAT => {
                units_by_format.insert(record.word(0), shown_unit::of_number_format(&record.format_code()));
            }
            FONT => is_font_struck.push(record.word(2) & STRUCK_FONT != 0),
            _ => {}
        }
    }

    let mut styles = Vec::new();
    for record in records(stream).filter(|record| record.kind == STYLE) {
        // The numbering of the fonts skips 4.
        let font_number = usize::from(record.word(0));
        let font_index = if font_number > 3 { font_number - 1 } else { font_number };
        styles.push(CellStyle {
            shown_unit: units_by_format.get(&record.word(2)).copied().flatten(),
            is_struck: is_font_struck.get(font_index) == Some(&true),
        });
    }
    styles
}

/// What the records of one sheet say besides its values.
#[derive(Default)]
struct SheetRecords {
    formatting: SheetFormatting,
    unsaved_formulas: HashSet<CellAddress>,
}

impl SheetRecords {
    fn read(stream: &[u8], sheet_index: usize) -> Option<Self> {
        let sheet = records(stream).filter(|record| record.kind == SHEET).nth(sheet_index)?;
        let start = usize::from(sheet.word(0)) + (usize::from(sheet.word(2)) << 16);
        let styles = styles(stream);

        let mut found = Self::default();
        let mut has_calculated_formula = false;
        for record in records(stream.get(start..)?) {
            let first_cell = address(record.word(0).into(), record.word(2).into());
            for (offset, style_index) in record.style_indices().enumerate() {
                if let Some(&style) = styles.get(style_index) {
                    found.formatting.set_style(CellAddress { column: first_cell.column + offset, ..first_cell }, style);
                }
            }
            match record.kind {
                ROW if record.word(12) & HIDDEN_ROW != 0 => found.formatting.hidden_rows.push(first_cell.row_number),
                // The record holds the first column, the last column, their width, their style and the flags.
                COLUMNS if record.word(8) & HIDDEN_COLUMNS != 0 || record.word(4) == 0 => {
                    found.formatting.hidden_columns.push(record.word(0).into()..=record.word(2).into());
                }
                FORMULA if record.has_empty_value() => {
                    found.unsaved_formulas.insert(first_cell);
                }
                FORMULA => has_calculated_formula = true,
                _ => {}
            }
        }

        // A program that writes formulas without calculating them leaves all of them empty.
        if has_calculated_formula {
            found.unsaved_formulas.clear();
        }
        Some(found)
    }
}
