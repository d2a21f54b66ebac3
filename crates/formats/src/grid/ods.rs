//! A table in an OpenDocument spreadsheet. calamine does not tell its percentages, its hidden rows or its merged cells.

use std::collections::{HashMap, HashSet};
use std::io::{BufReader, Read};
use std::rc::Rc;

use airsplit_model::units::{Numeral, Unit, split_unit};
use calamine::DataRef;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::markup::attribute;
use super::runs::Run;
use super::sheet::{Filling, MOST_SHEETS, Setting, damaged, thousandth, unit_named};
use super::sought::{Preview, Sought, preview};
use super::{Grid, MAX_COLUMNS, is_error};
use crate::FileError;

pub const CONTENT: &str = "content.xml";
/// A few bytes can repeat a cell a billion times.
const MOST_CELLS: u64 = 20_000_000;
const MOST_HIDDEN_ROWS: u32 = 10_000;
/// Their text lies over a cell, and is not in it.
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

/// A cell that holds something, as often as it is repeated along its row.
#[derive(Default)]
struct Cell {
    column: u32,
    repeats: u32,
    kind: String,
    value: Option<f64>,
    shown: String,
    /// Empty unless a part of it has a style that says whether it is struck out.
    runs: Vec<Run>,
    /// Even an empty one shows that a formula was calculated.
    has_paragraph: bool,
    is_formula: bool,
    is_struck: bool,
    rows_spanned: u32,
}

fn count(element: &BytesStart<'_>, name: &str) -> u32 {
    attribute(element, name).and_then(|text| text.parse().ok()).unwrap_or(1)
}

fn is_hidden(element: &BytesStart<'_>) -> bool {
    attribute(element, "visibility").is_some_and(|value| value != "visible")
}

impl Cell {
    fn unit(&self) -> Option<Unit> {
        if self.kind == "percentage" {
            return Some(Unit::Percent);
        }
        let (number, unit) = split_unit(self.shown.trim_start_matches(|c: char| !c.is_ascii_digit() && c != '.'));
        let (unit, value) = (unit_named(unit)?, self.value?.abs());
        let readings = match Numeral::parse(number).ok()? {
            Numeral::Certain(shown, _) => [shown; 2],
            Numeral::Doubtful { decimal, grouped, .. } => [decimal, grouped],
        };
        let shows = |value: f64| {
            readings.iter().any(|&it| (it - value).abs() <= if it.fract() == 0.0 { 0.5 } else { 0.5 * it })
        };
        // A format may show the number in thousands.
        if shows(value) { Some(unit) } else { thousandth(unit).filter(|_| shows(value / 1000.0)) }
    }

    fn data(&self) -> DataRef<'_> {
        match (self.kind.as_str(), self.value) {
            // The value of a formula that fails is stored as 0.
            _ if is_error(&self.shown) => DataRef::SharedString(&self.shown),
            ("date" | "time", _) => DataRef::DateTimeIso(self.shown.clone()),
            // A program that leaves the calculating to the spreadsheet writes no text.
            (_, Some(0.0) | None) if self.is_formula && !self.has_paragraph && self.kind != "string" => DataRef::Empty,
            ("float" | "percentage" | "currency", Some(value)) => DataRef::Float(value),
            _ => DataRef::SharedString(&self.shown),
        }
    }
}

#[derive(Default)]
struct Table {
    name: String,
    is_hidden: bool,
    filling: Filling,
    setting: Setting,
    /// The next that is to come.
    row: u32,
    column: u32,
    described_columns: u32,
    /// A cell with no style of its own has its column's.
    struck_columns: Vec<std::ops::Range<u32>>,
    row_repeats: u32,
    cells: Vec<Cell>,
}

#[derive(Default)]
struct Content {
    /// The one that is being described.
    style: String,
    hiding_styles: HashSet<String>,
    /// Whether each style that speaks of it strikes out.
    striking_styles: HashMap<String, bool>,
    table: Table,
    cell: Option<Cell>,
    /// How many paragraphs, and how many comments and boxes, are open.
    paragraphs: u32,
    comments: u32,
    cells_put: u64,
}

impl Content {
    fn open_cell(&mut self, element: &BytesStart<'_>) {
        let repeats = count(element, "number-columns-repeated");
        let is_formula = attribute(element, "formula").is_some();
        self.cell = Some(Cell {
            column: self.table.column,
            repeats,
            kind: attribute(element, "value-type").unwrap_or_default(),
            value: attribute(element, "value").and_then(|text| text.parse().ok()),
            shown: String::new(),
            runs: Vec::new(),
            has_paragraph: false,
            is_formula,
            is_struck: match attribute(element, "style-name") {
                Some(style) => self.striking_styles.get(&style) == Some(&true),
                None => self.table.struck_columns.iter().take(MAX_COLUMNS).any(|it| it.contains(&self.table.column)),
            },
            rows_spanned: count(element, "number-rows-spanned"),
        });
        self.table.column = self.table.column.saturating_add(repeats);
    }

    fn open(&mut self, element: &BytesStart<'_>) {
        let table = &mut self.table;
        match element.local_name().as_ref() {
            "style" => self.style = attribute(element, "name").unwrap_or_default(),
            "table-properties" if attribute(element, "display").as_deref() == Some("false") => {
                self.hiding_styles.insert(self.style.clone());
            }
            "text-properties" if let Some(line) = attribute(element, "text-line-through-style") => {
                self.striking_styles.insert(self.style.clone(), line != "none");
            }
            "span" => {
                self.start_run(attribute(element, "style-name").and_then(|it| self.striking_styles.get(&it).copied()))
            }
            "table" => {
                let is_hidden =
                    attribute(element, "style-name").is_some_and(|style| self.hiding_styles.contains(&style));
                *table = Table { name: attribute(element, "name").unwrap_or_default(), is_hidden, ..Table::default() };
            }
            "table-column" => {
                let first = table.described_columns;
                table.described_columns = first.saturating_add(count(element, "number-columns-repeated"));
                if attribute(element, "default-cell-style-name")
                    .is_some_and(|it| self.striking_styles.get(&it) == Some(&true))
                {
                    table.struck_columns.push(first..table.described_columns);
                }
                table
                    .setting
                    .unseen
                    .columns
                    .extend(is_hidden(element).then_some(first..=table.described_columns.saturating_sub(1)));
            }
            "table-row" => {
                (table.row_repeats, table.column) = (count(element, "number-rows-repeated"), 0);
                let hidden = if is_hidden(element) { table.row_repeats.min(MOST_HIDDEN_ROWS) } else { 0 };
                let room = (table.setting.unseen.rows.len() as u64) < MOST_CELLS;
                table.setting.unseen.rows.extend((1..=hidden).map(|at| table.row.saturating_add(at)).filter(|_| room));
            }
            "table-cell" => self.open_cell(element),
            "covered-table-cell" => {
                table.column = table.column.saturating_add(count(element, "number-columns-repeated"))
            }
            name if OVERLAYS.contains(&name) => self.comments += 1,
            "p" => {
                self.paragraphs += 1;
                self.cell.iter_mut().for_each(|cell| cell.has_paragraph |= self.comments == 0);
                if self.cell.as_ref().is_some_and(|cell| !cell.shown.is_empty()) {
                    self.write("\n");
                }
            }
            "s" | "tab" | "line-break" => self.write(" "),
            _ => {}
        }
    }

    fn write(&mut self, text: &str) {
        if let Some(cell) = self.cell.as_mut().filter(|_| self.paragraphs > 0 && self.comments == 0) {
            cell.shown.push_str(text);
            if let Some(run) = cell.runs.last_mut() {
                run.text.push_str(text);
            }
        }
    }

    fn start_run(&mut self, is_struck: Option<bool>) {
        let Some(cell) = self.cell.as_mut().filter(|cell| is_struck.is_some() || !cell.runs.is_empty()) else { return };
        if cell.runs.is_empty() {
            cell.runs.push(Run { text: cell.shown.clone(), is_struck: None });
        }
        cell.runs.push(Run { text: String::new(), is_struck });
    }

    fn close_row(&mut self) -> Result<(), FileError> {
        let (cells, table) = (std::mem::take(&mut self.table.cells), &mut self.table);
        let across: u64 = cells.iter().map(|cell| u64::from(cell.repeats) * (1 + cell.shown.len() as u64 / 20)).sum();
        self.cells_put = self.cells_put.saturating_add(across.saturating_mul(table.row_repeats.into()));
        if self.cells_put > MOST_CELLS {
            return Err(FileError::new(format!("the workbook has more than the limit of {MOST_CELLS} cells")));
        }
        let end = table.row.saturating_add(table.row_repeats);
        for (row, cell) in
            (table.row..end).take_while(|_| across > 0).flat_map(|row| cells.iter().map(move |it| (row, it)))
        {
            let runs: Option<Rc<[Run]>> = (!cell.runs.is_empty()).then(|| cell.runs.as_slice().into());
            for at in (cell.column..cell.column.saturating_add(cell.repeats)).map(|column| (row, column)) {
                table.setting.units.extend(cell.unit().filter(|_| cell.value.is_some()).map(|unit| (at, unit)));
                table.setting.struck.extend(cell.is_struck.then_some(at));
                table.setting.unseen.runs.extend(runs.clone().map(|runs| (at, runs)));
                if cell.rows_spanned > 1 {
                    table.setting.merged_down.push((at, row.saturating_add(cell.rows_spanned - 1)));
                }
                table.filling.put(at, &cell.data(), cell.is_formula, &table.setting)?;
            }
        }
        table.row = end;
        Ok(())
    }

    /// Returns a table that is over.
    fn close(&mut self, name: &str) -> Result<Option<Table>, FileError> {
        match name {
            _ if OVERLAYS.contains(&name) => self.comments = self.comments.saturating_sub(1),
            "span" => self.start_run(None),
            "p" => self.paragraphs = self.paragraphs.saturating_sub(1),
            "table-cell" => {
                let is_filled = |cell: &Cell| cell.value.is_some() || cell.is_formula || !cell.shown.is_empty();
                self.table.cells.extend(self.cell.take().filter(is_filled));
            }
            "table-row" => self.close_row()?,
            "table" => return Ok(Some(std::mem::take(&mut self.table))),
            _ => {}
        }
        Ok(None)
    }
}

pub fn read(content: impl Read, sought: &Sought<'_>) -> Result<Grid, FileError> {
    let (mut reader, mut buffer) = (Reader::from_reader(BufReader::new(content)), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    let mut content = Content::default();
    let mut sheets: Vec<Preview> = Vec::new();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) => content.open(&element),
            Event::Text(text) => content.write(&text),
            Event::GeneralRef(name) => {
                content.write(&quick_xml::escape::unescape(&format!("&{};", &*name)).map_err(damaged)?)
            }
            Event::End(element) => {
                let Some(table) = content.close(element.local_name().as_ref())?.filter(|it| !it.is_hidden) else {
                    continue;
                };
                if sheets.len() < MOST_SHEETS {
                    sheets.push(preview(&table.name, table.filling.finish(&table.setting)));
                }
            }
            Event::Eof => break,
            _ => {}
        }
    }
    let count = sheets.len();
    let (name, grid) = sheets.swap_remove(sought.choose_sheet(&sheets)?);
    Ok(grid?.named(&name, count))
}
