//! Where a subcommand's results and messages go, and how it ends.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::args::{UnitChoice, Writing};
use super::terminal;
use crate::files::csv::{self, Delimiter, Dialect};
use crate::files::table::Table;
use crate::files::{self, FileError};
use crate::network::Project;
use crate::solver::Solved;
use crate::study::notes::{Level, Note};
use crate::study::{Failure, Progress};
use crate::units::Units;

/// Why a subcommand does not end with status 0.
pub enum Stop {
    BadInput(String),
    BadUsage(String),
    Unsolved(String),
}

impl From<FileError> for Stop {
    fn from(error: FileError) -> Self {
        Self::BadInput(error.to_string())
    }
}

impl Stop {
    pub fn of(failure: &Failure, project: &Project, units: Units) -> Self {
        let message: String = failure.message(project, units);
        if matches!(failure, Failure::Unsuitable(_)) { Self::BadInput(message) } else { Self::Unsolved(message) }
    }

    pub fn report(self) -> ExitCode {
        let (status, message): (u8, String) = match self {
            Self::BadInput(message) => (1, message),
            Self::BadUsage(message) => (2, message),
            Self::Unsolved(message) => (3, message),
        };
        message.lines().for_each(|line| say(&format!("error: {line}")));
        ExitCode::from(status)
    }
}

/// A line on standard error. A name from a file cannot steer the terminal, and a closed stream is no failure.
pub fn say(line: &str) {
    writeln!(io::stderr(), "{}", line.replace(char::is_control, " ")).ok();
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

/// The same for every way of naming a file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned())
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

    /// Only `-o` may write over the input, and only if that drops none of its columns.
    pub fn check_targets(&self, input: &Path, unknown_columns: &[String]) -> Result<(), Stop> {
        let others =
            self.csv.iter().filter(|path| *path != Path::new("-")).chain(self.report.iter().map(|(path, _)| path));
        let mut taken: Vec<PathBuf> = std::iter::once(input).chain(self.output.as_deref()).map(identity).collect();
        if taken.len() == 2 && taken[0] == taken[1] && !unknown_columns.is_empty() {
            return Err(Stop::BadUsage(format!(
                "saving over {} would drop its columns {}; give -o another name",
                input.display(),
                unknown_columns.join(", ")
            )));
        }
        for path in others.filter(|path| path.is_file() || !path.exists()) {
            if taken.contains(&identity(path)) {
                let cause: &str = "is the input or another output, and would be overwritten; choose another name";
                return Err(Stop::BadUsage(format!("{} {cause}", path.display())));
            }
            taken.push(identity(path));
        }
        Ok(())
    }

    /// Saves the project first, so that nothing that was found is lost to a later failure.
    pub fn save(&self, project: &Project, solved: Option<&Solved>) -> Result<(), Stop> {
        if let Some(path) = &self.output {
            tell(files::save(project, path, self.dialect())?.map(|lost| Note::warning(None, lost)));
        }
        if self.report.is_empty() {
            return Ok(());
        }
        let own: Solved;
        let solved: &Solved = match solved {
            Some(solved) => solved,
            None => {
                own = crate::study::solve(project).map_err(|failure| Stop::of(&failure, project, self.units()))?;
                &own
            }
        };
        for (path, kind) in &self.report {
            tell(
                kind.save(project, solved, self.units(), path, &Progress::default())?
                    .map(|remark| Note::warning(None, remark)),
            );
        }
        Ok(())
    }

    /// `result` is what `--csv` holds. A reader gets `tables`, then `closing`.
    pub fn show(&self, result: &Table<'_>, tables: Vec<Table<'_>>, closing: &str) -> Result<(), Stop> {
        match self.csv.as_deref() {
            Some(path) if path == Path::new("-") => return print(|out| csv::write(result, out, self.dialect())),
            Some(path) => csv::save(result, path, self.dialect())?,
            None => {}
        }
        print(|out| {
            let is_alone: bool = tables.len() == 1;
            for table in tables {
                if !is_alone {
                    writeln!(out, "{}", table.title)?;
                }
                terminal::write(&table.without_empty_columns(), self.units(), out)?;
            }
            closing.lines().try_for_each(|line| writeln!(out, "{}", line.replace(char::is_control, " ")))
        })
    }
}
