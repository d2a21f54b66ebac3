//! Turns results into what a designer hands over: result tables, the PDF report, the workbook, and drawings as SVG
//! and DXF. This crate calculates nothing itself: every number comes from a study in the engine.
//!
//! [`ReportKind::render`] makes a report, and [`RenderedFiles::write`] saves it. The terminal, the CSV files and the
//! window use the same [`tables`] as the reports do.
//!
//! | Part | Its job |
//! |---|---|
//! | `request`, `render`, `error` | What the user asks for, the way to each kind of file, and what can go wrong |
//! | [`tables`] | The columns and rows of every result table |
//! | `content` | What both the PDF and the workbook say in words, including the Methods chapter |
//! | `pdf` | The chapters, their flow onto pages, and the PDF file |
//! | `workbook` | The same tables on the sheets of an `.xlsx` file |
//! | `drawings` | The ducts as a plan, a schematic or an isometric view, and as SVG and DXF files |
//! | `graphics` | Colours, text measurement, charts, and figures made of plain shapes |

mod content;
mod drawings;
mod error;
mod graphics;
mod pdf;
mod render;
mod request;
pub mod tables;
#[cfg(test)]
mod tests;
mod workbook;

pub use error::{ReportError, ReportProblem};
pub use graphics::{Colour, FontStyle, REGULAR_FONT};
pub use render::{FileBody, RenderedFiles, ReportKind};
pub use request::{Chapter, PaperSize, ReportContents, ReportRequest};
