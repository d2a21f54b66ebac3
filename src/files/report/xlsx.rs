//! The report as a workbook. Numbers are numbers, and a user's text is always a string, never a formula.

use rust_xlsxwriter::{Format, FormatAlign, Workbook, Worksheet, XlsxError};

use super::content::{METHODS, Report};
use crate::files::table::{Cell, Table};
use crate::files::{schedule, tables};

use crate::units::{Measure, Unit, Units};

/// Excel's limit for one cell.
const LONGEST_TEXT: usize = 32_000;

fn number_format(unit: Unit) -> Format {
    Format::new().set_num_format(match unit {
        Unit::InchOfWater => "0.0000",
        Unit::One | Unit::Watt => "0.000",
        Unit::Pascal | Unit::MetrePerSecond | Unit::Metre | Unit::Foot | Unit::Inch => "0.00",
        _ => "0.0#",
    })
}

/// Returns the first row below the table.
fn write_table(sheet: &mut Worksheet, top: u32, table: &Table<'_>, units: Units) -> Result<u32, XlsxError> {
    let heading: Format = Format::new().set_bold().set_background_color(0xEEF1F5);
    let formats: Vec<Format> = table
        .columns
        .iter()
        .map(|column| number_format(units.unit(column.measure.unwrap_or(Measure::Ratio))))
        .collect();
    for (column, at) in table.columns.iter().zip(0..) {
        let align: FormatAlign = if column.measure.is_some() { FormatAlign::Right } else { FormatAlign::Left };
        sheet.write_string_with_format(top, at, column.heading(units), &heading.clone().set_align(align))?;
        sheet.set_column_width(at, if at == 0 { 24 } else { 19 })?;
    }
    for (cells, row) in table.rows().zip(top + 1..) {
        for ((cell, column), at) in cells.into_iter().zip(&table.columns).zip(0u16..) {
            match cell {
                Cell::Empty => continue,
                Cell::Text(text) => sheet.write_string(row, at, text)?,
                Cell::Number(si) => sheet.write_number_with_format(
                    row,
                    at,
                    table.value(column, si, units),
                    &formats[usize::from(at)],
                )?,
            };
        }
    }
    Ok(top + 1 + table.len() as u32)
}

pub fn render(report: &Report<'_>) -> Result<Vec<u8>, XlsxError> {
    let (system, units) = (report.system, report.units);
    let mut book: Workbook = Workbook::new();
    let summary: &mut Worksheet =
        book.add_worksheet().set_name("Summary")?.set_column_width(0, 24)?.set_column_width(1, 110)?;
    let mut facts: Vec<(&str, String)> =
        vec![("System", report.title().to_owned()), ("Description", system.shared.details.description.clone())];
    facts.extend(report.facts());
    facts.extend([("Verdict", report.verdict_sentence()), ("Comparison", report.comparison.sentence(system, units))]);
    facts.extend(report.comparison.law_sentence(units).map(|sentence| ("Separator laws", sentence)));
    facts.extend(report.note_lines());
    facts.extend(schedule::omissions(system).map(|lost| ("Schedule sheet", lost)));
    facts.extend(METHODS.map(|(topic, text)| (topic, text.to_owned())));
    let (label, wrapped): (Format, Format) =
        (Format::new().set_bold().set_align(FormatAlign::Top), Format::new().set_text_wrap());
    for ((name, text), row) in facts.iter().filter(|(_, text)| !text.is_empty()).zip(0..) {
        summary.write_string_with_format(row, 0, *name, &label)?;
        summary.write_string_with_format(row, 1, &text[..text.floor_char_boundary(LONGEST_TEXT)], &wrapped)?;
    }
    let mut sheets: Vec<Vec<Table<'_>>> = vec![
        vec![tables::outlets(system, report.solved, system.network.walk_outlets(), units)],
        vec![tables::sections(system, report.solved)],
    ];
    sheets.extend(report.sheet.iter().map(|sheet| vec![tables::settings(system, sheet).with_blank(tables::MEASURED)]));
    let compared = [
        Some(tables::comparison(&report.comparison)),
        tables::compared_laws(&report.comparison),
        tables::compared_as_driven(&report.comparison),
        Some(tables::compared_causes(&report.comparison)),
        Some(tables::compared_flows(system, &report.comparison, system.network.walk_outlets())),
    ];
    sheets.push(compared.into_iter().flatten().collect());
    sheets.push(vec![schedule::table(system)]);
    for tables in sheets {
        let sheet: &mut Worksheet =
            book.add_worksheet().set_name(tables[0].title)?.set_freeze_panes(u32::from(tables.len() == 1), 1)?;
        let mut top: u32 = 0;
        for table in &tables {
            if top > 0 {
                sheet.write_string_with_format(top - 1, 0, table.title, &label)?;
            }
            top = write_table(sheet, top, table, units)? + 2;
        }
    }
    book.save_to_buffer()
}
