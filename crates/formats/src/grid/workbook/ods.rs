//! Reads a sheet of an OpenDocument spreadsheet from its XML.
//!
//! calamine can read such a file too, but does not tell its percentages, its hidden rows or its merged cells.

use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::ops::Range;
use std::rc::Rc;

use quick_xml::events::{BytesStart, Event};

use super::ods_cell::OdsCell;
use super::sheet::{CellStyle, MAX_SHEETS, SheetBuilder, SheetFormatting, address, name_chosen_sheet};
use super::text_runs::CellTextRun;
use super::xml::{attribute, number_attribute, referenced_text};
use super::{damaged, xml};
use crate::grid::cells::{Grid, MAX_COLUMNS};
use crate::grid::search::{SheetPreview, TableSearch};
use crate::{FileError, FileLimit};

/// The part of the archive that holds the sheets.
pub const CONTENT_PATH: &str = "content.xml";
/// A few bytes can repeat a cell a billion times.
const MAX_CELLS: u64 = 20_000_000;
/// Against [`MAX_CELLS`], a long text counts as one more cell for each of this many bytes.
const BYTES_PER_CELL: u64 = 20;
/// How many of the repetitions of one hidden row are recorded. The last row of a sheet is often repeated to its end.
const MAX_HIDDEN_REPEATS: u32 = 10_000;
/// Comments and shapes. Their text lies over a cell, and is not in it.
const OVERLAYS: [&str; 14] = [
    "annotation",
    "frame",
    "custom-shape",
    "rect",
    "ellipse",
    "caption",
    "line",
    "connector",
    "polyline",
    "polygon",
    "regular-polygon",
    "path",
    "circle",
    "measure",
];

pub fn read(content: impl Read, search: &TableSearch<'_>) -> Result<Grid, FileError> {
    let mut reader = xml::reader(content);
    let mut buffer = Vec::new();
    let mut document = OdsDocument::default();
    loop {
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) => document.open(&element),
            Event::Text(text) => document.add_text(&text),
            Event::GeneralRef(name) => document.add_text(&referenced_text(&name).map_err(damaged)?),
            Event::End(element) => document.close(element.local_name().as_ref())?,
            Event::Eof => break,
            _ => {}
        }
        buffer.clear();
    }

    let mut sheets = document.finished_sheets;
    let sheet_count = sheets.len();
    let chosen = sheets.swap_remove(search.choose_sheet(&sheets)?);
    let mut grid = chosen.grid?;
    name_chosen_sheet(&mut grid, &chosen.name, sheet_count);
    Ok(grid)
}

/// An attribute that counts repetitions or spanned rows.
fn count(element: &BytesStart<'_>, name: &str) -> u32 {
    number_attribute(element, name).unwrap_or(1)
}

/// Whether a row or a column is hidden or filtered out.
fn is_hidden(element: &BytesStart<'_>) -> bool {
    attribute(element, "visibility").is_some_and(|value| value != "visible")
}

/// The state of the reading of the whole document.
#[derive(Default)]
struct OdsDocument {
    /// The name of the style whose properties are being read.
    open_style: String,
    /// The styles that hide a sheet.
    hiding_styles: HashSet<String>,
    /// Whether text is struck out, for each style that says so.
    striking_styles: HashMap<String, bool>,
    /// Only visible sheets.
    finished_sheets: Vec<SheetPreview>,
    sheet: OdsSheet,
    open_cell: Option<OdsCell>,
    open_paragraphs: u32,
    open_overlays: u32,
    /// Counted against [`MAX_CELLS`].
    cell_count: u64,
}

impl OdsDocument {
    fn open(&mut self, element: &BytesStart<'_>) {
        match element.local_name().as_ref() {
            "style" => self.open_style = attribute(element, "name").unwrap_or_default(),
            "table-properties" if attribute(element, "display").as_deref() == Some("false") => {
                self.hiding_styles.insert(self.open_style.clone());
            }
            "text-properties" => {
                if let Some(line) = attribute(element, "text-line-through-style") {
                    self.striking_styles.insert(self.open_style.clone(), line != "none");
                }
            }
            "table" => {
                self.sheet = OdsSheet {
                    name: attribute(element, "name").unwrap_or_default(),
                    is_hidden: attribute(element, "style-name").is_some_and(|name| self.hiding_styles.contains(&name)),
                    ..OdsSheet::default()
                };
            }
            "table-column" => {
                let is_struck = self.strikes_out(element, "default-cell-style-name") == Some(true);
                self.sheet.describe_columns(element, is_struck);
            }
            "table-row" => self.sheet.open_row(element),
            "table-cell" => self.start_cell(element),
            "covered-table-cell" => self.sheet.pass_columns(count(element, "number-columns-repeated")),
            "p" => self.start_paragraph(),
            "span" => self.start_run(self.strikes_out(element, "style-name")),
            "s" | "tab" | "line-break" => self.add_text(" "),
            name if OVERLAYS.contains(&name) => self.open_overlays += 1,
            _ => {}
        }
    }

    fn close(&mut self, name: &str) -> Result<(), FileError> {
        match name {
            "span" => self.start_run(None),
            "p" => self.open_paragraphs = self.open_paragraphs.saturating_sub(1),
            "table-cell" => {
                if let Some(cell) = self.open_cell.take()
                    && cell.is_filled()
                {
                    self.sheet.row_cells.push(cell);
                }
            }
            "table-row" => {
                self.cell_count = self.cell_count.saturating_add(self.sheet.cells_in_open_row());
                if self.cell_count > MAX_CELLS {
                    return Err(FileLimit::WorkbookCells { most: MAX_CELLS }.into());
                }
                self.sheet.close_row()?;
            }
            "table" => {
                let sheet = std::mem::take(&mut self.sheet);
                if !sheet.is_hidden && self.finished_sheets.len() < MAX_SHEETS {
                    self.finished_sheets.push(SheetPreview::new(&sheet.name, sheet.builder.finish(&sheet.formatting)));
                }
            }
            _ if OVERLAYS.contains(&name) => self.open_overlays = self.open_overlays.saturating_sub(1),
            _ => {}
        }
        Ok(())
    }

    /// Whether the style that this attribute names strikes text out. None if there is no style that says.
    fn strikes_out(&self, element: &BytesStart<'_>, style_attribute: &str) -> Option<bool> {
        self.striking_styles.get(&attribute(element, style_attribute)?).copied()
    }

    fn start_cell(&mut self, element: &BytesStart<'_>) {
        let is_struck = match attribute(element, "style-name") {
            Some(style) => self.striking_styles.get(&style) == Some(&true),
            None => self.sheet.is_next_column_struck(),
        };
        let repeats = count(element, "number-columns-repeated");
        self.open_cell = Some(OdsCell {
            column: self.sheet.next_column,
            repeats,
            rows_spanned: count(element, "number-rows-spanned"),
            value_type: attribute(element, "value-type").unwrap_or_default(),
            value: attribute(element, "value").and_then(|text| text.parse().ok()),
            is_formula: attribute(element, "formula").is_some(),
            is_struck,
            ..OdsCell::default()
        });
        self.sheet.pass_columns(repeats);
    }

    fn start_paragraph(&mut self) {
        self.open_paragraphs += 1;
        if let Some(cell) = &mut self.open_cell
            && self.open_overlays == 0
        {
            cell.has_paragraph = true;
            if !cell.shown.is_empty() {
                cell.add_text("\n");
            }
        }
    }

    fn start_run(&mut self, is_struck: Option<bool>) {
        if let Some(cell) = &mut self.open_cell {
            cell.start_run(is_struck);
        }
    }

    fn add_text(&mut self, text: &str) {
        if let Some(cell) = &mut self.open_cell
            && self.open_paragraphs > 0
            && self.open_overlays == 0
        {
            cell.add_text(text);
        }
    }
}

/// The sheet that is being read. Its rows and columns are counted from 0.
#[derive(Default)]
struct OdsSheet {
    name: String,
    is_hidden: bool,
    builder: SheetBuilder,
    formatting: SheetFormatting,
    /// How many columns have been described, above the rows.
    described_columns: u32,
    /// A cell with no style of its own has the style of its column.
    struck_columns: Vec<Range<u32>>,
    row: u32,
    /// How many rows the open row stands for.
    row_repeats: u32,
    row_cells: Vec<OdsCell>,
    next_column: u32,
}

impl OdsSheet {
    fn describe_columns(&mut self, element: &BytesStart<'_>, is_struck: bool) {
        let first = self.described_columns;
        let end = first.saturating_add(count(element, "number-columns-repeated"));
        self.described_columns = end;
        if is_struck {
            self.struck_columns.push(first..end);
        }
        if is_hidden(element) {
            self.formatting.hidden_columns.push(first as usize..=end.saturating_sub(1) as usize);
        }
    }

    fn is_next_column_struck(&self) -> bool {
        self.struck_columns.iter().take(MAX_COLUMNS).any(|columns| columns.contains(&self.next_column))
    }

    fn pass_columns(&mut self, count: u32) {
        self.next_column = self.next_column.saturating_add(count);
    }

    fn open_row(&mut self, element: &BytesStart<'_>) {
        self.row_repeats = count(element, "number-rows-repeated");
        self.next_column = 0;
        if is_hidden(element) && (self.formatting.hidden_rows.len() as u64) < MAX_CELLS {
            let first_number = self.row as usize + 1;
            let count = self.row_repeats.min(MAX_HIDDEN_REPEATS) as usize;
            self.formatting.hidden_rows.extend(first_number..first_number + count);
        }
    }

    /// How many cells the open row stands for, with all repetitions.
    fn cells_in_open_row(&self) -> u64 {
        let weight = |cell: &OdsCell| u64::from(cell.repeats) * (1 + cell.shown.len() as u64 / BYTES_PER_CELL);
        self.row_cells.iter().map(weight).sum::<u64>().saturating_mul(self.row_repeats.into())
    }

    fn close_row(&mut self) -> Result<(), FileError> {
        let end = self.row.saturating_add(self.row_repeats);
        // An empty row may be repeated a million times.
        let is_empty = self.cells_in_open_row() == 0;
        let cells = std::mem::take(&mut self.row_cells);
        if !is_empty {
            for row in self.row..end {
                for cell in &cells {
                    self.put_repeated_cell(row, cell)?;
                }
            }
        }
        self.row = end;
        Ok(())
    }

    fn put_repeated_cell(&mut self, row: u32, cell: &OdsCell) -> Result<(), FileError> {
        let style = CellStyle { shown_unit: cell.unit(), is_struck: cell.is_struck };
        let runs: Rc<[CellTextRun]> = cell.runs.as_slice().into();
        for column in cell.column..cell.column.saturating_add(cell.repeats) {
            let address = address(row, column);
            self.formatting.set_style(address, style);
            if !runs.is_empty() {
                self.formatting.text_runs.insert(address, Rc::clone(&runs));
            }
            if cell.rows_spanned > 1 {
                self.formatting.merged_down.push((address, row as usize + cell.rows_spanned as usize));
            }
            self.builder.put(address, &cell.data(), cell.is_formula, &self.formatting)?;
        }
        Ok(())
    }
}
