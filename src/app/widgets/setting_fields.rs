//! The fields that set one control, in the inspector and at the control's handle.

use airsplit_model::network::{Control, ControlKind, DuctField, Setting};
use airsplit_model::physics::separator::Gate;
use airsplit_model::units::Size;
use eframe::egui::{Id, Ui};

use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::widgets::form::{Form, TextField};

/// The label of the field that takes a control's setting.
pub fn setting_title(kind: ControlKind) -> &'static str {
    let field = match kind {
        ControlKind::Separator => DuctField::Gate,
        ControlKind::Damper => DuctField::DamperAngle,
    };
    field.description().title
}

/// Returns the id of the first field, so that the caller can give it the focus.
pub fn setting_fields(ui: &mut Ui, session: &Session, actions: &mut Actions, control: Control) -> Id {
    let title = setting_title(control.kind);
    let mut form = Form::new(ui, session.units);
    let typed = match session.system().setting(control) {
        Some(Setting::Gate(gate)) => gate_fields(&mut form, gate, session.system().trunk_width(control.section)),
        Some(Setting::Blade(angle)) => form.quantity(title, angle).map(Setting::Blade),
        None => None,
    };

    if let Some(setting) = typed {
        actions.edit_sections(&[control.section], move |section| section.set(setting));
    }
    TextField::new(title, "").id(ui)
}

/// A gate can be typed as the ratio b/B, or as the plate's reach b across the trunk.
fn gate_fields(form: &mut Form<'_>, gate: Gate, trunk_width: Size) -> Option<Setting> {
    let typed_ratio = form.quantity(setting_title(ControlKind::Separator), gate.ratio());
    let typed_reach = form.quantity("Plate b", gate.reach(trunk_width));

    let ratio = match typed_ratio {
        Some(ratio) => ratio.0,
        None => typed_reach? / trunk_width,
    };
    Some(Setting::Gate(Gate(ratio)).storable())
}
