//! An autosave file. It is an ordinary project file, headed by comments that say which document it belongs to.

use std::cmp::Reverse;
use std::fs;
use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use airsplit_model::network::{Project, printable};

use crate::app::state::document::{Document, SavedFile};

/// The first line holds the document's name. The second holds its [`SavedFile`], if it has ever been saved.
const NAME_PREFIX: &str = "// Unsaved changes to: ";
const SAVED_FILE_PREFIX: &str = "// Their file: ";

/// The autosave file of a window that has crashed.
pub struct AbandonedWork {
    pub path: PathBuf,
    /// The name of the document.
    pub name: String,
    pub age: Duration,
    /// Where the user last saved the work.
    saved_file: Option<Box<SavedFile>>,
    /// Holding the lock keeps other windows from offering the same work.
    _lock: File,
}

impl AbandonedWork {
    /// Locks and returns all the abandoned work in a folder. The newest comes last.
    pub(super) fn claim_all_in(folder: &Path) -> Vec<Self> {
        // The folder does not exist before the first autosave.
        let Ok(entries) = fs::read_dir(folder) else { return Vec::new() };

        let mut found = Vec::new();
        for entry in entries.flatten() {
            let path = entry.path();
            if path.extension().is_some_and(|extension| extension == "ron")
                && let Some(work) = Self::claim(path)
            {
                found.push(work);
            }
        }
        found.sort_by_key(|work| Reverse(work.age));
        found
    }

    /// Returns None if another window holds the file, or if it is no autosave file.
    fn claim(path: PathBuf) -> Option<Self> {
        let lock = lock(&path)?;
        let file = File::open(&path).ok()?;
        let modified = file.metadata().ok()?.modified().ok()?;

        let mut lines = BufReader::new(file).lines().map_while(Result::ok);
        let name = lines.next()?.strip_prefix(NAME_PREFIX)?.to_owned();
        let saved_file = lines.next().and_then(|line| ron::from_str(line.strip_prefix(SAVED_FILE_PREFIX)?).ok());

        Some(Self { path, name, age: modified.elapsed().unwrap_or_default(), saved_file, _lock: lock })
    }

    /// The recovered document counts as unsaved, and Save writes it to the file that the work came from.
    pub fn document(&self, project: Project) -> Document {
        let mut document = Document::new(project, &self.name);
        if let Some(file) = self.saved_file.as_deref() {
            document.mark_saved(file.clone());
        }
        document.never_saved()
    }

    pub fn discard(self) {
        remove_with_lock(&self.path);
    }
}

/// A path that no other window uses.
pub(super) fn new_path_in(folder: &Path) -> PathBuf {
    let nanoseconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
    folder.join(format!("{}-{nanoseconds}.ron", std::process::id()))
}

/// The comments that head the document's autosave file.
pub(super) fn header(document: &Document) -> String {
    let name_line = format!("{NAME_PREFIX}{}", printable(document.name()));

    // The path is made absolute, because the window that recovers the work may start in another folder.
    if let Some(file) = document.file()
        && let Ok(path) = std::path::absolute(&file.path)
        && let Ok(saved_file) = ron::to_string(&SavedFile { path, ..file.clone() })
    {
        return format!("{name_line}\n{SAVED_FILE_PREFIX}{saved_file}");
    }
    name_line
}

/// Takes the lock that belongs to an autosave file. The lock lasts until the returned file is closed.
pub(super) fn lock(autosave: &Path) -> Option<File> {
    // The file is opened for reading too, because Windows cannot lock a file that is open only for appending.
    let file = File::options().create(true).read(true).append(true).open(lock_path(autosave)).ok()?;
    match file.try_lock() {
        Ok(()) => Some(file),
        Err(TryLockError::WouldBlock) => None,
        // Some file systems have no locks. Offering the work of an open window does less harm than never offering any.
        Err(TryLockError::Error(_)) => Some(file),
    }
}

pub(super) fn remove_with_lock(autosave: &Path) {
    for path in [autosave, &lock_path(autosave)] {
        if let Err(error) = fs::remove_file(path)
            && error.kind() != ErrorKind::NotFound
        {
            log::warn!("cannot remove {}: {error}", path.display());
        }
    }
}

fn lock_path(autosave: &Path) -> PathBuf {
    autosave.with_extension("lock")
}
