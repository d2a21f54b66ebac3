//! Makes small workbooks for the tests, as Excel and LibreOffice would save them.

use std::io::{Cursor, Write};
use std::ops::Range;

use rust_xlsxwriter::{Format, Workbook, Worksheet};

/// An `.xlsx` file, from each sheet's name and its cells parted by commas. `change` may alter the last sheet.
pub fn workbook(sheets: &[(&str, &str)], change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (line, row) in text.lines().zip(0..) {
            for (cell, column) in line.split(',').zip(0..) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
    }
    change(book.worksheet_from_index(sheets.len() - 1).unwrap());
    book.save_to_buffer().unwrap()
}

pub fn strike(sheet: &mut Worksheet, row: u32, columns: Range<u16>) {
    for column in columns {
        sheet.set_cell_format(row, column, &Format::new().set_font_strikethrough()).unwrap();
    }
}

/// An `.ods` file with one sheet, whose cells are text, unless they are given as markup.
pub fn ods(text: &str) -> Vec<u8> {
    let cell_markup = |cell: &str| {
        if cell.starts_with('<') { cell.to_owned() } else { format!("<t:table-cell><x:p>{cell}</x:p></t:table-cell>") }
    };
    let row =
        |line: &str| format!("<t:table-row>{}</t:table-row>", line.split(',').map(cell_markup).collect::<String>());
    let content = format!(
        "<o:document-content><s:style s:name=\"out\"><s:text-properties s:text-line-through-style=\"solid\"/></s:style>\
         <t:table t:name=\"S\">{}</t:table></o:document-content>",
        text.lines().map(row).collect::<String>()
    );
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(content.as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}
