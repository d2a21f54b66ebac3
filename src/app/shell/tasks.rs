//! Starts the work that the user waits for, and hands each result to the code that asked for it.

use std::time::Duration;

use super::App;
use crate::app::state::job::QUICK_JOB;
use crate::app::state::task::{ModalTask, TaskResult};

impl App {
    /// A quick task is finished within this call, so that no progress bar flashes up.
    pub fn start_task(&mut self, task: ModalTask) {
        self.task = Some(task);
        self.poll_task(QUICK_JOB);
    }

    /// Handles the task's result, if that arrives within `wait`.
    pub(super) fn poll_task(&mut self, wait: Duration) {
        let Some(task) = &self.task else { return };
        let Some(outcome) = task.finish_within(wait) else { return };

        self.task = None;
        match outcome {
            Ok(result) => self.handle_task_result(result),
            Err(panicked) => self.session.warn(panicked.to_string()),
        }
        self.context.request_repaint();
    }

    /// Shows the progress of a task that is still running, and drops the task if the user presses Cancel.
    pub(super) fn show_task(&mut self) {
        self.poll_task(Duration::ZERO);
        let Some(task) = &self.task else { return };

        let is_cancelled = task.show_progress(&self.context);
        if is_cancelled {
            self.task = None;
        }
    }

    fn handle_task_result(&mut self, result: TaskResult) {
        match result {
            TaskResult::DocumentRead(result) => self.handle_read_document(*result),
            TaskResult::TableRead(_, Ok(contents)) => self.import_table(contents),
            TaskResult::TableRead(request, Err(error)) => self.handle_table_error(*request, error),
            TaskResult::ModelReimported(Ok(reimported)) => self.accept_reimported_model(*reimported),
            TaskResult::ModelReimported(Err(error)) => self.show_error("The project was not changed", error),
            TaskResult::PlanRead(Ok(survey), usage) => self.ask_for_plan_scale(survey, usage),
            TaskResult::PlanRead(Err(error), _) => self.show_error("The plan was not opened", error),
            TaskResult::ExportRendered(path, Ok(rendered)) => self.write_export(&path, rendered),
            TaskResult::ExportRendered(_, Err(error)) => self.show_error("Not exported", error),
            TaskResult::Balanced(Ok(outcome)) => self.handle_balancing_outcome(outcome),
            TaskResult::Balanced(Err(failure)) => self.show_balancing_failure(&failure),
        }
    }
}
