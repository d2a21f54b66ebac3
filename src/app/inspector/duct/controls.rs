//! The separators and dampers of the selected ducts.

use airsplit_model::network::spacing::plate_reaches_tee;
use airsplit_model::network::{Control, ControlKind, DuctField, Lock, Section, Setting, Terminal};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::restrictor;
use airsplit_model::physics::separator::Gate;
use airsplit_model::units::Ratio;

use super::outlet::has_damper_in_terminal;
use super::selected::SelectedDucts;
use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;
use crate::app::widgets::setting_fields::{setting_fields, setting_title};

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    form.heading("Controls");
    show_separators(form, session, actions);
    show_dampers(form, session, actions);
}

fn show_separators(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let system = session.system();
    let Some(at_tees) = SelectedDucts::matching(session, |_, id| system.separator_obstacle(id).is_none()) else {
        if let Some(obstacle) = session.selection().first().and_then(|&id| system.separator_obstacle(id)) {
            form.remark(&format!("No separator here: {obstacle}."));
        }
        return;
    };
    show_switch(form, actions, &at_tees, ControlKind::Separator, "Separator at its tee");

    let Some(fitted) = ducts_with(session, ControlKind::Separator) else { return };
    show_setting(form, session, actions, &fitted, ControlKind::Separator);
    fitted.described_field(form, actions, DuctField::PlateLength, "= B");
    if fitted.ids.iter().any(|&id| plate_reaches_tee(system, id)) {
        form.caution("The plate would reach the tee before it.");
    }
    show_lock(form, actions, &fitted, ControlKind::Separator);
}

fn show_dampers(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let Some(ducts) = SelectedDucts::all(session) else { return };
    if ducts.all_are(has_damper_from_catalogue) {
        form.ui.label("The terminal's own damper");
    } else {
        show_switch(form, actions, &ducts, ControlKind::Damper, "Damper in this duct");
    }

    let Some(fitted) = ducts_with(session, ControlKind::Damper) else { return };
    show_setting(form, session, actions, &fitted, ControlKind::Damper);
    if !fitted.any_is(has_damper_in_terminal) {
        show_blades(form, actions, &fitted);
        show_damper_position(form, actions, &fitted);
    }
    show_lock(form, actions, &fitted, ControlKind::Damper);
}

/// Such a damper is built into a terminal from the catalogue, and cannot be taken out.
fn has_damper_from_catalogue(section: &Section) -> bool {
    has_damper_in_terminal(section) && matches!(section.outlet.terminal, Some(Terminal::Part(_)))
}

fn ducts_with(session: &Session, kind: ControlKind) -> Option<SelectedDucts<'_>> {
    SelectedDucts::matching(session, |network, id| network[id].control(kind).is_some())
}

/// The checkbox that fits a control to all of `ducts`, or takes it out of them.
fn show_switch(form: &mut Form<'_>, actions: &mut Actions, ducts: &SelectedDucts<'_>, kind: ControlKind, name: &str) {
    let are_all_fitted = ducts.all_are(|section| section.control(kind).is_some());
    let Some(is_wanted) = form.switch(name, are_all_fitted) else { return };

    if is_wanted {
        let ids = ducts.ids.clone();
        actions.edit(move |system| {
            system.fit_controls(kind, &ids);
        });
    } else {
        ducts.edit(actions, move |section| section.remove_control(kind));
    }
}

fn show_setting(
    form: &mut Form<'_>,
    session: &Session,
    actions: &mut Actions,
    fitted: &SelectedDucts<'_>,
    kind: ControlKind,
) {
    if kind == ControlKind::Damper && fitted.all_are(Section::has_rings) {
        show_rings(form, session, actions, fitted);
        return;
    }
    if let [section] = fitted.ids[..] {
        setting_fields(form.ui, session, actions, Control { section, kind });
        return;
    }

    // The described field is not used here, since emptying that field would remove the controls.
    let title = setting_title(kind);
    let typed = match kind {
        ControlKind::Separator => {
            let ratio = fitted.quantity(form, title, |section| {
                section.inlet.separator.map(|separator| separator.gate.ratio()).unwrap_or_default()
            });
            ratio.map(|ratio| Setting::Gate(Gate(ratio.0)))
        }
        ControlKind::Damper => {
            let angle =
                fitted.quantity(form, title, |section| section.damper.map(|damper| damper.angle).unwrap_or_default());
            angle.map(Setting::Blade)
        }
    };
    if let Some(setting) = typed {
        fitted.edit(actions, move |section| section.set(setting));
    }
}

fn show_rings(form: &mut Form<'_>, session: &Session, actions: &mut Actions, fitted: &SelectedDucts<'_>) {
    let rings_of =
        |section: &Section| Ratio(restrictor::rings(section.damper.map(|damper| damper.angle).unwrap_or_default()));
    if let Some(rings) = fitted.quantity(form, "Rings", rings_of) {
        let setting = Setting::Blade(restrictor::nearest(restrictor::STEP * rings.0));
        fitted.edit(actions, move |section| section.set(setting));
    }
    if let [id] = fitted.ids[..]
        && let Some(damper) = session.system().network[id].damper
    {
        form.result("Bore", session.system().network[id].bore_at(damper.angle));
    }
}

fn show_blades(form: &mut Form<'_>, actions: &mut Actions, fitted: &SelectedDucts<'_>) {
    let present_name = |section: &Section| section.damper.map(|damper| damper.blades).unwrap_or_default().name();
    let options = [Blades::Butterfly, Blades::Opposed, Blades::Rings];
    if let Some(blades) = fitted.choice(form, "Blades", &options, Blades::name, present_name) {
        fitted.edit(actions, move |section| {
            if let Some(damper) = &mut section.damper {
                damper.blades = blades;
                if blades == Blades::Rings {
                    damper.angle = restrictor::nearest(damper.angle);
                }
            }
        });
    }
}

/// The place is typed as a distance, so the row is shown only where the ducts are equally long.
fn show_damper_position(form: &mut Form<'_>, actions: &mut Actions, fitted: &SelectedDucts<'_>) {
    let Some(length) = fitted.common(|section| section.length) else { return };
    let Some(Some(position)) = fitted.common(|section| section.damper.map(|damper| damper.position)) else { return };

    if let Some(position) = form.position("Damper's place", position, length) {
        fitted.edit(actions, move |section| {
            if let Some(damper) = &mut section.damper {
                damper.position = position;
            }
        });
    }
}

fn show_lock(form: &mut Form<'_>, actions: &mut Actions, fitted: &SelectedDucts<'_>, kind: ControlKind) {
    let is_locked = fitted.all_are(|section| matches!(section.control(kind), Some((_, Lock::Locked))));
    if let Some(is_locked) = form.switch(&format!("Lock the {} when balancing", kind.name()), is_locked) {
        fitted.edit(actions, move |section| set_lock(section, kind, Lock::when(is_locked)));
    }
}

fn set_lock(section: &mut Section, kind: ControlKind, lock: Lock) {
    match kind {
        ControlKind::Separator => {
            if let Some(separator) = &mut section.inlet.separator {
                separator.lock = lock;
            }
        }
        ControlKind::Damper => {
            if let Some(damper) = &mut section.damper {
                damper.lock = lock;
            }
        }
    }
}
