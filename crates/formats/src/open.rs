//! Opens a document: finds out what kind of file it is, and hands it to the reader of that kind.

use std::path::Path;

use airsplit_model::note::Note;
use airsplit_model::progress::Progress;

use crate::grid::{Grid, TableSearch};
use crate::text::{DecodedText, FileContents, TextError, normalised};
use crate::{
    DocumentFormat, FileCause, FileError, OpenedDocument, ReadOptions, TableKind, disk, ifc, project, schedule,
};

/// Opens a project, a schedule or a building model.
pub fn open(path: &Path, options: &ReadOptions) -> Result<OpenedDocument, FileError> {
    open_with_progress(path, options, &Progress::default())
}

/// The same, for a caller that shows the progress and may cancel. Only a building model takes long enough for that.
pub fn open_with_progress(
    path: &Path,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<OpenedDocument, FileError> {
    let opened = disk::read_bytes(path).and_then(|bytes| {
        if ifc::EXTENSIONS.contains(&disk::extension(path).as_str()) || ifc::is_model(&bytes) {
            ifc::read(bytes, options, progress)
        } else {
            read(bytes, DocumentFormat::of(path), options)
        }
    });
    opened.map_err(|error| error.in_file(path))
}

/// Reads a schedule, or ducts that were copied from a drawing.
pub fn read_pasted(pasted: &str, options: &ReadOptions) -> Result<OpenedDocument, FileError> {
    read_text(&normalised(pasted), None, options)
}

/// Reads a project or a schedule. With no `format`, the content decides.
pub(crate) fn read(
    bytes: Vec<u8>,
    format: Option<DocumentFormat>,
    options: &ReadOptions,
) -> Result<OpenedDocument, FileError> {
    match FileContents::of(bytes, options.encoding)? {
        FileContents::Workbook(bytes) => {
            let search = TableSearch {
                kind: TableKind::Schedule,
                options,
                score: &|grid| schedule::score(grid, options),
                extent: &|grid| schedule::extent(grid, options),
            };
            schedule::read(&search.in_workbook(&bytes)?, options)
        }
        FileContents::Text(DecodedText { text, guessed }) => {
            let mut opened = read_text(&text, format, options)?;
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

fn read_text(text: &str, format: Option<DocumentFormat>, options: &ReadOptions) -> Result<OpenedDocument, FileError> {
    if text.trim().is_empty() {
        return Err(FileCause::Text(TextError::Empty).into());
    }
    let is_project = match format {
        Some(format) => format == DocumentFormat::Project,
        None => looks_like_project(text),
    };
    if is_project {
        return project::read(text, options.direction);
    }
    schedule::read(&Grid::from_text(text, &|grid| schedule::score(grid, options))?, options)
}

/// A project starts with a bracket, after any comments.
fn looks_like_project(text: &str) -> bool {
    let first_line = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with("//"));
    first_line.is_some_and(|line| line.starts_with('('))
}
