//! The status line: the verdict, any other system that is not balanced, and the count of warnings.

use airsplit_engine::study::Objection;
use airsplit_model::drawing::labels::abridged;
use airsplit_model::note::Level;
use airsplit_model::units::count_of;
use airsplit_report::Colour;
use eframe::egui::{Align, Label, Layout, RichText, Sense, Ui};

use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::commands::icons::{IconButton, Look};
use crate::app::commands::tab::Tab;
use crate::app::edits::edit::Subject;
use crate::app::state::session::Session;
use crate::app::widgets::theme;

/// The next step, for terminals that wait for their ducts.
fn unconnected(session: &Session) -> Option<String> {
    let count = Some(session.system().network.loose_terminals().count()).filter(|&count| count > 0)?;
    let step = if session.live.fans.is_empty() {
        "Draw a duct from the fan past them, then press Connect"
    } else {
        "Press Connect"
    };
    Some(format!("{} not connected yet. {step}.", count_of(count, "terminal")))
}

pub fn show(ui: &mut Ui, session: &Session, are_results_shown: bool) -> Actions {
    let mut actions = Actions::default();
    let (system, live, units) = (session.system(), &session.live, session.units);
    let (text, colour, section) = match (&live.verdict, &live.failure) {
        (Some((verdict, sentence)), _) if verdict.is_balanced() => (format!("✓ {sentence}"), Colour::GREEN, None),
        (Some((verdict, sentence)), _) => {
            let objected = verdict.objection.filter(|_| verdict.outside == 0).and_then(Objection::section);
            (format!("⚠ {sentence}"), Colour::ORANGE, objected.or((verdict.outlets > 0).then_some(verdict.worst)))
        }
        (None, _) if let Some(step) = unconnected(session) => (step, Colour::BLUE, None),
        (None, Some(failure)) => (format!("⚠ {}", failure.message(system, units)), Colour::ORANGE, failure.section()),
        (None, None) if session.has_outline() => ("This system has no ducts.".to_owned(), Colour::MUTED, None),
        (None, None) => ("The project is empty.".to_owned(), Colour::MUTED, None),
    };
    let text = match session.project().has_several_systems() {
        true => format!("{}:  {text}", session.label(session.active())),
        false => text,
    };
    let warnings = session.notes().filter(|note| note.level == Level::Warning).count();
    let warnings = if unconnected(session).is_some() { 0 } else { warnings };
    ui.allocate_ui_with_layout([ui.available_width(), 22.0].into(), Layout::right_to_left(Align::Center), |ui| {
        ui.spacing_mut().button_padding.y = 1.0;
        actions.run(
            IconButton { is_on: are_results_shown, ..IconButton::new(Command::ToggleResults, "Results", Look::Named) }
                .show(ui, session),
        );
        if warnings > 0 && ui.button(count_of(warnings, "warning")).clicked() {
            actions.run(Some(Command::Show(Tab::Notes)));
        }
        let others = session.systems().filter(|&(id, live)| id != session.active() && !live.order.is_empty());
        let mut amiss =
            others.filter(|(_, live)| !live.verdict.as_ref().is_some_and(|(verdict, _)| verdict.is_balanced()));
        if let Some((id, _)) = amiss.next() {
            let more = Some(amiss.count()).filter(|&count| count > 0).map(|count| format!(" and {count} more"));
            let text = RichText::new(format!("⚠ {}{}", abridged(session.label(id)), more.unwrap_or_default()));
            if ui
                .button(text.color(theme::text_colour(ui, Colour::ORANGE)))
                .on_hover_text("That system is not balanced. Click to turn to it.")
                .clicked()
            {
                actions.push(Action::TurnTo(Subject::System(id)));
            }
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let line = Label::new(RichText::new(text).color(theme::text_colour(ui, colour))).wrap().selectable(false);
            if ui.add(line.sense(Sense::click())).clicked() {
                actions.select(section);
            }
        });
    });
    actions
}
