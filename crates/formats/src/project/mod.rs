//! The project file: versioned RON, one duct a line.

mod case;
mod from_stored;
mod migration;
mod read_duct;
mod read_shared;
mod scan;
mod stored;
mod to_stored;
mod underlays;
mod values;
mod version_1;
mod write_duct;

use std::io;
use std::io::Write;

use airsplit_model::network::{Problem, Project, System};
use airsplit_model::note::Note;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Units;
use from_stored::{Draft, Drafts};
use ron::error::{Error, SpannedError};
use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use scan::{DEEPEST, OPENING, Outline};
use serde::Serialize;

use super::error::{Located, shortened};
use super::opened::run_notes;
use super::{FileError, Format, Opened};

/// The format that this release writes. It reads this one and every earlier one.
const VERSION: u32 = 3;

fn options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME).with_recursion_limit(4 * DEEPEST)
}

/// With a line for each item down to `depth`.
fn pretty(value: &impl Serialize, depth: usize) -> String {
    let layout = PrettyConfig::new().depth_limit(depth).new_line("\n");
    options().to_string_pretty(value, layout).expect("stored values nest less deeply than the limit")
}

pub fn to_text(project: &Project) -> String {
    let stored = to_stored::project(project, VERSION);
    let installation = pretty(&stored, 2);
    let cases = pretty(&stored.cases, 3).replace('\n', "\n    ");
    format!("{OPENING}\n{}    cases: {cases},\n)\n", installation.trim_end_matches(')'))
}

pub fn write(project: &Project, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(to_text(project).as_bytes())
}

fn syntax_error(error: &SpannedError, outline: &Outline) -> FileError {
    let line = error.span.end.line;
    let cause = match &error.code {
        Error::NoSuchStructField { expected, found, .. } => {
            format!("unknown field \"{found}\"; the fields here are {}", expected.join(", "))
        }
        other => other.to_string(),
    };
    let ending = if outline.is_closed { "" } else { "; the file is truncated, or a bracket or quote is never closed" };
    let section =
        outline.section_on(line).map_or_else(String::new, |name| format!(", section \"{}\"", shortened(name)));
    FileError::new(format!("line {line}{section}: {}{ending}", shortened(&cause)))
}

pub(super) fn read(text: &str, direction: Option<Direction>) -> Result<Opened, FileError> {
    let outline = Outline::of(text)?;
    if let Some((line, version)) = outline.version.filter(|&(_, version)| !(1..=u64::from(VERSION)).contains(&version))
    {
        let cause = if version == 0 {
            "there is no such version"
        } else {
            "it was saved by a newer airsplit; update the program to open it"
        };
        return Err(FileError::new(format!(
            "line {line}: the format version is {version}, and this program reads up to {VERSION}: {cause}"
        )));
    }

    // Without a version, the parser's own complaint is about the fields that the file seems to have.
    let is_first_version = outline.version.map_or(text.contains("sections"), |(_, version)| version == 1);
    let drafts = if is_first_version {
        options().from_str(text).map(migration::read_version_1)
    } else {
        options().from_str(text).map(from_stored::drafts)
    };
    let Drafts { shared, systems: drafts, causes } = drafts.map_err(|error| syntax_error(&error, &outline))?;
    let general =
        causes.into_iter().chain(shared.problems(Units::Si).into_iter().map(|problem| problem.cause.to_string()));
    let mut found: Vec<Located> = general.map(|cause| Located { line: 0, section: String::new(), cause }).collect();
    let (mut systems, mut notes): (Vec<System>, Vec<Note>) = Default::default();
    for Draft { mut system, mut problems, choices, places } in drafts {
        if outline.version.is_none_or(|(_, version)| version <= 2) {
            system.network.unmark_unlisted_branches();
        }
        direction.into_iter().for_each(|kind| system.set_kind(kind));
        problems.extend(system.problems(Units::Si));
        found.extend(problems.into_iter().map(|Problem { section, cause }| {
            Located {
                line: section
                    .and_then(|id| outline.sections.get(*places.get(id.index())? as usize))
                    .map_or(0, |&(line, _)| line),
                section: section.map(|id| system.network[id].name.clone()).unwrap_or_default(),
                cause: cause.to_string(),
            }
        }));
        notes.extend(run_notes(&system, &choices));
        systems.push(system);
    }
    if !found.is_empty() {
        return Err(FileError::located(found, "line"));
    }
    for (_, level) in
        shared.levels.iter().filter(|(_, it)| it.underlay.as_ref().is_some_and(|it| it.file.bytes.is_empty()))
    {
        let text = format!(
            "The picture of the plan under \"{}\" is missing or damaged. Everything else is whole.",
            shortened(&level.name)
        );
        notes.push(Note::warning(None, text));
    }
    let surplus: Vec<String> = outline.comment.iter().map(|line| format!("its comments, as on line {line}")).collect();
    Ok(Opened { notes, surplus, ..Opened::new(Project::of(shared, systems), Format::Project) })
}
