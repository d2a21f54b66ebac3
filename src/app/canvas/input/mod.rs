//! What the pointer and the keys do while the Select tool is in use.
//!
//! | Part | Its job |
//! |---|---|
//! | `select_tool` | Clicks and presses: it selects, starts drags and opens the menu |
//! | `handles`, `handle_list` | The small things that can be grabbed, and where they lie |
//! | `drag` | The kinds of drag, and the steps that all of them go through |
//! | `control_drag` | A drag that moves a separator's plate or a damper's blade |
//! | `duct_drag` | A drag that draws a duct, or moves a duct's end in a schematic |
//! | `reattach_drag` | A drag that moves a branch to another place in a schematic |
//! | `plan_drag` | A drag that moves nodes, a room's corner or the underlay on a plan |
//! | `keyboard` | Setting a control with the arrow keys, or by typing |
//! | `menu` | The context menu |

mod control_drag;
pub mod drag;
mod duct_drag;
pub mod handle_list;
pub mod handles;
pub mod keyboard;
mod menu;
mod plan_drag;
mod reattach_drag;
mod select_tool;

use eframe::egui::{Context, Key, Modifiers, Popup};

use super::Canvas;
use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use drag::DragPointer;

impl Canvas {
    /// Continues a drag, a sketch or a held arrow key. It runs before any panel is drawn, so that all panels show the
    /// flows of this frame.
    pub fn follow_input(&mut self, context: &Context, session: &mut Session) -> Actions {
        let position = context.pointer_latest_pos();
        if self.drag.is_some() {
            self.drag_ended_at = position;
        } else if self.drag_ended_at != position {
            self.drag_ended_at = None;
        }
        self.sketch.drop_if_stale(session);

        let mut actions = Actions::default();
        if self.drag.is_some() {
            self.follow_drag(context, session);
        } else if !self.sketch.is_begun() {
            keyboard::handle_arrow_keys(context, session);
        } else if !context.text_edit_focused() && !Popup::is_any_open(context) {
            self.sketch.handle_keys(context, session, &self.view, &mut actions);
        }
        actions
    }

    fn follow_drag(&mut self, context: &Context, session: &mut Session) {
        let is_cancelled = context.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
        if is_cancelled {
            if session.document().is_in_gesture() {
                session.undo();
            }
            context.stop_dragging();
            self.end_drag_and_sketch(session);
            return;
        }

        let is_released = !context.input(|input| input.pointer.primary_down());
        if let Some(drag) = &mut self.drag
            && let Some(pointer) = context.input(DragPointer::of)
        {
            drag.follow(session, &self.view, pointer, self.design_setting);
            if is_released {
                drag.finish(session, &mut self.view, pointer);
            }
        }
        if is_released {
            self.end_drag_and_sketch(session);
        }
    }
}
