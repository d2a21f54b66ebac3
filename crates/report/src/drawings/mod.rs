//! The ducts as drawings.
//!
//! | File | Its job |
//! |---|---|
//! | `level` | What one drawing shows (a schematic, or one level of a plan), and the viewport that puts it on paper |
//! | `painter` | Draws the ducts, controls, fans and rooms of such a drawing, and labels them |
//! | `isometric` | The view of all levels at once |
//! | `underlay` | The architect's plan, as images to lie under the ducts |
//! | `svg` | All drawings in one SVG file |
//! | `cad` | Each level as a DXF file, at full scale |
//!
//! "World" coordinates are metres in the building, and "page" coordinates are points on paper. In both, y runs down.

pub mod cad;
pub mod isometric;
mod level;
mod painter;
pub mod svg;
pub mod underlay;

pub use level::{LABEL_MARGIN, LevelDrawing, NOT_TO_SCALE, ROOMY_SCALE, Viewport, sizes_remark};
pub use painter::{LabelCounts, LabelledFigure};

use crate::graphics::FontStyle;

/// The text style of every label in a drawing.
pub const LABEL: FontStyle = FontStyle::regular(6.5);
