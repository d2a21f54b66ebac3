//! Setting a control from the keyboard: with the arrow keys, or by typing a value at its handle.

use airsplit_model::network::{Control, ControlKind};
use eframe::egui::{Area, Context, Frame, Id, InputState, Key, Modifiers, Order, Popup, Pos2, Vec2};

use super::handles::HandleKind;
use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::widgets::setting_fields::setting_fields;

/// Each arrow key, with the direction in which it moves a control.
const ARROWS: [(Key, f64); 4] =
    [(Key::ArrowUp, 1.0), (Key::ArrowRight, 1.0), (Key::ArrowDown, -1.0), (Key::ArrowLeft, -1.0)];

/// Whether the keyboard's focus is on the control's handle, or on nothing.
fn has_keyboard(context: &Context, control: Control) -> bool {
    context.memory(|memory| memory.focused().is_none_or(|id| id == HandleKind::Control(control).id()))
}

/// Consumes this frame's presses of the arrow keys with `modifiers`, and returns how many steps they add up to.
fn take_arrow_steps(input: &mut InputState, modifiers: Modifiers) -> f64 {
    ARROWS.iter().map(|&(key, direction)| direction * input.count_and_consume_key(modifiers, key) as f64).sum()
}

/// An arrow key moves the selected control: a plate by 0.01 and a blade by 1°, or by a tenth of that with Shift.
pub fn handle_arrow_keys(context: &Context, session: &mut Session) {
    if let Some(control) = session.selected_control()
        && has_keyboard(context, control)
        && !Popup::is_any_open(context)
    {
        // Shift comes first, since egui lets a key with Shift pass for the plain key.
        let fine_steps = context.input_mut(|input| take_arrow_steps(input, Modifiers::SHIFT));
        let whole_steps = context.input_mut(|input| take_arrow_steps(input, Modifiers::NONE));
        move_control(session, control, 0.1 * fine_steps + whole_steps);
    }

    // All the movement from one held key is one undo step. So is the drag of a slider in another panel.
    let is_held =
        context.input(|input| input.pointer.primary_down() || ARROWS.iter().any(|&(key, _)| input.key_down(key)));
    if !is_held {
        session.end_gesture();
    }
}

fn move_control(session: &mut Session, control: Control, steps: f64) {
    let travel_per_step = match control.kind {
        ControlKind::Separator => 0.01,
        ControlKind::Damper => 1.0 / 90.0,
    };
    if steps != 0.0
        && let Some(setting) = session.system().setting(control)
    {
        session.move_control(control, control.kind.setting(setting.travel() + travel_per_step * steps));
    }
}

/// The fields that open at a control's handle.
pub struct SettingPopup {
    pub control: Control,
    /// True in the first frame, in which the click or the key that opened the popup must not close it again.
    is_new: bool,
}

impl SettingPopup {
    pub fn new(control: Control) -> Self {
        Self { control, is_new: true }
    }

    /// Returns whether the user is done with the popup.
    pub fn show(&mut self, context: &Context, session: &Session, actions: &mut Actions, handle: Pos2) -> bool {
        let is_new = std::mem::take(&mut self.is_new);

        let area =
            Area::new(Id::unique("typing at a handle")).order(Order::Foreground).fixed_pos(handle + Vec2::splat(14.0));
        let shown = area.show(context, |ui| {
            Frame::popup(ui.style()).show(ui, |ui| {
                let first_field = setting_fields(ui, session, actions, self.control);
                if is_new || ui.is_sizing_pass() || has_keyboard(context, self.control) {
                    ui.memory_mut(|memory| memory.request_focus(first_field));
                }
            });
        });

        let is_closed_by_key = context.input(|input| input.key_pressed(Key::Enter) || input.key_pressed(Key::Escape));
        !is_new && (is_closed_by_key || shown.response.clicked_elsewhere())
    }
}
