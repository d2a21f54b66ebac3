//! The thread that writes this window's autosave file, so that a large project does not hold up a frame.

use std::collections::VecDeque;
use std::fs;
use std::fs::File;
use std::path::PathBuf;
use std::sync::mpsc;
use std::sync::mpsc::{Receiver, Sender};
use std::thread::JoinHandle;

use airsplit_formats as formats;
use airsplit_formats::FileError;
use airsplit_model::network::Project;

use super::file;
use super::file::AbandonedWork;

pub enum AutosaveRequest {
    Save {
        project: Box<Project>,
        header: String,
    },
    /// Discards a crashed window's file, but only if the last `Save` has succeeded.
    DiscardOnceSaved(AbandonedWork),
    /// Removes this window's file.
    Remove,
    /// Ends the thread.
    Stop,
}

pub struct AutosaveWriter {
    requests: Sender<AutosaveRequest>,
    errors: Receiver<FileError>,
    thread: Option<JoinHandle<()>>,
}

impl AutosaveWriter {
    pub fn start(path: PathBuf) -> Self {
        let (request_sender, request_receiver) = mpsc::channel();
        let (error_sender, error_receiver) = mpsc::channel();
        let own_file = OwnFile { path, lock: None, is_saved: false };
        let thread = std::thread::spawn(move || serve(own_file, &request_receiver, &error_sender));
        Self { requests: request_sender, errors: error_receiver, thread: Some(thread) }
    }

    pub fn send(&self, request: AutosaveRequest) {
        if self.requests.send(request).is_err() {
            log::error!("the autosave thread has ended");
        }
    }

    pub fn take_error(&self) -> Option<FileError> {
        self.errors.try_recv().ok()
    }
}

/// Waits for the last write, and removes nothing. After a panic in the window, only the file can save the work.
impl Drop for AutosaveWriter {
    fn drop(&mut self) {
        self.send(AutosaveRequest::Stop);
        if let Some(thread) = self.thread.take()
            && thread.join().is_err()
        {
            log::error!("the autosave thread has panicked");
        }
    }
}

fn serve(mut own_file: OwnFile, requests: &Receiver<AutosaveRequest>, errors: &Sender<FileError>) {
    let mut queue = VecDeque::new();
    while let Some(request) = queue.pop_front().or_else(|| requests.recv().ok()) {
        queue.extend(requests.try_iter());
        // Edits may come faster than a large project is written. Only the newest version is worth writing.
        let newer_version_follows = matches!(queue.front(), Some(AutosaveRequest::Save { .. }));

        match request {
            AutosaveRequest::Save { .. } if newer_version_follows => {}
            AutosaveRequest::Save { project, header } => {
                if let Err(error) = own_file.save(&project, &header) {
                    // The receiver outlives this thread, so sending cannot fail.
                    errors.send(error).ok();
                }
            }
            AutosaveRequest::DiscardOnceSaved(work) => {
                if own_file.is_saved {
                    work.discard();
                }
            }
            AutosaveRequest::Remove => own_file.remove(),
            AutosaveRequest::Stop => return,
        }
    }
}

/// This window's autosave file.
struct OwnFile {
    path: PathBuf,
    lock: Option<File>,
    /// Whether the last write succeeded.
    is_saved: bool,
}

impl OwnFile {
    fn save(&mut self, project: &Project, header: &str) -> Result<(), FileError> {
        // If the folder cannot be made, the write fails too, and the user is told of that.
        if let Some(folder) = self.path.parent()
            && let Err(error) = fs::create_dir_all(folder)
        {
            log::warn!("no folder for autosave: {error}");
        }
        if self.lock.is_none() {
            self.lock = file::lock(&self.path);
        }

        let written = formats::write_atomically(&self.path, |out| {
            writeln!(out, "{header}")?;
            formats::project::write(project, out)
        });
        self.is_saved = written.is_ok();
        written
    }

    fn remove(&mut self) {
        file::remove_with_lock(&self.path);
        self.lock = None;
        self.is_saved = false;
    }
}
