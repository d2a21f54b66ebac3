//! What the user is told after an action: one notice over the canvas, and findings in the Notes tab.

use airsplit_model::network::{EditEffects, Project, SectionId, SystemId};
use airsplit_model::note::{Note, Severity, name_list};
use airsplit_model::units::{Flow, UnitSystem};

use super::Session;

const READINGS_RETIRED: &str =
    "The site readings were taken with the old settings, so they now count as earlier readings. Undo brings them back.";

impl Session {
    /// Shows a remark as the notice.
    pub fn inform(&mut self, text: String) {
        self.notice = Some(Note::remark(text));
    }

    /// Shows a warning as the notice.
    pub fn warn(&mut self, text: String) {
        log::warn!("{text}");
        self.notice = Some(Note::warning(None, text));
    }

    /// Keeps the findings for the Notes tab, and shows one of them as the notice. A warning about a section comes
    /// first, then any other warning, then a remark.
    pub fn report_findings(&mut self, findings: Vec<Note>) {
        let section_warning = findings.iter().find(|note| note.severity == Severity::Warning && note.section.is_some());
        let most_severe = findings.iter().min_by_key(|note| note.severity);
        self.notice = section_warning.or(most_severe).cloned();
        self.findings = findings;
    }

    /// What the last balance, fit or import found.
    pub fn findings(&self) -> &[Note] {
        &self.findings
    }

    /// The findings of the last action, then the notes on the active system, then the notes on the rooms.
    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        let system_notes = self.live.notes.as_deref().unwrap_or_default();
        self.findings.iter().chain(system_notes).chain(self.room_notes())
    }

    pub(super) fn clear_notices(&mut self) {
        self.notice = None;
        self.findings.clear();
    }

    pub(super) fn put_warning_before_notice(&mut self, warning: String) {
        match self.notice.take() {
            Some(notice) => self.warn(format!("{warning} {}", notice.text)),
            None => self.warn(warning),
        }
    }

    pub(super) fn tell_of_retired_readings(&mut self) {
        self.inform(READINGS_RETIRED.to_owned());
    }

    pub(super) fn is_telling_of_retired_readings(&self) -> bool {
        self.notice.as_ref().is_some_and(|notice| notice.text == READINGS_RETIRED)
    }

    /// Tells of the most serious change that an edit brought with it, beyond what the user asked for.
    pub(super) fn tell_of_side_effects(&mut self, system: SystemId, side_effects: &EditEffects) {
        let system = &self.project()[system];
        if let Some((_, reason)) = side_effects.removed_separators.first() {
            let sections: Vec<SectionId> = side_effects.removed_separators.iter().map(|&(id, _)| id).collect();
            let names = name_list(system, &sections);
            self.warn(format!("No separator now at {names}: {reason}."));
        } else if !side_effects.limited_gates.is_empty() {
            let names = name_list(system, &side_effects.limited_gates);
            self.warn(format!("The plate at {names} is too short to reach further, so it stands square to the trunk."));
        } else if side_effects.has_retired_readings {
            self.tell_of_retired_readings();
        } else if !side_effects.rerated.is_empty() {
            let names = name_list(system, &side_effects.rerated);
            self.inform(format!(
                "Rated parts keep their rating, so the loss changes with the design flow in {names}. \
                 Edit Rated at to change that."
            ));
        } else if !side_effects.resized_generics.is_empty() {
            let names = name_list(system, &side_effects.resized_generics);
            self.inform(format!("Generic parts were given the size for their flow in {names}."));
        }
    }
}

/// A warning about the outlets that an edit has joined to other ducts, so that their design flows are gone.
pub(super) fn lost_outlets_warning(
    before: &Project,
    after: &Project,
    system: SystemId,
    units: UnitSystem,
) -> Option<String> {
    if !after.contains(system) {
        return None;
    }
    let old_system = &before[system];
    let outlets = after[system].network.closed_outlets(&old_system.network);

    let names = name_list(old_system, &outlets);
    let flow: Flow = outlets.iter().filter_map(|&id| old_system.network.operation(id).design).sum();
    let flow = units.show(flow);
    match outlets.len() {
        0 => None,
        1 => Some(format!("The outlet {names} is gone, with its {flow}. Undo brings it back.")),
        _ => Some(format!("The outlets {names} are gone, with their {flow}. Undo brings them back.")),
    }
}
