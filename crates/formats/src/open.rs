//! Opens by the kind of file.

use std::path::Path;

use airsplit_model::note::Note;
use airsplit_model::progress::Progress;

use super::grid::{Grid, Sought};
use super::opened::{Format, Opened, ReadOptions};
use super::text::Contents;
use super::{FileError, TableKind, disk, ifc, project, schedule, text};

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
    let grid = Grid::from_text(&text, &|grid| schedule::merit(grid, options))?;
    drop(text);
    schedule::read(grid, options)
}

pub(super) fn read(bytes: Vec<u8>, format: Option<Format>, options: &ReadOptions) -> Result<Opened, FileError> {
    match Contents::of(bytes, options.encoding)? {
        Contents::Workbook(bytes) => {
            let (merit, extent) =
                (|grid: &Grid| schedule::merit(grid, options), |grid: &Grid| schedule::extent(grid, options));
            let grid =
                Sought { kind: TableKind::Schedule, options, merit: &merit, extent: &extent }.in_workbook(&bytes)?;
            drop(bytes);
            schedule::read(grid, options)
        }
        Contents::Text(text, guess) => {
            let mut opened = read_text(text, format, options)?;
            opened.notes.extend(guess.map(Note::remark));
            Ok(opened)
        }
    }
}

pub fn open_watched(path: &Path, options: &ReadOptions, progress: &Progress) -> Result<Opened, FileError> {
    let by_kind = |bytes: Vec<u8>| {
        if ifc::EXTENSIONS.contains(&disk::extension(path).as_str()) || ifc::is_model(&bytes) {
            ifc::read(bytes, options, progress)
        } else {
            read(bytes, Format::of(path), options)
        }
    };
    disk::read_bytes(path).and_then(by_kind).map_err(|error| error.in_file(path))
}

pub fn open(path: &Path, options: &ReadOptions) -> Result<Opened, FileError> {
    open_watched(path, options, &Progress::default())
}

/// A schedule, or ducts copied from a drawing.
pub fn read_pasted(pasted: &str, options: &ReadOptions) -> Result<Opened, FileError> {
    read_text(text::normalised(pasted.to_owned()), None, options)
}
