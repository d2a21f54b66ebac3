//! Finds any command by a few of its words, or any duct, room or level by its name.

use airsplit_model::network::folded;
use eframe::egui::{Button, Key, Modifiers, TextEdit, Ui};

use super::reply::{Outcome, Reply};
use crate::app::commands::menu_list::menus;
use crate::app::edits::edit::Subject;
use crate::app::state::session::Session;

const SHOWN: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sought {
    Command,
    Name,
}

pub struct Search {
    sought: Sought,
    words: String,
    chosen: usize,
}

struct Found {
    name: String,
    /// Its shortcut, or where it is.
    aside: String,
    reply: Reply,
}

fn commands(ui: &Ui, session: &Session, words: &str) -> Vec<Found> {
    let (words, mut found) = (words.to_lowercase(), Vec::new());
    for group in menus(0).into_iter().flat_map(|(_, groups)| groups) {
        for command in group.commands.into_iter().filter(|command| command.is_possible(session)) {
            let text = format!("{} {}", command.name(), group.submenu.unwrap_or_default()).to_lowercase();
            if words.split_whitespace().all(|word| text.contains(word)) {
                found.push(Found {
                    name: command.name(),
                    aside: command.shortcut_text(ui.ctx()),
                    reply: Reply::Run(command),
                });
            }
        }
    }
    found
}

/// The shortest first, so that b1 comes before b10.
fn names(session: &Session, words: &str) -> Vec<Found> {
    let (project, shared, wanted) = (session.project(), session.project().shared(), folded(words));
    let ducts = project
        .systems()
        .flat_map(|(system, it)| it.network.ids().map(move |id| (&it.network[id].name, system, Subject::Section(id))));
    let rooms = shared.rooms.iter().map(|(id, room)| (&room.name, session.active(), Subject::Room(id)));
    let levels = shared.levels.iter().map(|(id, level)| (&level.name, session.active(), Subject::Level(id)));
    let all = ducts.chain(rooms).chain(levels).take_while(|_| !wanted.is_empty());
    let mut matching: Vec<_> = all.filter(|(name, ..)| folded(name).contains(&wanted)).collect();
    matching.sort_by_key(|&(name, system, _)| (name.len(), system != session.active()));
    let found = |(name, system, subject): (&String, _, Subject)| {
        let aside = match subject {
            Subject::Room(_) => "Room".to_owned(),
            Subject::Level(_) => "Level".to_owned(),
            Subject::Section(_) | Subject::System(_) => session.label(system).to_owned(),
        };
        Found { name: name.clone(), aside, reply: Reply::Show(system, subject) }
    };
    matching.into_iter().take(SHOWN).map(found).collect()
}

impl Search {
    pub fn new(sought: Sought) -> Self {
        Self { sought, words: String::new(), chosen: 0 }
    }

    pub fn title(&self) -> &'static str {
        if self.sought == Sought::Command { "Find a command" } else { "Find a duct, a room or a level" }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &Session) -> Outcome {
        let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
            .map(|key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)));
        let field = ui
            .add(TextEdit::singleline(&mut self.words).hint_text("Type a few letters").desired_width(f32::INFINITY))
            .accessible_name(if self.sought == Sought::Command { "Command" } else { "Name to find" });
        field.request_focus();
        let mut found = match self.sought {
            Sought::Command => commands(ui, session, &self.words),
            Sought::Name => names(session, &self.words),
        };
        found.truncate(SHOWN);
        self.chosen = if field.changed() {
            0
        } else {
            (self.chosen + usize::from(down)).saturating_sub(usize::from(up)).min(found.len().saturating_sub(1))
        };
        if found.is_empty() && !self.words.trim().is_empty() {
            ui.weak(match self.sought {
                Sought::Command => "No such command can be used now. Many need a duct to be selected.",
                Sought::Name => "Nothing has that name.",
            });
        }
        let (mut outcome, blank) = (Outcome::Stay, SHOWN - found.len());
        for (index, Found { name, aside, reply }) in found.into_iter().enumerate() {
            let button = Button::selectable(index == self.chosen, name).shortcut_text(aside).truncate();
            if ui.add(button.min_size([ui.available_width(), 0.0].into())).clicked() || (enter && index == self.chosen)
            {
                outcome = Outcome::Answered(reply);
            }
        }
        ui.add_space(25.0 * blank as f32);
        outcome
    }
}
