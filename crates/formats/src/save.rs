//! Saves a document as a project or as a schedule.
//!
//! A schedule is read back before it is saved, and is refused unless it gives the same project.

use std::path::Path;

use airsplit_model::network::Project;

use crate::csv::CsvDialect;
use crate::error::shortened;
use crate::schedule::{OldSchedule, ScheduleStyle, ScheduleWriter, as_scheduled};
use crate::{DocumentFormat, FileCause, FileError, MayLack, ReadOptions, disk, open, project, schedule};

/// How the schedule that is saved over was read, and what of its style is to stay.
#[derive(Clone)]
pub struct OriginalSchedule {
    pub options: ReadOptions,
    pub keeps_units: bool,
    pub keeps_delimiter: bool,
}

/// Why a schedule does not read back as the project that it was written from.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ScheduleMismatch {
    /// The first message of the reader.
    #[error("{0}")]
    Unreadable(String),
    #[error("section \"{}\" would change", shortened(.0))]
    Section(String),
    #[error("its joints, its rooms or its settings would change")]
    Elsewhere,
}

/// Writes a project, or a schedule if the path's extension asks for one. Returns a sentence on what a schedule leaves
/// out.
pub fn save_over(
    project: &Project,
    path: &Path,
    dialect: CsvDialect,
    original: Option<&OriginalSchedule>,
) -> Result<Option<String>, FileError> {
    if DocumentFormat::of(path) != Some(DocumentFormat::Schedule) {
        disk::write_atomically(path, |out| project::write(project, out))?;
        return Ok(None);
    }
    let bytes = schedule_bytes(project, path, dialect, original)?;
    disk::write_atomically(path, |out| out.write_all(&bytes))?;
    Ok(schedule::omissions(project))
}

/// The content of a schedule that is to be saved at `path`. With an `original`, the file that is there now is amended
/// if that can be done, and otherwise lends its style.
pub fn schedule_bytes(
    project: &Project,
    path: &Path,
    dialect: CsvDialect,
    original: Option<&OriginalSchedule>,
) -> Result<Vec<u8>, FileError> {
    let scheduled = as_scheduled(project);
    let mut style = ScheduleStyle::new(dialect.for_file(path));

    if let Some(original) = original
        && let Ok(old_bytes) = disk::read_bytes(path)
        && let Some(mut old) = OldSchedule::read(old_bytes, &original.options)
    {
        if original.keeps_units
            && original.keeps_delimiter
            && let Some(bytes) = old.amended(&scheduled)
            && check_by_reading(&bytes, &scheduled).is_ok()
        {
            return Ok(bytes);
        }
        if !original.keeps_units {
            old.style.take_units_from(&style);
        }
        if !original.keeps_delimiter {
            old.style.take_delimiter_from(&style);
        }
        style = old.style;
    }

    let writer = ScheduleWriter::new(scheduled);
    let bytes = style.write(&writer);
    match check_by_reading(&bytes, &writer.project) {
        Ok(()) => Ok(bytes),
        Err(mismatch) => Err(FileError::from(FileCause::NotSaved(mismatch)).in_file(path)),
    }
}

/// Checks that `bytes` read as `expected`, which is a result of [`as_scheduled`], without any answer from the user.
fn check_by_reading(bytes: &[u8], expected: &Project) -> Result<(), ScheduleMismatch> {
    let options = ReadOptions { lacking: MayLack { flows: true, sizes: true }, ..ReadOptions::default() };
    let found = match open::read(bytes.to_vec(), Some(DocumentFormat::Schedule), &options) {
        Ok(opened) => as_scheduled(&opened.project),
        Err(error) => {
            return Err(ScheduleMismatch::Unreadable(error.messages().into_iter().next().unwrap_or_default()));
        }
    };
    // As text, a number has only the digits that files keep.
    if found == *expected || project::to_text(&found) == project::to_text(expected) {
        return Ok(());
    }

    for ((_, expected), (_, found)) in expected.systems().zip(found.systems()) {
        for (expected_id, found_id) in expected.network.ids().zip(found.network.ids()) {
            if expected.network.duct(expected_id) != found.network.duct(found_id) {
                return Err(ScheduleMismatch::Section(expected.network[expected_id].name.clone()));
            }
        }
    }
    Err(ScheduleMismatch::Elsewhere)
}
