//! Work on another thread, with a progress bar and a Cancel button.

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use airsplit_model::progress::Progress;
use eframe::egui::{Context, ProgressBar, Ui};

/// The window waits this long for a job that it has just started, so that quick work shows no progress bar.
pub const QUICK_JOB: Duration = Duration::from_millis(25);
const PROGRESS_BAR_INTERVAL: Duration = Duration::from_millis(100);

/// The job's thread ended without a result, which is a fault in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("The work stopped on an internal error. Your project is untouched.")]
pub struct WorkerPanicked;

/// Dropping a job cancels it.
pub struct BackgroundJob<T> {
    result: Receiver<T>,
    progress: Arc<Progress>,
}

impl<T: Send + 'static> BackgroundJob<T> {
    pub fn start(context: &Context, work: impl FnOnce(&Progress) -> T + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::channel();
        let progress = Arc::new(Progress::default());

        let context = context.clone();
        let worker_progress = Arc::clone(&progress);
        std::thread::spawn(move || {
            // Sending fails if the job has been cancelled. Nobody wants the result then.
            if sender.send(work(&worker_progress)).is_ok() {
                context.request_repaint();
            }
        });

        Self { result: receiver, progress }
    }

    /// Returns None if the job is still running after `wait`.
    pub fn finish_within(&self, wait: Duration) -> Option<Result<T, WorkerPanicked>> {
        match self.result.recv_timeout(wait) {
            Ok(result) => Some(Ok(result)),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                log::error!("a worker thread ended without a result");
                Some(Err(WorkerPanicked))
            }
        }
    }

    /// Returns whether Cancel was pressed.
    pub fn show_progress(&self, ui: &mut Ui) -> bool {
        ui.ctx().request_repaint_after(PROGRESS_BAR_INTERVAL);
        let row = ui.horizontal(|ui| {
            ui.add(ProgressBar::new(self.progress.share()).desired_width(240.0).show_percentage());
            ui.button("Cancel").clicked()
        });
        row.inner
    }
}

impl<T> Drop for BackgroundJob<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
