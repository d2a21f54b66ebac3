//! Finds the model's text in a file's bytes, which may be zipped.

use std::io::{Cursor, Read};

use airsplit_model::progress::Progress;
use encoding_rs::{Encoding, UTF_8};
use zip::ZipArchive;

use crate::FileError;
use crate::disk::{MAX_BYTES, too_large};
use crate::ifc::IfcError;
use crate::text::{ZIP_MARK, guess_code_page};

/// STEP text starts with this, though a comment may come first.
pub const STEP_MARK: &str = "ISO-10303-21";
/// The mark is looked for in this many bytes.
const HEAD_BYTES: usize = 4096;
/// A model packs to about a tenth of its size. Only a file that is made to fill the memory packs this tightly.
pub const MAX_PACKING_RATIO: u64 = 200;
/// An archive may unpack to this size however tightly it is packed.
const HARMLESS_BYTES: u64 = 10_000_000;
/// The limits and Cancel are checked each time that this much is unpacked.
const CHUNK_BYTES: u64 = 8_000_000;

pub fn is_model(bytes: &[u8]) -> bool {
    if !bytes.starts_with(ZIP_MARK) {
        return has_step_mark(bytes);
    }
    ZipArchive::new(Cursor::new(bytes)).is_ok_and(|mut archive| !model_entries(&mut archive).is_empty())
}

/// The standard allows only ASCII, but exporters write names in UTF-8 or in a code page. `stated` is the code page that
/// the user has named. It does not apply to valid UTF-8, since it may be meant for a table that is read with the model.
pub fn model_text(
    mut bytes: Vec<u8>,
    stated: Option<&'static Encoding>,
    progress: &Progress,
) -> Result<String, FileError> {
    if bytes.starts_with(ZIP_MARK) {
        bytes = unzip(&bytes, progress)?;
    }
    if !has_step_mark(&bytes) {
        return Err(IfcError::NotStepText.into());
    }

    Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
        let bytes = error.as_bytes();
        let encoding = stated.unwrap_or_else(|| guess_code_page(bytes));
        // A byte-order mark overrules the encoding.
        let (text, ..) = encoding.decode(bytes);
        text.into_owned()
    }))
}

fn has_step_mark(bytes: &[u8]) -> bool {
    let (head, ..) = UTF_8.decode(&bytes[..bytes.len().min(HEAD_BYTES)]);
    let head = head.trim_start();
    head.starts_with(STEP_MARK) || (head.starts_with("/*") && head.contains(STEP_MARK))
}

/// The indices of the archive's .ifc files, without the copies of their attributes that macOS adds.
fn model_entries(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Vec<usize> {
    let mut indices = Vec::new();
    for index in 0..archive.len() {
        if let Ok(entry) = archive.by_index_raw(index)
            && let Ok(name) = entry.name()
            && name.to_lowercase().ends_with(".ifc")
            && !name.starts_with("__MACOSX")
        {
            indices.push(index);
        }
    }
    indices
}

fn unzip(packed: &[u8], progress: &Progress) -> Result<Vec<u8>, FileError> {
    let mut archive = ZipArchive::new(Cursor::new(packed)).map_err(damaged)?;
    let index = match model_entries(&mut archive)[..] {
        [index] => index,
        [] => return Err(IfcError::NoModelInArchive.into()),
        _ => return Err(IfcError::SeveralModelsInArchive.into()),
    };
    let mut entry = archive.by_index(index).map_err(damaged)?;

    // An archive can lie about its size, so the real size is checked too.
    check_unpacked_size(entry.size(), packed)?;
    let mut unpacked = Vec::new();
    while entry.by_ref().take(CHUNK_BYTES).read_to_end(&mut unpacked).map_err(damaged)? > 0 {
        check_unpacked_size(unpacked.len() as u64, packed)?;
        progress.report(0.0)?;
    }
    Ok(unpacked)
}

fn check_unpacked_size(size: u64, packed: &[u8]) -> Result<(), FileError> {
    if size > MAX_BYTES {
        return Err(too_large("the unpacked model"));
    }
    if size > HARMLESS_BYTES && size > packed.len() as u64 * MAX_PACKING_RATIO {
        return Err(IfcError::ZipBomb.into());
    }
    Ok(())
}

fn damaged(error: impl std::error::Error) -> IfcError {
    IfcError::DamagedArchive(error.to_string())
}
