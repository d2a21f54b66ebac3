//! Asks for a file: through the system's file dialog, or as a typed path where the system has no such dialog.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use eframe::egui::{Context, Key, TextEdit, Ui};
use rfd::{AsyncFileDialog, FileHandle};

use super::reply::{DialogOutcome, Reply, buttons_with_cancel, nothing_has_focus};
use crate::app::files::requests::PathPurpose;
use crate::app::state::document::Document;
use crate::app::state::job::BackgroundJob;
use crate::app::widgets::form::primary_button;

/// rfd answers "no file" both when the user cancels and when its dialog fails to open. The answer counts as Cancel
/// only if it took longer than this, and the window lost the keyboard meanwhile.
const QUICKEST_CANCEL: Duration = Duration::from_millis(600);

/// How this window asks for files.
pub enum FilePicker {
    /// It holds the settings that every file dialog starts from.
    System(AsyncFileDialog),
    Typed,
}

impl FilePicker {
    pub fn of(creation: &eframe::CreationContext<'_>) -> Self {
        // On Windows a dialog with no owner can fall behind the window that waits for it.
        let dialog = AsyncFileDialog::new();
        Self::System(if cfg!(windows) { dialog.set_parent(creation) } else { dialog })
    }
}

#[derive(Default)]
struct SystemDialogAnswer {
    path: Option<PathBuf>,
    waited: Duration,
}

pub struct FileDialog {
    pub purpose: PathPurpose,
    /// The system's dialog, while it is open.
    system_dialog: Option<BackgroundJob<SystemDialogAnswer>>,
    /// Whether the window has lost the keyboard since it asked, as it does when a dialog opens.
    has_lost_focus: bool,
    /// Whether the system's dialog gave no file, and seems not to have opened.
    has_system_dialog_failed: bool,
    typed_path: String,
    /// An existing file that the user has been warned about replacing.
    warned_of_replacing: Option<PathBuf>,
}

impl FileDialog {
    pub fn start(
        context: &Context,
        picker: &FilePicker,
        purpose: PathPurpose,
        document: &Document,
        recent: &[PathBuf],
    ) -> Self {
        let folder = starting_folder(document, recent);
        let name = suggested_name(document, &purpose);
        let system_dialog = match picker {
            FilePicker::System(dialog) => Some(open_system_dialog(context, dialog.clone(), &purpose, &folder, &name)),
            FilePicker::Typed => None,
        };

        Self {
            purpose,
            system_dialog,
            has_lost_focus: false,
            has_system_dialog_failed: false,
            typed_path: folder.join(name).display().to_string(),
            warned_of_replacing: None,
        }
    }

    pub fn waits_for_system_dialog(&self) -> bool {
        self.system_dialog.is_some()
    }

    pub fn show(&mut self, ui: &mut Ui, picker: &mut FilePicker) -> DialogOutcome {
        self.has_lost_focus |= !ui.input(|input| input.focused);
        let Some(job) = &self.system_dialog else { return self.show_typed_path(ui) };

        let Some(finished) = job.finish_within(Duration::ZERO) else {
            ui.label("Choose a file in the system's dialog.");
            if ui.button("Type a path instead").clicked() {
                self.system_dialog = None;
            }
            return DialogOutcome::Stay;
        };

        self.system_dialog = None;
        ui.ctx().request_repaint();
        // A thread that has failed counts as a dialog that never opened.
        let SystemDialogAnswer { path, waited } = finished.unwrap_or_default();
        match path {
            Some(path) => self.handle_chosen_file(path),
            None => self.handle_no_file(waited, picker),
        }
    }

    fn handle_chosen_file(&mut self, path: PathBuf) -> DialogOutcome {
        // The system's dialog has asked about replacing the name as it was given, but not with its extension added.
        self.warned_of_replacing = Some(path.clone());
        self.typed_path = with_extension(path.clone(), &self.purpose).display().to_string();
        self.use_path(path)
    }

    fn handle_no_file(&mut self, waited: Duration, picker: &mut FilePicker) -> DialogOutcome {
        if waited > QUICKEST_CANCEL && self.has_lost_focus {
            let done = if self.purpose.is_for_reading() { "opened" } else { "written" };
            return DialogOutcome::Reply(Reply::Inform(format!("No file was chosen, so nothing was {done}.")));
        }

        // After a long wait there may still have been a dialog, so the system's dialog is tried again next time.
        if waited <= QUICKEST_CANCEL {
            *picker = FilePicker::Typed;
        }
        log::warn!("the system's file dialog gave no file");
        self.has_system_dialog_failed = true;
        DialogOutcome::Stay
    }

    /// Replies with the path, unless the user must first be warned that a file would be replaced.
    fn use_path(&mut self, path: PathBuf) -> DialogOutcome {
        let path = with_extension(path, &self.purpose);
        if !self.purpose.is_for_reading() && path.exists() && self.warned_of_replacing.as_ref() != Some(&path) {
            self.warned_of_replacing = Some(path);
            return DialogOutcome::Stay;
        }
        DialogOutcome::Reply(Reply::UsePath(self.purpose.clone(), path))
    }

    fn show_typed_path(&mut self, ui: &mut Ui) -> DialogOutcome {
        let warning_colour = ui.visuals().warn_fg_color;
        if self.has_system_dialog_failed {
            ui.colored_label(warning_colour, "The system's file dialog gave no file. Type the path instead.");
        }

        let label = ui.label("Path of the file");
        let field =
            ui.add(TextEdit::singleline(&mut self.typed_path).desired_width(f32::INFINITY)).labelled_by(label.id);
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if nothing_has_focus(ui) {
            field.request_focus();
        }
        if field.changed() {
            self.warned_of_replacing = None;
        }

        let button_text = if self.warned_of_replacing.is_some() {
            ui.colored_label(warning_colour, "That file exists already.");
            "Replace it".to_owned()
        } else {
            format!("{} the file", self.purpose.verb())
        };
        buttons_with_cancel(ui, |ui| {
            let is_confirmed = ui.add(primary_button(&button_text)).clicked() || is_entered;
            if is_confirmed && !self.typed_path.trim().is_empty() {
                return self.use_path(read_typed_path(&self.typed_path));
            }
            DialogOutcome::Stay
        })
    }
}

/// The document's folder, or else the folder of the newest recent file, or else the working directory.
fn starting_folder(document: &Document, recent: &[PathBuf]) -> PathBuf {
    let known_file = document.path().or(recent.first().map(PathBuf::as_path));
    match known_file.and_then(Path::parent) {
        Some(folder) if folder.is_dir() => folder.to_owned(),
        _ => std::env::current_dir().unwrap_or_default(),
    }
}

/// A file to write is named after the document. A file to read gets no suggestion.
fn suggested_name(document: &Document, purpose: &PathPurpose) -> String {
    if purpose.is_for_reading() {
        return String::new();
    }
    let stem = Path::new(document.name()).file_stem().unwrap_or_default().to_string_lossy();
    format!("{stem}{}.{}", purpose.name_suffix(), purpose.extensions()[0])
}

fn open_system_dialog(
    context: &Context,
    dialog: AsyncFileDialog,
    purpose: &PathPurpose,
    folder: &Path,
    name: &str,
) -> BackgroundJob<SystemDialogAnswer> {
    // Linux's dialogs match the case of an extension too. Windows adds the first extension to a name that has none.
    let extensions: Vec<String> =
        purpose.extensions().iter().flat_map(|&extension| [extension.to_owned(), extension.to_uppercase()]).collect();
    let filter_name = purpose.extensions().join(", ");
    let dialog = dialog.set_title(purpose.verb()).set_directory(folder).add_filter(filter_name, &extensions);

    // macOS needs the dialog to be made on this thread. Another thread waits for it, so that the window stays alive.
    if purpose.is_for_reading() {
        wait_for_answer(context, dialog.pick_file())
    } else {
        wait_for_answer(context, dialog.set_file_name(name).save_file())
    }
}

fn wait_for_answer(
    context: &Context,
    answer: impl Future<Output = Option<FileHandle>> + Send + 'static,
) -> BackgroundJob<SystemDialogAnswer> {
    let start = Instant::now();
    BackgroundJob::start(context, move |_| {
        let path = pollster::block_on(answer).map(|file| file.path().to_owned());
        SystemDialogAnswer { path, waited: start.elapsed() }
    })
}

/// Gives a file to write its usual extension, unless it has one that suits the purpose.
fn with_extension(path: PathBuf, purpose: &PathPurpose) -> PathBuf {
    let suitable = purpose.extensions();
    let is_suitable = path.extension().is_some_and(|own| suitable.iter().any(|known| own.eq_ignore_ascii_case(known)));
    if is_suitable || purpose.is_for_reading() { path } else { path.with_added_extension(suitable[0]) }
}

/// A pasted path may come in quotes, and a typed path may start with `~/`.
fn read_typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches('"');
    if let Some(below_home) = text.strip_prefix("~/")
        && let Some(home) = std::env::home_dir()
    {
        return home.join(below_home);
    }
    PathBuf::from(text)
}
