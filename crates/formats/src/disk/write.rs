//! Writes a file so that a failure leaves the old content whole.
//!
//! Usually a new file is written beside the old one, and then takes its place. Where that would lose the file's owner,
//! its access list or its other names, the old file is overwritten instead. A device or a pipe is just written to.

use std::fs::{File, Metadata};
use std::io::{BufWriter, Seek, Write};
use std::path::Path;
use std::{fs, io};

use atomic_write_file::AtomicWriteFile;

use super::{link_chain, link_target, platform};
use crate::{FileError, FileErrorKind};

/// Gives the file at `path` the content that `fill` writes. A symbolic link is followed, and stays.
pub fn write_atomically(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), FileError> {
    write(path, fill).map_err(|error| unwritable(path, error))
}

/// Checks that a write could start. It changes nothing.
pub fn check_writable(path: &Path) -> Result<(), FileError> {
    let outcome = destination(path).and_then(|destination| match destination {
        Destination::Stream(_) => Ok(()),
        Destination::File(_) | Destination::Nothing => AtomicWriteFile::open(link_target(path))?.discard(),
    });
    outcome.map_err(|error| unwritable(path, error))
}

fn unwritable(path: &Path, error: io::Error) -> FileError {
    FileError::from(FileErrorKind::Unwritable(error.into())).in_file(path)
}

/// What is at a path before it is written to.
enum Destination {
    Nothing,
    File(Metadata),
    /// A device, a pipe, or a file that the shell has opened. It cannot be replaced, only written to.
    Stream(Metadata),
}

/// Fails if what is at the path may not be written to.
fn destination(path: &Path) -> io::Result<Destination> {
    let old = match fs::metadata(path) {
        Ok(old) => old,
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Destination::Nothing),
        Err(error) => return Err(error),
    };
    if old.is_dir() {
        return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder"));
    }

    let names_descriptor = link_chain(path).any(|link| link.starts_with("/dev/fd") || link.starts_with("/proc"));
    if !old.is_file() || names_descriptor || platform::standard_stream_into(&old).is_some() {
        return Ok(Destination::Stream(old));
    }
    if old.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    Ok(Destination::File(old))
}

fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let destination = destination(path)?;
    if let Destination::Stream(old) = &destination {
        let mut stream = match platform::standard_stream_into(old) {
            Some(stream) => stream,
            None => File::options().append(true).open(path)?,
        };
        return fill(&mut stream);
    }

    let new = AtomicWriteFile::open(link_target(path))?;
    if let Destination::File(old) = &destination
        && (platform::has_access_list(path) || new.metadata().is_ok_and(|new| !platform::can_replace(old, &new)))
    {
        new.discard()?;
        let mut bytes = Vec::new();
        fill(&mut bytes)?;
        return overwrite(path, &bytes);
    }

    let mut out = BufWriter::new(new);
    fill(&mut out)?;
    out.into_inner().map_err(io::IntoInnerError::into_error)?.commit()
}

/// Overwrites a file in place. The file grows first, so that a full disk leaves the old content whole.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    let old_length = file.seek(io::SeekFrom::End(0))?;
    let (start, growth) = bytes.split_at(bytes.len().min(old_length as usize));
    if let Err(error) = file.write_all(growth).and_then(|()| file.sync_data()) {
        file.set_len(old_length)?;
        return Err(error);
    }

    file.rewind()?;
    file.write_all(start)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}
