//! Bounded reads and atomic writes.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;

use super::FileError;

/// Also the most that a workbook may unpack to.
pub const MAX_BYTES: u64 = 400_000_000;

pub fn too_large(what: &str) -> FileError {
    FileError::new(format!("{what} is larger than the limit of {} MB", MAX_BYTES / 1_000_000))
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, FileError> {
    let cannot = |error: io::Error| -> FileError { FileError::new(format!("cannot read the file: {error}")) };
    let file: File = File::open(path).map_err(cannot)?;
    let size: u64 = file.metadata().map_err(cannot)?.len();
    if size > MAX_BYTES {
        return Err(too_large("the file"));
    }
    let mut bytes: Vec<u8> = Vec::with_capacity(size as usize + 1);
    file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(cannot)?;
    if bytes.len() as u64 > MAX_BYTES { Err(too_large("the file")) } else { Ok(bytes) }
}

pub fn read_text(path: &Path) -> Result<String, FileError> {
    let decoded = read_bytes(path).and_then(|bytes| super::text::decode(bytes, None));
    decoded.map(|decoded| decoded.text).map_err(|error| error.in_file(path))
}

/// A link is followed even if what it points to does not exist yet.
fn real_target(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| -> Option<PathBuf> { Some(link.parent()?.join(fs::read_link(link).ok()?)) };
    std::iter::successors(Some(path.to_owned()), follow).take(40).last().unwrap_or_default()
}

fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::Error::other("it is a folder")),
        // A device or a pipe cannot be replaced, only written to.
        Ok(found) if !found.is_file() => return fill(&mut File::options().write(true).open(path)?),
        Ok(found) if found.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        _ => {}
    }
    let mut out: BufWriter<AtomicWriteFile> = BufWriter::new(AtomicWriteFile::open(real_target(path))?);
    fill(&mut out)?;
    out.into_inner().map_err(io::IntoInnerError::into_error)?.commit()
}

/// Whatever goes wrong, the old file stays whole.
pub fn write_atomically(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), FileError> {
    write(path, fill).map_err(|error| FileError::new(format!("cannot write the file: {error}")).in_file(path))
}
