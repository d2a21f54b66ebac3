//! How the ducts are joined, and what follows from that.
//!
//! | File | Its job |
//! |---|---|
//! | `graph` | The graph of nodes and ducts |
//! | `equality` | When two networks are equal |
//! | `tree` | The network as a tree that grows from its fan |
//! | `junction` | The roles of the ducts at a node |
//! | `arrange` | Finding each duct's near end, and the rings |
//! | `directions` | Finding which way each duct's air is meant to move |
//! | `design_flows` | Summing the design flows |
//! | `walls` | The wall of its trunk by which a branch leaves |
//! | `spacing` | The straight duct before each fitting |
//! | `disjoint_sets` | Sorting things into connected groups |

pub(super) mod arrange;
pub(super) mod design_flows;
pub(super) mod directions;
pub(super) mod disjoint_sets;
mod equality;
pub(super) mod graph;
pub(super) mod junction;
pub mod spacing;
pub(super) mod tree;
mod walls;
