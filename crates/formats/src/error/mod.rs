//! Why a file could not be read or written.
//!
//! A [`FileError`] has one [`FileErrorKind`]. Most often that is a list of [`FileProblem`]s, each with its place in the
//! file and its [`FileCause`], so that the user can mend all of them at once.

mod limit;
mod problem;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use airsplit_model::network::printable;
use airsplit_model::progress::Cancelled;
pub use limit::FileLimit;
pub use problem::{FileCause, FilePlace, FileProblem};

use crate::{ColumnReading, FileQuestion};

/// Problems beyond this number are counted, not listed.
const MAX_PROBLEMS_LISTED: usize = 500;
/// The most characters of a user's text that a message quotes.
const LONGEST_QUOTATION: usize = 300;

#[derive(Clone, Debug)]
pub struct FileError {
    /// None for text that was pasted or typed.
    pub path: Option<PathBuf>,
    pub kind: FileErrorKind,
}

#[derive(Clone, Debug)]
pub enum FileErrorKind {
    /// The user stopped the reading.
    Cancelled,
    Unreadable(Arc<io::Error>),
    Unwritable(Arc<io::Error>),
    PastLimit(FileLimit),
    /// Reading again with one of the question's answers gets further.
    Question {
        question: FileQuestion,
        /// The problems that the reader found after it had met the question.
        problems: Vec<FileProblem>,
    },
    /// The content of the file is at fault.
    Problems {
        problems: Vec<FileProblem>,
        /// How a schedule's columns were read, so that the user can correct that. Empty for other files.
        headings: Vec<ColumnReading>,
    },
}

impl FileError {
    pub fn at(place: FilePlace, cause: impl Into<FileCause>) -> Self {
        vec![FileProblem::new(place, cause)].into()
    }

    /// Lists the problems in the order of their places in the file, and cuts a very long list short.
    pub fn sorted(mut problems: Vec<FileProblem>) -> Self {
        problems.sort_by_key(|problem| problem.place);
        if problems.len() > MAX_PROBLEMS_LISTED {
            let unlisted = problems.len() - MAX_PROBLEMS_LISTED;
            problems.truncate(MAX_PROBLEMS_LISTED);
            problems.push(FileProblem::general(FileCause::MoreProblems(unlisted)));
        }
        problems.into()
    }

    /// Adds a problem of the whole file to a list of problems. An error of any other kind stays as it is.
    pub fn and_problem(mut self, cause: impl Into<FileCause>) -> Self {
        if let FileErrorKind::Problems { problems, .. } = &mut self.kind {
            problems.push(FileProblem::general(cause));
        }
        self
    }

    pub(crate) fn with_headings(mut self, found: Vec<ColumnReading>) -> Self {
        if let FileErrorKind::Problems { headings, .. } = &mut self.kind {
            *headings = found;
        }
        self
    }

    pub fn in_file(self, path: &Path) -> Self {
        Self { path: Some(path.to_owned()), ..self }
    }

    pub fn problems(&self) -> &[FileProblem] {
        match &self.kind {
            FileErrorKind::Question { problems, .. } | FileErrorKind::Problems { problems, .. } => problems,
            _ => &[],
        }
    }

    pub fn question(&self) -> Option<&FileQuestion> {
        match &self.kind {
            FileErrorKind::Question { question, .. } => Some(question),
            _ => None,
        }
    }

    pub fn headings(&self) -> &[ColumnReading] {
        match &self.kind {
            FileErrorKind::Problems { headings, .. } => headings,
            _ => &[],
        }
    }

    /// Whether naming the decimal mark would remove at least one problem.
    pub fn needs_decimal_mark(&self) -> bool {
        self.problems().iter().any(|problem| problem.cause.needs_decimal_mark())
    }

    /// The headers of the columns that the user must rename, or ignore on purpose.
    pub fn ambiguous_columns(&self) -> Vec<String> {
        let mut headers = Vec::new();
        for problem in self.problems() {
            if let FileCause::AmbiguousColumn(column) = &problem.cause {
                headers.push(column.header.clone());
            }
        }
        headers
    }

    /// One message for each thing that is wrong. Each starts with the file's path, if there is one.
    pub fn messages(&self) -> Vec<String> {
        let mut messages = match &self.kind {
            FileErrorKind::Cancelled => vec!["the reading was cancelled".to_owned()],
            FileErrorKind::Unreadable(error) => vec![format!("cannot read the file: {error}")],
            FileErrorKind::Unwritable(error) => vec![format!("cannot write the file: {error}")],
            FileErrorKind::PastLimit(limit) => vec![limit.to_string()],
            FileErrorKind::Question { question, .. } => vec![question.text.clone()],
            FileErrorKind::Problems { .. } => Vec::new(),
        };
        messages.extend(self.problems().iter().map(FileProblem::to_string));

        if let Some(path) = &self.path {
            for message in &mut messages {
                *message = format!("{}: {message}", path.display());
            }
        }
        messages
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.messages().join("\n"))
    }
}

impl std::error::Error for FileError {}

impl From<FileErrorKind> for FileError {
    fn from(kind: FileErrorKind) -> Self {
        Self { path: None, kind }
    }
}

impl From<Cancelled> for FileError {
    fn from(_: Cancelled) -> Self {
        FileErrorKind::Cancelled.into()
    }
}

impl From<FileLimit> for FileError {
    fn from(limit: FileLimit) -> Self {
        FileErrorKind::PastLimit(limit).into()
    }
}

impl From<FileQuestion> for FileError {
    fn from(question: FileQuestion) -> Self {
        FileErrorKind::Question { question, problems: Vec::new() }.into()
    }
}

impl From<Vec<FileProblem>> for FileError {
    fn from(problems: Vec<FileProblem>) -> Self {
        FileErrorKind::Problems { problems, headings: Vec::new() }.into()
    }
}

impl From<FileCause> for FileError {
    fn from(cause: FileCause) -> Self {
        Self::at(FilePlace::WholeFile, cause)
    }
}

/// A user's text, on one line of a length that suits a message.
pub(crate) fn shortened(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTATION) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}
