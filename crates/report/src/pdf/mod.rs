//! The PDF report.
//!
//! | File | Its job |
//! |---|---|
//! | `front` | The summary, the table of contents and the warnings |
//! | `chapters/` | What each chapter holds |
//! | `flow` | Flows headings, text, tables and figures onto pages |
//! | `table_layout` | The widths of a table's columns, and its rows as figures |
//! | `tiling` | Cuts a large drawing into sheets at a usual scale |
//! | `file`, `fonts` | Write the finished pages through the krilla crate |

mod chapters;
mod file;
mod flow;
mod fonts;
mod front;
mod table_layout;
mod tiling;

use std::path::Path;

use airsplit_engine::study::noise::{Listener, SystemNoise};
use airsplit_engine::study::sheet::SettingSheet;

use crate::content::Report;
use crate::{Chapter, RenderedFiles, ReportProblem};

/// The studies that both the summary and a chapter need.
struct SharedStudies {
    setting_sheet_by_system: Vec<Option<SettingSheet>>,
    /// This list and the next are empty if the Noise chapter is left out.
    noise_by_system: Vec<SystemNoise>,
    listeners: Vec<Listener>,
}

impl SharedStudies {
    fn run(report: &Report<'_>) -> Self {
        let setting_sheet_by_system = report.systems().map(|subject| subject.setting_sheet()).collect();
        if !report.has(Chapter::Noise) {
            return Self { setting_sheet_by_system, noise_by_system: Vec::new(), listeners: Vec::new() };
        }
        let noise_by_system = report.noise_by_system();
        Self { setting_sheet_by_system, listeners: report.listeners(&noise_by_system), noise_by_system }
    }
}

pub fn render(report: &Report<'_>, path: &Path) -> Result<RenderedFiles, ReportProblem> {
    let studies = SharedStudies::run(report);

    // The chapters are laid out first, because the table of contents needs their page numbers.
    let chapters = chapters::lay_out(report, &studies)?;
    let mut document = front::lay_out(report, &studies, &chapters.headings);
    document.append(chapters);
    // Pages are taken to site on their own, so each names the case that its flows belong to.
    let shared = report.project.shared();
    let case = if shared.has_several_cases() { format!("Case \"{}\" · ", shared.case.name) } else { String::new() };
    document.add_footers(&(case + report.title()));

    let file = file::write(&document, report.title())?;
    let mut remarks = document.remarks;
    if let Some(character) = file.character_without_font {
        remarks.push(format!(
            "No installed font has some characters, such as \"{character}\", so the PDF shows boxes for them. \
             The workbook and the SVG keep them."
        ));
    }
    let remark = if remarks.is_empty() { None } else { Some(remarks.join(" ")) };
    Ok(RenderedFiles::single(path, file.bytes, remark))
}
