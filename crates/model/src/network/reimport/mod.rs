//! Takes a newer export of a building model into a project, and keeps what the user has added.

pub(crate) mod grafting;
pub(crate) mod keeping;
pub(crate) mod renewal;
