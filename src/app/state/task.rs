//! Work that the user waits for, behind a modal progress bar. The document cannot change meanwhile.

use std::path::{Path, PathBuf};
use std::time::Duration;

use airsplit_engine::study::Failure;
use airsplit_formats as formats;
use airsplit_formats::account::AccountEntry;
use airsplit_formats::plan::OpenedPlan;
use airsplit_formats::{FileError, ReadOptions, plan};
use airsplit_model::network::Project;
use airsplit_model::progress::Progress;
use airsplit_report::{REGULAR_FONT, RenderedFiles};
use eframe::egui::Context;

use super::balancing::BalanceScope;
use crate::app::files::export::{ExportError, ExportRequest};
use crate::app::files::requests::{PlanUse, ReadRequest, ReadResult};
use crate::app::files::tables::{TableContents, TableRequest};
use crate::app::state::balancing;
use crate::app::state::balancing::{BalancingOutcome, Preparation};
use crate::app::state::job::{BackgroundJob, WorkerPanicked};
use crate::app::state::session::Session;
use crate::app::widgets::modal::modal;

/// A copy of the project, into which a newer export of its IFC model has been read.
pub struct ReimportedProject {
    pub project: Project,
    /// What was read, guessed and left out.
    pub account: Vec<AccountEntry>,
}

/// What a task hands back. A task changes neither the document nor a file, so cancelling it leaves no trace.
pub enum TaskResult {
    DocumentRead(Box<ReadResult>),
    TableRead(Box<TableRequest>, Result<TableContents, FileError>),
    ModelReimported(Result<Box<ReimportedProject>, FileError>),
    PlanRead(Result<OpenedPlan, FileError>, PlanUse),
    /// An export for this path, which has not been written yet.
    ExportRendered(PathBuf, Result<RenderedFiles, ExportError>),
    Balanced(Result<BalancingOutcome, Failure>),
}

/// Dropping a task cancels it.
pub struct ModalTask {
    title: &'static str,
    job: BackgroundJob<TaskResult>,
}

impl ModalTask {
    pub fn start(
        context: &Context,
        title: &'static str,
        work: impl FnOnce(&Progress) -> TaskResult + Send + 'static,
    ) -> Self {
        Self { title, job: BackgroundJob::start(context, work) }
    }

    pub fn read_document(context: &Context, request: ReadRequest) -> Self {
        Self::start(context, "Reading", |progress| TaskResult::DocumentRead(Box::new(request.read(progress))))
    }

    pub fn read_table(context: &Context, session: &Session, request: TableRequest) -> Self {
        let project = session.project().clone();
        let units = session.units;
        Self::start(context, "Reading", move |_| {
            let contents = request.read(&project, units);
            TaskResult::TableRead(Box::new(request), contents)
        })
    }

    pub fn reimport_model(context: &Context, session: &Session, path: PathBuf) -> Self {
        let project = session.document().project().clone();
        Self::start(context, "Reading", move |progress| TaskResult::ModelReimported(reimport(project, &path, progress)))
    }

    pub fn read_plan(context: &Context, path: PathBuf, usage: PlanUse) -> Self {
        Self::start(context, "Reading", move |_| TaskResult::PlanRead(plan::open(&path, REGULAR_FONT), usage))
    }

    pub fn export(context: &Context, request: ExportRequest) -> Self {
        Self::start(context, "Exporting", move |progress| {
            let rendered = request.render(progress);
            TaskResult::ExportRendered(request.path, rendered)
        })
    }

    pub fn balance(context: &Context, session: &Session, preparation: Preparation, scope: BalanceScope) -> Self {
        let system = session.system().clone();
        let units = session.units;
        Self::start(context, "Balancing", move |progress| {
            TaskResult::Balanced(balancing::balance(&system, preparation, scope, units, progress))
        })
    }

    pub fn fit_readings(context: &Context, session: &Session) -> Self {
        let system = session.system().clone();
        let units = session.units;
        Self::start(context, "Fitting to the readings", move |progress| {
            TaskResult::Balanced(balancing::fit_readings(system, units, progress))
        })
    }

    /// Returns None if the task is still running after `wait`.
    pub fn finish_within(&self, wait: Duration) -> Option<Result<TaskResult, WorkerPanicked>> {
        self.job.finish_within(wait)
    }

    /// Returns whether Cancel was pressed.
    pub fn show_progress(&self, context: &Context) -> bool {
        modal(context, self.title, |ui| self.job.show_progress(ui)).inner
    }
}

fn reimport(mut project: Project, path: &Path, progress: &Progress) -> Result<Box<ReimportedProject>, FileError> {
    let model = formats::open_with_progress(path, &ReadOptions::default(), progress)?;
    let account = formats::ifc::reimport(&model, &mut project).map_err(|error| error.in_file(path))?;
    Ok(Box::new(ReimportedProject { project, account }))
}
