//! The kinds of report, and the files that each kind gives.
//!
//! Making a report is apart from writing it, so that a report that fails or is cancelled changes no file.

use std::fs::File;
use std::io;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use airsplit_engine::solver::Solved;
use airsplit_engine::study::cases::CaseResults;
use airsplit_formats::{FileError, disk};
use airsplit_model::network::{Project, SystemId};
use airsplit_model::progress::Progress;
use strum::IntoEnumIterator;

use crate::content::Report;
use crate::drawings::{cad, svg};
use crate::{Chapter, ReportError, ReportProblem, ReportRequest, pdf, workbook};

/// A PDF with every chapter has about one page for every ten sections.
const MAX_PDF_SECTIONS: usize = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::EnumIter)]
pub enum ReportKind {
    Pdf,
    Workbook,
    /// All drawings in one SVG file.
    Svg,
    /// One DXF file for each level.
    Dxf,
}

impl ReportKind {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Pdf => "pdf",
            Self::Workbook => "xlsx",
            Self::Svg => "svg",
            Self::Dxf => "dxf",
        }
    }

    /// The kind of report that a file's extension asks for.
    pub fn from_path(path: &Path) -> Option<Self> {
        Self::iter().find(|kind| kind.extension() == disk::extension(path))
    }

    /// Refuses a report that is certain to fail, so that the caller need not calculate anything first.
    pub fn check(self, project: &Project, path: &Path) -> Result<(), ReportError> {
        let problem = match self {
            Self::Pdf if project.section_count() > MAX_PDF_SECTIONS => {
                ReportProblem::TooManySections { limit: MAX_PDF_SECTIONS }
            }
            Self::Dxf if cad::levels_with_ducts(project).is_empty() => ReportProblem::NoPlan,
            _ => return Ok(()),
        };
        Err(ReportError { path: path.to_owned(), problem })
    }

    /// Makes the report that is to be saved as `path`. `results` has the systems that could be calculated.
    pub fn render<'a>(
        self,
        project: &'a Project,
        results: &'a [(SystemId, &'a Solved)],
        request: &'a ReportRequest,
        path: &Path,
        progress: &Progress,
    ) -> Result<RenderedFiles, ReportError> {
        self.check(project, path)?;

        let has_chapters = matches!(self, Self::Pdf | Self::Workbook);
        let cases = if has_chapters && project.shared().has_several_cases() && request.contents.has(Chapter::Cases) {
            let systems: Vec<SystemId> = results.iter().map(|&(id, _)| id).collect();
            CaseResults::of(project, &systems, project.shared().running_cases(), progress).ok()
        } else {
            None
        };
        let report = Report { project, results, request, progress, cases };
        let rendered = match self {
            _ if results.is_empty() => Err(ReportProblem::NoResults),
            Self::Pdf => pdf::render(&report, path),
            Self::Workbook => workbook::render(&report, path),
            Self::Svg => Ok(svg::render(&report, path)),
            Self::Dxf => cad::render(&report, path),
        };
        rendered.map_err(|problem| ReportError { path: path.to_owned(), problem })
    }
}

/// Files that have been made, and are not yet written.
pub struct RenderedFiles {
    pub files: Vec<(PathBuf, FileBody)>,
    /// What the user should be told: the names of several files, or something that a file cannot show.
    pub remark: Option<String>,
}

impl RenderedFiles {
    /// A single file that is held in memory.
    pub fn single(path: &Path, bytes: Vec<u8>, remark: Option<String>) -> Self {
        Self { files: vec![(path.to_owned(), FileBody::InMemory(bytes))], remark }
    }

    pub fn write(&self) -> Result<(), FileError> {
        for (path, body) in &self.files {
            disk::write_atomically(path, |out| body.copy_to(out))?;
        }
        Ok(())
    }
}

pub enum FileBody {
    InMemory(Vec<u8>),
    /// A large workbook waits in a temporary file.
    Temporary(File),
}

impl FileBody {
    pub fn copy_to(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::InMemory(bytes) => out.write_all(bytes),
            Self::Temporary(file) => {
                let mut reader = file;
                reader.rewind()?;
                io::copy(&mut reader, out)?;
                Ok(())
            }
        }
    }
}
