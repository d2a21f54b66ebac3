//! What was read from a model, what was guessed and what was left out. Each element's line selects it.

use airsplit_formats::account::{Entry, Mention, Standing};
use eframe::egui::{Button, CollapsingHeader, Label, RichText, ScrollArea, Ui};

use super::areas;
use crate::app::commands::action::{Action, Actions};
use crate::app::state::session::Session;

const LINE_HEIGHT: f32 = 18.0;
const LINES_SHOWN: f32 = 7.0;

fn show_element(mention: &Mention, session: &Session, actions: &mut Actions) {
    match session.project().find_element(&mention.global_id) {
        Some((system, section)) => actions.push(Action::Reveal(system, section)),
        None => {
            actions.inform(format!("{} is not in the project. Its GlobalId is {}.", mention.name, mention.global_id))
        }
    }
}

fn entry(ui: &mut Ui, entry: &Entry, session: &Session, actions: &mut Actions) {
    let title = RichText::new(entry.title());
    let title = if entry.standing.is_warning() { title.color(ui.visuals().warn_fg_color) } else { title };
    let Some(first) = entry.mentions.first() else {
        ui.indent("general", |ui| ui.add(Label::new(title).wrap()));
        return;
    };
    let lines = |ui: &mut Ui, range: std::ops::Range<usize>| {
        let line = |mention: &&Mention| {
            ui.add(Button::selectable(false, &mention.name).small().truncate())
                .on_hover_text(&mention.global_id)
                .clicked()
        };
        entry.mentions[range].iter().filter(line).last()
    };
    let list = ScrollArea::vertical()
        .max_height(LINES_SHOWN * LINE_HEIGHT)
        .min_scrolled_height(LINES_SHOWN * LINE_HEIGHT)
        .auto_shrink([false, true]);
    let galley = eframe::egui::WidgetText::from(title).into_galley(
        ui,
        Some(eframe::egui::TextWrapMode::Wrap),
        ui.available_width() - 36.0,
        eframe::egui::TextStyle::Body,
    );
    let shown = CollapsingHeader::new(galley)
        .id_salt(&entry.text)
        .show(ui, |ui| list.show_rows(ui, LINE_HEIGHT, entry.mentions.len(), lines).inner);
    let is_opened = shown.header_response.clicked() && shown.openness < 0.5;
    if let Some(mention) = shown.body_returned.flatten().or(is_opened.then_some(first)) {
        show_element(mention, session, actions);
    }
}

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    if session.account.is_empty() {
        ui.weak("Open an IFC model, and this tells what was read from it.");
        return;
    }
    let headings = [Standing::Read, Standing::Guessed, Standing::LeftOut].map(Standing::heading);
    for (heading, column) in headings.into_iter().zip(areas::columns(ui, [1.0, 1.5, 1.2])) {
        areas::scrolled(ui, column, heading, |ui| {
            ui.spacing_mut().interact_size.y = LINE_HEIGHT;
            ui.spacing_mut().item_spacing.y = 2.0;
            ui.strong(heading);
            let mut entries = session.account.iter().filter(|it| it.standing.heading() == heading).peekable();
            if entries.peek().is_none() {
                ui.weak("Nothing.");
            }
            entries.for_each(|it| entry(ui, it, session, actions));
        });
    }
}
