//! The reports are made, and then read back as a checker would read them.

mod cad;
mod pdf;
mod random_projects;
mod saved_schedules;
mod saving;
mod tables;
mod workbook;

use std::io::Cursor;
use std::path::Path;

use airsplit_engine::study;
use airsplit_formats::csv::CsvDialect;
use airsplit_formats::{FileError, ReadOptions, open, save_over};
use airsplit_model::network::Project;
use airsplit_model::progress::Progress;
use airsplit_model::units::UnitSystem;
use airsplit_testing::{Example, FirstSystem, id, project};
use calamine::{Data, Reader, Xlsx};
use strum::IntoEnumIterator;

use crate::{Chapter, RenderedFiles, ReportContents, ReportError, ReportKind, ReportRequest};

/// Solves every system, and makes the kind of report that the extension of `name` asks for.
fn try_report(
    project: &Project,
    name: &str,
    request: &ReportRequest,
    progress: &Progress,
) -> Result<RenderedFiles, ReportError> {
    let solved: Vec<_> = project.systems().map(|(id, system)| (id, study::solve(system).unwrap())).collect();
    let results: Vec<_> = solved.iter().map(|(id, solved)| (*id, solved)).collect();
    let path = Path::new(name);
    ReportKind::from_path(path).unwrap().render(project, &results, request, path, progress)
}

/// The bytes of a report that is one file, and shows everything that it should.
fn report_in_units(project: &Project, name: &str, contents: ReportContents, units: UnitSystem) -> Vec<u8> {
    let rendered = try_report(project, name, &ReportRequest { units, contents }, &Progress::default()).unwrap();
    assert_eq!(rendered.remark, None);

    let (_, body) = &rendered.files[0];
    let mut bytes = Vec::new();
    body.copy_to(&mut bytes).unwrap();
    bytes
}

fn report(project: &Project, name: &str, contents: ReportContents) -> Vec<u8> {
    report_in_units(project, name, contents, UnitSystem::Si)
}

fn only(chapters: &[Chapter]) -> ReportContents {
    ReportContents { left_out: Chapter::iter().filter(|chapter| !chapters.contains(chapter)).collect(), paper: None }
}

/// A straight trunk with this many equal branches, which are called out0x, out1x and so on.
fn many_outlets(count: usize) -> Project {
    let mut text = "id,from,leg,length_m,size_mm,design_m3h,terminal_pa\n".to_owned();
    for index in 0..count {
        let from_and_leg = if index == 0 { ",".to_owned() } else { format!("t{},run", index - 1) };
        text += &format!("t{index},{from_and_leg},2,1600x1000,,\nout{index}x,t{index},branch,1,160,100,30\n");
    }
    project(&text)
}

/// A project whose sections have names that a spreadsheet or a browser could take for more than text.
fn awkward_names() -> Project {
    let mut system = Example::FiveBranches.system();
    for (old, new) in [("b1", "=1+1"), ("b2", "<b>&"), ("b3", "Büro; \"Ост\", 1"), ("t2", "'-x")] {
        let section = id(&system, old);
        system.network[section].name = new.to_owned();
    }
    system.into()
}

/// The rows of one sheet of a workbook.
fn sheet_rows(workbook: &[u8], name: &str) -> Vec<Vec<Data>> {
    let cells = Xlsx::new(Cursor::new(workbook)).unwrap().worksheet_range(name).unwrap();
    cells.rows().map(<[Data]>::to_vec).collect()
}

/// Returns a sentence on what the file does not hold, if there is any such thing.
fn save(project: &Project, path: &Path, dialect: CsvDialect) -> Result<Option<String>, FileError> {
    save_over(project, path, dialect, None)
}

fn reopened(path: &Path) -> Project {
    open(path, &ReadOptions::default()).unwrap().project
}
