//! Reads a sheet of an .xlsx workbook.

use std::io::Cursor;

use calamine::{Reader, Style, Xlsx};

use super::sheet::{CellStyle, SheetBuilder, SheetFormatting, address, name_chosen_sheet, visible_sheets};
use super::{damaged, shown_unit, xlsx_markup};
use crate::FileError;
use crate::grid::cells::{Grid, TITLE_ROWS};
use crate::grid::search::{SheetPreview, TableSearch};

type XlsxWorkbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn read(bytes: &[u8], search: &TableSearch<'_>) -> Result<Grid, FileError> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = visible_sheets(workbook.sheets_metadata());
    let mut previews = Vec::new();
    for name in &names {
        let top = read_sheet(&mut workbook, name, &SheetFormatting::default(), TITLE_ROWS);
        previews.push(SheetPreview::new(name, top));
    }
    let name = &names[search.choose_sheet(&previews)?];

    let mut formatting = xlsx_markup::read(bytes, name).ok_or_else(|| damaged("its markup cannot be followed"))?;
    read_styles(&mut workbook, name, &mut formatting)?;
    formatting.add_merged_ranges(workbook.merge_cells_by_sheet_name(name).map_err(damaged)?);

    let mut grid = read_sheet(&mut workbook, name, &formatting, usize::MAX)?;
    name_chosen_sheet(&mut grid, name, names.len());
    Ok(grid)
}

fn cell_style(style: &Style) -> CellStyle {
    CellStyle {
        shown_unit: style.number_format.as_ref().and_then(|format| shown_unit::of_number_format(&format.format_code)),
        is_struck: style.font.as_ref().is_some_and(|font| font.strikethrough),
    }
}

fn read_styles(workbook: &mut XlsxWorkbook<'_>, name: &str, formatting: &mut SheetFormatting) -> Result<(), FileError> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let styles: Vec<CellStyle> = cells.styles().iter().map(cell_style).collect();
    if styles.iter().all(|style| *style == CellStyle::default()) {
        return Ok(());
    }
    while let Some((row, column, style_index)) = cells.next_style_id().map_err(damaged)? {
        formatting.set_style(address(row, column), styles[style_index]);
    }
    Ok(())
}

/// Reads cell by cell, since a sheet may claim to reach to its last row and column and still be nearly empty.
fn read_sheet(
    workbook: &mut XlsxWorkbook<'_>,
    name: &str,
    formatting: &SheetFormatting,
    most_rows: usize,
) -> Result<Grid, FileError> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut builder = SheetBuilder::default();
    while builder.row_count() < most_rows
        && let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)?
    {
        let (row, column) = cell.pos;
        builder.put(address(row, column), &cell.value, cell.formula.is_some(), formatting)?;
    }
    builder.finish(formatting)
}
