//! Asks for a path: through the system's file dialog, or typed where there is none.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use eframe::egui::{Context, Key, TextEdit, Ui};

use super::reply::{Outcome, Reply, buttons};
use crate::app::files::filing::Purpose;
use crate::app::state::document::Document;
use crate::app::state::job::Job;
use crate::app::widgets::form::primary;

/// rfd answers "no file" both to Cancel and where its dialog fails. Nobody cancels this fast, nor without the window
/// having lost the keyboard to the dialog.
const NO_DIALOG_WITHIN: Duration = Duration::from_millis(600);

pub enum Picker {
    /// With what every dialog starts from.
    System(rfd::AsyncFileDialog),
    Typed,
}

impl Picker {
    /// On Windows a dialog with no owner can fall behind the window that waits for it.
    pub fn of(creation: &eframe::CreationContext<'_>) -> Self {
        let blank = rfd::AsyncFileDialog::new();
        Self::System(if cfg!(windows) { blank.set_parent(creation) } else { blank })
    }

    fn dialog(&self) -> Option<rfd::AsyncFileDialog> {
        if let Self::System(blank) = self { Some(blank.clone()) } else { None }
    }
}

/// Linux's dialogs match the case too. Windows takes the first for a name that has none.
fn filter_endings(purpose: &Purpose) -> Vec<String> {
    purpose.extensions().iter().flat_map(|ending| [(*ending).to_owned(), ending.to_uppercase()]).collect()
}

pub struct Picking {
    pub purpose: Purpose,
    /// The system's dialog, while it is open. It answers with how long it took.
    system: Option<Job<(Option<PathBuf>, Duration)>>,
    /// Whether the window has lost the keyboard since it asked, as it does to a dialog.
    has_lost_focus: bool,
    /// The system's dialog gave no file, and seems not to have opened.
    has_failed: bool,
    typed: String,
    /// A file that the user has been told would be replaced.
    replacing: Option<PathBuf>,
}

fn completed(path: PathBuf, purpose: &Purpose) -> PathBuf {
    let extensions = purpose.extensions();
    let has_one = path.extension().is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)));
    if has_one || purpose.reads() { path } else { path.with_added_extension(extensions[0]) }
}

fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches('"');
    text.strip_prefix("~/")
        .and_then(|rest| Some(std::env::home_dir()?.join(rest)))
        .unwrap_or_else(|| PathBuf::from(text))
}

impl Picking {
    /// It starts in the document's folder, or else in that of the newest of the `recent` files.
    pub fn start(
        context: &Context,
        picker: &Picker,
        purpose: Purpose,
        document: &Document,
        recent: &[PathBuf],
    ) -> Self {
        let known = document.path().or(recent.first().map(PathBuf::as_path));
        let folder = known
            .and_then(Path::parent)
            .filter(|folder| folder.is_dir())
            .map_or_else(|| std::env::current_dir().unwrap_or_default(), Path::to_owned);
        let stem = Path::new(document.name()).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let is_open = purpose.reads();
        let name = if is_open {
            String::new()
        } else {
            format!("{stem}{}.{}", purpose.name_suffix(), purpose.extensions()[0])
        };
        let system = picker.dialog().map(|blank| {
            let filter = purpose.extensions().join(", ");
            let dialog =
                blank.set_title(purpose.verb()).set_directory(&folder).add_filter(filter, &filter_endings(&purpose));
            // macOS wants the dialog made on this thread; waiting for it elsewhere keeps the window alive.
            let answer: std::pin::Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> =
                if is_open { Box::pin(dialog.pick_file()) } else { Box::pin(dialog.set_file_name(&name).save_file()) };
            let start = Instant::now();
            Job::start(context, move |_| {
                (pollster::block_on(answer).map(|file| file.path().to_owned()), start.elapsed())
            })
        });
        Self {
            purpose,
            system,
            has_lost_focus: false,
            has_failed: false,
            typed: folder.join(name).display().to_string(),
            replacing: None,
        }
    }

    /// Only its user can close the system's dialog, and a choice made there must not go unheard.
    pub fn is_waiting(&self) -> bool {
        self.system.is_some()
    }

    pub fn show(&mut self, ui: &mut Ui, picker: &mut Picker) -> Outcome {
        self.has_lost_focus |= !ui.input(|input| input.focused);
        let chosen = match self.system.as_ref().map(|job| job.finish_within(Duration::ZERO)) {
            None => return self.show_typed(ui),
            Some(None) => {
                ui.label("Choose a file in the system's dialog.");
                self.system.take_if(|_| ui.button("Type a path instead").clicked());
                return Outcome::Stay;
            }
            Some(Some(Ok((None, waited)))) if waited > NO_DIALOG_WITHIN && self.has_lost_focus => {
                let done = if self.purpose.reads() { "opened" } else { "written" };
                return Outcome::Answered(Reply::Inform(format!("No file was chosen, so nothing was {done}.")));
            }
            Some(Some(answer)) => {
                let (path, waited) = answer.unwrap_or_default();
                // After a long wait it may still have been a dialog, so the next time tries again.
                if path.is_none() && waited <= NO_DIALOG_WITHIN {
                    *picker = Picker::Typed;
                }
                path
            }
        };
        self.system = None;
        ui.ctx().request_repaint();
        let Some(chosen) = chosen else {
            log::warn!("the system's file dialog gave no file");
            self.has_failed = true;
            return Outcome::Stay;
        };
        // The system's dialog has asked about replacing the name as it was given, but not with its ending added.
        self.replacing = Some(chosen.clone());
        self.typed = completed(chosen.clone(), &self.purpose).display().to_string();
        self.offer_path(chosen)
    }

    fn offer_path(&mut self, path: PathBuf) -> Outcome {
        let path = completed(path, &self.purpose);
        if !self.purpose.reads() && path.exists() && self.replacing.as_ref() != Some(&path) {
            self.replacing = Some(path);
            return Outcome::Stay;
        }
        Outcome::Answered(Reply::UsePath(self.purpose.clone(), path))
    }

    fn show_typed(&mut self, ui: &mut Ui) -> Outcome {
        if self.has_failed {
            ui.colored_label(
                ui.visuals().warn_fg_color,
                "The system's file dialog gave no file. Type the path instead.",
            );
        }
        let label = ui.label("Path of the file");
        let field = ui.add(TextEdit::singleline(&mut self.typed).desired_width(f32::INFINITY)).labelled_by(label.id);
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        self.replacing.take_if(|_| field.changed());
        if self.replacing.is_some() {
            ui.colored_label(ui.visuals().warn_fg_color, "That file exists already.");
        }
        let verb = if self.replacing.is_some() {
            "Replace it".to_owned()
        } else {
            format!("{} the file", self.purpose.verb())
        };
        buttons(ui, |ui| match ui.add(primary(&verb)).clicked() || entered {
            true if !self.typed.trim().is_empty() => self.offer_path(typed_path(&self.typed)),
            _ => Outcome::Stay,
        })
    }
}
