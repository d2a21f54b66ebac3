//! The small panels round the drawing: the [`case_bar`] above it, the [`status`] line below it, and the project
//! [`tree`] on its left.

pub mod case_bar;
pub mod status;
pub mod tree;
