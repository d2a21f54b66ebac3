//! Work that the user waits for. The document cannot change meanwhile.

use std::path::PathBuf;
use std::time::Duration;

use airsplit_engine::study::Failure;
use airsplit_formats as formats;
use airsplit_formats::account::Entry;
use airsplit_formats::plan::Survey;
use airsplit_formats::{FileError, ReadOptions, plan};
use airsplit_model::network::{ControlKind, Project};
use airsplit_model::progress::Progress;
use airsplit_report::{REGULAR_FONT, Rendered};
use eframe::egui::Context;

use crate::app::commands::command::Export;
use crate::app::files::export;
use crate::app::files::filing::{PlanUse, ReadRequest, Reading};
use crate::app::files::preferences::Preferences;
use crate::app::files::tables::{TableContents, TableRequest};
use crate::app::state::balancing;
use crate::app::state::balancing::Balancing;
use crate::app::state::job::Job;
use crate::app::state::session::Session;
use crate::app::widgets::modal::modal;

pub enum Finished {
    Read(Box<Reading>),
    TableRead(Box<TableRequest>, Result<TableContents, FileError>),
    /// The project with a newer model in it, and the account of that.
    Renewed(Result<Box<(Project, Vec<Entry>)>, FileError>),
    PlanRead(Result<Survey, FileError>, PlanUse),
    /// The bytes are not written yet, so that a cancelled export touches no file.
    Rendered(PathBuf, Result<Rendered, FileError>),
    Balanced(Balancing),
    Failed(Failure),
}

pub struct Task {
    title: &'static str,
    job: Job<Finished>,
}

impl Task {
    fn start(
        context: &Context,
        title: &'static str,
        work: impl FnOnce(&Progress) -> Finished + Send + 'static,
    ) -> Self {
        Self { title, job: Job::start(context, work) }
    }

    pub fn read(context: &Context, request: ReadRequest) -> Self {
        Self::start(context, "Reading", |progress| Finished::Read(Box::new(request.read(progress))))
    }

    pub fn read_table(context: &Context, session: &Session, request: TableRequest) -> Self {
        let (project, units) = (session.project().clone(), session.units);
        Self::start(context, "Reading", move |_| {
            let contents = request.read(&project, units);
            Finished::TableRead(Box::new(request), contents)
        })
    }

    pub fn renew_model(context: &Context, session: &Session, path: PathBuf) -> Self {
        let mut project = session.project().clone();
        Self::start(context, "Reading", move |progress| {
            let model = formats::open_watched(&path, &ReadOptions::default(), progress);
            let account =
                model.and_then(|model| formats::ifc::renew(&model, &mut project).map_err(|error| error.in_file(&path)));
            Finished::Renewed(account.map(|account| Box::new((project, account))))
        })
    }

    pub fn read_plan(context: &Context, path: PathBuf, usage: PlanUse) -> Self {
        Self::start(context, "Reading", move |_| Finished::PlanRead(plan::open(&path, REGULAR_FONT), usage))
    }

    pub fn export(
        context: &Context,
        session: &Session,
        export: Export,
        path: PathBuf,
        preferences: &Preferences,
    ) -> Self {
        let order = export::Order::new(export, path, session, preferences);
        Self::start(context, "Exporting", move |progress| {
            let rendered = export::render(&order, progress);
            Finished::Rendered(order.path, rendered)
        })
    }

    pub fn balance(context: &Context, session: &Session, with: Option<ControlKind>) -> Self {
        let (system, units) = (session.system().clone(), session.units);
        Self::start(context, "Balancing", move |progress| {
            balancing::balance(&system, with, units, progress).map_or_else(Finished::Failed, Finished::Balanced)
        })
    }

    pub fn fit_readings(context: &Context, session: &Session) -> Self {
        let (system, units) = (session.system().clone(), session.units);
        Self::start(context, "Fitting to the readings", move |progress| {
            balancing::fit_readings(system, units, progress).map_or_else(Finished::Failed, Finished::Balanced)
        })
    }

    /// None while it is running.
    pub fn finish_within(&self, wait: Duration) -> Option<Finished> {
        Some(self.job.finish_within(wait)?.unwrap_or_else(Finished::Failed))
    }

    /// Returns whether Cancel was pressed.
    pub fn show(&self, context: &Context) -> bool {
        modal(context, self.title, |ui| self.job.show_progress(ui)).inner
    }

    /// Lets the work run to its end, and drops what came of it.
    #[cfg(test)]
    pub fn wait_out(self) {
        self.finish_within(Duration::MAX);
    }
}
