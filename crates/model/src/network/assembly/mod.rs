//! Builds a network from the ducts that a file lists.
//!
//! | File | Its job |
//! |---|---|
//! | `tree_list` | Rows that each name the section before them |
//! | `node_list` | Rows that each name two nodes |
//! | `relist` | The other way: what rows must say to give a network back |
//! | `runs` | Choosing the two ducts that are in line at each node |
//! | `index_run` | Adding the branches that an index run leaves out |

pub(super) mod index_run;
pub(super) mod node_list;
pub(super) mod relist;
pub(super) mod runs;
pub(super) mod tree_list;
