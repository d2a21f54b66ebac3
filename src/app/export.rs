//! Turns the project into the bytes of an export.

use std::path::Path;

use super::command::Export;
use crate::files::csv::{self, Dialect};
use crate::files::table::Table;
use crate::files::{FileError, schedule, tables};
use crate::network::Project;
use crate::study::compare::Comparison;
use crate::study::sheet::Sheet;
use crate::study::{self, Failure, Progress};

/// The file's bytes, and a remark about what they could not hold.
pub type Rendered = (Vec<u8>, Option<String>);

pub fn render(
    export: Export,
    project: &Project,
    path: &Path,
    dialect: Dialect,
    progress: &Progress,
) -> Result<Rendered, FileError> {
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
