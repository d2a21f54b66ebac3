//! What is wrong with a document or with an edit.

use super::ids::SectionId;

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub section: Option<SectionId>,
    pub cause: String,
}

impl Problem {
    pub fn at(id: SectionId, cause: impl Into<String>) -> Self {
        Self { section: Some(id), cause: cause.into() }
    }

    pub fn general(cause: impl Into<String>) -> Self {
        Self { section: None, cause: cause.into() }
    }
}

/// Why an edit was not made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub String);
