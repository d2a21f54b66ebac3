//! The air handler that a duct lies within: its name, what to order it by, and where its figures come from.

use airsplit_engine::study::air_handler::HandlerDuty;
use airsplit_model::network::{SectionId, System};
use airsplit_model::physics::tee::Direction;

use crate::app::commands::action::Actions;
use crate::app::edits::edit::Edit;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: SectionId) {
    let Some(name) = session.system().network[id].air_handler.clone() else { return };
    form.heading("Air handler");
    if let Some(typed) = form.text("Unit's name", &name) {
        let (old, new) = (name.clone(), typed.trim().to_owned());
        if new.is_empty() || (new != old && session.project().air_handlers().contains(&new.as_str())) {
            actions.warn("An air handler needs a name that no other has.".to_owned());
        } else {
            actions.apply(Edit::project(move |project, _| project.rename_air_handler(&old, &new)));
        }
    }
    if let Some(duty) =
        HandlerDuty::all(session.project(), &session.results()).into_iter().find(|duty| duty.name == name)
    {
        show_duty(form, &duty);
    }

    let has_parts = session.project().systems().any(|(_, System { network, .. })| {
        network.within_air_handler(&name).into_iter().any(|id| !network[id].fittings.is_empty())
    });
    if let Some(is_by_curve) = form.switch("Given by a curve of external pressure", !has_parts) {
        actions.apply(Edit::project(move |project, _| {
            if is_by_curve { project.empty_air_handler(&name) } else { project.fill_air_handler(&name) }
        }));
    }
    if !has_parts {
        form.remark(
            "The curve allows for the unit's parts, so they are taken out. Choose a fan curve as each fan's source, \
             and type the maker's external pressures and powers.",
        );
    }
    form.ui.separator();
}

fn show_duty(form: &mut Form<'_>, duty: &HandlerDuty) {
    let units = form.units;
    for side in &duty.sides {
        let name = if side.direction == Direction::Supply { "Supply, external" } else { "Extract, external" };
        form.row(name, |ui| ui.strong(format!("{} at {}", units.show(side.external()), units.show(side.fan.flow))));
    }
    if let Some(specific) = duty.specific_power() {
        form.result("Unit's SFP", specific);
    }
    if duty.sides.iter().any(|side| side.lacks_internal_power) {
        form.caution("The SFP leaves out the unit's own losses, until each curve gives its power.");
    }
}
