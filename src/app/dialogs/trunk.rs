//! Makes a whole trunk with its branches.

use airsplit_model::drawing::{BranchSides, Trunk};
use airsplit_model::network::Project;
use airsplit_model::units::Ratio;
use eframe::egui::{Button, Ui};

use super::reply::{Outcome, Reply, buttons};
use crate::app::edits::edit::Edit;
use crate::app::edits::project_edits;
use crate::app::files::filing::Leaving;
use crate::app::state::session::Session;
use crate::app::widgets::form::{Form, primary};

const MOST_BRANCHES: f64 = 1000.0;

pub fn show(ui: &mut Ui, trunk: &mut Trunk, session: &Session) -> Outcome {
    let mut form = Form::new(ui, session.units);
    trunk.branches = form
        .quantity("Branches", Ratio(trunk.branches as f64))
        .map_or(trunk.branches, |count| count.0.round().clamp(1.0, MOST_BRANCHES) as usize);
    form.edit("Flow of each", &mut trunk.design);
    trunk.shape = form.shape("Trunk size", Some(trunk.shape)).unwrap_or(trunk.shape);
    trunk.branch_shape = form.shape("Branch size", Some(trunk.branch_shape)).unwrap_or(trunk.branch_shape);
    form.remark("Type 500x300 for a rectangular duct, or 200 for a round one.");
    form.edit("Spacing", &mut trunk.spacing);
    form.edit("Branch length", &mut trunk.branch_length);
    let sides = |sides: BranchSides| -> &'static str {
        if sides == BranchSides::One { "On one side" } else { "On both sides" }
    };
    form.pick("Sides", &mut trunk.sides, &[BranchSides::One, BranchSides::Alternating], sides);
    let sample = Project::new(Trunk { branches: 1, ..*trunk }.build());
    let problem = sample.problems(form.units).into_iter().next();
    problem.iter().for_each(|(_, problem)| form.caution(&format!("Not yet: {}.", problem.cause)));
    let is_empty = session.system().network.root().is_none();
    buttons(ui, |ui| {
        let creates = ui.add_enabled(problem.is_none(), primary("Create")).clicked();
        let adds = !is_empty
            && ui.add_enabled(problem.is_none(), Button::new("Add to this project, as another system")).clicked();
        if !creates && !adds {
            return Outcome::Stay;
        }
        let network = trunk.build();
        Outcome::Answered(if adds {
            Reply::Edit(project_edits::add_system(network))
        } else if is_empty {
            Reply::Edit(Edit::new(|system| {
                let wind = system.network.case.wind;
                system.network = network;
                system.network.case.wind = wind;
            }))
        } else {
            Reply::Leave(Leaving::Generated(Box::new(Project::new(network))))
        })
    })
}
