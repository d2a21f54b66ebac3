//! A section's separator and damper.

use eframe::egui::{Id, Ui};

use super::section::Targets;
use crate::app::session::Session;
use crate::app::widgets::{Field, Form};
use crate::network::spacing::plate_reaches_tee;
use crate::network::{Control, ControlKind, Damper, Lock, Section, SectionId, Separator, Setting};
use crate::physics::separator::Gate;
use crate::units::Size;

const GATE: &str = "Gate b/B";
const BLADE: &str = "Blade angle";

/// Returns the id of its first field.
pub fn setting_fields(ui: &mut Ui, session: &mut Session, control: Control) -> Id {
    let (mut form, width): (Form<'_>, Size) =
        (Form::new(ui, session.units), session.project().trunk_width(control.section));
    let (typed, first): (Option<Setting>, &str) = match session.project().setting(control) {
        Some(Setting::Gate(gate)) => {
            let by_ratio: Option<f64> = form.quantity(GATE, gate.ratio()).map(|ratio| ratio.0);
            let by_reach: Option<f64> = form.quantity("Plate b", gate.reach(width)).map(|reach| reach / width);
            (by_ratio.or(by_reach).map(|gate| Setting::Gate(Gate(gate)).storable()), GATE)
        }
        Some(Setting::Blade(angle)) => (form.quantity(BLADE, angle).map(Setting::Blade), BLADE),
        None => (None, GATE),
    };
    if let Some(setting) = typed {
        session.edit_sections(&[control.section], |section| section.set(setting));
    }
    Field::new(first, "").id(ui)
}

fn set_lock(section: &mut Section, kind: ControlKind, lock: Lock) {
    match kind {
        ControlKind::Separator => section.inlet.separator = section.inlet.separator.map(|it| Separator { lock, ..it }),
        ControlKind::Damper => section.damper = section.damper.map(|it| Damper { lock, ..it }),
    }
}

fn control(form: &mut Form<'_>, session: &mut Session, kind: ControlKind, places: &[SectionId]) -> Option<()> {
    let all_have: bool = places.iter().all(|&id| session.project().network[id].control(kind).is_some());
    match form
        .switch(if kind == ControlKind::Separator { "Separator at its tee" } else { "Damper in this duct" }, all_have)
    {
        Some(true) => {
            session.edit(|project| project.fit_controls(kind, places));
        }
        Some(false) => session.edit_sections(places, |section| section.remove_control(kind)),
        None => {}
    }
    let mut fitted: Targets<'_> = Targets::of(session, |network, id| network[id].control(kind).is_some())?;
    match (fitted.ids.as_slice(), kind) {
        (&[section], _) => {
            setting_fields(form.ui, fitted.session, Control { section, kind });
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
        if fitted.ids.iter().any(|&id| plate_reaches_tee(fitted.session.project(), id)) {
            form.caution("The plate would reach the tee before it.");
        }
    }
    let is_locked: bool = fitted.shared(|it| it.control(kind).map(|(_, lock)| lock)) == Some(Some(Lock::Locked));
    fitted.set(form.switch(&format!("Lock the {} when balancing", kind.name()), is_locked), |it, is_locked| {
        set_lock(it, kind, Lock::when(is_locked))
    });
    Some(())
}

pub fn show(form: &mut Form<'_>, session: &mut Session) {
    form.heading("Controls");
    let selection: Vec<SectionId> = session.selection().to_vec();
    let tees: Vec<SectionId> =
        selection.iter().copied().filter(|&id| session.project().separator_obstacle(id).is_none()).collect();
    match selection.first().and_then(|&id| session.project().separator_obstacle(id)).filter(|_| tees.is_empty()) {
        Some(obstacle) => form.remark(&format!("No separator here: {obstacle}.")),
        None => {
            control(form, session, ControlKind::Separator, &tees);
        }
    }
    control(form, session, ControlKind::Damper, &selection);
}
