//! The message about typed text that could not be read.
//!
//! A field can be in any panel or dialog, so it leaves the message in egui's memory. The window takes the message from
//! there at the end of the frame, and shows it.

use std::fmt::Display;

use eframe::egui::{Context, Id};

#[derive(Clone, Default)]
struct Complaint(String);

pub fn complain_about(context: &Context, field_name: &str, cause: impl Display) {
    let complaint = Complaint(format!("{field_name} was not changed: {cause}."));
    context.data_mut(|data| data.insert_temp(Id::NULL, complaint));
    context.request_repaint();
}

pub fn take_complaint(context: &Context) -> Option<String> {
    let Complaint(text) = context.data_mut(|data| data.remove_temp(Id::NULL))?;
    Some(text)
}

/// Whether a field has refused its text in this frame.
pub fn has_complaint(context: &Context) -> bool {
    context.data(|data| data.get_temp::<Complaint>(Id::NULL)).is_some()
}
