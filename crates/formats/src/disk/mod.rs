//! Reads files up to a limit, and replaces them safely.
//!
//! - this file: reading, and telling whether two paths or two contents are the same.
//! - `write`: writing, so that a failure leaves the old file whole.
//! - `platform`: what differs between operating systems.

mod platform;
mod write;

use std::fs;
use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::Read;
use std::path::{Path, PathBuf};

pub use write::{check_writable, write_atomically};

use crate::{FileError, FileErrorKind, FileLimit};

/// The largest file that is read. It is also the most that an archive may unpack to.
pub const MAX_BYTES: u64 = 400_000_000;
/// A longer chain of symbolic links is taken for a loop.
const MAX_LINKS: usize = 40;

/// The error for something that is larger than [`MAX_BYTES`].
pub(crate) fn too_large(what: &'static str) -> FileError {
    FileLimit::Bytes { what, most: MAX_BYTES }.into()
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, FileError> {
    read_up_to(path, MAX_BYTES)
}

/// Reads a file, unless it has more than `most` bytes.
pub fn read_up_to(path: &Path, most: u64) -> Result<Vec<u8>, FileError> {
    let unreadable = |error: std::io::Error| FileErrorKind::Unreadable(error.into());
    let past_limit = FileLimit::Bytes { what: "the file", most };

    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > most {
        return Err(past_limit.into());
    }
    // A pipe or a device does not tell its length.
    let mut bytes = Vec::new();
    file.take(most + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > most {
        return Err(past_limit.into());
    }
    Ok(bytes)
}

/// The path's extension in small letters, or an empty text.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A hash of a file's content, which tells whether the file still holds what it held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Fingerprint(u64);

impl Fingerprint {
    /// None unless the path leads to an ordinary file that can be read.
    pub fn of(path: &Path) -> Option<Self> {
        if !path.is_file() {
            return None;
        }
        let mut hasher = DefaultHasher::new();
        hasher.write(&read_bytes(path).ok()?);
        Some(Self(hasher.finish()))
    }
}

/// Whether two paths lead to one file, however each is written, and whether or not the file exists yet.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    if one == other {
        return true;
    }
    if let Ok(one) = fs::metadata(one)
        && let Ok(other) = fs::metadata(other)
        && platform::is_same_file(&one, &other)
    {
        return true;
    }
    real_path(one).is_some_and(|real| Some(real) == real_path(other))
}

/// The path with no links in it. Only its folder needs to exist.
fn real_path(path: &Path) -> Option<PathBuf> {
    let target = std::path::absolute(link_target(path)).ok()?;
    match target.canonicalize() {
        Ok(real) => Some(real),
        Err(_) => Some(target.parent()?.canonicalize().ok()?.join(target.file_name()?)),
    }
}

/// The path, and then each path that its symbolic links lead to. The last of these need not exist.
fn link_chain(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS)
}

fn link_target(path: &Path) -> PathBuf {
    link_chain(path).last().unwrap_or_default()
}
