//! Why a file could not be read or written.

use std::fmt;
use std::path::Path;

use airsplit_model::network::printable;
use airsplit_model::progress::Cancelled;

use super::Question;

/// More than this many problems are counted, not listed.
const LISTED: usize = 500;

#[derive(Clone, Debug, Default)]
pub struct FileError {
    /// Each names its place and its cause.
    pub problems: Vec<String>,
    /// Headers that must be mapped, or be ignored on purpose.
    pub doubtful_columns: Vec<String>,
    /// Naming the decimal mark would remove at least one problem.
    pub needs_decimal_mark: bool,
    pub headings: Vec<Heading>,
    /// Reading again with one of its answers gets further.
    pub question: Option<Box<Question>>,
}

/// A column of a table as it was read, for the user to check or to change.
#[derive(Clone, Debug, PartialEq)]
pub struct Heading {
    pub text: String,
    /// The column's name, with its unit.
    pub read_as: Option<String>,
    /// Its first few.
    pub cells: Vec<String>,
}

impl From<Cancelled> for FileError {
    fn from(_: Cancelled) -> Self {
        Self::new("the reading was cancelled")
    }
}

impl From<Question> for FileError {
    fn from(question: Question) -> Self {
        Self { problems: vec![question.text.clone()], question: Some(Box::new(question)), ..Self::default() }
    }
}

/// A problem at a row or a line, counted from 1. Zero stands for the file as a whole.
pub(super) struct Located {
    pub line: usize,
    /// The name of the section there, or empty.
    pub section: String,
    pub cause: String,
}

impl FileError {
    pub fn new(problem: impl Into<String>) -> Self {
        Self { problems: vec![problem.into()], ..Self::default() }
    }

    /// `word` is "row" or "line".
    pub(super) fn located(mut found: Vec<Located>, word: &str) -> Self {
        found.sort_by_key(|problem| problem.line);
        let describe = |problem: &Located| -> String {
            let name = Some(&problem.section).filter(|name| !name.is_empty());
            match (problem.line, name) {
                (0, None) => problem.cause.clone(),
                (line, None) => format!("{word} {line}: {}", problem.cause),
                (line, Some(name)) => format!("{word} {line}, section \"{}\": {}", shortened(name), problem.cause),
            }
        };
        let mut problems: Vec<String> = found.iter().take(LISTED).map(describe).collect();
        problems.extend((found.len() > LISTED).then(|| format!("and {} more problems", found.len() - LISTED)));
        Self { problems, ..Self::default() }
    }

    pub fn in_file(mut self, path: &Path) -> Self {
        self.problems.iter_mut().for_each(|problem| *problem = format!("{}: {problem}", path.display()));
        self
    }
}

/// A user's text, on one line of a length that suits a message.
pub(super) fn shortened(text: &str) -> String {
    let short = printable(&text.chars().take(300).collect::<String>());
    if text.chars().nth(300).is_some() { short + "…" } else { short }
}

impl fmt::Display for FileError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.problems.join("\n"))
    }
}

impl std::error::Error for FileError {}
