//! The inspector's System tab: the active system as a whole, and under it the project's settings.

use airsplit_model::network::Geometry;
use airsplit_model::physics::tee::Direction;
use eframe::egui::Button;

use super::{case, fan, settings};
use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::edits::plan_edits;
use crate::app::edits::plan_edits::PlanContext;
use crate::app::state::session::Session;
use crate::app::widgets::form::{Form, TextField};

/// A project with one system does not tell the system apart from the project.
pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    case::show(form, session, actions);
    if session.project().has_several_systems() {
        show_name(form, session, actions);
        show_geometry(form, session, actions);
        show_fans(form, session, actions);
        actions.run(Command::RemoveSystem.button(form.ui, session, Button::new("Remove this system")));
        form.heading("The whole project");
        settings::show_title(form, session, actions);
    } else {
        settings::show_title(form, session, actions);
        if !session.system().name.is_empty() {
            show_name(form, session, actions);
        }
        show_geometry(form, session, actions);
        form.heading("Fan and air");
        show_fans(form, session, actions);
    }
    settings::show(form, session, actions);
}

fn show_name(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let hint = session.label(session.active());
    let field = TextField { hint, width: 170.0, ..TextField::new("System's name", &session.system().name) };
    if let Some(name) = form.row(field.name, |ui| field.show(ui)) {
        actions.edit(move |system| system.name = name.trim().to_owned());
    }
}

/// The switch between a plan and a schematic. A schematic in a project without levels does not have it.
fn show_geometry(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    if !session.is_on_plan() && session.project().shared().levels.is_empty() {
        return;
    }
    if let Some(is_on_plan) = form.switch("Drawn to scale, on the plan", session.is_on_plan()) {
        let geometry = if is_on_plan { Geometry::Plan } else { Geometry::Schematic };
        actions.apply(plan_edits::set_geometry(PlanContext::of(session), geometry));
    }
}

fn direction_name(direction: Direction) -> &'static str {
    match direction {
        Direction::Supply => "Supply",
        Direction::Exhaust => "Exhaust",
    }
}

fn show_fans(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let system = session.system();
    if system.network.root().is_none() {
        form.remark("The fan comes with the first duct.");
        return;
    }

    let mut direction = system.kind();
    if form.pick("Kind", &mut direction, &Direction::BOTH, direction_name) {
        actions.edit(move |system| system.set_kind(direction));
    }

    match session.live.fans[..] {
        [] => form.caution("It has no fan. Right-click a duct to add one."),
        [only] => fan::show_source(form, session, actions, only),
        _ => show_links_to_fans(form, session, actions),
    }

    if session.live.fans.len() < 2
        && let Some(wind) = form.quantity("Wind on intake", system.network.case.wind)
    {
        actions.edit(move |system| system.network.case.wind = wind);
    }
}

/// Each of several fans is edited with its own duct, which a click on its link selects.
fn show_links_to_fans(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let network = &session.system().network;
    for &id in &session.live.fans {
        let Some(source) = network.source(id) else { continue };
        let link = form.row(&format!("Fan in {}", network[id].name), |ui| {
            ui.link(fan::drive_name(&source, network.operation(id).control))
        });
        if link.clicked() {
            actions.push(Action::Select(id));
        }
    }
}
