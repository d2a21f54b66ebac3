//! The active system as a whole, above the project's settings.

use airsplit_model::network::Geometry;
use airsplit_model::physics::tee::Direction;
use eframe::egui::Button;

use super::{fan, settings};
use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::edits::plan_edits;
use crate::app::edits::plan_edits::Site;
use crate::app::state::session::Session;
use crate::app::widgets::form::{Field, Form};

fn fans(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let system = session.system();
    if system.network.root().is_none() {
        return form.remark("The fan comes with the first duct.");
    }
    let kinds = [(Direction::Supply, "Supply"), (Direction::Exhaust, "Exhaust")];
    if let Some(kind) = form.choice("Kind", kinds[system.kind() as usize].1, &kinds) {
        actions.edit(move |system| system.set_kind(kind));
    }
    match session.live.fans[..] {
        [] => form.caution("It has no fan. Right-click a duct to add one."),
        [only] => fan::source(form, session, actions, only),
        ref several => {
            for (id, source) in several.iter().filter_map(|&id| Some((id, system.network.source(id)?))) {
                let name = format!("Fan in {}", system.network[id].name);
                if form.row(&name, |ui| ui.link(fan::source_name(&source))).clicked() {
                    actions.push(Action::Select(id));
                }
            }
        }
    }
    if session.live.fans.len() < 2
        && let Some(wind) = form.quantity("Wind on intake", system.network.case.wind)
    {
        actions.edit(move |system| system.network.case.wind = wind);
    }
}

fn geometry(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let shared = session.project().shared();
    if !session.is_on_plan() && shared.levels.is_empty() {
        return;
    }
    if let Some(is_on_plan) = form.switch("Drawn to scale, on the plan", session.is_on_plan()) {
        actions.apply(plan_edits::set_geometry(
            Site::of(session),
            if is_on_plan { Geometry::Plan } else { Geometry::Schematic },
        ));
    }
}

fn name(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let label = session.label(session.active());
    let field = Field { hint: label, width: 170.0, ..Field::new("System's name", &session.system().name) };
    if let Some(name) = form.row(field.name, |ui| field.show(ui)) {
        actions.edit(move |system| system.name = name.trim().to_owned());
    }
}

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    if session.project().has_several_systems() {
        name(form, session, actions);
        geometry(form, session, actions);
        fans(form, session, actions);
        actions.run(Command::RemoveSystem.button(form.ui, session, Button::new("Remove this system")));
        form.heading("The whole project");
        settings::title(form, session, actions);
    } else {
        settings::title(form, session, actions);
        if !session.system().name.is_empty() {
            name(form, session, actions);
        }
        geometry(form, session, actions);
        form.heading("Fan and air");
        fans(form, session, actions);
    }
    settings::show(form, session, actions);
}
