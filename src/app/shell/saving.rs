//! Saving the project, and exporting from it.

use std::path::{Path, PathBuf};

use airsplit_formats as formats;
use airsplit_formats::Fingerprint;
use airsplit_report::RenderedFiles;

use super::App;
use crate::app::commands::command::Export;
use crate::app::dialogs::Prompt;
use crate::app::files::export::ExportRequest;
use crate::app::files::requests::{CloseReason, PathPurpose};
use crate::app::state::document::SavedFile;
use crate::app::state::task::ModalTask;

impl App {
    /// Saves to the document's own file. The user is asked if there is none, or if something in it would be lost.
    pub(super) fn save_document(&mut self, then_close: Option<CloseReason>) {
        let Some(file) = self.session.document().file() else {
            self.ask_for_path(PathPurpose::Save(then_close));
            return;
        };

        let path = file.path.clone();
        match file.overwrite_warning() {
            Some(warning) => self.ask(Prompt::Overwrite { at_stake: warning, path, then: then_close }),
            None => self.save_to(path, then_close),
        }
    }

    /// The document is closed only if it has been saved.
    pub(super) fn save_to(&mut self, path: PathBuf, then_close: Option<CloseReason>) {
        let written = formats::write_atomically(&path, |out| formats::project::write(self.session.project(), out));
        if let Err(error) = written {
            self.show_error("Not saved. Your work is still open, and any old file is as it was", error);
            return;
        }

        self.preferences.add_recent_file(&path);
        self.session.inform(format!("Saved {}.", path.display()));
        self.session.mark_saved(SavedFile { fingerprint: Fingerprint::of(&path), path, surplus: Vec::new() });
        if let Some(reason) = then_close {
            self.close_document(reason);
        }
    }

    pub(super) fn start_export(&mut self, export: Export, path: PathBuf) {
        // A report can take long to make, so a path that cannot be written is refused first.
        if let Err(error) = formats::check_writable(&path) {
            self.show_error("Not exported", error);
            return;
        }

        let request = ExportRequest::new(export, path, &self.session, &self.preferences);
        self.start_task(ModalTask::export(&self.context, request));
    }

    pub(super) fn write_export(&mut self, path: &Path, rendered: RenderedFiles) {
        if let Err(error) = rendered.write() {
            self.show_error("Not exported", error);
            return;
        }

        let remark = rendered.remark.unwrap_or_default();
        if rendered.files.len() > 1 {
            self.session.inform(format!("Exported. {remark}"));
        } else {
            self.session.inform(format!("Exported {}. {remark}", path.display()));
        }
    }
}
