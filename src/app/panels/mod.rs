//! The small panels round the drawing: the [`status`] line below it, and the project [`tree`] on its left.

pub mod status;
pub mod tree;
