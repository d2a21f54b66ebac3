//! What only some operating systems can tell about a file. Elsewhere each function gives the harmless answer.

use std::fs::{File, Metadata};
#[cfg(unix)]
use std::os::{fd::AsFd, unix::fs::MetadataExt};
use std::path::Path;

/// Whether two names are hard links to one file.
#[cfg(unix)]
pub fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
    one.dev() == other.dev() && one.ino() == other.ino()
}

#[cfg(not(unix))]
pub fn is_same_file(_: &Metadata, _: &Metadata) -> bool {
    false
}

/// Standard output or standard error, if the shell has sent that stream to this file.
#[cfg(unix)]
pub fn standard_stream_into(file: &Metadata) -> Option<File> {
    let descriptors = [std::io::stdout().as_fd().try_clone_to_owned(), std::io::stderr().as_fd().try_clone_to_owned()];
    let mut streams = descriptors.into_iter().flatten().map(File::from);
    streams.find(|stream| stream.metadata().is_ok_and(|target| is_same_file(&target, file)))
}

#[cfg(not(unix))]
pub fn standard_stream_into(_: &Metadata) -> Option<File> {
    None
}

/// Whether putting `new` in the place of `old` keeps the file's owner, its group and its other names.
#[cfg(unix)]
pub fn can_replace(old: &Metadata, new: &Metadata) -> bool {
    old.uid() == new.uid() && old.gid() == new.gid() && old.nlink() == 1
}

#[cfg(not(unix))]
pub fn can_replace(_: &Metadata, _: &Metadata) -> bool {
    true
}

/// Whether a file has an access control list. A new file in its place would lose the list, and so would be open to its
/// whole group.
#[cfg(target_os = "linux")]
pub fn has_access_list(path: &Path) -> bool {
    rustix::fs::getxattr(path, "system.posix_acl_access", &mut [0_u8; 0][..]).is_ok()
}

#[cfg(not(target_os = "linux"))]
pub fn has_access_list(_: &Path) -> bool {
    false
}
