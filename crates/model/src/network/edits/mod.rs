//! The changes that a user makes to ducts, and what must follow from each.

pub(crate) mod drawing;
pub(crate) mod generic_sizes;
pub(crate) mod placement;
pub(crate) mod ratings;
pub(crate) mod readings;
pub(crate) mod refusal;
pub(crate) mod removing;
pub(crate) mod subtree;
