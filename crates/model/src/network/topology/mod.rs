//! How the ducts are joined, and what follows from that: near ends, junctions, rings and design flows.

pub(crate) mod arrange;
pub(crate) mod design;
pub(crate) mod graph;
pub(crate) mod junction;
pub mod spacing;
pub(crate) mod tree;
pub(crate) mod unlisted;
pub(crate) mod zones;
