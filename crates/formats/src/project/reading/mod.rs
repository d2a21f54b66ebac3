//! Reads a project's text. The steps are:
//!
//! 1. `outline` scans the text for its version, its limits and the lines of its ducts.
//! 2. The RON parser gives the stored types.
//! 3. `version_1` or `version_2` brings an older file up to date.
//! 4. `shared`, `building`, `case`, `duct`, `systems` and `further_cases` build the document.
//! 5. The document validates itself.
//!
//! The steps after the parser go on past a fault, so that the user sees every fault at once. `fault` lists the faults.

mod building;
mod case;
mod duct;
mod fault;
mod further_cases;
mod outline;
mod shared;
mod site;
mod systems;
mod version_1;
mod version_2;

use std::sync::Arc;

use airsplit_model::network::{Fault, MAX_CASES, Project, Shared};
use airsplit_model::note::Note;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::UnitSystem;
use fault::on_line;
pub use fault::{ProjectFault, UnknownName};
use outline::Outline;
use ron::error::SpannedError;
use systems::UncheckedSystem;

use super::{VERSION, ron_options, stored};
use crate::error::shortened;
use crate::opened::run_notes;
use crate::{DocumentFormat, FileCause, FileError, FilePlace, FileProblem, OpenedDocument};

/// A project as it was read, whose values are still to be validated.
struct UncheckedProject {
    version: u32,
    shared: Arc<Shared>,
    systems: Vec<UncheckedSystem>,
    /// The faults that belong to no system.
    faults: Vec<FileProblem>,
}

/// `direction` makes every system a supply or an exhaust system, whatever the file says.
pub fn read(text: &str, direction: Option<Direction>) -> Result<OpenedDocument, FileError> {
    let outline = Outline::scan(text)?;
    check_version(&outline)?;
    let unchecked = parse(text, &outline).map_err(|error| syntax_error(&error, &outline))?;

    let UncheckedProject { version, shared, mut faults, .. } = unchecked;
    for problem in shared.problems(UnitSystem::Si) {
        faults.push(FileProblem::general(problem.cause));
    }

    let mut systems = Vec::new();
    let mut notes = Vec::new();
    for mut read in unchecked.systems {
        if version <= 2 {
            read.system.network.unmark_unlisted_branches();
            read.system.put_plates_on_side_walls();
        }
        if let Some(direction) = direction {
            read.system.set_kind(direction);
        }
        read.validate();
        faults.append(&mut read.faults);
        notes.extend(run_notes(&read.system, &read.run_choices));
        systems.push(read.system);
    }
    if !faults.is_empty() {
        return Err(FileError::sorted(faults));
    }

    notes.extend(missing_plan_warnings(&shared));
    let mut opened = OpenedDocument::new(Project::of(shared, systems), DocumentFormat::Project);
    opened.notes = notes;
    if let Some(line) = outline.first_comment {
        opened.surplus.push(format!("its comments, as on line {line}"));
    }
    Ok(opened)
}

/// This comes before the parser, which would only complain about the fields of a newer version.
fn check_version(outline: &Outline) -> Result<(), FileError> {
    let Some(version) = outline.version else { return Ok(()) };
    let place = FilePlace::Line(version.line);
    if version.number == 0 {
        return Err(FileError::at(place, ProjectFault::VersionZero));
    }
    if version.number > u64::from(VERSION) {
        return Err(FileError::at(place, FileCause::NewerVersion { found: version.number, newest: VERSION.into() }));
    }
    Ok(())
}

fn parse(text: &str, outline: &Outline) -> Result<UncheckedProject, SpannedError> {
    let is_version_1 = match outline.version {
        Some(version) => version.number == 1,
        // The parser will refuse the file. With the right guess, it complains of the missing version and of no field.
        None => text.contains("sections"),
    };
    if is_version_1 {
        Ok(version_1::read(ron_options().from_str(text)?, outline))
    } else {
        Ok(read_stored(ron_options().from_str(text)?, outline))
    }
}

/// Reads a project of version 2 or 3.
fn read_stored(mut stored: stored::Project, outline: &Outline) -> UncheckedProject {
    let mut faults = Vec::new();
    let stored_case = case::take_first_case(&mut stored, outline, &mut faults);
    let (mut shared, names) = shared::read(&stored, &mut faults);
    if let Some(first) = &stored_case {
        building::read_opened(first, 0, &mut shared, &names, &mut faults);
    }
    let first_entries = stored_case.as_ref().and_then(|case| case.ducts.as_ref()).map_or(0, Vec::len);
    let mut entries = case::read(stored_case, &names, &outline.case, &mut shared.case, &mut faults);

    if stored.cases.len() >= MAX_CASES {
        faults.push(FileProblem::general(Fault::TooManyCases));
        stored.cases.clear();
    }
    further_cases::add_to_list(&stored.cases, &mut shared);
    for (case, further) in (1..).zip(&stored.cases) {
        building::read_opened(further, case, &mut shared, &names, &mut faults);
    }
    let shared = Arc::new(shared);
    let mut systems = systems::read(&stored, &shared, &names, &mut entries, outline, &mut faults);
    faults.extend(entries.into_faults());
    let lines = outline.case.ducts.get(first_entries..).unwrap_or_default();
    further_cases::read_changes(&stored.cases, lines, &mut systems, &mut faults);
    UncheckedProject { version: stored.version, shared, systems, faults }
}

fn syntax_error(error: &SpannedError, outline: &Outline) -> FileError {
    let line = error.span.end.line;
    let message = match &error.code {
        ron::Error::NoSuchStructField { expected, found, .. } => {
            format!("unknown field \"{found}\"; the fields here are {}", expected.join(", "))
        }
        other => other.to_string(),
    };
    let fault = if outline.is_complete { ProjectFault::Syntax(message) } else { ProjectFault::Truncated(message) };
    vec![on_line(Some(line), fault).in_section(outline.duct_on_line(line).unwrap_or_default())].into()
}

fn missing_plan_warnings(shared: &Shared) -> Vec<Note> {
    let mut warnings = Vec::new();
    for (_, level) in shared.levels.iter() {
        if let Some(underlay) = &level.underlay
            && underlay.file.bytes.is_empty()
        {
            let name = shortened(&level.name);
            let text =
                format!("The picture of the plan under \"{name}\" is missing or damaged. Everything else is whole.");
            warnings.push(Note::warning(None, text));
        }
    }
    warnings
}
