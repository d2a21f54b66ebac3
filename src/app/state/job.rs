//! Work on another thread, with progress and Cancel.

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use airsplit_engine::study::Failure;
use airsplit_model::network::System;
use airsplit_model::progress::Progress;
use eframe::egui::{Context, ProgressBar, Ui};

use crate::app::state::live::SMALL;
use crate::app::state::session::Session;

/// Stands in for a result during a drag.
pub const WAITS_FOR_RELEASE: &str = "This updates when you let go.";

/// Work that ends this soon shows its result in the frame that asked for it.
pub const PATIENCE: Duration = Duration::from_millis(25);

pub struct Job<T> {
    result: Receiver<T>,
    progress: Arc<Progress>,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(context: &Context, work: impl FnOnce(&Progress) -> T + Send + 'static) -> Self {
        let (sender, result) = mpsc::channel();
        let progress: Arc<Progress> = Arc::default();
        let (context, shared) = (context.clone(), progress.clone());
        std::thread::spawn(move || {
            if sender.send(work(&shared)).is_ok() {
                context.request_repaint();
            }
        });
        Self { result, progress }
    }

    /// None while it is running.
    pub fn finish_within(&self, wait: Duration) -> Option<Result<T, Failure>> {
        match self.result.recv_timeout(wait) {
            Ok(result) => Some(Ok(result)),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                log::error!("a worker thread ended without a result");
                Some(Err(Failure::Stopped(airsplit_engine::study::StopReason::InternalError)))
            }
        }
    }

    /// Returns whether Cancel was pressed.
    pub fn show_progress(&self, ui: &mut Ui) -> bool {
        ui.ctx().request_repaint_after(Duration::from_millis(100));
        ui.horizontal(|ui| {
            ui.add(ProgressBar::new(self.progress.share()).desired_width(240.0).show_percentage());
            ui.button("Cancel").clicked()
        })
        .inner
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

enum State<T> {
    Idle,
    Running(Job<Result<T, Failure>>),
    Done(Result<T, Failure>),
}

/// A study that is made when it is looked at, and made again when its key changes.
pub struct Study<Key, T> {
    key: Option<Key>,
    state: State<T>,
}

impl<Key, T> Default for Study<Key, T> {
    fn default() -> Self {
        Self { key: None, state: State::Idle }
    }
}

impl<Key: PartialEq, T: Send + 'static> Study<Key, T> {
    /// `prepare` runs here and gathers what the work needs; the closure that it returns runs on another thread.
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
            (self.key, self.state) = (Some(key), State::Running(Job::start(context, prepare())));
            wait = if session.system().network.len() <= SMALL { PATIENCE } else { wait };
        }
        if let State::Running(job) = &self.state
            && let Some(outcome) = job.finish_within(wait)
        {
            self.state =
                State::Done(outcome.flatten().inspect_err(|failure| log::info!("a study failed: {failure:?}")));
        }
        if let State::Done(Ok(result)) = &self.state { Some(result) } else { None }
    }

    /// In place of a result: progress, or why there is none.
    pub fn show_state(&mut self, ui: &mut Ui, session: &Session) {
        match &self.state {
            State::Running(job) if job.show_progress(ui) => self.state = State::Done(Err(Failure::Cancelled)),
            State::Done(Err(failure)) => {
                ui.label(failure.message(session.system(), session.units));
                if matches!(failure, Failure::Cancelled) && ui.button("Run again").clicked() {
                    self.key = None;
                }
            }
            _ => {}
        }
    }

    /// Studies a copy of the project. A large one is not copied while it is being dragged.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &Session,
        key: Key,
        work: impl FnOnce(&System, &Progress) -> Result<T, Failure> + Send + 'static,
    ) -> Option<&T> {
        if self.key.as_ref() != Some(&key) && session.live.notes.is_none() {
            ui.weak(WAITS_FOR_RELEASE);
            return None;
        }
        let prepare = || {
            let system = session.system().clone();
            move |progress: &Progress| work(&system, progress)
        };
        self.poll(ui.ctx(), session, key, prepare);
        self.show_state(ui, session);
        if let State::Done(Ok(result)) = &self.state { Some(result) } else { None }
    }
}
