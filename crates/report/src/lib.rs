//! What is handed over: tables of results, the PDF report, the workbook, and drawings as SVG and DXF.

mod book;
mod chapters;
mod chart;
mod choice;
mod content;
mod dxf;
mod figure;
mod font;
mod grid;
mod isometric;
mod lettering;
mod made;
mod methods;
mod pages;
mod pdf;
mod schematic;
mod subject;
mod svg;
pub mod tables;
#[cfg(test)]
mod tests;
mod tiles;
mod underlay;
mod workbook;
mod xlsx;

use std::path::{Path, PathBuf};

use airsplit_engine::solver::Solved;
use airsplit_formats::{FileError, disk};
use airsplit_model::network::{Project, SystemId};
use airsplit_model::progress::Progress;
use airsplit_model::units::Units;
pub use choice::{Chapter, Contents, Paper, Request};
use content::Report;
pub use figure::{Colour, Greys, Picture};
pub use font::{REGULAR_FONT, Type};
use made::Made;

/// A whole PDF has a page for every ten sections or so.
const MOST_PDF_SECTIONS: usize = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ReportKind {
    Pdf,
    Workbook,
    Schematic,
    /// One file for each level.
    Levels,
}

/// What a report comes to.
pub struct Rendered {
    pub files: Vec<(PathBuf, Made)>,
    /// About what they could not show.
    pub remark: Option<String>,
}

impl Rendered {
    pub fn one(path: &Path, bytes: Vec<u8>, remark: Option<String>) -> Self {
        Self { files: vec![(path.to_owned(), Made::Bytes(bytes))], remark }
    }

    pub fn write(&self) -> Result<(), FileError> {
        self.files.iter().try_for_each(|(path, made)| disk::write_atomically(path, |out| made.copy_to(out)))
    }
}

/// Each of several levels adds its name to `path`. Nobody has been asked about those names, so only a drawing of this
/// program's own is replaced.
fn level_drawings(
    project: &Project,
    results: &[(SystemId, &Solved)],
    units: Units,
    path: &Path,
) -> Result<Rendered, String> {
    let (levels, mut files) = (dxf::levels(project), Vec::<(PathBuf, Made)>::new());
    for (&level, number) in levels.iter().zip(1..) {
        let name = level
            .map(|level| project.shared().levels[level].name.replace(|c: char| !c.is_alphanumeric(), "-"))
            .unwrap_or_default();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let named = path.with_file_name(format!("{stem}-{number}-{}.dxf", name.chars().take(40).collect::<String>()));
        if levels.len() > 1
            && named.exists()
            && !disk::read_bytes(&named).is_ok_and(|old| old.starts_with(dxf::MARK.as_bytes()))
        {
            return Err(format!(
                "{} is another drawing, and would be overwritten; choose another name",
                named.display()
            ));
        }
        files.push((
            if levels.len() > 1 { named } else { path.to_owned() },
            Made::Bytes(dxf::render(project, results, level, units).into_bytes()),
        ));
    }
    let names: Vec<String> =
        files.iter().map(|(path, _)| path.file_name().unwrap_or_default().to_string_lossy().into_owned()).collect();
    match names.len() {
        1 => Ok(Rendered { files, remark: None }),
        _ => Ok(Rendered { files, remark: Some(format!("Each level has its own file: {}.", names.join(", "))) }),
    }
}

fn unmade(path: &Path, cause: &str) -> FileError {
    FileError::new(format!("cannot make the report: {cause}")).in_file(path)
}

impl ReportKind {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Pdf => "pdf",
            Self::Workbook => "xlsx",
            Self::Schematic => "svg",
            Self::Levels => "dxf",
        }
    }

    pub fn of(path: &Path) -> Option<Self> {
        [Self::Pdf, Self::Workbook, Self::Schematic, Self::Levels]
            .into_iter()
            .find(|kind| kind.extension() == disk::extension(path))
    }

    /// Refuses what is known to fail before anything is calculated.
    pub fn check(self, project: &Project, path: &Path) -> Result<(), FileError> {
        let cause = match self {
            Self::Pdf if project.section_count() > MOST_PDF_SECTIONS => {
                format!("a PDF holds up to {MOST_PDF_SECTIONS} sections; write an .xlsx report instead")
            }
            Self::Levels if dxf::levels(project).is_empty() => {
                "a DXF is to scale, and no system is drawn on a plan; write the schematic as .svg".to_owned()
            }
            _ => return Ok(()),
        };
        Err(unmade(path, &cause))
    }

    pub fn render<'a>(
        self,
        project: &'a Project,
        results: &'a [(SystemId, &'a Solved)],
        request: &'a Request,
        path: &Path,
        progress: &Progress,
    ) -> Result<Rendered, FileError> {
        self.check(project, path)?;
        let failed = |cause: String| unmade(path, &cause);
        if results.is_empty() {
            return Err(failed("no system has a result".to_owned()));
        }
        let (units, report) = (request.units, Report { project, results, request, progress });
        let drawing = |&(id, solved): &(SystemId, &'a Solved)| {
            let named = move |sheet: schematic::Sheet<'a>| {
                (sheet.title(&project.label(id)), schematic::standalone(&sheet, solved, units))
            };
            schematic::sheets(&project[id]).into_iter().map(named)
        };
        match self {
            Self::Levels => level_drawings(project, results, units, path),
            Self::Schematic => {
                let figure = schematic::stacked(results.iter().flat_map(drawing).collect());
                Ok(Rendered::one(path, svg::render(&figure).into_bytes(), None))
            }
            Self::Workbook => workbook::render(&report, path)
                .map(|made| Rendered { files: vec![(path.to_owned(), made)], remark: None }),
            Self::Pdf => book::of(&report)
                .map_err(|failure| report.message(&failure))
                .and_then(|book| pdf::render(&book, report.title()))
                .map(|(bytes, remark)| Rendered::one(path, bytes, remark)),
        }
        .map_err(failed)
    }
}
