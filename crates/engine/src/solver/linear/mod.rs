//! Solves the linear equations of one Newton step.
//!
//! A tree needs no matrix. Going inward, each subtree is reduced to one equation: the head that it needs is a loss plus
//! a slope times the change in its flow. Going outward, each junction then shares the change in flow among its legs.
//! In a mesh the same is done wherever possible, which leaves a small sparse matrix for the rings and the fans.
//!
//! | File | What it holds |
//! |---|---|
//! | `tree` | The elimination on a tree |
//! | `leaks` | How the elimination passes a slot that leaks |
//! | `loops` | The elimination on a mesh |
//! | `loop_matrix` | The equations that are left in a mesh |
//! | `expression` | A value as a linear function of the unknowns of a chain |
//! | `sparse` | Sparse matrices, and their LU solve |
//! | `jacobian` | All linear equations of a mesh written out in full, for balancing |

pub mod expression;
mod jacobian;
pub mod leaks;
pub mod loop_matrix;
pub mod loops;
pub mod sparse;
pub mod tree;
