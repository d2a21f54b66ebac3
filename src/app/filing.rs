//! Opening, saving and exporting, and never dropping unsaved work unasked.

use std::path::{Path, PathBuf};

use eframe::egui::ViewportCommand;

use super::App;
use super::command::Export;
use super::dialogs::{Dialog, Import};
use super::document::{Document, SavedFile};
use super::job::Then;
use super::recovery::Orphan;
use crate::files::csv::{self, Dialect};
use crate::files::examples::Example;
use crate::files::fan::{self, FanFile};
use crate::files::table::Table;
use crate::files::{self, FileError, Fingerprint, Format, Opened, ReadOptions, schedule, tables};
use crate::network::{Network, Project, Source};
use crate::physics::fan::Fan;
use crate::study::compare::Comparison;

use crate::study::sheet::Sheet;
use crate::study::{self, Failure, Progress};

#[derive(Clone)]
pub enum Origin {
    File(PathBuf),
    Pasted(String),
}

/// Something that replaces the open document.
#[derive(Clone)]
pub enum Leaving {
    New,
    Generated(Box<Project>),
    Example(Example),
    Open,
    OpenPath(PathBuf),
    Import(Origin, ReadOptions),
    Quit,
}

/// What a path is being asked for.
#[derive(Clone)]
pub enum Purpose {
    Open,
    OpenFan,
    /// With what to do once it is saved.
    Save(Option<Leaving>),
    Export(Export),
}

impl Purpose {
    /// The first is added to a name that has none of them.
    pub fn extensions(&self) -> Vec<&'static str> {
        match self {
            Self::Open => vec!["ron", "csv", "tsv", "xlsx", "txt"],
            Self::OpenFan => vec!["csv", "tsv", "xlsx", "txt"],
            Self::Save(_) => vec!["ron"],
            Self::Export(Export::Report(kind)) => vec![kind.extension()],
            Self::Export(_) => vec!["csv", "tsv"],
        }
    }

    pub fn reads(&self) -> bool {
        matches!(self, Self::Open | Self::OpenFan)
    }

    pub fn verb(&self) -> &'static str {
        match self {
            Self::Open | Self::OpenFan => "Open",
            Self::Save(_) => "Save",
            Self::Export(_) => "Export",
        }
    }

    /// What a suggested name ends with, so that an export does not land on the schedule that it came from.
    pub fn name_suffix(&self) -> &'static str {
        match self {
            Self::Open | Self::OpenFan | Self::Save(_) => "",
            Self::Export(Export::Results) => "-results",
            Self::Export(Export::Comparison) => "-comparison",
            Self::Export(Export::Sheet) => "-settings",
            Self::Export(Export::Schedule) => "-schedule",
            Self::Export(Export::Report(_)) => "-report",
        }
    }
}

/// The file's bytes, and a remark about what they could not hold.
fn render(
    export: Export,
    project: &Project,
    path: &Path,
    dialect: Dialect,
    progress: &Progress,
) -> Result<(Vec<u8>, Option<String>), FileError> {
    let failed = |failure: Failure| -> FileError { FileError::new(failure.message(project, dialect.units)) };
    let as_csv = |table: &Table<'_>| -> Result<Vec<u8>, FileError> {
        let mut bytes: Vec<u8> = Vec::new();
        csv::write_as_file(table, path, dialect, &mut bytes).map_err(|error| FileError::new(error.to_string()))?;
        Ok(bytes)
    };
    let bytes: Vec<u8> = match export {
        Export::Results => as_csv(&tables::sections(project, &study::solve(project).map_err(failed)?))?,
        Export::Comparison => as_csv(&tables::whole_comparison(&Comparison::of(project, progress).map_err(failed)?))?,
        Export::Sheet => {
            as_csv(&tables::settings(project, &Sheet::of(project).map_err(failed)?).with_blank(tables::MEASURED))?
        }
        Export::Schedule => return Ok((as_csv(&schedule::table(project))?, schedule::omissions(project))),
        Export::Report(kind) => {
            return kind.render(project, &study::solve(project).map_err(failed)?, dialect.units, path, progress);
        }
    };
    Ok((bytes, None))
}

impl App {
    pub(super) fn leave(&mut self, leaving: Leaving) {
        self.task = None;
        match self.session.document().is_unsaved() {
            true => self.dialog = Some(Dialog::Unsaved(leaving)),
            false => self.leave_now(leaving),
        }
    }

    pub(super) fn leave_now(&mut self, leaving: Leaving) {
        match leaving {
            Leaving::New => self.show_document(Document::new(Project::new(Network::default()), "untitled")),
            Leaving::Generated(project) => self.show_document(Document::new(*project, "untitled").never_saved()),
            Leaving::Example(example) => self.show_document(Document::example(example)),
            Leaving::Open => self.pick(Purpose::Open),
            Leaving::OpenPath(path) => self.import(Origin::File(path), ReadOptions::default(), None),
            Leaving::Import(origin, options) => self.import(origin, options, None),
            Leaving::Quit => {
                self.may_close = true;
                self.recovery.close();
                self.context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    pub(super) fn show_document(&mut self, document: Document) {
        self.canvas.let_go(&mut self.session);
        self.session.open(document);
        self.canvas.fit();
    }

    /// `asked` lists the headers that the user has already been asked about.
    pub(super) fn import(&mut self, origin: Origin, options: ReadOptions, asked: Option<Vec<String>>) {
        self.start_task("Reading", move |_| -> Then {
            // Taken first, so that a change during the reading is asked about and not missed.
            let fingerprint = if let Origin::File(path) = &origin { Fingerprint::of(path) } else { None };
            let outcome: Result<Opened, FileError> = match &origin {
                Origin::File(path) => files::open(path, &options),
                Origin::Pasted(text) => files::read_pasted(text, &options),
            };
            Box::new(move |app| match outcome {
                Ok(opened) if opened.unknown_columns.is_empty() && asked.is_none() => {
                    app.adopt(opened, &origin, fingerprint)
                }
                outcome => app.dialog = Some(Dialog::Import(Box::new(Import::new(origin, options, asked, outcome)))),
            })
        });
    }

    pub(super) fn adopt(&mut self, opened: Opened, origin: &Origin, fingerprint: Option<Fingerprint>) {
        let document: Document = match origin {
            Origin::Pasted(_) => Document::new(opened.project, "pasted").never_saved(),
            Origin::File(path) => {
                self.preferences.remember(path);
                let mut document: Document =
                    Document::new(opened.project, &path.file_name().unwrap_or_default().to_string_lossy());
                if opened.format == Format::Project {
                    document.mark_saved(SavedFile { path: path.clone(), fingerprint, surplus: opened.surplus });
                }
                document
            }
        };
        self.show_document(document);
        self.session.report(opened.notes);
    }

    pub(super) fn recover(&mut self, orphan: Orphan) {
        match files::open(&orphan.path, &ReadOptions::default()) {
            Ok(opened) => {
                self.show_document(Document::new(opened.project, &orphan.name).never_saved());
                self.recovery.adopt(orphan, &self.session);
            }
            Err(error) => self.dialog = Some(Dialog::Failed("The work could not be recovered", error)),
        }
    }

    pub(super) fn save(&mut self, then: Option<Leaving>) {
        let Some(file) = self.session.document().file() else { return self.pick(Purpose::Save(then)) };
        match (file.at_stake(), file.path.clone()) {
            (Some(at_stake), path) => self.dialog = Some(Dialog::Overwrite { at_stake, path, then }),
            (None, path) => self.save_to(path, then),
        }
    }

    fn save_to(&mut self, path: PathBuf, then: Option<Leaving>) {
        match files::write_atomically(&path, |out| files::project::write(self.session.project(), out)) {
            Ok(()) => {
                self.preferences.remember(&path);
                self.session.inform(format!("Saved {}.", path.display()));
                self.session.mark_saved(SavedFile { fingerprint: Fingerprint::of(&path), path, surplus: Vec::new() });
                then.into_iter().for_each(|leaving| self.leave_now(leaving));
            }
            Err(error) => {
                self.dialog =
                    Some(Dialog::Failed("Not saved. Your work is still open, and any old file is as it was", error))
            }
        }
    }

    /// The other thread only makes the bytes. They are written here, so that a cancelled export touches no file.
    fn export(&mut self, export: Export, path: PathBuf) {
        let project: Project = self.session.project().clone();
        let dialect: Dialect = Dialect { units: self.session.units, delimiter: self.preferences.delimiter };
        self.start_task("Exporting", move |progress| -> Then {
            let rendered = render(export, &project, &path, dialect, progress);
            Box::new(move |app| {
                match rendered.and_then(|(bytes, remark)| {
                    files::write_atomically(&path, |out| out.write_all(&bytes)).map(|()| remark)
                }) {
                    Ok(remark) => {
                        app.session.inform(format!("Exported {}. {}", path.display(), remark.unwrap_or_default()))
                    }
                    Err(error) => app.dialog = Some(Dialog::Failed("Not exported", error)),
                }
            })
        });
    }

    fn open_fan(&mut self, path: PathBuf) {
        self.start_task("Reading", move |_| -> Then {
            match fan::open(&path, &ReadOptions::default()) {
                Ok(FanFile { curve, notes }) => Box::new(move |app| {
                    app.session.edit(|project| project.source = Source::Fan(Fan::new(curve)));
                    app.session.report(notes);
                }),
                Err(error) => Box::new(move |app| app.dialog = Some(Dialog::Failed("The fan was not changed", error))),
            }
        });
    }

    pub(super) fn use_path(&mut self, purpose: Purpose, path: PathBuf) {
        match purpose {
            Purpose::Open => self.leave_now(Leaving::OpenPath(path)),
            Purpose::OpenFan => self.open_fan(path),
            Purpose::Save(then) => self.save_to(path, then),
            Purpose::Export(export) => self.export(export, path),
        }
    }
}
