//! The ways in which the document changes: an edit, the move of a control, undo and redo.

use airsplit_engine::study::count_ring_flows_along_air;
use airsplit_engine::study::sizing::follow_flows;
use airsplit_model::network::{Control, ControlKind, Project, SectionId, Setting, System};

use super::notices::lost_outlets_warning;
use super::{MovedControl, Session};
use crate::app::edits::edit::{Edit, ProjectItem};
use crate::app::state::document::ChangeLocation;
use crate::app::state::live::Live;

/// What came of an edit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EditOutcome {
    /// Nothing has changed, and the user has been told why.
    Refused,
    Done,
    /// The edit was made, and has selected this section.
    Selected(SectionId),
}

impl Session {
    /// Makes an edit as one undo step. If the edit is refused, everything stays as it was and the notice says why.
    pub fn apply(&mut self, edit: Edit) -> EditOutcome {
        let edited_system = self.active;
        let make_in_case = |project: &mut Project| {
            project.enter_case(self.case);
            let subject = edit.make(project, edited_system)?;
            project.share_edits_among_combinations();
            Ok(subject)
        };
        let edited = self.document.project().edited(self.units, make_in_case, follow_design_flows);
        let (project, subject, side_effects) = match edited {
            Ok(edited) => edited,
            Err(refusal) => {
                self.warn(refusal.to_string());
                return EditOutcome::Refused;
            }
        };

        if project != *self.document.project() {
            // The undo step records the active system, so the switch must come first.
            if let Some(ProjectItem::System(id)) = subject {
                self.activate(id);
            }
            let lost_outlets = lost_outlets_warning(self.document.project(), &project, edited_system, self.units);

            *self.change_document() = project;
            self.recalculate();

            for (system, side_effects) in side_effects {
                self.tell_of_side_effects(system, &side_effects);
            }
            if let Some(warning) = lost_outlets {
                self.put_warning_before_notice(warning);
            }
        }

        match subject {
            Some(ProjectItem::Section(id)) if self.system().network.contains(id) => {
                self.select([id]);
                EditOutcome::Selected(id)
            }
            Some(ProjectItem::Section(_)) | None => EditOutcome::Done,
            Some(subject) => {
                self.go_to(subject);
                EditOutcome::Done
            }
        }
    }

    /// Moves a control as part of a gesture. A drag calls this on every frame, so nothing is compiled or validated.
    pub fn move_control(&mut self, control: Control, setting: Setting) {
        let setting = self.system().reachable(control.section, setting);
        if self.system().setting(control).is_none_or(|old| old == setting) {
            return;
        }

        self.document.begin_gesture();
        let active = self.active;
        let case = self.case;
        let is_case_own = control.kind == ControlKind::Damper && self.system().case_sets_damper(control.section);
        let stored = &mut self.change_document()[active];
        let had_readings = stored.stands_as_set();
        if had_readings {
            stored.retire_readings(&stored.clone());
        }
        match setting {
            Setting::Blade(angle) if is_case_own => {
                stored.network.change_in_case(control.section, case, |change| change.damper = Some(angle))
            }
            _ => stored.network[control.section].set(setting),
        }
        if let Some(shown) = &mut self.in_further_case {
            let shown = &mut shown[active];
            if had_readings {
                shown.retire_readings(&shown.clone());
            }
            shown.network[control.section].set(setting);
        }

        self.moved_control = Some(MovedControl { control, revision_before: self.revision_apart_from(control) });
        self.next_revision();

        // The notice about the readings stays for the rest of the drag, so that the user has time to read it.
        let tells_of_readings = had_readings || self.is_telling_of_retired_readings();
        self.clear_notices();
        if tells_of_readings {
            self.tell_of_retired_readings();
        }

        let shown = self.in_further_case.as_ref().unwrap_or(self.document.project());
        self.live.move_control(&shown[active], control, setting, self.units);
        self.follow_in_joined_systems();
    }

    /// All changes from here to [`Self::end_gesture`] make one undo step.
    pub fn begin_gesture(&mut self) {
        self.document.begin_gesture();
    }

    /// During a gesture each solve starts from the last flows. The closing solve starts from the design flows, so that
    /// the window shows the very numbers that the saved file will give.
    pub fn end_gesture(&mut self) {
        let has_changed = self.document.is_in_gesture();
        if has_changed {
            self.change_document().join_systems();
        }
        self.document.end_gesture();
        if has_changed {
            self.next_revision();
            self.put_case_in_force();
            self.live = Live::of(self.system(), self.units);
            self.recalculate_inactive_systems();
        }
    }

    pub fn undo(&mut self) {
        self.end_gesture();
        self.show_location_of_latest_change();
        self.document.undo();
        self.recalculate();
    }

    pub fn redo(&mut self) {
        self.document.redo();
        self.in_further_case = None;
        self.show_location_of_latest_change();
        self.recalculate();
    }

    fn change_document(&mut self) -> &mut Project {
        self.document.change(ChangeLocation { system: self.active, level: self.level, case: self.case })
    }

    /// Undo and Redo must not change anything out of the user's sight.
    fn show_location_of_latest_change(&mut self) {
        let location = self.document.location_of_latest_change();
        self.activate(location.system);
        self.level = location.level.or(self.level);
        self.case = location.case;
    }
}

/// The part of an edit's consequences that needs the solver, which the model crate cannot call.
fn follow_design_flows(system: &mut System) {
    follow_flows(system);
    count_ring_flows_along_air(system);
}
