//! What is handed to a client: the PDF report, the workbook and the schematic.

mod chapter;
mod chart;
mod content;
mod figure;
mod font;
mod isometric;
mod lettering;
mod methods;
mod pages;
mod pdf;
mod schematic;
mod svg;
mod xlsx;

use std::path::Path;

pub use figure::Colour;
pub use font::{REGULAR_FONT, Type};

use super::FileError;
use crate::network::{Project, SystemId};
use crate::solver::Solved;
use crate::study::Progress;
use crate::units::Units;
use content::Report;

/// A PDF has a page for every 50 outlets or so.
const MOST_PDF_SECTIONS: usize = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ReportKind {
    Pdf,
    Workbook,
    Schematic,
}

impl ReportKind {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Pdf => "pdf",
            Self::Workbook => "xlsx",
            Self::Schematic => "svg",
        }
    }

    pub fn of(path: &Path) -> Option<Self> {
        [Self::Pdf, Self::Workbook, Self::Schematic]
            .into_iter()
            .find(|kind| kind.extension() == super::disk::extension(path))
    }

    /// The file's bytes, with a remark if they could not show everything. `path` is only for messages.
    pub fn render<'a>(
        self,
        project: &'a Project,
        results: &[(SystemId, &'a Solved)],
        units: Units,
        path: &Path,
        progress: &Progress,
    ) -> Result<(Vec<u8>, Option<String>), FileError> {
        let failed =
            |cause: String| -> FileError { FileError::new(format!("cannot make the report: {cause}")).in_file(path) };
        if results.is_empty() {
            return Err(failed("no system has a result".to_owned()));
        }
        let report = || {
            Report::gather(project, results, units, progress)
                .map_err(|failure| failure.message(&project[project.first()], units))
        };
        let drawing = |&(id, solved): &(SystemId, &'a Solved)| {
            let named = move |sheet: schematic::Sheet<'a>| {
                (sheet.title(&project.label(id)), schematic::standalone(sheet, solved, units))
            };
            schematic::sheets(&project[id]).into_iter().map(named)
        };
        Ok(match self {
            Self::Schematic => {
                (svg::render(&schematic::stacked(results.iter().flat_map(drawing).collect())).into_bytes(), None)
            }
            Self::Workbook => (
                report().and_then(|report| xlsx::render(&report).map_err(|error| error.to_string())).map_err(failed)?,
                None,
            ),
            Self::Pdf if project.section_count() > MOST_PDF_SECTIONS => {
                return Err(failed(format!(
                    "a PDF holds up to {MOST_PDF_SECTIONS} sections; write an .xlsx report instead"
                )));
            }
            Self::Pdf => report().and_then(|report| pdf::render(&report.pages(), report.title())).map_err(failed)?,
        })
    }
}
