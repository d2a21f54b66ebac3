//! Autosave. Each window has its own file and holds a lock beside it; a file whose lock is free was left by a crash.

use std::collections::VecDeque;
use std::fs;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::sync::mpsc::{Receiver, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use airsplit_formats as formats;
use airsplit_formats::FileError;
use airsplit_model::network::{Project, printable};

use crate::app::state::document::{Document, SavedFile};
use crate::app::state::session::Session;

const NAME_MARK: &str = "// Unsaved changes to: ";
const FILE_MARK: &str = "// Their file: ";

enum Order {
    /// With the comments that head its file.
    Keep(Box<Project>, String),
    /// Once the last `Keep` has succeeded.
    Replace(Orphan),
    Clear,
}

/// Work left by a window that is gone. Holding it keeps other windows from offering it too.
pub struct Orphan {
    pub path: PathBuf,
    pub name: String,
    pub age: Duration,
    /// Where the work was saved last, if it ever was.
    file: Option<Box<SavedFile>>,
    _lock: File,
}

fn lock_beside(path: &Path) -> Option<File> {
    // Windows locks no file that is open only for appending.
    let file = File::options().create(true).read(true).append(true).open(path.with_extension("lock")).ok()?;
    // Where locks are not supported, offering a living window's work does less harm than never offering any.
    (!matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock))).then_some(file)
}

fn remove(path: &Path) {
    for file in [path, &path.with_extension("lock")] {
        if let Err(error) = fs::remove_file(file)
            && error.kind() != std::io::ErrorKind::NotFound
        {
            log::warn!("cannot remove {}: {error}", file.display());
        }
    }
}

impl Orphan {
    fn claim(path: PathBuf) -> Option<Self> {
        let lock = lock_beside(&path)?;
        let mut lines = std::io::BufRead::lines(std::io::BufReader::new(File::open(&path).ok()?)).map_while(Result::ok);
        let name = lines.next()?.strip_prefix(NAME_MARK)?.to_owned();
        let file = lines.next().and_then(|line| ron::from_str(line.strip_prefix(FILE_MARK)?).ok());
        let age = fs::metadata(&path).and_then(|it| it.modified()).ok()?.elapsed().unwrap_or_default();
        Some(Self { name, path, age, file, _lock: lock })
    }

    /// It is unsaved, and Save goes to the file that the work came from.
    pub fn document(&self, project: Project) -> Document {
        let mut document = Document::new(project, &self.name);
        if let Some(file) = &self.file {
            document.mark_saved(SavedFile::clone(file));
        }
        document.never_saved()
    }

    pub fn discard(self) {
        remove(&self.path);
    }
}

fn serve(path: &Path, orders: &Receiver<Order>, troubles: &Sender<FileError>) {
    let (mut lock, mut is_kept): (Option<File>, bool) = (None, false);
    let mut waiting: VecDeque<Order> = VecDeque::new();
    while let Some(order) = waiting.pop_front().or_else(|| orders.recv().ok()) {
        waiting.extend(orders.try_iter());
        match order {
            // Edits may come faster than a large project is written.
            Order::Keep(..) if matches!(waiting.front(), Some(Order::Keep(..))) => {}
            Order::Keep(project, heading) => {
                if let Some(Err(error)) = path.parent().map(fs::create_dir_all) {
                    log::warn!("no folder for autosave: {error}");
                }
                lock = lock.or_else(|| lock_beside(path));
                let written = formats::write_atomically(path, |out| {
                    writeln!(out, "{heading}")?;
                    formats::project::write(&project, out)
                });
                is_kept = written.map_err(|error| troubles.send(error)).is_ok();
            }
            Order::Replace(orphan) if is_kept => orphan.discard(),
            Order::Replace(_) => {}
            Order::Clear => {
                remove(path);
                (lock, is_kept) = (None, false);
            }
        }
    }
}

#[derive(Default)]
pub struct Recovery {
    writer: Option<(Sender<Order>, Receiver<FileError>, JoinHandle<()>)>,
    orphans: Vec<Orphan>,
    /// The revision on disk.
    kept: Option<u64>,

    /// The user has chosen to drop the work.
    is_closed: bool,
}

impl Recovery {
    pub fn start(folder: Option<PathBuf>) -> Self {
        let mut recovery = Self::default();
        let Some(folder) = folder else { return recovery };
        let paths = fs::read_dir(&folder).into_iter().flatten().flatten().map(|entry| entry.path());
        recovery.orphans =
            paths.filter(|path| path.extension().is_some_and(|it| it == "ron")).filter_map(Orphan::claim).collect();
        recovery.orphans.sort_by_key(|orphan| std::cmp::Reverse(orphan.age));
        let now = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_nanos());
        let path = folder.join(format!("{}-{now}.ron", std::process::id()));
        let ((order, orders), (trouble, troubles)) = (mpsc::channel(), mpsc::channel());
        recovery.writer = Some((order, troubles, std::thread::spawn(move || serve(&path, &orders, &trouble))));
        recovery
    }

    fn send(&self, order: Order) {
        self.writer.as_ref().map(|(orders, _, _)| orders.send(order));
    }

    /// Newest first.
    pub fn next_orphan(&mut self) -> Option<Orphan> {
        self.orphans.pop()
    }

    fn keep(&mut self, session: &Session) {
        let document = session.document();
        let mut heading = format!("{NAME_MARK}{}", printable(document.name()));
        // The next window may start in another folder.
        if let Some(file) = document.file()
            && let Ok(path) = std::path::absolute(&file.path)
            && let Ok(text) = ron::to_string(&SavedFile { path, ..file.clone() })
        {
            heading = format!("{heading}\n{FILE_MARK}{text}");
        }
        self.send(Order::Keep(Box::new(session.project().clone()), heading));
        self.kept = Some(session.revision());
    }

    /// Takes over work that is now open in `session`. Any other is left for the next start.
    pub fn adopt(&mut self, orphan: Orphan, session: &Session) {
        self.keep(session);
        self.send(Order::Replace(orphan));
        self.orphans.clear();
    }

    pub fn close(&mut self) {
        self.is_closed = true;
        self.send(Order::Clear);
    }

    /// Keeps the file in step with the document. Returns an error from an earlier write.
    ///
    /// It waits for no later frame, since a window that is minimised may get none.
    pub fn follow(&mut self, session: &Session) -> Option<FileError> {
        if !session.document().is_unsaved() || self.is_closed {
            self.kept.take().into_iter().for_each(|_| self.send(Order::Clear));
        } else if self.kept != Some(session.revision()) && !session.document().is_in_gesture() && self.writer.is_some()
        {
            self.keep(session);
        }
        self.writer.as_ref()?.1.try_recv().ok()
    }
}

/// Waits for the last write, and removes nothing: after a panic the file is what saves the work.
impl Drop for Recovery {
    fn drop(&mut self) {
        if let Some((orders, _, thread)) = self.writer.take() {
            drop(orders);
            thread.join().ok();
        }
    }
}
