//! The project's systems, levels and rooms, beside the drawing.

use airsplit_model::network::LevelId;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::count_of;
use airsplit_report::Colour;
use eframe::egui::{Align, Button, Label, Layout, RichText, ScrollArea, Ui};

use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::edits::edit::Subject;
use crate::app::state::live::Live;
use crate::app::state::session::Session;
use crate::app::widgets::theme;

/// The verdict in a few words.
fn state(live: &Live) -> (String, Colour) {
    let warning = match &live.verdict {
        Some((verdict, _)) if verdict.is_balanced() => return ("✓ Balanced".to_owned(), Colour::GREEN),
        Some((verdict, _)) if verdict.outlets == 0 => "No design flows".to_owned(),
        Some((verdict, _)) if verdict.outside > 0 => format!("{} of {} off design", verdict.outside, verdict.outlets),
        Some(_) => "Not balanced".to_owned(),
        None if live.order.is_empty() => return ("No ducts".to_owned(), Colour::MUTED),
        None if !live.gaps.is_empty() => format!("Unfinished: {}", count_of(live.gaps.len(), "gap")),
        None => "No result".to_owned(),
    };
    (format!("⚠ {warning}"), Colour::ORANGE)
}

struct Tree<'a> {
    session: &'a Session,
    actions: Actions,
}

impl Tree<'_> {
    fn heading(&mut self, ui: &mut Ui, title: &str, adding: [Command; 2]) {
        ui.horizontal(|ui| {
            ui.label(RichText::new(title).color(theme::text_colour(ui, Colour::BLUE)));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let menu = ui.menu_button("+", |ui| {
                    for command in adding {
                        self.actions.run(command.menu_item(ui, self.session, command.name(), None));
                    }
                });
                menu.response.accessible_name(format!("Add to {title}"));
            });
        });
    }

    fn line(&mut self, ui: &mut Ui, name: RichText, subject: Subject) {
        let is_marked = subject == Subject::System(self.session.active()) || Some(subject) == self.session.place();
        let button = Button::selectable(is_marked, name);
        // A model's systems differ only at the ends of their names.
        let button = if matches!(subject, Subject::System(_)) { button.wrap() } else { button.truncate() };
        if ui.with_layout(Layout::top_down_justified(Align::Min), |ui| ui.add(button)).inner.clicked() {
            self.actions.push(Action::TurnTo(subject));
        }
    }

    fn systems(&mut self, ui: &mut Ui) {
        self.heading(ui, "Systems", [Direction::Supply, Direction::Exhaust].map(Command::AddSystem));
        for (id, live) in self.session.systems() {
            self.line(ui, self.session.label(id).into(), Subject::System(id));
            let (text, colour) = state(live);
            let text = RichText::new(format!("   {text}")).small().color(theme::text_colour(ui, colour));
            let response = ui.add(Label::new(text).truncate());
            if let Some((_, sentence)) = &live.verdict {
                response.on_hover_text(sentence);
            }
            ui.add_space(3.0);
        }
    }

    fn rooms(&mut self, ui: &mut Ui, level: Option<LevelId>) {
        for (id, room) in self.session.project().shared().rooms.iter().filter(|(_, room)| room.level == level) {
            self.line(ui, room.name.as_str().into(), Subject::Room(id));
        }
    }

    fn building(&mut self, ui: &mut Ui) {
        self.heading(ui, "Building", [Command::AddRoom, Command::AddLevel]);
        self.rooms(ui, None);
        for (id, level) in self.session.project().shared().levels.iter() {
            self.line(ui, RichText::new(&level.name).weak(), Subject::Level(id));
            ui.indent(id, |ui| self.rooms(ui, Some(id)));
        }
    }
}

pub fn show(ui: &mut Ui, session: &Session) -> Actions {
    let mut tree = Tree { session, actions: Actions::default() };
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.add_space(4.0);
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().interact_size.y = 18.0;
        ui.spacing_mut().button_padding.y = 1.0;
        tree.systems(ui);
        ui.separator();
        tree.building(ui);
    });
    tree.actions
}
