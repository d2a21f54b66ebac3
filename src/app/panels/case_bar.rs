//! The bar that changes case with one click, and marks the cases that are not balanced. One case needs no bar.

use airsplit_engine::study::cases::CaseResults;
use airsplit_model::drawing::labels::abridged;
use airsplit_model::network::CaseRole;
use airsplit_report::Colour;
use eframe::egui::{Button, RichText, ScrollArea, Ui};

use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::commands::tab::Tab;
use crate::app::state::session::Session;
use crate::app::widgets::form::drop_down;
use crate::app::widgets::theme;

/// With more cases than this, they are in a list.
const MAX_BUTTONS: usize = 8;
/// The space for the button that adds a case, and for the verdict on all cases.
const WIDTH_AFTER_CASES: f32 = 170.0;

/// `results` is None while the cases are being worked out.
pub fn show(ui: &mut Ui, session: &Session, results: Option<&CaseResults>) -> Actions {
    let mut actions = Actions::default();
    let shared = session.project().shared();
    let failing = results.map(CaseResults::failing_cases).unwrap_or_default();
    let labels: Vec<String> = shared
        .cases()
        .enumerate()
        .map(|(index, case)| {
            let mark = if failing.contains(&index) { "⚠ " } else { "" };
            let remark = if case.role == CaseRole::NeverRuns { " (never runs)" } else { "" };
            format!("{mark}{}{remark}", abridged(&case.name))
        })
        .collect();

    // The bar keeps to one line, so that the drawing does not jump when a verdict changes.
    ui.horizontal(|ui| {
        ui.weak("Case");
        let width = (ui.available_width() - WIDTH_AFTER_CASES).max(100.0);
        ScrollArea::horizontal().max_width(width).show(ui, |ui| {
            if labels.len() > MAX_BUTTONS {
                show_list(ui, &labels, session.case(), &mut actions);
                return;
            }
            for (case, label) in labels.iter().enumerate() {
                if ui.selectable_label(case == session.case(), label).clicked() {
                    actions.push(Action::ShowCase(case));
                }
            }
        });
        actions.run(Command::AddCase.button(ui, session, Button::new("Add")));
        if let Some(results) = results {
            let (text, colour) = match failing.len() {
                0 => ("✓ All balanced".to_owned(), Colour::GREEN),
                count => (format!("⚠ {count} not balanced"), Colour::ORANGE),
            };
            let link = ui.link(RichText::new(text).color(theme::text_colour(ui, colour)));
            if link.on_hover_text(results.verdict_sentence(session.project())).clicked() {
                actions.push(Action::Run(Command::ShowTab(Tab::Cases)));
            }
        }
    });
    actions
}

fn show_list(ui: &mut Ui, labels: &[String], shown: usize, actions: &mut Actions) {
    let options: Vec<(usize, &str)> = labels.iter().map(String::as_str).enumerate().collect();
    let mut chosen = drop_down(ui, "Case shown", &labels[shown], &options, 220.0);
    for (name, step) in [("Previous", labels.len() - 1), ("Next", 1)] {
        if ui.button(name).clicked() {
            chosen = Some((shown + step) % labels.len());
        }
    }
    if let Some(case) = chosen {
        actions.push(Action::ShowCase(case));
    }
}
