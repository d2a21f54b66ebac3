//! Where a subcommand's results and messages go, and how it ends.

use std::io::{self, BufWriter, Write};
use std::path::Path;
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
        let mark = error.needs_decimal_mark.then(|| "add --decimal point or --decimal comma".to_owned());
        let columns = error.doubtful_columns.first().map(|header| {
            format!("name such a column with its unit (length_m, length_ft, zeta, …) by --column '{header}=COLUMN', or leave it out by --column '{header}=ignore'")
        });
        Self::BadInput(
            std::iter::once(error.to_string()).chain(mark).chain(columns).collect::<Vec<String>>().join("\n"),
        )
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
            let (bytes, remark) = kind.render(project, solved, self.units(), path, &Progress::default())?;
            files::write_atomically(path, |out| out.write_all(&bytes))?;
            tell(remark.map(|remark| Note::warning(None, remark)));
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
