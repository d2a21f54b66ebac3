//! The small panels round the drawing.

pub mod status;
pub mod tree;
