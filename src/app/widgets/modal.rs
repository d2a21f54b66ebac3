//! The frame of a dialog, and of a task's progress.

use eframe::egui::{Context, Id, Modal, ModalResponse, ScrollArea, Ui};

pub fn modal<T>(context: &Context, title: &str, content: impl FnOnce(&mut Ui) -> T) -> ModalResponse<T> {
    let room = context.content_rect().size();
    let frame = eframe::egui::Frame::popup(&context.global_style()).inner_margin(14);
    Modal::new(Id::unique(("dialog", title))).frame(frame).show(context, |ui| {
        ui.set_width((room.x - 60.0).min(520.0));
        ui.heading(title);
        ui.add_space(6.0);
        ScrollArea::vertical().max_height(room.y - 100.0).min_scrolled_height(room.y - 100.0).show(ui, content).inner
    })
}
