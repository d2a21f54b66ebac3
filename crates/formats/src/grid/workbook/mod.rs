//! Reads one sheet of an .xlsx, .xls or .ods workbook.
//!
//! A cell must mean what it shows. The readers therefore look at more than its value: its number format may show a
//! unit, and it may be hidden, struck out, merged or left uncalculated. calamine tells only some of this.
//!
//! - `xlsx` and `xls`: take the values from calamine. `xlsx_markup` and `xls` itself read the rest from the file.
//! - `ods` and `ods_cell`: read everything from the file.
//! - `sheet`: builds a grid from values and their formatting.
//! - `shown_unit`, `text_runs` and `xml`: what the readers share.

mod ods;
mod ods_cell;
mod sheet;
mod shown_unit;
mod text_runs;
mod xls;
mod xlsx;
mod xlsx_markup;
mod xml;

use std::fmt::Display;
use std::io;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::cells::Grid;
use super::search::TableSearch;
use crate::disk::{MAX_BYTES, too_large};
use crate::panics::catch_quietly;
use crate::text::COMPOUND_MARK;
use crate::{FileCause, FileError};

type WorkbookArchive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Reads the sheet that `search` chooses.
pub(super) fn read(bytes: &[u8], search: &TableSearch<'_>) -> Result<Grid, FileError> {
    // calamine panics on some damaged files.
    catch_quietly(|| read_by_kind(bytes, search)).unwrap_or_else(|| Err(damaged("it cannot be parsed")))
}

fn read_by_kind(bytes: &[u8], search: &TableSearch<'_>) -> Result<Grid, FileError> {
    if bytes.starts_with(COMPOUND_MARK) {
        return xls::read(bytes, search);
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    check_unpacked_size(&mut archive)?;
    match archive.by_name(ods::CONTENT_PATH) {
        Ok(content) => ods::read(content, search),
        Err(_) => xlsx::read(bytes, search),
    }
}

/// An archive can lie about its sizes, so the size that it claims is checked first, and then its real size.
fn check_unpacked_size(archive: &mut WorkbookArchive<'_>) -> Result<(), FileError> {
    const WHAT: &str = "the unpacked workbook";

    if archive.decompressed_size().is_some_and(|size| size > u128::from(MAX_BYTES)) {
        return Err(too_large(WHAT));
    }
    let mut bytes_left = MAX_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut part.take(bytes_left + 1), &mut io::sink()).map_err(damaged)?;
        bytes_left = bytes_left.checked_sub(size).ok_or_else(|| too_large(WHAT))?;
    }
    Ok(())
}

fn damaged(error: impl Display) -> FileError {
    FileCause::Damaged(format!("the workbook is truncated or damaged: {error}")).into()
}
