//! Asks for the figures of a whole trunk with its branches, and makes that trunk.

use airsplit_model::drawing::{BranchSides, TrunkTemplate};
use airsplit_model::network::Project;
use eframe::egui::{Button, Ui};

use super::reply::{DialogOutcome, Reply, buttons_with_cancel};
use crate::app::edits::edit::Edit;
use crate::app::edits::project_edits;
use crate::app::files::requests::CloseReason;
use crate::app::state::session::Session;
use crate::app::widgets::form::{Form, primary_button};

const MAX_BRANCHES: usize = 1000;

pub fn show(ui: &mut Ui, trunk: &mut TrunkTemplate, session: &Session) -> DialogOutcome {
    let mut form = Form::new(ui, session.units);
    show_fields(&mut form, trunk);

    // All branches are alike, so a trunk with one branch shows any problem.
    let sample = Project::new(TrunkTemplate { branches: 1, ..*trunk }.build());
    let problems = sample.problems(session.units);
    if let Some((_, problem)) = problems.first() {
        form.caution(&format!("Not yet: {}.", problem.cause));
    }

    let is_valid = problems.is_empty();
    let is_system_empty = session.system().network.root().is_none();
    buttons_with_cancel(ui, |ui| {
        let mut outcome = DialogOutcome::Stay;
        if ui.add_enabled(is_valid, primary_button("Create")).clicked() {
            outcome = DialogOutcome::Reply(if is_system_empty { fill_empty_system(trunk) } else { new_project(trunk) });
        }
        if !is_system_empty && ui.add_enabled(is_valid, Button::new("Add to this project, as another system")).clicked()
        {
            outcome = DialogOutcome::Reply(Reply::Edit(project_edits::add_system(trunk.build())));
        }
        outcome
    })
}

fn show_fields(form: &mut Form<'_>, trunk: &mut TrunkTemplate) {
    if let Some(count) = form.whole_number("Branches", trunk.branches) {
        trunk.branches = count.clamp(1, MAX_BRANCHES);
    }
    form.edit("Flow of each", &mut trunk.design);
    form.edit_shape("Trunk size", &mut trunk.shape);
    form.edit_shape("Branch size", &mut trunk.branch_shape);
    form.remark("Type 500x300 for a rectangular duct, or 200 for a round one.");
    form.edit("Spacing", &mut trunk.spacing);
    form.edit("Branch length", &mut trunk.branch_length);
    form.pick("Sides", &mut trunk.sides, &[BranchSides::One, BranchSides::Alternating], sides_name);
}

fn sides_name(sides: BranchSides) -> &'static str {
    match sides {
        BranchSides::One => "On one side",
        BranchSides::Alternating => "On both sides",
    }
}

/// The system keeps the wind that has been set for it.
fn fill_empty_system(trunk: &TrunkTemplate) -> Reply {
    let mut network = trunk.build();
    Reply::Edit(Edit::new(move |system| {
        network.case.wind = system.network.case.wind;
        system.network = network;
    }))
}

fn new_project(trunk: &TrunkTemplate) -> Reply {
    Reply::Leave(CloseReason::Generated(Box::new(Project::new(trunk.build()))))
}
