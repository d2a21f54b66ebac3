//! Divides a tab into areas that stand side by side.

use eframe::egui::{Align, Layout, Rect, ScrollArea, Ui, UiBuilder, vec2};

pub const COLUMN_GAP: f32 = 14.0;

/// Cuts the room that is left in `ui` into columns, whose widths are in proportion to `shares`.
pub fn columns<const N: usize>(ui: &Ui, shares: [f32; N]) -> [Rect; N] {
    let mut remaining = ui.available_rect_before_wrap();
    let usable_width = (remaining.width() - COLUMN_GAP * (N - 1) as f32).max(0.0);
    let width_per_share = usable_width / shares.iter().sum::<f32>();

    shares.map(|share| {
        let column = remaining.with_max_x(remaining.min.x + share * width_per_share);
        remaining.min.x = column.max.x + COLUMN_GAP;
        column
    })
}

/// Draws `content` inside `rect`. The content can neither enlarge the area nor paint outside it.
pub fn confined<R>(ui: &mut Ui, rect: Rect, name: &str, content: impl FnOnce(&mut Ui) -> R) -> R {
    let mut area = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect).layout(Layout::top_down(Align::Min)));
    // The margin is for the top label of a plot's axis, half of which stands above the plot's frame.
    area.set_clip_rect(rect.expand2(vec2(2.0, 7.0)).intersect(ui.clip_rect()));
    content(&mut area)
}

/// Like [`confined`], with a vertical scroll bar.
pub fn scrolled<R>(ui: &mut Ui, rect: Rect, name: &str, content: impl FnOnce(&mut Ui) -> R) -> R {
    confined(ui, rect, name, |ui| ScrollArea::vertical().auto_shrink(false).show(ui, content).inner)
}
