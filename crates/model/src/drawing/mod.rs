//! The geometry of a drawing, for the canvas and the reports alike.
//!
//! | File | Its job |
//! |---|---|
//! | `layout` | The outlines of ducts, dampers and plates, from the places of their nodes |
//! | `schematic` | Giving the nodes of a schematic their places |
//! | `auto_layout` | Working out a tidy schematic, at right angles and without crossings |
//! | `template` | A whole trunk with equal branches |
//! | `isometric` | The view of all floors at once |
//! | [`labels`] | Finding space for labels |
//! | `bounds`, [`spline`] | Rectangles and curves |

mod auto_layout;
mod bounds;
mod isometric;
pub mod labels;
mod layout;
mod schematic;
pub mod spline;
mod template;

pub use bounds::Bounds;
pub use isometric::Isometric;
pub use layout::{DrawingLayout, DuctOutline, Plate};
pub use schematic::{RelativeRoute, complete_drawing, draw_as, tidy};
pub use template::{BranchSides, TrunkTemplate};
