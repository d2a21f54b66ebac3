//! A table in a workbook of any kind.

use std::io;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::cells::Grid;
use super::sheet::damaged;
use super::{Sought, ods, xls, xlsx};
use crate::FileError;
use crate::disk::{MAX_BYTES, too_large};
use crate::panics::catch_quietly;
use crate::text::{COMPOUND_MARK, FileContents};

/// An archive can lie about its sizes, so what it claims is checked first and what it holds second.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), FileError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let too_large = || -> FileError { too_large("the unpacked workbook") };
    if archive.decompressed_size().is_some_and(|size| size > u128::from(MAX_BYTES)) {
        return Err(too_large());
    }
    let mut left = MAX_BYTES;
    for index in 0..archive.len() {
        let size = io::copy(&mut archive.by_index(index).map_err(damaged)?.take(left + 1), &mut io::sink())
            .map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

fn parse(bytes: &[u8], sought: &Sought<'_>) -> Result<Grid, FileError> {
    if bytes.starts_with(COMPOUND_MARK) {
        return xls::read(bytes, sought);
    }
    check_unpacked_size(bytes)?;
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    match archive.by_name(ods::CONTENT) {
        Ok(content) => ods::read(content, sought),
        Err(_) => xlsx::read(bytes, sought),
    }
}

impl Sought<'_> {
    /// Asks which sheet it is on, and about what is hidden or struck out, where that is in doubt.
    pub fn in_workbook(&self, bytes: &[u8]) -> Result<Grid, FileError> {
        let parsed = catch_quietly(|| parse(bytes, self)).ok_or_else(|| damaged("it cannot be parsed"))?;
        parsed?.settle_marked(self)
    }

    /// In a workbook or in text, whichever the bytes are.
    pub fn in_bytes(&self, bytes: Vec<u8>) -> Result<Grid, FileError> {
        match FileContents::of(bytes, self.options.encoding)? {
            FileContents::Workbook(bytes) => self.in_workbook(&bytes),
            FileContents::Text(crate::text::DecodedText { text, .. }) => Grid::from_text(&text, self.merit),
        }
    }
}
