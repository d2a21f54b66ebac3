//! The project file: versioned RON, one section a line.

mod from_stored;
mod scan;
mod stored;
mod to_stored;

use std::io::{self, Write};

use ron::error::{Error, SpannedError};
use ron::extensions::Extensions;
use ron::ser::PrettyConfig;

use super::error::{Located, shortened};
use super::{FileError, Format, Opened};
use crate::network::{Problem, Project};
use crate::physics::tee::Direction;
use crate::units::Units;
use from_stored::SectionReader;
use scan::Outline;

/// The format that this release writes. It reads this one and every earlier one.
const VERSION: u32 = 1;
const OPENING: &str = "// An airsplit project. The end of a field's name gives its unit.";
/// A project nests six deep.
const DEEPEST: usize = 32;

fn options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME).with_recursion_limit(4 * DEEPEST)
}

pub fn write(project: &Project, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{OPENING}")?;
    let layout: PrettyConfig = PrettyConfig::new().depth_limit(2).new_line("\n");
    options().to_io_writer_pretty(&mut *out, &to_stored::project(project), layout).map_err(io::Error::other)?;
    writeln!(out)
}

pub fn to_text(project: &Project) -> String {
    let mut bytes: Vec<u8> = Vec::new();
    write(project, &mut bytes).map_or_else(|_| String::new(), |()| String::from_utf8_lossy(&bytes).into_owned())
}

fn syntax_error(error: &SpannedError, outline: &Outline) -> FileError {
    let line: usize = error.span.end.line;
    let cause: String = match &error.code {
        Error::NoSuchStructField { expected, found, .. } => {
            format!("unknown field \"{found}\"; the fields here are {}", expected.join(", "))
        }
        other => other.to_string(),
    };
    let ending: &str =
        if outline.is_closed { "" } else { "; the file is truncated, or a bracket or quote is never closed" };
    let section: String =
        outline.section_on(line).map_or_else(String::new, |name| format!(", section \"{}\"", shortened(name)));
    FileError::new(format!("line {line}{section}: {}{ending}", shortened(&cause)))
}

pub(super) fn read(text: &str, direction: Option<Direction>) -> Result<Opened, FileError> {
    let outline: Outline<'_> = Outline::of(text)?;
    if let Some((line, version)) = outline.version.filter(|&(_, version)| version != u64::from(VERSION)) {
        let cause: &str = if version == 0 {
            "there is no such version"
        } else {
            "it was saved by a newer airsplit; update the program to open it"
        };
        return Err(FileError::new(format!(
            "line {line}: the format version is {version}, and this program reads up to {VERSION}: {cause}"
        )));
    }
    let stored: stored::Project<SectionReader> =
        options().from_str(text).map_err(|error| syntax_error(&error, &outline))?;
    let (mut project, mut problems, choices) = from_stored::project(stored);
    project.direction = direction.unwrap_or(project.direction);
    problems.extend(project.problems(Units::Si));
    if problems.is_empty() {
        let surplus: Vec<String> =
            outline.comment.iter().map(|line| format!("its comments, as on line {line}")).collect();
        let notes = super::open::run_notes(&project, &choices);
        return Ok(Opened { project, format: Format::Project, notes, unknown_columns: Vec::new(), surplus });
    }
    let locate = |problem: Problem| -> Located {
        let line: usize = problem.section.and_then(|id| outline.sections.get(id.index())).map_or(0, |&(line, _)| line);
        Located { line, section: problem.section, cause: problem.cause }
    };
    Err(FileError::located(problems.into_iter().map(locate).collect(), "line", &project))
}
