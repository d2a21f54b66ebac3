//! The Notes tab: warnings and remarks. A click on a note selects the duct that it is about.

use airsplit_model::note::{Note, Severity};
use eframe::egui::{CursorIcon, Label, RichText, ScrollArea, Sense, Ui};

use crate::app::commands::action::{Action, Actions};
use crate::app::state::session::Session;
use crate::app::state::study::WAITING_FOR_RELEASE;
use crate::app::widgets::form::Form;

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        if session.live.is_waiting_for_release() {
            ui.weak(WAITING_FOR_RELEASE);
        } else if session.notes().next().is_none() {
            ui.weak("There is nothing to warn of.");
        }

        for note in session.notes() {
            show_note(ui, note, actions);
        }
    });
}

fn show_note(ui: &mut Ui, note: &Note, actions: &mut Actions) {
    let text = match note.severity {
        Severity::Warning => RichText::new(format!("⚠ {}", note.text)).color(ui.visuals().warn_fg_color),
        Severity::Remark => RichText::new(format!("• {}", note.text)),
    };
    let label = Label::new(text).wrap();

    let Some(section) = note.section else {
        ui.add(label);
        return;
    };
    if ui.add(label.sense(Sense::click())).on_hover_cursor(CursorIcon::PointingHand).clicked() {
        actions.push(Action::Select(section));
    }
}

/// Shows a note among the fields of another tab.
pub fn show_in_form(form: &mut Form<'_>, note: &Note) {
    match note.severity {
        Severity::Warning => form.caution(&note.text),
        Severity::Remark => form.remark(&note.text),
    }
}
