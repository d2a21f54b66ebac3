//! The report as a workbook. Numbers are numbers, and a user's text is always a string, never a formula.

use rust_xlsxwriter::{Format, FormatAlign, Workbook, Worksheet, XlsxError};

use super::chapter::Chapter;
use super::content::Report;
use super::methods;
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

fn summary_lines(report: &Report<'_>) -> Vec<(&'static str, String)> {
    let (project, units) = (report.project, report.units);
    let mut lines: Vec<(&str, String)> =
        vec![("Project", report.title().to_owned()), ("Description", project.shared().details.description.clone())];
    lines.extend(report.facts());
    for chapter in &report.chapters {
        lines.extend(project.has_several_systems().then(|| ("Name", project.label(chapter.id))));
        lines.extend(chapter.facts());
        lines.push(("Verdict", chapter.verdict_sentence()));
        match &chapter.comparison {
            Ok(comparison) => {
                lines.push(("Comparison", comparison.sentence(chapter.system, units)));
                lines.extend(comparison.law_sentence(units).map(|sentence| ("Separator laws", sentence)));
            }
            Err(failure) => lines.push(("Comparison", failure.message(chapter.system, units))),
        }
        lines.extend(chapter.note_lines());
    }
    lines.extend(report.room_notes());
    lines.extend(schedule::omissions(project).map(|lost| ("Schedule sheet", lost)));
    lines.extend(methods::of(project).into_iter().map(|(topic, text)| (topic, text.to_owned())));
    lines
}

/// The tables of each sheet. All systems share each table.
fn sheets<'a>(report: &'a Report<'_>) -> Vec<Vec<Table<'a>>> {
    let (project, units) = (report.project, report.units);
    let of_all = |table: &dyn Fn(&'a Chapter<'_>) -> Option<Table<'a>>| {
        let parts: Vec<_> = report.chapters.iter().filter_map(|chapter| Some((chapter.id, table(chapter)?))).collect();
        (!parts.is_empty()).then(|| tables::of_systems(project, parts))
    };
    let comparison = |chapter: &'a Chapter<'_>| chapter.comparison.as_ref().ok();
    let sheets = [
        vec![of_all(&|it| Some(tables::outlets(it.system, it.solved, it.system.network.walk_outlets(), units)))],
        vec![of_all(&|it| Some(tables::with_global_ids(tables::sections(it.system, it.solved), it.system)))],
        vec![of_all(&|it| Some(tables::settings(it.system, it.sheet.as_ref()?).with_blank(tables::MEASURED)))],
        vec![
            of_all(&|it| comparison(it).map(tables::comparison)),
            of_all(&|it| comparison(it).and_then(tables::compared_laws)),
            of_all(&|it| comparison(it).and_then(tables::compared_as_driven)),
            of_all(&|it| comparison(it).map(tables::compared_causes)),
            of_all(&|it| Some(tables::compared_flows(it.system, comparison(it)?, it.system.network.walk_outlets()))),
        ],
        vec![Some(schedule::table(project))],
        vec![(!report.rooms.is_empty()).then(|| tables::rooms(project, &report.rooms))],
        vec![of_all(&|it| {
            (project.has_several_systems() || !it.system.network.is_plain_tree())
                .then(|| tables::fans(it.system, it.solved))
        })],
    ];
    sheets
        .into_iter()
        .map(|tables| tables.into_iter().flatten().collect::<Vec<Table<'a>>>())
        .filter(|tables| !tables.is_empty())
        .collect()
}

pub fn render(report: &Report<'_>) -> Result<Vec<u8>, XlsxError> {
    let mut book: Workbook = Workbook::new();
    let summary: &mut Worksheet =
        book.add_worksheet().set_name("Summary")?.set_column_width(0, 24)?.set_column_width(1, 110)?;
    let (label, wrapped): (Format, Format) =
        (Format::new().set_bold().set_align(FormatAlign::Top), Format::new().set_text_wrap());
    for ((name, text), row) in summary_lines(report).iter().filter(|(_, text)| !text.is_empty()).zip(0..) {
        summary.write_string_with_format(row, 0, *name, &label)?;
        summary.write_string_with_format(row, 1, &text[..text.floor_char_boundary(LONGEST_TEXT)], &wrapped)?;
    }
    for tables in sheets(report) {
        let sheet: &mut Worksheet =
            book.add_worksheet().set_name(tables[0].title)?.set_freeze_panes(u32::from(tables.len() == 1), 1)?;
        let mut top: u32 = 0;
        for table in &tables {
            if top > 0 {
                sheet.write_string_with_format(top - 1, 0, table.title, &label)?;
            }
            top = write_table(sheet, top, table, report.units)? + 2;
        }
    }
    book.save_to_buffer()
}
