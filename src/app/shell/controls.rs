//! The commands that fit separators and dampers, and that balance a system with them.

use airsplit_engine::study;
use airsplit_engine::study::Failure;
use airsplit_engine::study::balance::add_controls;
use airsplit_model::network::{Control, ControlKind, Placement};

use super::App;
use crate::app::commands::tab::Tab;
use crate::app::dialogs::Prompt;
use crate::app::edits::duct_edits;
use crate::app::edits::edit::Edit;
use crate::app::state::balancing;
use crate::app::state::balancing::{BalanceScope, BalancingOutcome, Preparation, ProposedSettings};
use crate::app::state::session::EditOutcome;
use crate::app::state::task::ModalTask;

impl App {
    /// Adds a control to the selected ducts, or removes it. A single new control is selected.
    pub(super) fn toggle_control(&mut self, kind: ControlKind) {
        let sections = duct_edits::sections_for_control(&self.session, kind);
        if self.session.apply(duct_edits::toggle_control(kind, sections.clone())) == EditOutcome::Refused {
            return;
        }
        if let &[section] = sections.as_slice() {
            self.session.select_control(Control { section, kind });
        }
    }

    /// Fits a control in every place of this kind that has none yet.
    pub(super) fn fit_controls(&mut self, placement: Placement) {
        let mut system = self.session.system().clone();
        let note = add_controls(&mut system, placement);
        if self.session.apply(Edit::replace(system)) == EditOutcome::Refused {
            return;
        }

        match note {
            Some(note) => self.session.notice = Some(note),
            None => self.session.inform("No such place is without its control.".to_owned()),
        }
    }

    pub(super) fn balance(&mut self, preparation: Preparation, scope: BalanceScope) {
        let system = self.session.system();
        // A system that cannot be balanced at all is refused before the user is asked to choose its controls.
        if let Err(failure) = study::compile_designed(system) {
            self.show_balancing_failure(&failure);
            return;
        }

        match preparation {
            Preparation::Nothing if !balancing::has_free_control(system) => {
                self.ask(Prompt::ChooseControls { has_manifold: !system.places_for(Placement::Rings).is_empty() })
            }
            Preparation::FitControls(Placement::Separators) if system.places_for(ControlKind::Separator).is_empty() => {
                self.session.warn(system.no_place_for_separators().to_owned());
            }
            _ => self.start_task(ModalTask::balance(&self.context, &self.session, preparation, scope)),
        }
    }

    /// The ducts are built, so the user is not offered any further controls.
    pub(super) fn balance_built_system(&mut self) {
        let task = ModalTask::balance(&self.context, &self.session, Preparation::Nothing, BalanceScope::ShownCase);
        self.start_task(task);
    }

    pub(super) fn handle_balancing_outcome(&mut self, outcome: BalancingOutcome) {
        match outcome {
            BalancingOutcome::Settled(proposal) => self.accept_settings(*proposal),
            BalancingOutcome::Mismatch { kept, adjusted } => self.ask(Prompt::Mismatch { kept, adjusted }),
        }
    }

    pub(super) fn accept_settings(&mut self, proposal: ProposedSettings) {
        if self.session.apply(Edit::replace(proposal.system)) == EditOutcome::Refused {
            return;
        }

        if proposal.compromise.is_some() {
            self.preferences.tab = Tab::Cases;
        } else if !self.ladder.is_open && proposal.findings.iter().any(|note| note.section.is_some()) {
            self.preferences.tab = Tab::Notes;
        }
        self.session.report_findings(proposal.findings);
    }

    pub(super) fn show_balancing_failure(&mut self, failure: &Failure) {
        if let Some(section) = failure.section() {
            self.session.select([section]);
        }
        self.session.warn(failure.message(self.session.system(), self.session.units));
    }
}
