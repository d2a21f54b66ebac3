//! What both the PDF and the workbook say in words. `project` speaks of the whole project, `system` of one system,
//! and `methods` of where the numbers come from.

pub mod methods;
mod project;
mod system;

use airsplit_model::note::{Note, Severity};
pub use project::Report;
pub use system::{SolvedSystem, SystemVerdict};

/// A line of a summary, such as "Client" with the client's name. A line with no text is not shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LabelledText {
    pub label: &'static str,
    pub text: String,
}

impl LabelledText {
    pub fn new(label: &'static str, text: impl Into<String>) -> Self {
        Self { label, text: text.into() }
    }
}

impl From<Note> for LabelledText {
    fn from(note: Note) -> Self {
        let label = if note.severity == Severity::Warning { "Warning" } else { "Note" };
        Self::new(label, note.text)
    }
}
