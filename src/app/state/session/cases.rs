//! The case that is shown.

use super::Session;

impl Session {
    pub fn case(&self) -> usize {
        self.case
    }

    /// Changing the case is no edit, and makes no undo step.
    pub fn show_case(&mut self, case: usize) {
        if case != self.case {
            self.end_gesture();
            self.case = case;
            self.recalculate();
        }
    }

    /// If the case has gone, the last one is shown.
    pub(super) fn put_case_in_force(&mut self) {
        let project = self.document.project();
        self.case = self.case.min(project.shared().case_count() - 1);
        self.in_further_case = if self.case > 0 { Some(project.in_case(self.case)) } else { None };
    }
}
