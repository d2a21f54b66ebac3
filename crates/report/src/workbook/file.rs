//! Writes tables onto the sheets of an `.xlsx` file, through the rust_xlsxwriter crate.
//!
//! A number is written as a number. A user's text is always written as a string, and never as a formula.

use std::io;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use airsplit_formats::table::{Cell, Column, ColumnScale, Table};
use airsplit_model::units::{Unit, UnitSystem};
use rust_xlsxwriter::{Format, FormatAlign, Formula, Workbook, Worksheet, XlsxError, row_col_to_cell};

use super::sheet_kind::WorkbookSheet;
use crate::FileBody;
use crate::content::LabelledText;

/// These two are a little below Excel's limits for one cell and for one sheet.
const MAX_TEXT_BYTES: usize = 32_000;
const MAX_ROWS: u32 = 1_048_000;
/// The widths of a column, in characters.
const MIN_COLUMN_WIDTH: usize = 19;
const MAX_COLUMN_WIDTH: usize = 70;
/// The width of a column is taken from this many of a table's first rows.
const ROWS_MEASURED: usize = 50;
const HEADER_COLOUR: u32 = 0xEEF1F5;

pub struct WorkbookFile {
    workbook: Workbook,
    units: UnitSystem,
    /// Where the rows are kept as they are written. None keeps them in memory.
    temporary_folder: Option<PathBuf>,
    /// The sheets in the order in which they were written.
    worksheets: Vec<(WorkbookSheet, Worksheet)>,
}

impl WorkbookFile {
    pub fn in_memory(units: UnitSystem) -> Self {
        Self { workbook: Workbook::new(), units, temporary_folder: None, worksheets: Vec::new() }
    }

    /// Keeps the rows in the system's temporary folder, or beside `target` if that folder cannot be written to.
    pub fn streamed(units: UnitSystem, target: &Path) -> Result<Self, XlsxError> {
        let mut workbook = Workbook::new();
        let mut folder = std::env::temp_dir();
        if workbook.set_tempdir(&folder).is_err() {
            folder = std::path::absolute(target)?.with_file_name("");
            workbook.set_tempdir(&folder)?;
        }
        Ok(Self { workbook, units, temporary_folder: Some(folder), worksheets: Vec::new() })
    }

    /// Writes one table under another, and adds no sheet if none has a row. When a sheet is full, the rows go on in a
    /// sheet that is named like "Sections 2".
    pub fn add_tables(&mut self, sheet: WorkbookSheet, tables: &[Table<'_>]) -> Result<(), XlsxError> {
        let Some(first_table) = tables.iter().find(|table| !table.is_empty()) else {
            return Ok(());
        };
        let mut sheet_count = 1;
        let mut worksheet = self.start_table_sheet(sheet.name(), tables, first_table)?;
        let mut row = 1;

        for (table_index, table) in tables.iter().filter(|table| !table.is_empty()).enumerate() {
            let formats = NumberFormat::for_columns(table, self.units);
            for (row_index, cells) in table.rows().enumerate() {
                if row >= MAX_ROWS {
                    sheet_count += 1;
                    let next = self.start_table_sheet(&format!("{} {sheet_count}", sheet.name()), tables, table)?;
                    self.worksheets.push((sheet, std::mem::replace(&mut worksheet, next)));
                    row = 1;
                } else if table_index > 0 && row_index == 0 {
                    // A further table starts with an empty row, its title and its header.
                    worksheet.write_string_with_format(row + 1, 0, table.title, &label_format())?;
                    self.write_header(&mut worksheet, row + 2, table)?;
                    row += 3;
                }
                write_cells(&mut worksheet, row, &cells, &formats)?;
                row += 1;
            }
        }
        self.worksheets.push((sheet, worksheet));
        Ok(())
    }

    /// Adds the summary, which has a label and a text in each row.
    pub fn add_summary(&mut self, lines: &[LabelledText]) -> Result<(), XlsxError> {
        let mut worksheet = self.new_worksheet(WorkbookSheet::Summary.name())?;
        worksheet.set_column_width(0, 24)?.set_column_width(1, 110)?;

        let text_format = Format::new().set_text_wrap();
        for (line, row) in lines.iter().filter(|line| !line.text.is_empty()).zip(0..) {
            worksheet.write_string_with_format(row, 0, line.label, &label_format())?;
            worksheet.write_string_with_format(row, 1, within_cell_limit(&line.text), &text_format)?;
        }
        self.worksheets.push((WorkbookSheet::Summary, worksheet));
        Ok(())
    }

    pub fn finish(mut self) -> Result<FileBody, XlsxError> {
        self.worksheets.sort_by_key(|&(sheet, _)| sheet);
        for (_, worksheet) in self.worksheets {
            self.workbook.push_worksheet(worksheet);
        }

        let Some(folder) = self.temporary_folder else {
            return Ok(FileBody::InMemory(self.workbook.save_to_buffer()?));
        };
        let mut out = BufWriter::new(tempfile::tempfile_in(folder)?);
        self.workbook.save_to_writer(&mut out)?;
        Ok(FileBody::Temporary(out.into_inner().map_err(io::IntoInnerError::into_error)?))
    }

    fn new_worksheet(&mut self, name: &str) -> Result<Worksheet, XlsxError> {
        let mut worksheet = match self.temporary_folder {
            Some(_) => self.workbook.new_worksheet_with_constant_memory()?,
            None => Worksheet::new(),
        };
        // A formula with no result yet shows nothing, where the default would show 0.
        worksheet.set_name(name)?.set_formula_result_default("");
        Ok(worksheet)
    }

    /// A sheet whose columns suit all of `tables`, with the header of `top_table` in its first row.
    fn start_table_sheet(
        &mut self,
        name: &str,
        tables: &[Table<'_>],
        top_table: &Table<'_>,
    ) -> Result<Worksheet, XlsxError> {
        let mut worksheet = self.new_worksheet(name)?;

        // The header stays in sight only if it is the header of every row.
        let has_one_table = tables.iter().filter(|table| !table.is_empty()).count() == 1;
        let frozen_rows = if has_one_table { 1 } else { 0 };
        worksheet.set_freeze_panes(frozen_rows, 1)?;

        for (width, column) in column_widths(tables, self.units).into_iter().zip(0..) {
            worksheet.set_column_width(column, width as f64)?;
        }
        self.write_header(&mut worksheet, 0, top_table)?;
        Ok(worksheet)
    }

    fn write_header(&self, worksheet: &mut Worksheet, row: u32, table: &Table<'_>) -> Result<(), XlsxError> {
        for (column, index) in table.columns.iter().zip(0..) {
            let align = if column.measure.is_some() { FormatAlign::Right } else { FormatAlign::Left };
            let format = Format::new().set_bold().set_background_color(HEADER_COLOUR).set_align(align);
            worksheet.write_string_with_format(row, index, column.heading(self.units), &format)?;
        }
        Ok(())
    }
}

/// The unit in which a column's numbers are written, and how many decimals Excel shows of them.
struct NumberFormat {
    scale: ColumnScale,
    format: Format,
    /// For a share that Excel is to work out: the columns of the part and of the whole.
    share_of: Option<[u16; 2]>,
}

impl NumberFormat {
    fn for_columns(table: &Table<'_>, units: UnitSystem) -> Vec<Self> {
        let position =
            |key: &str| table.columns.iter().zip(0..).find(|(column, _)| column.key == key).map(|(_, at)| at);
        let for_column = |(scale, column): (ColumnScale, &Column)| Self {
            scale,
            format: Format::new().set_num_format(number_pattern(scale.unit)),
            share_of: column.share_of.and_then(|[part, whole]| Some([position(part)?, position(whole)?])),
        };
        table.scales(units).into_iter().zip(&table.columns).map(for_column).collect()
    }
}

fn number_pattern(unit: Unit) -> &'static str {
    match unit {
        Unit::InchOfWater | Unit::InchOfWaterPer100Feet => "0.0000",
        Unit::One | Unit::Watt | Unit::PascalPerMetre | Unit::WattPerCfm => "0.000",
        Unit::Pascal | Unit::MetrePerSecond | Unit::Metre | Unit::Foot | Unit::Inch | Unit::Coin => "0.00",
        Unit::Piece | Unit::Decibel | Unit::WeightedDecibel | Unit::Grade | Unit::WattPerCubicMetrePerSecond => "0",
        _ => "0.0#",
    }
}

fn label_format() -> Format {
    Format::new().set_bold().set_align(FormatAlign::Top)
}

fn write_cells(worksheet: &mut Worksheet, row: u32, cells: &[Cell], formats: &[NumberFormat]) -> Result<(), XlsxError> {
    for ((cell, number), column) in cells.iter().zip(formats).zip(0..) {
        match cell {
            _ if let Some(columns) = number.share_of => {
                let [part, whole] = columns.map(|column| row_col_to_cell(row, column));
                let result =
                    if let Cell::Number(si) = cell { number.scale.value(*si).to_string() } else { String::new() };
                let formula = Formula::new(format!("=IF(AND(ISNUMBER({part}),N({whole})>0),100*{part}/{whole},\"\")"));
                worksheet.write_formula_with_format(row, column, formula.set_result(result), &number.format)?
            }
            Cell::Empty => continue,
            Cell::Text(text) => worksheet.write_string(row, column, within_cell_limit(text))?,
            Cell::Number(si) => {
                worksheet.write_number_with_format(row, column, number.scale.value(*si), &number.format)?
            }
        };
    }
    Ok(())
}

fn within_cell_limit(text: &str) -> &str {
    &text[..text.floor_char_boundary(MAX_TEXT_BYTES)]
}

/// The width of each column in characters, from the headers and the first rows of all tables.
fn column_widths(tables: &[Table<'_>], units: UnitSystem) -> Vec<usize> {
    let column_count = tables.iter().map(|table| table.columns.len()).max().unwrap_or(0);
    let mut widths = vec![MIN_COLUMN_WIDTH; column_count];
    for table in tables {
        let mut rows: Vec<_> = (0..table.len().min(ROWS_MEASURED)).map(|index| table.shown_row(index, units)).collect();
        rows.push(table.columns.iter().map(|column| column.heading(units)).collect());
        for row in rows {
            for (width, text) in widths.iter_mut().zip(row) {
                *width = (text.chars().count() + 2).clamp(*width, MAX_COLUMN_WIDTH);
            }
        }
    }
    widths
}
