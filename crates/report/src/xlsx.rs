//! Tables as the sheets of a workbook. Numbers are numbers, and a user's text is always a string, never a formula.

use std::io;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use airsplit_formats::table::{Cell, Table};
use airsplit_model::units::{Measure, Unit, Units};
use rust_xlsxwriter::{Format, FormatAlign, Workbook, Worksheet, XlsxError};

use super::made::Made;

/// Excel's limits for one cell, and for one sheet.
const LONGEST_TEXT: usize = 32_000;
const MOST_ROWS: usize = 1_048_000;
/// In characters.
const COLUMN_WIDTH: usize = 19;
const WIDEST_COLUMN: usize = 70;

fn number_format(unit: Unit) -> Format {
    Format::new().set_num_format(match unit {
        Unit::InchOfWater | Unit::InchOfWaterPer100Feet => "0.0000",
        Unit::One | Unit::Watt | Unit::PascalPerMetre | Unit::WattPerCfm => "0.000",
        Unit::Pascal | Unit::MetrePerSecond | Unit::Metre | Unit::Foot | Unit::Inch | Unit::Coin => "0.00",
        Unit::Piece | Unit::Decibel | Unit::WeightedDecibel | Unit::Grade | Unit::WattPerCubicMetrePerSecond => "0",
        _ => "0.0#",
    })
}

fn label() -> Format {
    Format::new().set_bold().set_align(FormatAlign::Top)
}

pub struct Sheets {
    book: Workbook,
    units: Units,
    /// Where rows are kept as they are written, if not in memory.
    spool: Option<PathBuf>,
    /// Each with its place in the workbook.
    sheets: Vec<(usize, Worksheet)>,
}

impl Sheets {
    pub fn in_memory(units: Units) -> Self {
        Self { book: Workbook::new(), units, spool: None, sheets: Vec::new() }
    }

    /// It takes the folder of `target` where the system's temporary one cannot be written to.
    pub fn streamed(units: Units, target: &Path) -> Result<Self, XlsxError> {
        let (mut book, mut folder) = (Workbook::new(), std::env::temp_dir());
        if book.set_tempdir(&folder).is_err() {
            folder = std::path::absolute(target)?.with_file_name("");
            book.set_tempdir(&folder)?;
        }
        Ok(Self { book, units, spool: Some(folder), sheets: Vec::new() })
    }

    fn new_sheet(&mut self, name: &str) -> Result<Worksheet, XlsxError> {
        let mut sheet =
            if self.spool.is_some() { self.book.new_worksheet_with_constant_memory()? } else { Worksheet::new() };
        sheet.set_name(name)?;
        Ok(sheet)
    }

    fn write_header(&self, sheet: &mut Worksheet, row: u32, table: &Table<'_>) -> Result<(), XlsxError> {
        let heading = Format::new().set_bold().set_background_color(0xEEF1F5);
        for (column, at) in table.columns.iter().zip(0..) {
            let align = if column.measure.is_some() { FormatAlign::Right } else { FormatAlign::Left };
            sheet.write_string_with_format(row, at, column.heading(self.units), &heading.clone().set_align(align))?;
        }
        Ok(())
    }

    /// From the first rows of each table.
    fn set_widths(&self, sheet: &mut Worksheet, tables: &[Table<'_>]) -> Result<(), XlsxError> {
        let mut widths = vec![COLUMN_WIDTH; tables.iter().map(|it| it.columns.len()).max().unwrap_or(0)];
        for table in tables {
            let header: Vec<String> = table.columns.iter().map(|it| it.heading(self.units)).collect();
            for row in (0..table.len().min(50)).map(|index| table.shown(index, self.units)).chain([header]) {
                widths
                    .iter_mut()
                    .zip(row)
                    .for_each(|(width, text)| *width = (text.chars().count() + 2).clamp(*width, WIDEST_COLUMN));
            }
        }
        widths.into_iter().zip(0..).try_for_each(|(width, at)| sheet.set_column_width(at, width as f64).map(drop))
    }

    /// One table under another. What a sheet cannot hold goes on in the next.
    pub fn add(&mut self, place: usize, name: &str, tables: &[Table<'_>]) -> Result<(), XlsxError> {
        let tables_with_rows = || tables.iter().filter(|table| !table.is_empty());
        let (mut row, mut count, mut open): (usize, usize, Option<Worksheet>) = (0, 0, None);
        for table in tables_with_rows() {
            let unit = |measure: Option<Measure>| self.units.unit(measure.unwrap_or(Measure::Ratio));
            let scales = table.scales(self.units);
            let formats: Vec<Format> = table.columns.iter().map(|it| number_format(unit(it.measure))).collect();
            for (index, cells) in table.rows().enumerate() {
                self.sheets.extend(open.take_if(|_| row >= MOST_ROWS).map(|full| (place, full)));
                let sheet = match &mut open {
                    Some(sheet) if index == 0 => {
                        sheet.write_string_with_format(row as u32 + 1, 0, table.title, &label())?;
                        self.write_header(sheet, row as u32 + 2, table)?;
                        row += 3;
                        sheet
                    }
                    Some(sheet) => sheet,
                    None => {
                        (row, count) = (1, count + 1);
                        let sheet = open.insert(self.new_sheet(&if count == 1 {
                            name.to_owned()
                        } else {
                            format!("{name} {count}")
                        })?);
                        sheet.set_freeze_panes(u32::from(tables_with_rows().count() == 1), 1)?;
                        self.set_widths(sheet, tables)?;
                        self.write_header(sheet, 0, table)?;
                        sheet
                    }
                };
                for (((cell, scale), format), at) in cells.into_iter().zip(&scales).zip(&formats).zip(0u16..) {
                    match cell {
                        Cell::Empty => continue,
                        Cell::Text(text) => {
                            sheet.write_string(row as u32, at, &text[..text.floor_char_boundary(LONGEST_TEXT)])?
                        }
                        Cell::Number(si) => sheet.write_number_with_format(row as u32, at, scale.value(si), format)?,
                    };
                }
                row += 1;
            }
        }
        self.sheets.extend(open.map(|last| (place, last)));
        Ok(())
    }

    /// The first sheet: a label and a text to each line.
    pub fn add_summary(&mut self, lines: &[(&str, String)]) -> Result<(), XlsxError> {
        let (mut sheet, wrapped) = (self.new_sheet("Summary")?, Format::new().set_text_wrap());
        sheet.set_column_width(0, 24)?.set_column_width(1, 110)?;
        for ((name, text), row) in lines.iter().filter(|(_, text)| !text.is_empty()).zip(0..) {
            sheet.write_string_with_format(row, 0, *name, &label())?;
            sheet.write_string_with_format(row, 1, &text[..text.floor_char_boundary(LONGEST_TEXT)], &wrapped)?;
        }
        self.sheets.insert(0, (0, sheet));
        Ok(())
    }

    pub fn finish(mut self) -> Result<Made, XlsxError> {
        self.sheets.sort_by_key(|&(place, _)| place);
        self.sheets.into_iter().for_each(|(_, sheet)| self.book.push_worksheet(sheet));
        let Some(folder) = self.spool else { return self.book.save_to_buffer().map(Made::Bytes) };
        let mut out = BufWriter::new(tempfile::tempfile_in(folder)?);
        self.book.save_to_writer(&mut out)?;
        Ok(Made::Spooled(out.into_inner().map_err(io::IntoInnerError::into_error)?))
    }
}
