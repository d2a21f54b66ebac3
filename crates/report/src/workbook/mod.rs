//! The report as a workbook. This file says which tables go on which sheet, and `file` writes them.
//!
//! All systems share each table. Each study is dropped once its sheets are written, which keeps memory low.

mod file;
mod sheet_kind;

use std::path::Path;

use airsplit_engine::study::bill::Grouping;
use airsplit_engine::study::compare::Comparison;
use airsplit_engine::study::noise::Remedies;
use airsplit_engine::study::path::CriticalPath;
use airsplit_engine::study::{energy, noise};
use airsplit_formats::panics::catch_quietly;
use airsplit_formats::schedule;
use airsplit_formats::table::Table;
use file::WorkbookFile;
use sheet_kind::WorkbookSheet;

use crate::content::methods::{ComparedVariants, used_methods};
use crate::content::{LabelledText, Report, SolvedSystem};
use crate::tables::{self, Citation};
use crate::{Chapter, FileBody, RenderedFiles, ReportProblem};

/// In a larger project, the rows go to temporary files as they are made.
const MAX_SECTIONS_IN_MEMORY: usize = 1000;

pub fn render(report: &Report<'_>, path: &Path) -> Result<RenderedFiles, ReportProblem> {
    // rust_xlsxwriter panics when it cannot write a row to its temporary file.
    let Some(written) = catch_quietly(|| write_workbook(report, path)) else {
        return Err(ReportProblem::TemporaryFiles(std::env::temp_dir()));
    };
    report.progress.report(1.0)?;
    Ok(RenderedFiles { files: vec![(path.to_owned(), written?)], remark: None })
}

fn write_workbook(report: &Report<'_>, path: &Path) -> Result<FileBody, ReportProblem> {
    let file = if report.project.section_count() > MAX_SECTIONS_IN_MEMORY {
        WorkbookFile::streamed(report.units(), path)?
    } else {
        WorkbookFile::in_memory(report.units())
    };
    let mut writer = WorkbookWriter {
        report,
        file,
        findings_by_system: vec![Vec::new(); report.results.len()],
        noise_findings: Vec::new(),
        compared: ComparedVariants::default(),
    };

    writer.write_site_sheets()?;
    if report.has(Chapter::Comparison) {
        writer.write_comparison()?;
    }
    if report.has(Chapter::Noise) {
        writer.write_noise()?;
    }
    writer.write_flows_and_losses()?;
    writer.write_building()?;
    writer.write_cases()?;

    // The summary is the first sheet, but is written last because it quotes the studies.
    let summary = writer.summary();
    writer.file.add_summary(&summary)?;
    Ok(writer.file.finish()?)
}

struct WorkbookWriter<'a> {
    report: &'a Report<'a>,
    file: WorkbookFile,
    /// The sentences that the studies leave for the summary.
    findings_by_system: Vec<Vec<LabelledText>>,
    noise_findings: Vec<LabelledText>,
    compared: ComparedVariants,
}

impl WorkbookWriter<'_> {
    /// Adds a sheet unless its chapter is left out. The tables are made only if it is added.
    fn add_sheet<'t, const N: usize>(
        &mut self,
        sheet: WorkbookSheet,
        make_tables: impl FnOnce() -> [Table<'t>; N],
    ) -> Result<(), ReportProblem> {
        self.report.progress.report(0.5)?;
        if sheet.chapter().is_none_or(|chapter| self.report.has(chapter)) {
            self.file.add_tables(sheet, &make_tables())?;
        }
        Ok(())
    }

    fn write_site_sheets(&mut self) -> Result<(), ReportProblem> {
        let report = self.report;
        let setting_sheets: Vec<_> = report.systems().map(|subject| subject.setting_sheet()).collect();
        for (index, subject) in report.systems().enumerate() {
            let verdict = subject.verdict(setting_sheets[index].as_ref());
            self.findings_by_system[index].push(LabelledText::new("Verdict", verdict.sentence));
        }

        self.add_sheet(WorkbookSheet::Settings, || {
            [join_studies(report, &setting_sheets, |subject, sheet| {
                Some(tables::setting_sheet(subject.system, sheet.as_ref()?).with_blank_column(tables::MEASURED))
            })]
        })?;
        self.add_sheet(WorkbookSheet::Commissioning, || {
            [join_studies(report, &setting_sheets, |subject, sheet| {
                Some(tables::commissioning(subject.system, subject.solved, sheet.as_ref(), subject.units))
            })]
        })?;
        self.add_sheet(WorkbookSheet::SignOff, || {
            let fans =
                join_systems(report, |subject| Some(tables::fan_data(subject.system, subject.solved, subject.units)));
            [fans, tables::sign_off(report.project.shared(), report.units())]
        })?;

        let passes = report.passes();
        self.add_sheet(WorkbookSheet::Steps, || {
            [join_studies(report, &passes, |subject, pass| {
                Some(tables::steps_to_fill_in(subject.system, pass.as_ref()?, subject.units))
            })]
        })
    }

    fn write_comparison(&mut self) -> Result<(), ReportProblem> {
        let report = self.report;
        let mut comparisons = Vec::new();
        for (subject, findings) in report.systems().zip(&mut self.findings_by_system) {
            let SolvedSystem { id, system, units, .. } = subject;
            match Comparison::of(system, report.progress) {
                Ok(comparison) => {
                    self.compared.include(&comparison);
                    findings.push(LabelledText::new("Comparison", comparison.sentence(system, units)));
                    if let Some(sentence) = comparison.law_sentence(units) {
                        findings.push(LabelledText::new("Separator laws", sentence));
                    }
                    comparisons.push((id, comparison));
                }
                Err(failure) => findings.push(LabelledText::new("Comparison", failure.message(system, units))),
            }
        }

        let project = report.project;
        let joined = |table: fn(&Comparison) -> Option<Table<'_>>| {
            tables::join_system_tables(
                project,
                comparisons.iter().filter_map(|(id, comparison)| Some((*id, table(comparison)?))),
            )
        };
        let flows_by_system = comparisons.iter().map(|(id, comparison)| {
            let system = &project[*id];
            (*id, tables::compared_flows(system, comparison, system.network.walk_outlets()))
        });
        self.add_sheet(WorkbookSheet::Comparison, || {
            [
                joined(|comparison| Some(tables::comparison(comparison))),
                joined(|comparison| Some(tables::compared_energy(comparison))),
                joined(tables::compared_laws),
                joined(tables::compared_with_present_source),
                joined(|comparison| Some(tables::compared_causes(comparison))),
                tables::join_system_tables(project, flows_by_system),
            ]
        })
    }

    fn write_noise(&mut self) -> Result<(), ReportProblem> {
        let report = self.report;
        let project = report.project;
        let noise_by_system = report.noise_by_system();
        let listeners = report.listeners(&noise_by_system);
        let remedies = Remedies::new(project, report.results, report.units());
        self.noise_findings.push(LabelledText::new("Noise", noise::verdict_sentence(project, &listeners)));
        self.noise_findings.extend(report.noise_caveats());

        self.add_sheet(WorkbookSheet::RoomNoise, || [tables::listeners_in_full(project, &listeners, &remedies)])?;
        self.add_sheet(WorkbookSheet::SoundPower, || {
            let fans = join_systems(report, |subject| Some(tables::fan_sounds(subject.system, subject.solved)));
            let terminals = join_studies(report, &noise_by_system, |subject, noise| {
                Some(tables::terminal_sounds(subject.system, noise))
            });
            [fans, terminals]
        })
    }

    fn write_flows_and_losses(&mut self) -> Result<(), ReportProblem> {
        let report = self.report;
        self.add_sheet(WorkbookSheet::Outlets, || {
            [join_systems(report, |SolvedSystem { system, solved, units, .. }| {
                Some(tables::outlets(system, solved, system.network.walk_outlets(), units))
            })]
        })?;
        self.add_sheet(WorkbookSheet::Sections, || {
            [join_systems(report, |SolvedSystem { system, solved, .. }| {
                Some(tables::with_global_ids(tables::sections(system, solved), system))
            })]
        })?;
        self.add_sheet(WorkbookSheet::CriticalPath, || {
            [join_systems(report, |SolvedSystem { system, solved, units, .. }| {
                let path = CriticalPath::of(system, solved)?;
                Some(tables::critical_path(system, solved, &path, Citation::InFull, units).table)
            })]
        })?;
        self.add_sheet(WorkbookSheet::AllLosses, || {
            [join_systems(report, |SolvedSystem { system, solved, units, .. }| {
                Some(tables::all_losses(system, solved, Citation::InFull, units).table)
            })]
        })
    }

    /// Writes the schedule, the rooms, the fans, the energy and the parts.
    fn write_building(&mut self) -> Result<(), ReportProblem> {
        let report = self.report;
        let project = report.project;
        self.add_sheet(WorkbookSheet::Schedule, || [schedule::table(project)])?;
        let air = report.rooms();
        self.add_sheet(WorkbookSheet::Rooms, || [tables::rooms(project, &air, report.units())])?;
        self.add_sheet(WorkbookSheet::Openings, || [tables::openings(project, &air)])?;
        self.add_sheet(WorkbookSheet::Fans, || {
            [join_systems(report, |subject| Some(tables::fans(subject.system, subject.solved)))]
        })?;
        self.add_sheet(WorkbookSheet::Energy, || [tables::energy(project, energy::rows(project, report.results))])?;

        if report.has(Chapter::Parts) {
            self.write_parts(WorkbookSheet::Parts, Grouping::default())?;
            if let Some(grouping) = report.parts_grouping_by_place() {
                self.write_parts(WorkbookSheet::PartsByPlace, grouping)?;
            }
        }
        Ok(())
    }

    fn write_cases(&mut self) -> Result<(), ReportProblem> {
        let report = self.report;
        let handlers = report.air_handlers();
        self.add_sheet(WorkbookSheet::AirHandlers, || [tables::air_handlers(&handlers)])?;
        let Some(results) = &report.cases else { return Ok(()) };
        self.add_sheet(WorkbookSheet::Cases, || [tables::cases(report.project, results, report.units())])?;
        self.add_sheet(WorkbookSheet::OutletsByCase, || {
            [join_systems(report, |subject| Some(tables::outlets_by_case(report.project, results, subject.id)))]
        })?;
        self.add_sheet(WorkbookSheet::FanControl, || {
            [join_systems(report, |subject| {
                Some(tables::fan_controls(subject.system, &report.fan_controls(subject.system)))
            })]
        })
    }

    fn write_parts(&mut self, sheet: WorkbookSheet, grouping: Grouping) -> Result<(), ReportProblem> {
        let project = self.report.project;
        let parts = self.report.parts(grouping);
        self.add_sheet(sheet, || [tables::bill(project, &parts, grouping)])
    }

    fn summary(&self) -> Vec<LabelledText> {
        let report = self.report;
        let shared = report.project.shared();
        let mut lines = vec![
            LabelledText::new("Project", report.title()),
            LabelledText::new("Description", &shared.details.description),
        ];
        lines.extend(report.facts());
        if let Some(cases) = &report.cases {
            lines.push(LabelledText::new("All cases", cases.verdict_sentence(report.project)));
            lines.push(LabelledText::new("The year", cases.sentences(report.project, report.units()).join(" ")));
        }

        for (subject, findings) in report.systems().zip(&self.findings_by_system) {
            if let Some(name) = report.system_name(subject.id) {
                lines.push(LabelledText::new("Name", name));
            }
            lines.extend(subject.facts());
            lines.extend_from_slice(findings);
            lines.extend(subject.notes());
        }

        lines.extend(report.room_notes());
        lines.extend_from_slice(&self.noise_findings);
        lines.push(LabelledText::new("Energy", energy::basis_sentence(shared.energy_basis(), report.units())));
        if let Some(omissions) = schedule::omissions(report.project) {
            lines.push(LabelledText::new("Schedule sheet", omissions));
        }
        if report.has(Chapter::Methods) {
            lines.extend(used_methods(report, &self.compared));
        }
        lines
    }
}

/// Joins the tables of all systems into one. A system for which `table` gives None has no rows in it.
fn join_systems<'a>(report: &Report<'a>, table: impl Fn(SolvedSystem<'a>) -> Option<Table<'a>>) -> Table<'a> {
    tables::join_system_tables(
        report.project,
        report.systems().filter_map(|subject| Some((subject.id, table(subject)?))),
    )
}

/// Like [`join_systems`], for tables that show a study of each system.
fn join_studies<'a, Study>(
    report: &Report<'a>,
    study_by_system: &'a [Study],
    table: impl Fn(SolvedSystem<'a>, &'a Study) -> Option<Table<'a>>,
) -> Table<'a> {
    let studied = report.systems().zip(study_by_system);
    tables::join_system_tables(
        report.project,
        studied.filter_map(|(subject, study)| Some((subject.id, table(subject, study)?))),
    )
}
