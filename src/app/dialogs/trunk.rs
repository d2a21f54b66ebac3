//! Makes a whole trunk with its branches.

use eframe::egui::Ui;

use super::reply::{Outcome, Reply, buttons};
use crate::app::filing::Leaving;
use crate::app::widgets::{Form, primary};
use crate::network::{BranchSides, Project, Trunk};
use crate::units::{Ratio, Units};

const MOST_BRANCHES: f64 = 1000.0;

pub fn show(ui: &mut Ui, trunk: &mut Trunk, units: Units) -> Outcome {
    let mut form: Form<'_> = Form::new(ui, units);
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
    let sample: Project = Project::new(Trunk { branches: 1, ..*trunk }.build());
    let problem = sample.problems(form.units).into_iter().next();
    problem.iter().for_each(|problem| form.caution(&format!("Not yet: {}.", problem.cause)));
    buttons(ui, |ui| match ui.add_enabled(problem.is_none(), primary("Create")).clicked() {
        true => Outcome::Answered(Reply::Leave(Leaving::Generated(Box::new(Project::new(trunk.build()))))),
        false => Outcome::Stay,
    })
}
