//! Why a report could not be made.

use std::path::PathBuf;

use airsplit_model::progress::Cancelled;

/// A report that could not be made, with the name that its file was to have.
#[derive(Debug, thiserror::Error)]
#[error("{}: cannot make the report: {problem}", path.display())]
pub struct ReportError {
    pub path: PathBuf,
    pub problem: ReportProblem,
}

#[derive(Debug, thiserror::Error)]
pub enum ReportProblem {
    #[error("no system has a result")]
    NoResults,
    #[error("a PDF holds up to {limit} sections; write an .xlsx report instead")]
    TooManySections { limit: usize },
    #[error("a DXF is to scale, and no system is drawn on a plan; write the schematic as .svg")]
    NoPlan,
    /// The name of a level's DXF is taken by a file that airsplit did not write.
    #[error("{} is another drawing, and would be overwritten; choose another name", .0.display())]
    ForeignDrawing(PathBuf),
    #[error("its temporary files in {} could not be written; is that disk full?", .0.display())]
    TemporaryFiles(PathBuf),
    #[error("the bundled font cannot be read")]
    UnreadableFont,
    #[error("a page has no size")]
    PageWithoutSize,
    #[error("{0:?}")]
    Pdf(krilla::error::KrillaError),
    #[error(transparent)]
    Workbook(#[from] rust_xlsxwriter::XlsxError),
    #[error(transparent)]
    Dxf(#[from] dxf::DxfError),
    #[error("Cancelled.")]
    Cancelled,
}

impl From<Cancelled> for ReportProblem {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
