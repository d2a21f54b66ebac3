//! Runs the built program, and reads what it prints.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

/// Stands for the exit status of a process that has none, because a signal ended it.
pub const KILLED_BY_SIGNAL: i32 = -1;

pub fn repository_path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// A sample input from `tests/cases`.
pub fn case(name: &str) -> PathBuf {
    repository_path("tests/cases").join(name)
}

pub fn case_text(name: &str) -> String {
    fs::read_to_string(case(name)).unwrap()
}

/// One of the program's built-in examples.
pub fn example(name: &str) -> PathBuf {
    repository_path("projects").join(name)
}

pub fn program(subcommand: &str, file: impl Into<PathBuf>, options: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_airsplit"));
    command.arg(subcommand).arg(file.into()).args(options).env_remove("DISPLAY");
    command
}

/// Runs a subcommand with `--csv -`, as a script would.
pub fn run(subcommand: &str, file: impl Into<PathBuf>, options: &[&str]) -> Run {
    program(subcommand, file, options).args(["--csv", "-"]).output().unwrap().into()
}

/// Like [`run`], on the text of a project or a schedule.
pub fn run_text(subcommand: &str, text: &str, options: &[&str]) -> Run {
    let name = if text.starts_with('(') { "in.ron" } else { "in.csv" };
    Folder::new().with(name, text).run_on(subcommand, name, options)
}

/// What a subcommand prints for a person.
pub fn printed(subcommand: &str, file: impl Into<PathBuf>, options: &[&str]) -> String {
    Run::from(program(subcommand, file, options).output().unwrap()).stdout
}

/// The line in which `solve` gives its verdict.
pub fn verdict(file: impl Into<PathBuf>, options: &[&str]) -> String {
    let text = printed("solve", file, options);
    text.lines().find(|line| line.starts_with("Balanced") || line.starts_with("Not balanced")).unwrap().to_owned()
}

/// A run of the program that has ended.
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// The cells of one row of a CSV, by their columns' names.
pub type Row = HashMap<String, String>;

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code().unwrap_or(KILLED_BY_SIGNAL),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    /// Lets a saved CSV file be read as if the program had printed it.
    pub fn from_csv(text: &str) -> Self {
        Self { status: 0, stdout: text.trim_start_matches('\u{feff}').to_owned(), stderr: String::new() }
    }

    /// Fails if the program printed no CSV, so that no test can pass on an empty result.
    #[track_caller]
    pub fn rows(&self) -> Vec<Row> {
        assert!(!self.stdout.is_empty(), "{}", self.stderr);
        csv::Reader::from_reader(self.stdout.as_bytes()).deserialize().map(Result::unwrap).collect()
    }

    #[track_caller]
    pub fn column(&self, name: &str) -> Vec<f64> {
        self.column_where(name, |_| true)
    }

    #[track_caller]
    pub fn column_where(&self, name: &str, keep: impl Fn(&Row) -> bool) -> Vec<f64> {
        self.rows().iter().filter(|row| keep(row)).map(|row| row[name].parse().unwrap()).collect()
    }

    /// A column's values in the rows of the open ends.
    #[track_caller]
    pub fn at_outlets(&self, column: &str) -> Vec<f64> {
        self.column_where(column, |row| !row["outlet_pa"].is_empty())
    }

    /// A column's value in the row of one section.
    #[track_caller]
    pub fn value(&self, section: &str, column: &str) -> f64 {
        self.column_where(column, |row| row["id"] == section)[0]
    }

    #[track_caller]
    pub fn first_value(&self, column: &str) -> f64 {
        self.rows()[0][column].parse().unwrap()
    }

    /// The run must have ended for bad input, with no result and with these words in its message.
    #[track_caller]
    pub fn assert_refused(&self, words: &str) {
        assert!(self.status == 1 && self.stdout.is_empty() && self.stderr.contains(words), "{}", self.stderr);
    }
}

/// A temporary folder for a test's files. The program runs in it, so the files can go by their bare names.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> String {
        self.root().join(name).to_str().unwrap().to_owned()
    }

    /// Writes a file, and returns its path.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        self.write(name, contents);
        self
    }

    /// Like [`run`], on a file in this folder.
    pub fn run_on(&self, subcommand: &str, file: &str, options: &[&str]) -> Run {
        program(subcommand, file, options).args(["--csv", "-"]).current_dir(self.root()).output().unwrap().into()
    }

    /// `arguments` are the subcommand, the file and the options.
    pub fn run(&self, arguments: &[&str]) -> Run {
        self.run_on(arguments[0], arguments[1], &arguments[2..])
    }

    /// Checks that the program refuses `arguments` and suggests `answer`. Returns the run with that answer added.
    #[track_caller]
    pub fn answered(&self, arguments: &[&str], answer: [&str; 2]) -> Run {
        let [option, value] = answer;
        let Run { status, stdout, stderr } = self.run(arguments);
        let is_suggested =
            stderr.contains(&format!("{option} {value}")) || stderr.contains(&format!("{option} '{value}'"));
        assert!(status == 1 && stdout.is_empty() && is_suggested, "{stderr}");
        self.run(&[arguments, &answer].concat())
    }
}

/// `allowed` gives the difference that is allowed from an expected value.
#[track_caller]
pub fn assert_all_near(found: &[f64], expected: &[f64], allowed: impl Fn(f64) -> f64) {
    let is_near = |(found, expected): (&f64, &f64)| (found - expected).abs() <= allowed(*expected);
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_near), "{found:?} is not {expected:?}");
}

/// Each value must be within 0.05%.
#[track_caller]
pub fn assert_all_close(found: &[f64], expected: &[f64]) {
    assert_all_near(found, expected, |value| 0.0005 * value);
}
