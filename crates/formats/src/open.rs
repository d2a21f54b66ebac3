//! Opens by the kind of file.

use std::path::Path;

use airsplit_model::note::Note;
use airsplit_model::progress::Progress;

use super::grid::{Grid, Sought};
use super::opened::{Format, Opened, ReadOptions};
use super::text::FileContents;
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
    match FileContents::of(bytes, options.encoding)? {
        FileContents::Workbook(bytes) => {
            let (merit, extent) =
                (|grid: &Grid| schedule::merit(grid, options), |grid: &Grid| schedule::extent(grid, options));
            let grid =
                Sought { kind: TableKind::Schedule, options, merit: &merit, extent: &extent }.in_workbook(&bytes)?;
            drop(bytes);
            schedule::read(grid, options)
        }
        FileContents::Text(text::DecodedText { text, guessed }) => {
            let mut opened = read_text(text, format, options)?;
            if let Some(encoding) = guessed {
                opened.notes.push(Note::remark(format!(
                    "The file is not UTF-8, so it was read as {}. If names look wrong, save it as UTF-8 or name its \
                     encoding.",
                    encoding.name()
                )));
            }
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
    read_text(text::normalised(pasted), None, options)
}
