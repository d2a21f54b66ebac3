//! The frame of a dialog, and of a task's progress.

use eframe::egui::{Context, Frame, Id, Modal, ModalResponse, ScrollArea, Ui};

/// The content scrolls where the window is too low for it.
pub fn modal<T>(context: &Context, title: &str, content: impl FnOnce(&mut Ui) -> T) -> ModalResponse<T> {
    let window = context.content_rect().size();
    let width = (window.x - 60.0).min(520.0);
    let greatest_height = window.y - 100.0;

    let frame = Frame::popup(&context.global_style()).inner_margin(14);
    Modal::new(Id::unique(("dialog", title))).frame(frame).show(context, |ui| {
        ui.set_width(width);
        ui.heading(title);
        ui.add_space(6.0);
        ScrollArea::vertical().max_height(greatest_height).min_scrolled_height(greatest_height).show(ui, content).inner
    })
}
