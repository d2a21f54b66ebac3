//! The commands that select and edit ducts and systems, on a schematic or on a plan.

use airsplit_model::drawing;
use airsplit_model::network::{Network, Point, SectionId, Tap};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::count_of;

use super::App;
use crate::app::edits::edit::Edit;
use crate::app::edits::plan_edits::PlanContext;
use crate::app::edits::{duct_edits, plan_edits, project_edits};
use crate::app::state::session::EditOutcome;

#[derive(Clone, Copy)]
pub enum SelectionStep {
    Next,
    Previous,
}

impl App {
    /// Applies an edit, and brings into sight any section that the edit selects.
    pub(super) fn edit(&mut self, edit: Edit) {
        if let EditOutcome::Selected(section) = self.session.apply(edit) {
            self.canvas.reveal(&self.session, section);
        }
    }

    pub(super) fn edit_and_select_new_terminals(&mut self, edit: Edit) {
        let before = self.session.project().clone();
        self.edit(edit);

        let active = self.session.active();
        let mut new_terminals: Vec<SectionId> = self.session.system().network.loose_terminals().collect();
        if before.contains(active) {
            new_terminals.retain(|&id| !before[active].network.contains(id));
        }
        if !new_terminals.is_empty() {
            self.session.select_just_placed(new_terminals);
        }
    }

    /// Makes an edit at the point of the selected duct that the command is aimed at.
    pub(super) fn edit_at_tap(&mut self, edit_at: impl FnOnce(Tap) -> Edit) {
        if let Some(tap) = self.take_tap() {
            self.edit(edit_at(tap));
        }
    }

    /// The point of the selected duct at which the context menu was opened, or else the middle of that duct.
    /// The canvas forgets the menu's point, so that it serves one command only.
    fn take_tap(&mut self) -> Option<Tap> {
        let section = self.session.selected()?;
        match self.canvas.take_menu_tap() {
            Some(tap) if tap.section == section => Some(tap),
            _ => Some(Tap { section, share: 0.5 }),
        }
    }

    pub(super) fn add_branch(&mut self) {
        let Some(tap) = self.take_tap() else { return };
        self.edit(duct_edits::add_branch_to_the_right(&self.session, tap));

        // If the edit was refused, the trunk is still selected.
        if let Some(branch) = self.session.selected()
            && branch != tap.section
        {
            self.session.remember_branch(branch);
        }
    }

    /// In an empty system this draws the first duct.
    pub(super) fn extend_duct(&mut self) {
        let edit = match self.take_tap() {
            Some(tap) => duct_edits::extend(&self.session, tap.section),
            None => duct_edits::first_duct(Point::new(4.0, 0.0)),
        };
        self.edit(edit);
    }

    pub(super) fn copy_ducts(&mut self) {
        let Some(tap) = self.take_tap() else { return };
        let message = self.clipboard.copy(&self.context, &self.session, tap.section);
        self.session.inform(message);
    }

    pub(super) fn cut_ducts(&mut self) {
        let Some(section) = self.session.selected() else { return };
        self.copy_ducts();
        self.edit(duct_edits::delete_copied(&self.session, section));
    }

    pub(super) fn paste_ducts(&mut self, text: String) {
        self.canvas.end_sketch(&mut self.session);
        let edit = self.clipboard.paste(text, &self.session, self.canvas.pointed());
        self.edit_and_select_new_terminals(edit);
    }

    /// The user is told if far more ducts go than were selected.
    pub(super) fn delete_ducts(&mut self) {
        let count_before = self.session.system().network.len();
        let selected_count = self.session.selection().len();
        let edit = duct_edits::delete_selection(&self.session);
        self.edit_at_tap(|_| edit);

        // Deleting a branch may also join the two pieces of its trunk, so two sections for each are no surprise.
        let deleted_count = count_before.saturating_sub(self.session.system().network.len());
        if deleted_count > 2 * selected_count && self.session.notice.is_none() {
            let rest = if self.session.is_on_plan() { "the rest of the duct" } else { "everything beyond" };
            self.session.inform(format!("Deleted {deleted_count} ducts: {rest} goes too. Undo brings them back."));
        }
    }

    pub(super) fn renumber(&mut self) {
        let mut system = self.session.system().clone();
        let renumbered = count_of(system.network.renumber(), "duct");
        self.edit(Edit::replace(system));
        self.session.inform(format!("Renumbered {renumbered}. Only short names, such as t7 or S12, are."));
    }

    pub(super) fn tidy(&mut self) {
        self.edit(Edit::new(|system| drawing::tidy(&mut system.network)));
        self.canvas.fit();
    }

    /// On a plan, the new fan stands in the middle of the view.
    pub(super) fn add_system(&mut self, direction: Direction) {
        if !self.session.is_on_plan() {
            self.edit(project_edits::add_schematic_system(direction));
            return;
        }

        let middle = self.canvas.view.world_from_screen(self.canvas.view.frame.center());
        let fan_position = Point::new(middle.x.round(), middle.y.round());
        self.edit(plan_edits::add_system(PlanContext::of(&self.session), direction, fan_position));
    }

    pub(super) fn remove_system(&mut self) {
        let label = self.session.project().label(self.session.active());
        if self.session.apply(project_edits::remove_active_system()) != EditOutcome::Refused {
            self.session.inform(format!("Removed {label}. Undo brings it back."));
        }
    }

    pub(super) fn add_room_for_selected_outlets(&mut self) {
        let network = &self.session.system().network;
        let outlets = self.session.selection().iter().copied().filter(|&id| network.is_outlet(id)).collect();
        self.edit(project_edits::add_room(outlets));
    }

    /// On a plan this selects only the ducts of the level that is shown.
    pub(super) fn select_all(&mut self) {
        let ducts: Vec<SectionId> = self.session.shown_system().ducts().collect();
        self.session.select(ducts);
    }

    pub(super) fn select_similar(&mut self) {
        let Some(selected) = self.session.selected() else { return };
        let network = &self.session.system().network;
        let similar: Vec<SectionId> =
            self.session.shown_system().ducts().filter(|&id| are_similar(network, id, selected)).collect();

        self.session.inform(format!("Selected {}.", count_of(similar.len(), "duct")));
        self.session.select(similar);
    }

    /// Goes through the ducts in walking order, and starts again after the last. The system must have ducts.
    pub(super) fn step_selection(&mut self, step: SelectionStep) {
        let order = &self.session.live.order;
        let present_index = order.iter().position(|&id| Some(id) == self.session.selected());
        let new_index = match (present_index, step) {
            (None, _) => 0,
            (Some(index), SelectionStep::Next) => (index + 1) % order.len(),
            (Some(index), SelectionStep::Previous) => (index + order.len() - 1) % order.len(),
        };

        let section = order[new_index];
        self.session.select([section]);
        self.canvas.reveal(&self.session, section);
    }
}

/// Outlets are similar if they have the same terminal and the same design flow. Outlets with no terminal must also have
/// the same size. Other ducts are similar if they have the same size.
fn are_similar(network: &Network, first: SectionId, second: SectionId) -> bool {
    let has_same_size = network[first].shape == network[second].shape;
    match (network.is_outlet(first), network.is_outlet(second)) {
        (false, false) => has_same_size,
        (true, true) => {
            let terminal = &network[first].outlet.terminal;
            let has_same_terminal = *terminal == network[second].outlet.terminal;
            let has_same_flow = network.operation(first).design == network.operation(second).design;
            has_same_terminal && has_same_flow && (terminal.is_some() || has_same_size)
        }
        (true, false) | (false, true) => false,
    }
}
