//! The fields that set one control, in the inspector and at its handle.

use airsplit_model::network::{Control, Setting};
use airsplit_model::physics::separator::Gate;
use eframe::egui::{Id, Ui};

use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::widgets::form::{Field, Form};

pub const GATE: &str = "Gate b/B";
pub const BLADE: &str = "Blade angle";

/// Returns the id of its first field.
pub fn setting_fields(ui: &mut Ui, session: &Session, actions: &mut Actions, control: Control) -> Id {
    let (mut form, width) = (Form::new(ui, session.units), session.system().trunk_width(control.section));
    let (typed, first) = match session.system().setting(control) {
        Some(Setting::Gate(gate)) => {
            let by_ratio = form.quantity(GATE, gate.ratio()).map(|ratio| ratio.0);
            let by_reach = form.quantity("Plate b", gate.reach(width)).map(|reach| reach / width);
            (by_ratio.or(by_reach).map(|gate| Setting::Gate(Gate(gate)).storable()), GATE)
        }
        Some(Setting::Blade(angle)) => (form.quantity(BLADE, angle).map(Setting::Blade), BLADE),
        None => (None, GATE),
    };
    if let Some(setting) = typed {
        actions.edit_sections(&[control.section], move |section| section.set(setting));
    }
    Field::new(first, "").id(ui)
}
