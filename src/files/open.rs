//! Opens and saves by the kind of file.

use std::path::Path;

use encoding_rs::Encoding;

use super::csv::Dialect;
use super::grid::Grid;
use super::text::{self, Contents};
use super::{FileError, disk, project, schedule};
use crate::network::{Project, RunChoices};
use crate::physics::tee::Direction;
use crate::study::notes::{Note, name_list};
use crate::units::DecimalMark;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Project,
    Schedule,
}

/// What a user can say where a schedule leaves doubt.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub decimal_mark: Option<DecimalMark>,
    pub encoding: Option<&'static Encoding>,
    /// A header in the file, and the column name to read it as, or [`schedule::IGNORE`].
    pub renames: Vec<(String, String)>,
    /// In place of the project's own, or of a schedule's default of supply.
    pub direction: Option<Direction>,
}

#[derive(Clone, Debug)]
pub struct Opened {
    /// Valid.
    pub project: Project,
    pub format: Format,
    /// Whatever was assumed or left out.
    pub notes: Vec<Note>,
    pub unknown_columns: Vec<String>,
    /// What the file holds and the project does not, so that saving over it would drop it.
    pub surplus: Vec<String>,
}

/// Says what was decided where the file left the run open.
pub(super) fn run_notes(project: &Project, choices: &RunChoices) -> Vec<Note> {
    let findings = [
        (&choices.largest, "Where no leg was given, the largest duct was taken as the run"),
        (
            &choices.tied,
            "Where no leg was given and the largest ducts tie, none is the run. All are branches at the end of",
        ),
    ];
    let found = findings.into_iter().filter(|(ids, _)| !ids.is_empty());
    found.map(|(ids, text)| Note::remark(format!("{text}: {}.", name_list(project, ids)))).collect()
}

impl Format {
    /// What a name's ending asks to be written.
    pub fn of(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "ron" => Some(Self::Project),
            "csv" | "tsv" => Some(Self::Schedule),
            _ => None,
        }
    }
}

pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn read_text(text: String, format: Option<Format>, options: &ReadOptions) -> Result<Opened, FileError> {
    if text.trim().is_empty() {
        return Err(FileError::new("the file is empty"));
    }
    let looks_like_project = || {
        text.lines()
            .map(str::trim)
            .find(|line| !line.is_empty() && !line.starts_with("//"))
            .is_some_and(|line| line.starts_with('('))
    };
    if format.map_or_else(looks_like_project, |format| format == Format::Project) {
        return project::read(&text, options.direction);
    }
    let grid: Grid = Grid::from_text(&text, &|grid| schedule::merit(grid, options))?;
    drop(text);
    schedule::read(grid, options)
}

pub(super) fn read(bytes: Vec<u8>, format: Option<Format>, options: &ReadOptions) -> Result<Opened, FileError> {
    match Contents::of(bytes, options.encoding)? {
        Contents::Workbook(bytes) => {
            let grid: Grid = Grid::from_workbook(&bytes, &|grid| schedule::merit(grid, options))?;
            drop(bytes);
            schedule::read(grid, options)
        }
        Contents::Text(text, guess) => {
            let mut opened: Opened = read_text(text, format, options)?;
            opened.notes.extend(guess.map(Note::remark));
            Ok(opened)
        }
    }
}

pub fn open(path: &Path, options: &ReadOptions) -> Result<Opened, FileError> {
    disk::read_bytes(path).and_then(|bytes| read(bytes, Format::of(path), options)).map_err(|error| error.in_file(path))
}

/// A schedule, or ducts copied from a drawing.
pub fn read_pasted(pasted: &str, options: &ReadOptions) -> Result<Opened, FileError> {
    read_text(text::normalised(pasted.to_owned()), None, options)
}

/// Writes a project, or a schedule if the name asks for one. Returns what a schedule could not hold.
pub fn save(project: &Project, path: &Path, dialect: Dialect) -> Result<Option<String>, FileError> {
    if Format::of(path) != Some(Format::Schedule) {
        return disk::write_atomically(path, |out| project::write(project, out)).map(|()| None);
    }
    super::csv::save(&schedule::table(project), path, dialect)?;
    Ok(schedule::omissions(project))
}
