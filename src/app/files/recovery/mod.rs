//! Autosave, and the recovery of unsaved work after a crash.
//!
//! While a window has unsaved changes, it keeps a copy of its project in the recovery folder, and holds a lock beside
//! that file. A file whose lock is free was therefore left by a window that crashed.
//!
//! - `file` has the layout of those files and their locks.
//! - `writer` is the thread that writes this window's file.

mod file;
mod writer;

use std::path::PathBuf;

use airsplit_formats::FileError;
pub use file::AbandonedWork;
use writer::{AutosaveRequest, AutosaveWriter};

use crate::app::state::session::Session;

#[derive(Default)]
pub struct Recovery {
    /// None if the window has no recovery folder.
    writer: Option<AutosaveWriter>,
    /// Abandoned work that has not been offered to the user yet. The newest comes last.
    abandoned: Vec<AbandonedWork>,
    /// The session's revision that was last sent to the writer. None while there is no autosave file.
    autosaved_revision: Option<u64>,
    /// The window is closing, and the user has saved or dropped the work.
    is_closed: bool,
}

impl Recovery {
    pub fn start(folder: Option<PathBuf>) -> Self {
        let Some(folder) = folder else { return Self::default() };
        Self {
            abandoned: AbandonedWork::claim_all_in(&folder),
            writer: Some(AutosaveWriter::start(file::new_path_in(&folder))),
            ..Self::default()
        }
    }

    /// The newest abandoned work that has not been offered yet.
    pub fn next_abandoned_work(&mut self) -> Option<AbandonedWork> {
        self.abandoned.pop()
    }

    /// Takes over abandoned work that has just been opened in `session`. Any other work is left for the next start.
    pub fn take_over(&mut self, work: AbandonedWork, session: &Session) {
        self.autosave(session);
        self.send(AutosaveRequest::DiscardOnceSaved(work));
        self.abandoned.clear();
    }

    /// Keeps the autosave file in step with the document.
    ///
    /// A change is saved at once and not after a delay, because a minimised window may get no further frame.
    pub fn update(&mut self, session: &Session) {
        let document = session.document();
        if self.is_closed || !document.is_unsaved() {
            if self.autosaved_revision.is_some() {
                self.remove_autosave();
            }
        } else if self.autosaved_revision != Some(session.revision()) && !document.is_in_gesture() {
            self.autosave(session);
        }
    }

    /// The error of an earlier write, if there is one that has not been reported yet.
    pub fn take_error(&self) -> Option<FileError> {
        self.writer.as_ref()?.take_error()
    }

    /// Removes the autosave file for good.
    pub fn close(&mut self) {
        self.is_closed = true;
        self.remove_autosave();
    }

    fn autosave(&mut self, session: &Session) {
        let Some(writer) = &self.writer else { return };
        let project = Box::new(session.project().clone());
        writer.send(AutosaveRequest::Save { project, header: file::header(session.document()) });
        self.autosaved_revision = Some(session.revision());
    }

    fn remove_autosave(&mut self) {
        self.send(AutosaveRequest::Remove);
        self.autosaved_revision = None;
    }

    fn send(&self, request: AutosaveRequest) {
        if let Some(writer) = &self.writer {
            writer.send(request);
        }
    }
}
