//! Setting a control from the keyboard: nudging it, or typing at its handle.

use airsplit_model::network::{Control, ControlKind};
use eframe::egui::{Area, Context, Frame, Id, Key, Modifiers, Order, Popup, Pos2, Vec2};

use super::handles::Grip;
use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::widgets::setting_fields::setting_fields;

const ARROWS: [(Key, f64); 4] =
    [(Key::ArrowUp, 1.0), (Key::ArrowRight, 1.0), (Key::ArrowDown, -1.0), (Key::ArrowLeft, -1.0)];

/// Arrow keys move the control in hand: a plate by 0.01 and a blade by 1°, or a tenth of that with Shift.
pub fn nudge(context: &Context, session: &mut Session) {
    let has_keys = |control: &Control| {
        context.memory(|memory| memory.focused().is_none_or(|id| id == Grip::Control(*control).id()))
    };
    if let Some(control) = session.control().filter(has_keys).filter(|_| !Popup::is_any_open(context)) {
        let presses = context.input_mut(|input| {
            let mut count = |modifiers: Modifiers| {
                ARROWS.iter().map(|&(key, sign)| sign * input.count_and_consume_key(modifiers, key) as f64).sum::<f64>()
            };
            0.1 * count(Modifiers::SHIFT) + count(Modifiers::NONE)
        });
        let step = if control.kind == ControlKind::Separator { 0.01 } else { 1.0 / 90.0 };
        if let Some(setting) = session.system().setting(control).filter(|_| presses != 0.0) {
            session.adjust(control, control.kind.setting(setting.travel() + step * presses));
        }
    }
    // A slider elsewhere may be in the middle of a drag.
    if !context.input(|input| input.pointer.primary_down() || ARROWS.iter().any(|&(key, _)| input.key_down(key))) {
        session.end_gesture();
    }
}

/// The fields that open at a control's handle.
pub struct Typing {
    pub control: Control,
    /// The click or the key that opened them must not close them too.
    is_new: bool,
}

impl Typing {
    pub fn new(control: Control) -> Self {
        Self { control, is_new: true }
    }

    /// Returns whether the user is done.
    pub fn show(&mut self, context: &Context, session: &Session, actions: &mut Actions, at: Pos2) -> bool {
        let (control, is_new) = (self.control, std::mem::take(&mut self.is_new));
        let area =
            Area::new(Id::unique("typing at a handle")).order(Order::Foreground).fixed_pos(at + Vec2::splat(14.0));
        let shown = area.show(context, |ui| {
            Frame::popup(ui.style()).show(ui, |ui| {
                let first = setting_fields(ui, session, actions, control);
                if is_new
                    || ui.is_sizing_pass()
                    || ui.memory(|memory| memory.focused().is_none_or(|id| id == Grip::Control(control).id()))
                {
                    ui.memory_mut(|memory| memory.request_focus(first));
                }
            });
        });
        let is_done = context.input(|input| input.key_pressed(Key::Enter) || input.key_pressed(Key::Escape))
            || shown.response.clicked_elsewhere();
        is_done && !is_new
    }
}
