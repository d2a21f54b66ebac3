//! [`App`] owns the session and every panel, and is the only part of the window that knows them all.
//!
//! Its methods are spread over these files:
//!
//! - `frame` runs one frame, and lays out the panels.
//! - `input` reads the shortcuts, the clipboard, dropped files and the request to close the window.
//! - `dispatch` says what each command, each action of a panel and each reply of a dialog does.
//! - `tasks` starts the work that the user waits for, and takes its result.
//! - `opening`, `saving` and `importing` deal with files.
//! - `ducts`, `plans`, `rooms`, `controls`, `equipment` and `cases` carry out the commands that edit the project.

mod cases;
mod controls;
mod dispatch;
mod ducts;
mod equipment;
mod frame;
mod importing;
mod input;
mod opening;
mod plans;
mod rooms;
mod saving;
mod tasks;

use std::error::Error;
use std::path::PathBuf;

use airsplit_formats::examples::Example;
use eframe::egui::Context;

use crate::app::canvas::Canvas;
use crate::app::commands::command::Command;
use crate::app::dialogs::{CalculatorsWindow, CatalogueWindow, Dialog, FileDialog, FilePicker, Prompt};
use crate::app::edits::clipboard::Clipboard;
use crate::app::files::preferences::Preferences;
use crate::app::files::recovery::Recovery;
use crate::app::files::requests::{CloseReason, PathPurpose, ReadSource};
use crate::app::inspector::Inspector;
use crate::app::ladder::Ladder;
use crate::app::results::ResultsPanel;
use crate::app::state::document::Document;
use crate::app::state::session::Session;
use crate::app::state::task::ModalTask;
use crate::app::widgets::theme;

pub struct StartupOptions {
    /// The file to open.
    pub file: Option<PathBuf>,
    /// Where unsaved work is kept. None turns autosave off.
    pub recovery_folder: Option<PathBuf>,
    pub picker: FilePicker,
}

/// The fields that are `pub(super)` are read by the tests and the benchmark.
pub struct App {
    pub(super) context: Context,
    pub(super) session: Session,
    pub(super) preferences: Preferences,

    pub(super) canvas: Canvas,
    pub(super) ladder: Ladder,
    inspector: Inspector,
    results: ResultsPanel,
    calculators: CalculatorsWindow,
    catalogue: CatalogueWindow,

    pub(super) dialog: Option<Dialog>,
    pub(super) task: Option<ModalTask>,
    /// The commands that have been called in this frame. They run at its end, so that Save sees the text that a field
    /// in a later panel commits.
    pending_commands: Vec<Command>,

    recovery: Recovery,
    picker: FilePicker,
    clipboard: Clipboard,
    /// The title that the native window was last given.
    pub(super) title: String,
    /// The user has asked to quit, and any unsaved work has been dealt with.
    pub(super) may_close: bool,
}

impl App {
    pub fn new(context: &Context, storage: Option<&dyn eframe::Storage>, options: StartupOptions) -> Self {
        theme::install(context);
        let preferences: Preferences =
            storage.and_then(|storage| eframe::get_value(storage, eframe::APP_KEY)).unwrap_or_default();

        let mut app = Self {
            context: context.clone(),
            session: Session::new(Document::example(Example::FiveBranches), preferences.units),
            preferences,
            canvas: Canvas::default(),
            ladder: Ladder::default(),
            inspector: Inspector::default(),
            results: ResultsPanel::default(),
            calculators: CalculatorsWindow::default(),
            catalogue: CatalogueWindow::default(),
            dialog: None,
            task: None,
            pending_commands: Vec::new(),
            recovery: Recovery::start(options.recovery_folder),
            picker: options.picker,
            clipboard: Clipboard::default(),
            title: String::new(),
            may_close: false,
        };
        if let Some(path) = options.file {
            app.ask_to_close_document(CloseReason::Read(ReadSource::File(path)));
        }
        app
    }

    /// Whether a dialog or a task stands in front of the panels.
    fn is_busy(&self) -> bool {
        self.dialog.is_some() || self.task.is_some()
    }

    fn ask(&mut self, question: Prompt) {
        self.dialog = Some(Dialog::Question(question));
    }

    /// The answer comes back to [`Self::handle_chosen_path`].
    fn ask_for_path(&mut self, purpose: PathPurpose) {
        let document = self.session.document();
        let picking = FileDialog::start(&self.context, &self.picker, purpose, document, &self.preferences.recent);
        self.dialog = Some(Dialog::PickFile(picking));
    }

    fn show_error(&mut self, title: &'static str, error: impl Error) {
        log::error!("{title}: {error}");
        self.ask(Prompt::Failed(title, error.to_string()));
    }
}
