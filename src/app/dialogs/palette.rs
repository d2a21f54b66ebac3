//! Finds any command by a few of its words.

use eframe::egui::{Button, Key, Modifiers, TextEdit, Ui};

use super::reply::{Outcome, Reply};
use crate::app::command::{Command, menus};
use crate::app::session::Session;

const SHOWN: usize = 12;

#[derive(Default)]
pub struct Search {
    words: String,
    chosen: usize,
}

impl Search {
    pub fn show(&mut self, ui: &mut Ui, session: &Session) -> Outcome {
        let [up, down, enter]: [bool; 3] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
            .map(|key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)));
        let field = ui
            .add(TextEdit::singleline(&mut self.words).hint_text("Type a few letters").desired_width(f32::INFINITY))
            .accessible_name("Command");
        field.request_focus();
        let words: String = self.words.to_lowercase();
        let groups = menus(0).into_iter().flat_map(|(_, groups)| groups);
        let named = groups.flat_map(|group| {
            group.commands.into_iter().map(move |command| {
                (command, format!("{} {}", command.name(), group.submenu.unwrap_or_default()).to_lowercase())
            })
        });
        let found = named.filter(|(command, name)| {
            command.is_possible(session) && words.split_whitespace().all(|word| name.contains(word))
        });
        let found: Vec<Command> = found.map(|(command, _)| command).take(SHOWN).collect();
        self.chosen = if field.changed() {
            0
        } else {
            (self.chosen + usize::from(down)).saturating_sub(usize::from(up)).min(found.len().saturating_sub(1))
        };
        let mut outcome: Outcome = Outcome::Stay;
        for (index, command) in found.iter().enumerate() {
            let button: Button<'_> =
                Button::selectable(index == self.chosen, command.name()).shortcut_text(command.shortcut_text(ui.ctx()));
            if ui.add(button.min_size([ui.available_width(), 0.0].into())).clicked() || (enter && index == self.chosen)
            {
                outcome = Outcome::Answered(Reply::Run(*command));
            }
        }
        ui.add_space(25.0 * (SHOWN - found.len()) as f32);
        outcome
    }
}
