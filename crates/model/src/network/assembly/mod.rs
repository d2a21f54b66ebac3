//! Joins the ducts that a file lists into a network.

pub(crate) mod assemble;
pub(crate) mod completion;
pub(crate) mod node_list;
pub(crate) mod runs;
