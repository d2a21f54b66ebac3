//! A study that runs on another thread when its tab is looked at, and keeps its result until its inputs change.

use std::time::Duration;

use airsplit_engine::study::Failure;
use airsplit_model::network::System;
use airsplit_model::progress::Progress;
use eframe::egui::{Context, Ui};

use crate::app::state::job::{BackgroundJob, QUICK_JOB, WorkerPanicked};
use crate::app::state::live::is_small;
use crate::app::state::session::Session;

/// This text stands in for a result during a drag.
pub const WAITING_FOR_RELEASE: &str = "This updates when you let go.";

enum StudyState<T> {
    NotStarted,
    Running(BackgroundJob<Result<T, Failure>>),
    Succeeded(T),
    Failed(Failure),
    Panicked,
}

/// The key stands for all that the result depends on. It is usually one of the session's revisions.
pub struct CachedStudy<Key, T> {
    key: Option<Key>,
    state: StudyState<T>,
}

impl<Key, T> Default for CachedStudy<Key, T> {
    fn default() -> Self {
        Self { key: None, state: StudyState::NotStarted }
    }
}

impl<Key: PartialEq, T: Send + 'static> CachedStudy<Key, T> {
    /// Returns the result for `key` if it is ready, and starts the study if the key is new.
    ///
    /// `prepare` runs on this thread and copies what the work needs. The work that it returns runs on another thread.
    pub fn poll<Work>(
        &mut self,
        context: &Context,
        session: &Session,
        key: Key,
        prepare: impl FnOnce() -> Work,
    ) -> Option<&T>
    where
        Work: FnOnce(&Progress) -> Result<T, Failure> + Send + 'static,
    {
        let mut wait = Duration::ZERO;
        if self.key.as_ref() != Some(&key) {
            self.key = Some(key);
            self.state = StudyState::Running(BackgroundJob::start(context, prepare()));
            if is_small(session.system()) {
                wait = QUICK_JOB;
            }
        }

        if let StudyState::Running(job) = &self.state
            && let Some(outcome) = job.finish_within(wait)
        {
            self.state = match outcome {
                Ok(Ok(result)) => StudyState::Succeeded(result),
                Ok(Err(failure)) => {
                    log::info!("a study failed: {failure:?}");
                    StudyState::Failed(failure)
                }
                Err(WorkerPanicked) => StudyState::Panicked,
            };
        }
        self.result()
    }

    /// Runs `work` on a copy of the active system, and returns the result. Until there is one, `ui` shows why not.
    pub fn result_or_show_status(
        &mut self,
        ui: &mut Ui,
        session: &Session,
        key: Key,
        work: impl FnOnce(&System, &Progress) -> Result<T, Failure> + Send + 'static,
    ) -> Option<&T> {
        // Copying a large system on every frame would slow the drag.
        if self.key.as_ref() != Some(&key) && session.live.is_waiting_for_release() {
            ui.weak(WAITING_FOR_RELEASE);
            return None;
        }

        self.poll(ui.ctx(), session, key, || {
            let system = session.system().clone();
            move |progress: &Progress| work(&system, progress)
        });
        self.show_status(ui, session);
        self.result()
    }

    /// Shows the progress of a running study, or the reason why a study gave no result.
    pub fn show_status(&mut self, ui: &mut Ui, session: &Session) {
        match &self.state {
            StudyState::NotStarted | StudyState::Succeeded(_) => {}
            StudyState::Running(job) => {
                let is_cancelled = job.show_progress(ui);
                if is_cancelled {
                    self.state = StudyState::Failed(Failure::Cancelled);
                }
            }
            StudyState::Failed(failure) => {
                ui.label(failure.message(session.system(), session.units));
                if matches!(failure, Failure::Cancelled) && ui.button("Run again").clicked() {
                    self.key = None;
                }
            }
            StudyState::Panicked => {
                ui.label(WorkerPanicked.to_string());
            }
        }
    }

    fn result(&self) -> Option<&T> {
        match &self.state {
            StudyState::Succeeded(result) => Some(result),
            _ => None,
        }
    }
}
