//! The status line: the verdict, and the count of warnings.

use eframe::egui::{Align, Label, Layout, RichText, Sense, Ui};

use super::action::Actions;
use super::command::Command;
use super::session::Session;
use super::tab::Tab;
use super::theme;
use crate::files::report::Colour;
use crate::study::Objection;
use crate::study::notes::Level;
use crate::units::count_of;

pub fn show(ui: &mut Ui, session: &Session) -> Actions {
    let mut actions = Actions::default();
    let (system, live, units) = (session.system(), &session.live, session.units);
    let (text, colour, section) = match (&live.verdict, &live.failure) {
        (Some((verdict, sentence)), _) if verdict.is_balanced() => (format!("✓ {sentence}"), Colour::GREEN, None),
        (Some((verdict, sentence)), _) => {
            let objected = verdict.objection.filter(|_| verdict.outside == 0).and_then(Objection::section);
            (format!("⚠ {sentence}"), Colour::ORANGE, objected.or((verdict.outlets > 0).then_some(verdict.worst)))
        }
        (None, Some(failure)) => (format!("⚠ {}", failure.message(system, units)), Colour::ORANGE, failure.section()),
        (None, None) if session.has_outline() => ("This system has no ducts.".to_owned(), Colour::MUTED, None),
        (None, None) => ("The project is empty.".to_owned(), Colour::MUTED, None),
    };
    let text = match session.project().has_several_systems() {
        true => format!("{}:  {text}", session.project().label(session.active())),
        false => text,
    };
    let warnings: usize = session.notes().filter(|note| note.level == Level::Warning).count();
    ui.allocate_ui_with_layout([ui.available_width(), 24.0].into(), Layout::right_to_left(Align::Center), |ui| {
        if warnings > 0 && ui.button(count_of(warnings, "warning")).clicked() {
            actions.run(Some(Command::Show(Tab::Notes)));
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let line: Label =
                Label::new(RichText::new(text).color(theme::text_colour(ui, colour))).wrap().selectable(false);
            if ui.add(line.sense(Sense::click())).clicked() {
                actions.select(section);
            }
        });
    });
    actions
}
