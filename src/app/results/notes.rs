//! Warnings and remarks. Clicking one selects its duct.

use airsplit_model::network::SectionId;
use airsplit_model::note::{Level, Note};
use eframe::egui::{CursorIcon, Label, RichText, ScrollArea, Sense, Ui};

use crate::app::commands::action::Actions;
use crate::app::state::job::WAITS_FOR_RELEASE;
use crate::app::state::session::Session;

fn line(ui: &mut Ui, note: &Note) -> Option<SectionId> {
    let text = match note.level {
        Level::Warning => RichText::new(format!("⚠ {}", note.text)).color(ui.visuals().warn_fg_color),
        Level::Remark => RichText::new(format!("• {}", note.text)),
    };
    let label = Label::new(text).wrap();
    match note.section {
        Some(id) => {
            ui.add(label.sense(Sense::click())).on_hover_cursor(CursorIcon::PointingHand).clicked().then_some(id)
        }
        None => {
            ui.add(label);
            None
        }
    }
}

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let list = |ui: &mut Ui| -> Option<SectionId> {
        match &session.live.notes {
            None => {
                ui.weak(WAITS_FOR_RELEASE);
            }
            Some(_) if session.notes().next().is_none() => {
                ui.weak("There is nothing to warn of.");
            }
            Some(_) => {}
        }
        session.notes().fold(None, |clicked, note| line(ui, note).or(clicked))
    };
    let clicked = ScrollArea::vertical().auto_shrink(false).show(ui, list).inner;
    actions.select(clicked);
}
