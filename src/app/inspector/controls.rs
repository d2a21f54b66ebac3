//! A section's separator and damper.

use airsplit_model::network::spacing::plate_reaches_tee;
use airsplit_model::network::{Control, ControlKind, Damper, Lock, Section, SectionId, Separator, Setting, Terminal};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::separator::Gate;

use super::targets::Targets;
use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;
use crate::app::widgets::setting_fields::{BLADE, GATE, setting_fields};

fn set_lock(section: &mut Section, kind: ControlKind, lock: Lock) {
    match kind {
        ControlKind::Separator => section.inlet.separator = section.inlet.separator.map(|it| Separator { lock, ..it }),
        ControlKind::Damper => section.damper = section.damper.map(|it| Damper { lock, ..it }),
    }
}

fn damper_build(form: &mut Form<'_>, fitted: &mut Targets<'_>) {
    let blades = |section: &Section| section.damper.map(|damper| damper.blades).unwrap_or_default();
    if fitted.shared(|it| blades(it) == Blades::InTerminal) != Some(false) {
        return;
    }
    let kinds = [Blades::Butterfly, Blades::Opposed].map(|it| (it, it.name()));
    fitted.choice(
        form,
        "Blades",
        &kinds,
        |it| blades(it).name(),
        |it, blades| it.damper = it.damper.map(|damper| Damper { blades, ..damper }),
    );
    if let Some((Some(position), length)) = fitted.shared(|it| (it.damper.map(|damper| damper.position), it.length)) {
        fitted.set(form.position("Damper's place", position, length), |it, position| {
            it.damper = it.damper.map(|damper| Damper { position, ..damper })
        });
    }
}

/// Whether the catalogue says that its terminal has a damper, which then cannot be taken out.
fn is_built_in(session: &Session, id: SectionId) -> bool {
    let section = &session.system().network[id];
    section.damper.is_some_and(|damper| damper.blades == Blades::InTerminal)
        && matches!(section.outlet.terminal, Some(Terminal::Part(_)))
}

fn control(
    form: &mut Form<'_>,
    session: &Session,
    actions: &mut Actions,
    kind: ControlKind,
    places: &[SectionId],
) -> Option<()> {
    let all_have = places.iter().all(|&id| session.system().network[id].control(kind).is_some());
    let switched = match kind {
        ControlKind::Separator => form.switch("Separator at its tee", all_have),
        ControlKind::Damper if places.iter().all(|&id| is_built_in(session, id)) => {
            form.ui.label("The terminal's own damper");
            None
        }
        ControlKind::Damper => form.switch("Damper in this duct", all_have),
    };
    match switched {
        Some(true) => {
            let places = places.to_vec();
            actions.edit(move |system| {
                system.fit_controls(kind, &places);
            });
        }
        Some(false) => actions.edit_sections(places, move |section| section.remove_control(kind)),
        None => {}
    }
    let mut fitted = Targets::of(session, actions, |network, id| network[id].control(kind).is_some())?;
    match (fitted.ids.as_slice(), kind) {
        (&[section], _) => {
            setting_fields(form.ui, session, fitted.actions, Control { section, kind });
        }
        (_, ControlKind::Separator) => {
            fitted.quantity(
                form,
                GATE,
                |it| it.inlet.separator.map(|it| it.gate.ratio()).unwrap_or_default(),
                |it, gate| it.set(Setting::Gate(Gate(gate.0))),
            );
        }
        (_, ControlKind::Damper) => fitted.quantity(
            form,
            BLADE,
            |it| it.damper.map(|it| it.angle).unwrap_or_default(),
            |it, angle| it.set(Setting::Blade(angle)),
        ),
    }
    if kind == ControlKind::Separator {
        let length = fitted.shared(|it| it.inlet.plate_length);
        let typed = form.optional("Plate length", length.flatten(), if length.is_some() { "= B" } else { "mixed" });
        fitted.set(typed, |it, length| it.inlet.plate_length = length);
        if fitted.ids.iter().any(|&id| plate_reaches_tee(session.system(), id)) {
            form.caution("The plate would reach the tee before it.");
        }
    } else {
        damper_build(form, &mut fitted);
    }
    let is_locked = fitted.shared(|it| it.control(kind).map(|(_, lock)| lock)) == Some(Some(Lock::Locked));
    fitted.set(form.switch(&format!("Lock the {} when balancing", kind.name()), is_locked), move |it, is_locked| {
        set_lock(it, kind, Lock::when(is_locked))
    });
    Some(())
}

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    form.heading("Controls");
    let selection = session.selection().to_vec();
    let tees: Vec<SectionId> =
        selection.iter().copied().filter(|&id| session.system().separator_obstacle(id).is_none()).collect();
    match selection.first().and_then(|&id| session.system().separator_obstacle(id)).filter(|_| tees.is_empty()) {
        Some(obstacle) => form.remark(&format!("No separator here: {obstacle}.")),
        None => {
            control(form, session, actions, ControlKind::Separator, &tees);
        }
    }
    control(form, session, actions, ControlKind::Damper, &selection);
}
