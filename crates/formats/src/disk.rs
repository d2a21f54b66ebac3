//! Bounded reads and atomic writes.

use std::fs::{File, Metadata};
use std::hash::{DefaultHasher, Hasher};
use std::io::{BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::{fs, io};

use atomic_write_file::AtomicWriteFile;

use super::{FileError, FileErrorKind, FileLimit};

/// Also the most that a workbook may unpack to.
pub const MAX_BYTES: u64 = 400_000_000;

pub fn too_large(what: &'static str) -> FileError {
    larger_than(what, MAX_BYTES)
}

fn larger_than(what: &'static str, most: u64) -> FileError {
    FileLimit::Bytes { what, most }.into()
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, FileError> {
    read_up_to(path, MAX_BYTES)
}

pub fn read_up_to(path: &Path, most: u64) -> Result<Vec<u8>, FileError> {
    let cannot = |error: io::Error| FileError::from(FileErrorKind::Unreadable(error.into()));
    let file = File::open(path).map_err(cannot)?;
    let size = file.metadata().map_err(cannot)?.len();
    if size > most {
        return Err(larger_than("the file", most));
    }
    let mut bytes: Vec<u8> = Vec::with_capacity(size as usize + 1);
    file.take(most + 1).read_to_end(&mut bytes).map_err(cannot)?;
    if bytes.len() as u64 > most { Err(larger_than("the file", most)) } else { Ok(bytes) }
}

/// Tells whether a file still holds what it held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Fingerprint(u64);

impl Fingerprint {
    /// None if it cannot be read.
    pub fn of(path: &Path) -> Option<Self> {
        let mut hasher = DefaultHasher::new();
        hasher.write(&read_bytes(Some(path).filter(|path| path.is_file())?).ok()?);
        Some(Self(hasher.finish()))
    }
}

/// The path, and each one that it leads to. A link is followed even if what it points to does not exist yet.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| -> Option<PathBuf> { Some(link.parent()?.join(fs::read_link(link).ok()?)) };
    std::iter::successors(Some(path.to_owned()), follow).take(40)
}

/// However each is named, and whether or not it exists yet.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    let real = |path: &Path| -> Option<PathBuf> {
        let target = std::path::absolute(links(path).last()?).ok()?;
        target.canonicalize().ok().or_else(|| Some(target.parent()?.canonicalize().ok()?.join(target.file_name()?)))
    };
    let both = fs::metadata(a).ok().zip(fs::metadata(b).ok());
    a == b || both.is_some_and(|(a, b)| platform::is_same(&a, &b)) || real(a).is_some_and(|a| Some(a) == real(b))
}

#[cfg(unix)]
mod platform {
    use std::fs::{File, Metadata};
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    pub fn is_same(a: &Metadata, b: &Metadata) -> bool {
        (a.dev(), a.ino()) == (b.dev(), b.ino())
    }

    /// Standard output or standard error, if the shell has sent it to this file.
    pub fn stream_into(file: &Metadata) -> Option<File> {
        let streams = [std::io::stdout().as_fd().try_clone_to_owned(), std::io::stderr().as_fd().try_clone_to_owned()];
        streams.into_iter().flatten().map(File::from).find(|it| it.metadata().is_ok_and(|it| is_same(&it, file)))
    }

    /// Whether putting `new` in the place of `old` keeps its owner, its group and its other names.
    pub fn can_replace(old: &Metadata, new: &Metadata) -> bool {
        (old.uid(), old.gid()) == (new.uid(), new.gid()) && old.nlink() == 1
    }
}

#[cfg(not(unix))]
mod platform {
    use std::fs::{File, Metadata};

    pub fn is_same(_: &Metadata, _: &Metadata) -> bool {
        false
    }

    pub fn stream_into(_: &Metadata) -> Option<File> {
        None
    }

    pub fn can_replace(_: &Metadata, _: &Metadata) -> bool {
        true
    }
}

/// A new file in its place would lose the list, and open itself to its whole group.
#[cfg(target_os = "linux")]
fn has_access_list(path: &Path) -> bool {
    rustix::fs::getxattr(path, "system.posix_acl_access", &mut [0_u8; 0][..]).is_ok()
}

#[cfg(not(target_os = "linux"))]
fn has_access_list(_: &Path) -> bool {
    false
}

/// The file grows first, so that a full disk leaves the old content whole.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    let old_length = file.seek(io::SeekFrom::End(0))?;
    let (start, rest) = bytes.split_at(bytes.len().min(old_length as usize));
    if let Err(error) = file.write_all(rest).and_then(|()| file.sync_data()) {
        file.set_len(old_length)?;
        return Err(error);
    }
    file.rewind()?;
    file.write_all(start)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// A device, a pipe or a file that the shell opened cannot be replaced, only written to.
fn is_stream(path: &Path, old: &Metadata) -> bool {
    let is_descriptor = links(path).any(|link| link.starts_with("/dev/fd") || link.starts_with("/proc"));
    !old.is_file() || is_descriptor || platform::stream_into(old).is_some()
}

/// What is at `path` now, if that may be written to.
fn existing(path: &Path) -> io::Result<Option<Metadata>> {
    match fs::metadata(path) {
        Ok(old) if old.is_dir() => Err(io::Error::other("it is a folder")),
        Ok(old) if old.permissions().readonly() && !is_stream(path, &old) => Err(io::Error::other("it is read-only")),
        Ok(old) => Ok(Some(old)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}

fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let old = existing(path)?;
    if let Some(old) = old.as_ref().filter(|old| is_stream(path, old)) {
        return match platform::stream_into(old) {
            Some(mut stream) => fill(&mut stream),
            None => fill(&mut File::options().append(true).open(path)?),
        };
    }
    let new = AtomicWriteFile::open(links(path).last().unwrap_or_default())?;
    if has_access_list(path)
        || old.zip(new.metadata().ok()).is_some_and(|(old, new)| !platform::can_replace(&old, &new))
    {
        new.discard()?;
        let mut bytes: Vec<u8> = Vec::new();
        fill(&mut bytes)?;
        return overwrite(path, &bytes);
    }
    let mut out = BufWriter::new(new);
    fill(&mut out)?;
    out.into_inner().map_err(io::IntoInnerError::into_error)?.commit()
}

/// Whatever goes wrong, the old file stays whole.
pub fn write_atomically(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), FileError> {
    write(path, fill).map_err(|error| unwritable(path, error))
}

/// Whether a write could start. It changes nothing.
pub fn check_writable(path: &Path) -> Result<(), FileError> {
    let rehearse = || match existing(path)? {
        Some(old) if is_stream(path, &old) => Ok(()),
        _ => AtomicWriteFile::open(links(path).last().unwrap_or_default())?.discard(),
    };
    rehearse().map_err(|error| unwritable(path, error))
}

fn unwritable(path: &Path, error: io::Error) -> FileError {
    FileError::from(FileErrorKind::Unwritable(error.into())).in_file(path)
}

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
