//! What is invalid in a project, and what is only unfinished.

pub(crate) mod gaps;
pub(crate) mod problem;
pub(crate) mod validate;
