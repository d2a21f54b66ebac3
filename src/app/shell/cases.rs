//! The commands that add and remove cases.

use airsplit_model::units::Duration;

use super::App;
use crate::app::commands::tab::Tab;
use crate::app::edits::edit::Edit;
use crate::app::edits::project_edits::unused_name;
use crate::app::state::session::EditOutcome;

impl App {
    /// The new case starts as the first case, with no hours, so that it adds nothing to the year until it is given
    /// some.
    pub(super) fn add_case(&mut self) {
        let edit = Edit::shared(|shared| {
            let name = unused_name("Case", |name| name == "Case 1" || shared.case_named(name).is_some());
            let case = shared.add_case(name);
            shared.case_mut(case).running_per_year = Duration::default();
        });
        if self.session.apply(edit) == EditOutcome::Refused {
            return;
        }
        self.session.show_case(self.session.project().shared().case_count() - 1);
        self.session.select([]);
        self.show_tab(Tab::Cases);
        let hint = "Flows, fan settings and shut gates that you change now belong to this case alone.";
        self.session.inform(hint.to_owned());
    }

    pub(super) fn remove_case(&mut self) {
        let case = self.session.case();
        let name = self.session.project().shared().case.name.clone();
        self.edit(Edit::project(move |project, _| project.remove_case(case)));
        self.session.inform(format!("Removed the case \"{name}\". Undo brings it back."));
    }

    /// Makes an edit that adds several cases, and shows them.
    pub(super) fn edit_cases(&mut self, edit: Edit) {
        if self.session.apply(edit) != EditOutcome::Refused {
            self.session.show_case(self.session.project().shared().running_cases().start);
            self.show_tab(Tab::Cases);
        }
    }
}
