//! Saves by the kind of file. A schedule is read back first, and is refused unless it gives the same project.

use std::path::Path;

use airsplit_model::network::{Project, System};

use super::csv::Dialect;
use super::error::shortened;
use super::opened::{Format, Lacking, ReadOptions};
use super::schedule::{Form, OldSchedule, Writer, held};
use super::{FileError, disk, open, project, schedule};

/// How the schedule that is saved over was read, and what of it is to stay.
#[derive(Clone)]
pub struct Original {
    pub options: ReadOptions,
    pub keeps_units: bool,
    pub keeps_delimiter: bool,
}

/// The first section that two projects do not have alike.
fn first_difference<'a>(wanted: &'a Project, found: &Project) -> Option<&'a str> {
    for ((_, System { network, .. }), (_, other)) in wanted.systems().zip(found.systems()) {
        if let Some((id, _)) =
            network.ids().zip(other.network.ids()).find(|&(a, b)| network.duct(a) != other.network.duct(b))
        {
            return Some(&network[id].name);
        }
    }
    None
}

/// Why `bytes` do not read as `wanted`, which is [`held`], with no option given.
fn check(bytes: &[u8], wanted: &Project) -> Result<(), String> {
    let options = ReadOptions { lacking: Lacking { flows: true, sizes: true }, ..ReadOptions::default() };
    let found = match open::read(bytes.to_vec(), Some(Format::Schedule), &options) {
        Ok(opened) => held(&opened.project),
        Err(error) => return Err(error.messages().into_iter().next().unwrap_or_default()),
    };
    // As text, a number has only the digits that files keep.
    if found == *wanted || project::to_text(&found) == project::to_text(wanted) {
        return Ok(());
    }
    Err(match first_difference(wanted, &found) {
        Some(name) => format!("section \"{}\" would change", shortened(name)),
        None => "its joints, its rooms or its settings would change".to_owned(),
    })
}

/// The text of a schedule that is to be saved at `path`.
pub fn schedule_bytes(
    project: &Project,
    path: &Path,
    dialect: Dialect,
    original: Option<&Original>,
) -> Result<Vec<u8>, FileError> {
    let (wanted, mut form) = (held(project), Form::new(dialect.for_file(path)));
    if let Some(Original { options, keeps_units, keeps_delimiter }) = original
        && let Some(old) = disk::read_bytes(path).ok().and_then(|bytes| OldSchedule::read(bytes, options))
    {
        if *keeps_units
            && *keeps_delimiter
            && let Some(bytes) = old.amended(&wanted)
            && check(&bytes, &wanted).is_ok()
        {
            return Ok(bytes);
        }
        form = old.form(form, *keeps_units, *keeps_delimiter);
    }
    let writer = Writer::new(wanted);
    let bytes = form.write(&writer);
    match check(&bytes, &writer.project) {
        Ok(()) => Ok(bytes),
        Err(cause) => {
            let problem =
                format!("a schedule cannot hold this project, so it was not saved ({cause}); save it as .ron");
            Err(FileError::new(problem).in_file(path))
        }
    }
}

/// Writes a project, or a schedule if the name asks for one. Returns what a schedule leaves out.
pub fn save_over(
    project: &Project,
    path: &Path,
    dialect: Dialect,
    original: Option<&Original>,
) -> Result<Option<String>, FileError> {
    if Format::of(path) != Some(Format::Schedule) {
        return disk::write_atomically(path, |out| project::write(project, out)).map(|()| None);
    }
    let bytes = schedule_bytes(project, path, dialect, original)?;
    disk::write_atomically(path, |out| out.write_all(&bytes))?;
    Ok(schedule::omissions(project))
}

/// The same, to a file that the project was not read from.
#[cfg(test)]
pub fn save(project: &Project, path: &Path, dialect: Dialect) -> Result<Option<String>, FileError> {
    save_over(project, path, dialect, None)
}
