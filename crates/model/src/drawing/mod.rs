//! The geometry of a drawing and the placing of its labels, for the canvas and the report alike.

mod courses;
mod isometric;
pub mod labels;
mod layout;
pub mod spline;
mod template;
mod tidy;

pub use courses::{Course, complete_drawing, draw_as, tidy};
pub use isometric::Isometric;
pub use layout::{Bounds, Layout, Placed, Plate};
pub use template::{BranchSides, Trunk};
