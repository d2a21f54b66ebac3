//! What lies over the drawing and does not move with it.
//!
//! | Part | Its job |
//! |---|---|
//! | `toolbar` | A plan's tools with their settings, and the choice of level and system |
//! | `legend` | What the colours mean |
//! | `messages` | The hint, the last action's notice, the hover card, and the text on a blank canvas |

pub mod legend;
pub mod messages;
pub mod toolbar;

use eframe::egui::{Align2, Area, Frame, Id, Margin, Order, Rect, Ui};

use crate::app::widgets::theme::Palette;

/// Shows a bar in a corner of `frame`, and returns the area that the bar covers. A bar at the top left may wrap.
pub fn floating_bar(ui: &Ui, name: &str, frame: Rect, corner: Align2, content: impl FnOnce(&mut Ui)) -> Rect {
    let area = Area::new(Id::unique(name))
        .order(Order::Background)
        .pivot(corner)
        .fixed_pos(corner.pos_in_rect(&frame))
        .constrain_to(frame)
        .fade_in(false);

    let shown = area.show(ui.ctx(), |ui| {
        Frame::NONE.fill(Palette::of(ui).paper).inner_margin(Margin::symmetric(6, 4)).show(ui, |ui| {
            ui.set_max_width(frame.width() - 12.0);
            ui.spacing_mut().item_spacing.x = 4.0;
            if corner == Align2::LEFT_TOP {
                ui.horizontal_wrapped(content);
            } else {
                ui.horizontal(content);
            }
        });
    });
    shown.response.rect
}
