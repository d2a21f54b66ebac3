//! What pages and drawings are built from: colours, text styles, figures of plain shapes, and charts.
//!
//! Lengths are in points (1/72 inch), and y runs downward. Nothing here knows the PDF or the SVG format.

mod chart;
mod colour;
mod figure;
mod font;

pub use chart::{Chart, ChartSeries};
pub use colour::Colour;
pub use figure::{Align, Figure, FigureItem, GreyImage, PlacedImage};
pub use font::{FontStyle, FontWeight, REGULAR_FONT, advance_in_face};
