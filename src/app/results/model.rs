//! The Model tab: what was read from an IFC model, what was guessed and what was left out.
//!
//! Each entry unfolds into a list of the model's elements. A click on an element selects its duct.

use airsplit_formats::account::{AccountEntry, ImportOutcome, MentionedElement};
use eframe::egui::{Button, CollapsingHeader, Label, RichText, ScrollArea, TextStyle, TextWrapMode, Ui, WidgetText};

use super::areas;
use crate::app::commands::action::{Action, Actions};
use crate::app::state::session::Session;

const LINE_HEIGHT: f32 = 18.0;
/// A longer list of elements scrolls.
const MAX_LIST_HEIGHT: f32 = 7.0 * LINE_HEIGHT;
/// The width that a collapsing header takes for its arrow and its margins.
const HEADER_MARGINS: f32 = 36.0;

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    if session.model_account.is_empty() {
        ui.weak("Open an IFC model, and this tells what was read from it.");
        return;
    }

    let headings = [ImportOutcome::Read, ImportOutcome::Guessed, ImportOutcome::LeftOut].map(ImportOutcome::heading);
    let columns = areas::columns(ui, [1.0, 1.5, 1.2]);
    for (heading, column) in headings.into_iter().zip(columns) {
        areas::scrolled(ui, column, heading, |ui| show_entries_under(ui, heading, session, actions));
    }
}

fn show_entries_under(ui: &mut Ui, heading: &str, session: &Session, actions: &mut Actions) {
    ui.spacing_mut().interact_size.y = LINE_HEIGHT;
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.strong(heading);

    let entries: Vec<&AccountEntry> =
        session.model_account.iter().filter(|entry| entry.outcome.heading() == heading).collect();
    if entries.is_empty() {
        ui.weak("Nothing.");
    }
    for entry in entries {
        if let Some(element) = show_entry(ui, entry) {
            actions.push(reveal_element(element, session));
        }
    }
}

/// Returns the element that was clicked. Unfolding an entry counts as a click on its first element.
fn show_entry<'a>(ui: &mut Ui, entry: &'a AccountEntry) -> Option<&'a MentionedElement> {
    let mut title = RichText::new(entry.title());
    if entry.outcome.is_warning() {
        title = title.color(ui.visuals().warn_fg_color);
    }
    if entry.mentions.is_empty() {
        ui.indent("general", |ui| ui.add(Label::new(title).wrap()));
        return None;
    }

    // A collapsing header does not wrap its title by itself.
    let title_width = ui.available_width() - HEADER_MARGINS;
    let wrapped_title = WidgetText::from(title).into_galley(ui, Some(TextWrapMode::Wrap), title_width, TextStyle::Body);
    let header = CollapsingHeader::new(wrapped_title).id_salt(&entry.text);
    let response = header.show(ui, |ui| show_elements(ui, &entry.mentions));

    let is_unfolding = response.header_response.clicked() && response.openness < 0.5;
    if is_unfolding { entry.mentions.first() } else { response.body_returned.flatten() }
}

/// Returns the element that was clicked.
fn show_elements<'a>(ui: &mut Ui, elements: &'a [MentionedElement]) -> Option<&'a MentionedElement> {
    let mut clicked = None;
    let list = ScrollArea::vertical().max_height(MAX_LIST_HEIGHT).min_scrolled_height(MAX_LIST_HEIGHT);
    list.auto_shrink([false, true]).show_rows(ui, LINE_HEIGHT, elements.len(), |ui, visible_rows| {
        for element in &elements[visible_rows] {
            let button = Button::selectable(false, &element.name).small().truncate();
            if ui.add(button).on_hover_text(&element.global_id).clicked() {
                clicked = Some(element);
            }
        }
    });
    clicked
}

fn reveal_element(element: &MentionedElement, session: &Session) -> Action {
    match session.project().find_element(&element.global_id) {
        Some((system, section)) => Action::Reveal(system, section),
        None => {
            Action::Inform(format!("{} is not in the project. Its GlobalId is {}.", element.name, element.global_id))
        }
    }
}
