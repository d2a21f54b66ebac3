//! A table in an .xlsx workbook.

use std::io::Cursor;

use airsplit_model::units::Unit;
use calamine::{Reader, Style, Xlsx};

use super::cells::{Grid, TITLE_ROWS};
use super::hidden::Unseen;
use super::sheet::{Filling, Setting, damaged, shown_unit, visible_sheets};
use super::sought::{Preview, Sought, preview};
use crate::FileError;

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

impl Setting {
    fn of(book: &mut Book<'_>, name: &str, unseen: Unseen) -> Result<Self, FileError> {
        let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
        let looks = |style: &Style| {
            let unit = style.number_format.as_ref().and_then(|format| shown_unit(&format.format_code));
            (unit, style.font.as_ref().is_some_and(|font| font.strikethrough))
        };
        let by_style: Vec<(Option<Unit>, bool)> = cells.styles().iter().map(looks).collect();
        let mut setting = Self { unseen, ..Self::default() };
        if by_style.iter().any(|&(unit, is_struck)| unit.is_some() || is_struck) {
            while let Some((row, column, style)) = cells.next_style_id().map_err(damaged)? {
                let (unit, is_struck) = by_style[style];
                setting.units.extend(unit.map(|unit| ((row, column), unit)));
                setting.struck.extend(is_struck.then_some((row, column)));
            }
        }
        Ok(setting)
    }
}

/// Cell by cell: a sheet may claim to reach to its last row and column, and still be nearly empty.
fn read_sheet(book: &mut Book<'_>, name: &str, setting: &Setting, most_rows: usize) -> Result<Grid, FileError> {
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    let mut filling = Filling::default();
    while let Some(cell) =
        cells.next_cell_with_formula_metadata().map_err(damaged)?.filter(|_| filling.len() < most_rows)
    {
        filling.put(cell.pos, &cell.value, cell.formula.is_some(), setting)?;
    }
    filling.finish(setting)
}

pub fn read(bytes: &[u8], sought: &Sought<'_>) -> Result<Grid, FileError> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = visible_sheets(book.sheets_metadata());
    let mut top = |name: &str| read_sheet(&mut book, name, &Setting::default(), TITLE_ROWS);
    let previews: Vec<Preview> = names.iter().map(|name| preview(name, top(name))).collect();
    let best: &str = &names[sought.choose_sheet(&previews)?];
    let unseen = Unseen::of(bytes, best).ok_or_else(|| damaged("its markup cannot be followed"))?;
    let mut setting = Setting::of(&mut book, best, unseen)?;
    setting.merge(book.merge_cells_by_sheet_name(best).map_err(damaged)?);
    Ok(read_sheet(&mut book, best, &setting, usize::MAX)?.named(best, names.len()))
}
