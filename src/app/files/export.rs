//! Turns the project into the bytes of an export. This runs on another thread, and writes no file.

use std::io;
use std::path::PathBuf;

use airsplit_engine::study;
use airsplit_engine::study::compare::Comparison;
use airsplit_engine::study::sheet::SettingSheet;
use airsplit_engine::study::{Failure, bill};
use airsplit_formats as formats;
use airsplit_formats::csv::CsvDialect;
use airsplit_formats::table::Table;
use airsplit_formats::{FileError, MayLack, OriginalSchedule, ReadOptions, csv, is_same_file, schedule};
use airsplit_model::network::{Project, System, SystemId};
use airsplit_model::progress::Progress;
use airsplit_report::{RenderedFiles, ReportContents, ReportError, ReportKind, ReportRequest, tables};

use crate::app::commands::command::Export;
use crate::app::files::preferences::Preferences;
use crate::app::state::document::SourceSchedule;
use crate::app::state::session::Session;

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    /// The study failed for every system.
    #[error("{}", explanations.join(" "))]
    NoResults { explanations: Vec<String> },
    #[error("{} is the schedule that is open. Choose another name.", path.display())]
    WouldReplaceOpenSchedule { path: PathBuf },
    /// The schedule holds more than the project does, such as titles.
    #[error("Exporting over {} would drop {}. Choose another name.", path.display(), surplus.join(", and "))]
    WouldDropSurplus { path: PathBuf, surplus: Vec<String> },
    #[error(transparent)]
    Report(#[from] ReportError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// The schedule that the project was read from, where an export is to replace that very file.
struct ReplacedSchedule {
    /// How the schedule was written, so that the export can keep its columns and units.
    original: OriginalSchedule,
    surplus: Vec<String>,
}

impl ReplacedSchedule {
    fn new(source: &SourceSchedule, preferences: &Preferences) -> Self {
        let lenient = ReadOptions { lacking: MayLack { flows: true, sizes: true }, ..ReadOptions::default() };
        let options = preferences.mappings.recall(&source.headings, &lenient).unwrap_or(lenient);
        Self {
            original: OriginalSchedule { options, keeps_units: true, keeps_delimiter: true },
            surplus: source.surplus.clone(),
        }
    }
}

/// What is to be exported, with a copy of everything that the export needs.
pub struct ExportRequest {
    export: Export,
    project: Project,
    pub path: PathBuf,
    dialect: CsvDialect,
    report_contents: ReportContents,
    replaced_schedule: Option<ReplacedSchedule>,
}

impl ExportRequest {
    pub fn new(export: Export, path: PathBuf, session: &Session, preferences: &Preferences) -> Self {
        let replaced_schedule = match &session.document().source_schedule {
            Some(source) if is_same_file(&source.path, &path) => Some(ReplacedSchedule::new(source, preferences)),
            _ => None,
        };
        Self {
            export,
            project: session.project().clone(),
            path,
            dialect: CsvDialect { units: session.units, delimiter: preferences.delimiter },
            report_contents: preferences.report.clone(),
            replaced_schedule,
        }
    }

    pub fn render(&self, progress: &Progress) -> Result<RenderedFiles, ExportError> {
        if self.replaced_schedule.is_some() && self.export != Export::Schedule {
            return Err(ExportError::WouldReplaceOpenSchedule { path: self.path.clone() });
        }

        let project = &self.project;
        let units = self.dialect.units;
        match self.export {
            Export::Schedule => self.render_schedule(),
            Export::Parts(grouping) => {
                let items = bill::items(project, &project.system_ids(), grouping, units);
                self.render_csv(&tables::bill(project, &items, grouping))
            }
            Export::Results => {
                let solved = self.study_each_system(study::solve)?;
                let rendered = self.render_csv(&tables::sections_of_all_systems(project, &solved.borrowed()))?;
                Ok(solved.mention_systems_left_out(rendered))
            }
            Export::Comparison => {
                let compared = self.study_each_system(|system| Comparison::of(system, progress))?;
                let each = compared.results.iter().map(|(id, comparison)| (*id, tables::whole_comparison(comparison)));
                let rendered = self.render_csv(&tables::join_system_tables(project, each))?;
                Ok(compared.mention_systems_left_out(rendered))
            }
            Export::SettingSheet => {
                let sheets = self.study_each_system(SettingSheet::of)?;
                let each = sheets.results.iter().map(|(id, sheet)| (*id, tables::setting_sheet(&project[*id], sheet)));
                let rendered =
                    self.render_csv(&tables::join_system_tables(project, each).with_blank_column(tables::MEASURED))?;
                Ok(sheets.mention_systems_left_out(rendered))
            }
            Export::Report(kind) => self.render_report(kind, self.report_contents.clone(), progress),
            Export::SiteSheet(chapter) => self.render_report(ReportKind::Pdf, ReportContents::only(chapter), progress),
        }
    }

    fn render_report(
        &self,
        kind: ReportKind,
        contents: ReportContents,
        progress: &Progress,
    ) -> Result<RenderedFiles, ExportError> {
        let solved = self.study_each_system(study::solve)?;
        let request = ReportRequest { units: self.dialect.units, contents };
        let rendered = kind.render(&self.project, &solved.borrowed(), &request, &self.path, progress)?;
        Ok(solved.mention_systems_left_out(rendered))
    }

    fn render_csv(&self, table: &Table<'_>) -> Result<RenderedFiles, ExportError> {
        let mut bytes = Vec::new();
        csv::write_as_file(table, &self.path, self.dialect, &mut bytes)?;
        Ok(RenderedFiles::single(&self.path, bytes, None))
    }

    fn render_schedule(&self) -> Result<RenderedFiles, ExportError> {
        if let Some(replaced) = &self.replaced_schedule
            && !replaced.surplus.is_empty()
        {
            return Err(ExportError::WouldDropSurplus { path: self.path.clone(), surplus: replaced.surplus.clone() });
        }

        let original = self.replaced_schedule.as_ref().map(|replaced| &replaced.original);
        let bytes = formats::schedule_bytes(&self.project, &self.path, self.dialect, original)?;
        Ok(RenderedFiles::single(&self.path, bytes, schedule::omissions(&self.project)))
    }

    /// Runs a study on every system that has ducts. A system whose study fails is left out.
    fn study_each_system<T>(
        &self,
        study: impl Fn(&System) -> Result<T, Failure>,
    ) -> Result<SystemStudies<T>, ExportError> {
        let mut results = Vec::new();
        let mut explanations = Vec::new();
        for (id, system) in self.project.systems() {
            if system.network.root().is_none() {
                continue;
            }
            match study(system) {
                Ok(result) => results.push((id, result)),
                Err(failure) => explanations.push(self.explain_failure(id, &failure)),
            }
        }

        if results.is_empty() {
            return Err(ExportError::NoResults { explanations });
        }
        Ok(SystemStudies { results, left_out: explanations })
    }

    fn explain_failure(&self, system: SystemId, failure: &Failure) -> String {
        let message = failure.message(&self.project[system], self.dialect.units);
        if self.project.has_several_systems() {
            format!("{} is left out. {message}", self.project.label(system))
        } else {
            message
        }
    }
}

/// The results of one study, for each system that gave a result.
struct SystemStudies<T> {
    results: Vec<(SystemId, T)>,
    /// An explanation for each system that gave no result.
    left_out: Vec<String>,
}

impl<T> SystemStudies<T> {
    fn borrowed(&self) -> Vec<(SystemId, &T)> {
        self.results.iter().map(|(id, result)| (*id, result)).collect()
    }

    fn mention_systems_left_out(&self, mut rendered: RenderedFiles) -> RenderedFiles {
        if !self.left_out.is_empty() {
            let left_out = self.left_out.join(" ");
            rendered.remark = Some(match &rendered.remark {
                Some(remark) => format!("{left_out} {remark}"),
                None => left_out,
            });
        }
        rendered
    }
}
