//! Where a subcommand's results and messages go, and how it ends.

use std::io;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use airsplit_engine::solver::Solved;
use airsplit_engine::study::Failure;
use airsplit_formats as formats;
use airsplit_formats::csv::{Delimiter, Dialect};
use airsplit_formats::table::Table;
use airsplit_formats::{FileError, Original, csv};
use airsplit_model::network::{Project, System, SystemId, printable};
use airsplit_model::note::{Level, Note};
use airsplit_model::progress::Progress;
use airsplit_model::units::Units;
use airsplit_report::{Chapter, Contents, ReportKind, Request};
use strum::IntoEnumIterator;

use super::args::Writing;
use super::terminal;
use super::values::UnitChoice;

/// Why a subcommand does not end with status 0.
pub enum Stop {
    BadInput(String),
    BadUsage(String),
    Unsolved(String),
}

impl From<FileError> for Stop {
    fn from(error: FileError) -> Self {
        Self::BadInput(super::advice::refusal(&error))
    }
}

impl Stop {
    pub fn of(failure: &Failure, system: &System, units: Units) -> Self {
        let message = failure.message(system, units);
        if failure.is_bad_input() { Self::BadInput(message) } else { Self::Unsolved(message) }
    }

    fn parts(self) -> (u8, String) {
        match self {
            Self::BadInput(message) => (1, message),
            Self::BadUsage(message) => (2, message),
            Self::Unsolved(message) => (3, message),
        }
    }

    pub fn within(self, project: &Project, system: SystemId) -> Self {
        let named = |text: String| Note::remark(text).within(project, system).text;
        match self {
            Self::BadInput(text) => Self::BadInput(named(text)),
            Self::BadUsage(text) => Self::BadUsage(named(text)),
            Self::Unsolved(text) => Self::Unsolved(named(text)),
        }
    }

    /// Both messages. Bad input comes before a want of a solution.
    pub fn and(self, other: Self) -> Self {
        let ((status, first), (other_status, second)) = (self.parts(), other.parts());
        let text = format!("{first}\n{second}");
        match status.min(other_status) {
            1 => Self::BadInput(text),
            2 => Self::BadUsage(text),
            _ => Self::Unsolved(text),
        }
    }

    /// Goes through every step, so that an output that fails does not stop the others.
    pub fn all(steps: impl IntoIterator<Item = Result<(), Self>>) -> Result<(), Self> {
        steps.into_iter().filter_map(Result::err).reduce(Self::and).map_or(Ok(()), Err)
    }

    pub fn report(self) -> ExitCode {
        let (status, message) = self.parts();
        message.lines().for_each(|line| say(&format!("error: {line}")));
        ExitCode::from(status)
    }
}

/// A line on standard error. A name from a file cannot steer the terminal, and a closed stream is no failure.
pub fn say(line: &str) {
    writeln!(io::stderr(), "{}", printable(line)).ok();
}

pub fn tell(notes: impl IntoIterator<Item = Note>) {
    for note in notes {
        say(&format!("{}: {}", if note.level == Level::Warning { "warning" } else { "note" }, note.text));
    }
}

/// A reader that has gone away has seen all that it wanted.
pub fn print(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Stop> {
    let mut out = BufWriter::new(io::stdout().lock());
    match fill(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Stop::BadInput(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// What a reader is shown of one system, or of the rooms.
pub struct Passage<'a> {
    pub heading: Option<String>,
    pub tables: Vec<Table<'a>>,
    pub closing: String,
}

impl<'a> Passage<'a> {
    pub fn new(tables: Vec<Table<'a>>, closing: String) -> Self {
        Self { heading: None, tables, closing }
    }

    pub fn headed(self, heading: &str) -> Self {
        Self { heading: Some(heading.to_owned()), ..self }
    }

    fn write(self, units: Units, out: &mut dyn Write) -> io::Result<()> {
        if let Some(heading) = &self.heading {
            writeln!(out, "== {} ==", printable(heading))?;
        }
        let is_alone = self.tables.len() == 1;
        for table in self.tables {
            if !is_alone {
                writeln!(out, "{}", table.title)?;
            }
            terminal::write_table(table, units, out)?;
        }
        self.closing.lines().try_for_each(|line| writeln!(out, "{}", printable(line)))
    }
}

impl Writing {
    pub fn units(&self) -> Units {
        match self.units {
            UnitChoice::Si => Units::Si,
            UnitChoice::SiLs => Units::SiLitres,
            UnitChoice::Us => Units::Us,
        }
    }

    fn dialect(&self) -> Dialect {
        Dialect {
            units: self.units(),
            delimiter: if self.semicolons { Delimiter::Semicolon } else { Delimiter::Comma },
        }
    }

    /// `original` is given where it saves over the input.
    pub fn save(&self, project: &Project, original: Option<&Original>) -> Result<(), Stop> {
        if let Some(path) = &self.output {
            tell(formats::save_over(project, path, self.dialect(), original)?.map(Note::remark));
        }
        Ok(())
    }

    pub fn write_reports(&self, project: &Project, results: &[(SystemId, &Solved)]) -> Result<(), Stop> {
        let is_left_out = |chapter: &Chapter| !self.chapters.is_empty() && !self.chapters.contains(chapter);
        let contents = Contents { left_out: Chapter::iter().filter(is_left_out).collect(), paper: self.paper };
        let request = Request { units: self.units(), contents };
        let write = |(path, kind): &(PathBuf, ReportKind)| -> Result<(), Stop> {
            let rendered = kind.render(project, results, &request, path, &Progress::default())?;
            rendered.write()?;
            tell(
                rendered
                    .remark
                    .map(|text| if rendered.files.len() > 1 { Note::remark(text) } else { Note::warning(None, text) }),
            );
            Ok(())
        };
        Stop::all(self.report.iter().map(write))
    }

    /// Whether standard output gets the CSV, and nothing for a reader.
    pub fn prints_csv(&self) -> bool {
        self.csv.as_deref() == Some(Path::new("-"))
    }

    /// `result` is what `--csv` holds. A reader gets the passages.
    pub fn show(&self, result: &Table<'_>, passages: Vec<Passage<'_>>) -> Result<(), Stop> {
        if self.prints_csv() {
            return print(|out| csv::write(result, out, self.dialect()));
        }
        let saved = self.csv.as_deref().map_or(Ok(()), |path| csv::save(result, path, self.dialect()));
        let printed = print(|out| {
            passages.into_iter().enumerate().try_for_each(|(index, passage)| {
                if index > 0 {
                    writeln!(out)?;
                }
                passage.write(self.units(), out)
            })
        });
        Stop::all([saved.map_err(Stop::from), printed])
    }
}
