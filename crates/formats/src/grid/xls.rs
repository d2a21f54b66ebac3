//! A table in an Excel 97 workbook. calamine gives its values; its looks are read here, by Microsoft's [MS-XLS].

use std::collections::{HashMap, HashSet};
use std::io::{Cursor, Read};

use airsplit_model::units::Unit;
use calamine::{Data, DataRef, Range, Reader, Xls, XlsError};

use super::cells::{Grid, TITLE_ROWS};
use super::sheet::{Filling, Position, Setting, damaged, shown_unit, visible_sheets};
use super::sought::{Preview, Sought, preview};
use crate::FileError;
use crate::disk::MAX_BYTES;

const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const FONT: u16 = 0x0031;
const COLUMNS: u16 = 0x007d;
const SHEET: u16 = 0x0085;
const NUMBERS: u16 = 0x00bd;
const STYLE: u16 = 0x00e0;
const TEXT: u16 = 0x00fd;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const TRUTH_OR_ERROR: u16 = 0x0205;
const ROW: u16 = 0x0208;
const SHORT_NUMBER: u16 = 0x027e;
const FORMAT: u16 = 0x041e;
/// The formats that are built in as percentages.
const PERCENTAGES: [u16; 2] = [9, 10];

/// Its kind, and its body.
type Record<'a> = (u16, &'a [u8]);

fn word(bytes: &[u8], at: usize) -> u16 {
    bytes.get(at..at + 2).map_or(0, |pair| u16::from_le_bytes([pair[0], pair[1]]))
}

/// Up to the end of the part that they start in.
fn records(mut rest: &[u8]) -> impl Iterator<Item = Record<'_>> {
    std::iter::from_fn(move || {
        let (kind, (body, after)) = (word(rest, 0), rest.get(4..)?.split_at_checked(word(rest, 2).into())?);
        rest = after;
        (kind != END).then_some((kind, body))
    })
}

fn format_code(body: &[u8]) -> String {
    match body.get(4..) {
        Some([flags, wide @ ..]) if flags & 1 == 1 => encoding_rs::UTF_16LE.decode(wide).0.into_owned(),
        Some([_, narrow @ ..]) => narrow.iter().copied().map(char::from).collect(),
        _ => String::new(),
    }
}

/// By style: the unit that it shows, and whether it is struck through.
fn styles(stream: &[u8]) -> Vec<(Option<Unit>, bool)> {
    let of_kind = |wanted: u16| records(stream).filter(move |&(kind, _)| kind == wanted).map(|(_, body)| body);
    let own = of_kind(FORMAT).map(|body| (word(body, 0), shown_unit(&format_code(body))));
    let units: HashMap<u16, Option<Unit>> =
        PERCENTAGES.map(|id| (id, Some(Unit::Percent))).into_iter().chain(own).collect();
    let struck: Vec<bool> = of_kind(FONT).map(|body| word(body, 2) & 0x08 != 0).collect();
    // There is no font number 4.
    let is_struck = |font: u16| struck.get(usize::from(font - u16::from(font > 3))) == Some(&true);
    of_kind(STYLE).map(|body| (units.get(&word(body, 2)).copied().flatten(), is_struck(word(body, 0)))).collect()
}

/// With the formulas that have no value. A program that writes them without calculating leaves them all empty.
fn setting(stream: &[u8], sheet: usize) -> Option<(Setting, HashSet<Position>)> {
    let (_, listed) = records(stream).filter(|&(kind, _)| kind == SHEET).nth(sheet)?;
    let start = usize::from(word(listed, 0)) + (usize::from(word(listed, 2)) << 16);
    let (styles, mut setting) = (styles(stream), Setting::default());
    let (mut empty, mut has_value) = (HashSet::new(), false);
    for (kind, body) in records(stream.get(start..)?) {
        let (row, column) = (u32::from(word(body, 0)), u32::from(word(body, 2)));
        let count = match kind {
            NUMBERS => body.len().saturating_sub(6) / 6,
            FORMULA | TEXT | LABEL | TRUTH_OR_ERROR | NUMBER | SHORT_NUMBER => 1,
            _ => 0,
        };
        for (at, &(unit, is_struck)) in
            (0..count).filter_map(|at| Some((at, styles.get(usize::from(word(body, 4 + 6 * at)))?)))
        {
            setting.units.extend(unit.map(|unit| ((row, column + at as u32), unit)));
            setting.struck.extend(is_struck.then_some((row, column + at as u32)));
        }
        match kind {
            ROW if word(body, 12) & 0x20 != 0 => setting.unseen.rows.push(row + 1),
            COLUMNS if word(body, 8) & 1 != 0 || word(body, 4) == 0 => setting.unseen.columns.push(row..=column),
            FORMULA if (word(body, 6), word(body, 12)) == (3, 0xffff) => _ = empty.insert((row, column)),
            FORMULA => has_value = true,
            _ => {}
        }
    }
    Some((setting, if has_value { HashSet::new() } else { empty }))
}

fn stream(bytes: &[u8]) -> Result<Vec<u8>, FileError> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    let Some(name) = ["/Workbook", "/Book"].into_iter().find(|name| file.is_stream(name)) else {
        return Err(FileError::new("this is no workbook, or one that has a password; save it without one"));
    };
    let mut stream: Vec<u8> = Vec::new();
    file.open_stream(name).map_err(damaged)?.take(MAX_BYTES).read_to_end(&mut stream).map_err(damaged)?;
    Ok(stream)
}

fn fill(
    cells: &Range<Data>,
    setting: &Setting,
    unsaved: &HashSet<Position>,
    most_rows: usize,
) -> Result<Grid, FileError> {
    let (mut filling, (top, left)) = (Filling::default(), cells.start().unwrap_or_default());
    for (row, column, value) in cells.cells() {
        let at = (top + row as u32, left + column as u32);
        let value = match value {
            _ if filling.len() >= most_rows => break,
            _ if unsaved.contains(&at) => DataRef::Empty,
            Data::Empty => continue,
            Data::Int(value) => DataRef::Int(*value),
            Data::Float(value) => DataRef::Float(*value),
            Data::DateTime(date) => DataRef::DateTime(*date),
            other => DataRef::String(other.to_string()),
        };
        filling.put(at, &value, unsaved.contains(&at), setting)?;
    }
    filling.finish(setting)
}

pub fn read(bytes: &[u8], sought: &Sought<'_>) -> Result<Grid, FileError> {
    let stream = stream(bytes)?;
    let mut book = Xls::new(Cursor::new(bytes)).map_err(|error| match error {
        XlsError::Password => FileError::new("the workbook has a password; save it without one"),
        error => damaged(error),
    })?;
    let names = visible_sheets(book.sheets_metadata());
    let mut top = |name: &str| {
        fill(&book.worksheet_range(name).map_err(damaged)?, &Setting::default(), &HashSet::new(), TITLE_ROWS)
    };
    let previews: Vec<Preview> = names.iter().map(|name| preview(name, top(name))).collect();
    let best: &str = &names[sought.choose_sheet(&previews)?];
    let place = book.sheets_metadata().iter().position(|sheet| sheet.name == best);
    let (mut setting, unsaved) =
        place.and_then(|place| setting(&stream, place)).ok_or_else(|| damaged("its records cannot be followed"))?;
    setting.merge(book.merge_cells_by_sheet_name(best).map_err(damaged)?);
    Ok(fill(&book.worksheet_range(best).map_err(damaged)?, &setting, &unsaved, usize::MAX)?.named(best, names.len()))
}
