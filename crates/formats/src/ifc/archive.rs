//! Finds the model's text in a file's bytes, zipped or not.

use std::io::{Cursor, Read};

use airsplit_model::progress::Progress;
use encoding_rs::Encoding;
use zip::ZipArchive;

use crate::FileError;
use crate::disk::{MAX_BYTES, too_large};
use crate::text::{ZIP_MARK, marked_encoding};

const MARK: &str = "ISO-10303-21";
/// The mark stands within this many bytes of the start.
const HEAD: usize = 4096;
/// Models pack to about a tenth. Only a file that is made to fill the memory packs a hundred times tighter.
const TIGHTEST_PACKING: u64 = 200;
/// Below this, no packing does harm.
const HARMLESS_BYTES: u64 = 10_000_000;
const CHUNK: u64 = 8_000_000;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

fn has_mark(bytes: &[u8]) -> bool {
    let head: &[u8] = &bytes[..bytes.len().min(HEAD)];
    let text = marked_encoding(head).unwrap_or(encoding_rs::UTF_8).decode(head).0;
    let text = text.trim_start();
    text.starts_with(MARK) || (text.starts_with("/*") && text.contains(MARK))
}

fn models_in(archive: &mut Archive<'_>) -> Vec<usize> {
    let is_model = |name: &str| name.to_lowercase().ends_with(".ifc") && !name.starts_with("__MACOSX");
    (0..archive.len())
        .filter(|&at| archive.by_index_raw(at).is_ok_and(|it| it.name().is_ok_and(|name| is_model(&name))))
        .collect()
}

pub fn is_model(bytes: &[u8]) -> bool {
    if !bytes.starts_with(ZIP_MARK) {
        return has_mark(bytes);
    }
    ZipArchive::new(Cursor::new(bytes)).is_ok_and(|mut archive| !models_in(&mut archive).is_empty())
}

fn damaged(error: impl std::fmt::Display) -> FileError {
    FileError::new(format!("the archive is truncated or damaged: {error}"))
}

/// An archive can lie about its sizes, so what it claims is checked first and what it holds second.
fn unzipped(bytes: &[u8], progress: &Progress) -> Result<Vec<u8>, FileError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let index = match models_in(&mut archive)[..] {
        [index] => index,
        [] => return Err(FileError::new("the archive holds no .ifc file")),
        _ => return Err(FileError::new("the archive holds several .ifc files; unpack it, and open one")),
    };
    let mut entry = archive.by_index(index).map_err(damaged)?;
    let most = (bytes.len() as u64 * TIGHTEST_PACKING).max(HARMLESS_BYTES);
    let check = |size: u64| match size {
        _ if size > MAX_BYTES => Err(too_large("the unpacked model")),
        _ if size > most => Err(FileError::new(format!(
            "the archive unpacks to more than the limit of {TIGHTEST_PACKING} times its size, as a zip bomb does"
        ))),
        _ => Ok(()),
    };
    check(entry.size())?;
    let mut text: Vec<u8> = Vec::with_capacity(entry.size() as usize);
    while entry.by_ref().take(CHUNK).read_to_end(&mut text).map_err(damaged)? > 0 {
        check(text.len() as u64)?;
        progress.reach(0.0)?;
    }
    Ok(text)
}

/// STEP text in which each ASCII character is one byte.
pub fn step_text(mut bytes: Vec<u8>, progress: &Progress) -> Result<Vec<u8>, FileError> {
    if bytes.starts_with(ZIP_MARK) {
        bytes = unzipped(&bytes, progress)?;
    }
    if !has_mark(&bytes) {
        return Err(FileError::new(format!(
            "this is no IFC model in STEP's text form, which starts with {MARK}; ifcXML cannot be read"
        )));
    }
    Ok(match marked_encoding(&bytes).filter(|encoding: &&Encoding| !encoding.is_ascii_compatible()) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned().into_bytes(),
        None => bytes,
    })
}
