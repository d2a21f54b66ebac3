//! The case that is shown, and what it changes in the selected ducts. A project with one case has none of these rows.

use airsplit_model::drawing::labels::abridged;
use airsplit_model::network::{CaseRole, DuctChange, Section, SectionId};
use eframe::egui::Button;

use crate::app::commands::action::Actions;
use crate::app::commands::command::Command;
use crate::app::edits::edit::Edit;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let shared = session.project().shared();
    if !shared.has_several_cases() {
        return;
    }
    form.heading("This case");
    let mut case = shared.case.clone();
    if let Some(name) = form.text("Case's name", &case.name) {
        name.trim().clone_into(&mut case.name);
    }
    form.edit("Hours a year", &mut case.running_per_year);
    if session.case() > 0 {
        form.edit("Wanted flows", &mut case.flow_share);
        form.remark(&format!(
            "A share of those in \"{}\". To give an outlet a flow of its own here, or to shut it, click its duct.",
            shared.case_at(0).name
        ));
        actions.run(Command::RemoveCase.button(form.ui, session, Button::new("Remove this case")));
    } else {
        if let Some(runs) = form.switch("It really runs", case.role != CaseRole::NeverRuns) {
            case.role = if runs { CaseRole::Runs } else { CaseRole::NeverRuns };
        }
        form.remark("The other cases start from this one. If it never runs, it is not judged, sized for or paid for.");
    }
    if case != shared.case {
        actions.edit_shared(move |shared| shared.case = case);
    }
    form.heading("The system");
}

/// The rows for what a further case changes in the selected ducts.
pub fn show_in_ducts(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let case = session.case();
    if case == 0 {
        return;
    }
    let network = &session.system().network;
    let ids = session.selection().to_vec();
    let all = |test: fn(&DuctChange) -> bool| ids.iter().all(|&id| test(&network.cases(id).get(case)));

    if let Some(is_shut) = form.switch("Shut in this case", all(|change| change.is_shut)) {
        change_ducts(session, actions, move |change, _| change.is_shut = is_shut);
    }
    if ids.iter().all(|&id| network[id].damper.is_some() && !network[id].has_rings())
        && let Some(is_own) =
            form.switch("The damper has its own angle in this case", all(|change| change.damper.is_some()))
    {
        change_ducts(session, actions, move |change, section| {
            change.damper = section.damper.filter(|_| is_own).map(|damper| damper.angle);
        });
    }
    let is_raised = |&id: &SectionId| {
        network.cases(id).get(case).design.is_some_and(|own| Some(own) < network.operation(id).design)
    };
    if ids.iter().any(is_raised) {
        form.caution("This case asks for less than its box's minimum, so it gets that minimum.");
    }
    if !all(|change| !change.changes_anything()) {
        let label = format!("Make it as in \"{}\"", abridged(&session.project().shared().case_at(0).name));
        if form.ui.button(label).clicked() {
            change_ducts(session, actions, |change, _| {
                *change = DuctChange { readings: change.readings, ..DuctChange::default() }
            });
        }
    }
    form.remark(if session.project().shared().case.role == CaseRole::Combination {
        "Only what is shut belongs to this case. Everything else holds for all of them."
    } else {
        "Flows and fan settings belong to this case. Sizes, parts and balancing settings hold for all cases."
    });
}

fn change_ducts(session: &Session, actions: &mut Actions, edit: impl Fn(&mut DuctChange, &Section) + 'static) {
    let case = session.case();
    actions.apply(Edit::ducts(session.selection(), move |duct| {
        let mut change = duct.cases.get(case);
        edit(&mut change, &duct.section);
        duct.cases.set(case, change);
    }));
}
