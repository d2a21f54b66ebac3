//! Areas of a tab, side by side or scrolled.

use eframe::egui::{Align, Layout, Rect, ScrollArea, Ui, UiBuilder};

/// Runs `content` inside `rect`, which it cannot grow or paint beyond.
pub fn confined<R>(ui: &mut Ui, rect: Rect, name: &str, content: impl FnOnce(&mut Ui) -> R) -> R {
    let mut child = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect).layout(Layout::top_down(Align::Min)));
    // A plot's top label stands half above its frame.
    child.set_clip_rect(rect.expand2([2.0, 7.0].into()).intersect(ui.clip_rect()));
    content(&mut child)
}

/// The room that is left, cut into columns of these shares.
pub fn columns<const N: usize>(ui: &Ui, shares: [f32; N]) -> [Rect; N] {
    const GAP: f32 = 14.0;
    let mut rest = ui.available_rect_before_wrap();
    let per_share = (rest.width() - GAP * (N - 1) as f32).max(0.0) / shares.iter().sum::<f32>();
    shares.map(|share| {
        let column = rest.with_max_x(rest.min.x + share * per_share);
        rest.min.x = column.max.x + GAP;
        column
    })
}

pub fn scrolled<R>(ui: &mut Ui, rect: Rect, name: &str, content: impl FnOnce(&mut Ui) -> R) -> R {
    confined(ui, rect, name, |ui| ScrollArea::vertical().auto_shrink(false).show(ui, content).inner)
}
