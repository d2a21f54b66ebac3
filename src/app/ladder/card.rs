//! The large text, the fields and the keys of the view for the ladder. Sizes are in points.

use airsplit_model::network::SectionId;
use airsplit_model::note::{Note, Severity};
use airsplit_model::units::{Flow, Measure, Quantity};
use airsplit_report::Colour;
use eframe::egui::{Button, Event, FontId, Id, Key, KeyboardShortcut, Modifiers, RichText, TextEdit, Ui};

use crate::app::commands::action::Actions;
use crate::app::commands::command::Command;
use crate::app::state::session::Session;
use crate::app::widgets::form::{primary_button, select_all};
use crate::app::widgets::theme;

const BODY: f32 = 18.0;
const TITLE: f32 = 32.0;
const FIGURE: f32 = 64.0;
const ENTRY: f32 = 44.0;
const WARNINGS_SHOWN: usize = 3;

/// What stands in the fields.
#[derive(Default)]
pub struct TypedEntry {
    pub reading: String,
    pub setting: String,
    /// Why the last entry was not taken.
    complaint: Option<String>,
    /// A reading that was questioned. It is taken if it is entered once more.
    questioned: Option<String>,
}

pub struct Card<'a> {
    pub ui: &'a mut Ui,
    pub session: &'a Session,
    pub actions: &'a mut Actions,
    pub typed: &'a mut TypedEntry,
    /// False while a dialog is in front.
    pub has_keyboard: bool,
}

fn reading_field() -> Id {
    Id::unique("ladder reading")
}

impl Card<'_> {
    /// The line that says how far the work has come.
    pub fn progress(&mut self, text: &str) {
        let session = self.session;
        let shared = session.project().shared();
        let system = if session.project().has_several_systems() { session.label(session.active()) } else { "" };
        let case = if shared.has_several_cases() { shared.case.name.as_str() } else { "" };
        let line = [system, case, text].into_iter().filter(|part| !part.is_empty()).collect::<Vec<&str>>().join(" · ");
        self.ui.add_space(10.0);
        self.ui.label(RichText::new(line).size(BODY).weak());
    }

    pub fn title(&mut self, text: &str) {
        self.ui.label(RichText::new(text).size(TITLE).strong());
    }

    pub fn text(&mut self, text: &str) {
        self.ui.label(RichText::new(text).size(BODY));
    }

    /// The level and the room of a duct, if it has any.
    pub fn place(&mut self, id: SectionId) {
        let system = self.session.system();
        let level = system.level_of(id).map(|level| system.shared.levels[level].name.as_str());
        let room = system.network[id].room.map(|room| system.shared.rooms[room].name.as_str());
        let names: Vec<&str> = level.into_iter().chain(room).collect();
        if !names.is_empty() {
            self.ui.label(RichText::new(names.join(" · ")).size(24.0));
        }
    }

    /// The flow that is wanted, with its band.
    pub fn wanted_flow(&mut self, name: &str, flow: Flow, [lowest, highest]: [Flow; 2]) {
        let units = self.session.units;
        self.ui.add_space(10.0);
        self.text(name);
        let colour = theme::text_colour(self.ui, Colour::BLUE);
        self.ui.label(RichText::new(units.show(flow)).size(FIGURE).strong().color(colour));
        self.ui.label(RichText::new(format!("from {} to {}", units.number(lowest), units.show(highest))).size(24.0));
    }

    /// The field for the reading, which has the keyboard unless the user has moved it.
    pub fn reading_field(&mut self, measure: Measure, hint: &str) {
        let unit = self.session.units.unit(measure).symbol();
        self.ui.add_space(10.0);
        self.ui.horizontal(|ui| {
            let field = TextEdit::singleline(&mut self.typed.reading).font(FontId::proportional(ENTRY));
            let field = field.id(reading_field()).hint_text(RichText::new(hint).size(ENTRY)).desired_width(270.0);
            ui.add(field.return_key(None)).accessible_name("Reading");
            ui.label(RichText::new(unit).size(TITLE));
        });
        if self.has_keyboard && self.ui.memory(|memory| memory.focused().is_none()) {
            self.ui.memory_mut(|memory| memory.request_focus(reading_field()));
        }
    }

    pub fn setting_field(&mut self, name: &str, measure: Measure) {
        let unit = self.session.units.unit(measure).symbol();
        self.ui.horizontal(|ui| {
            ui.label(RichText::new(name).size(BODY));
            let field = TextEdit::singleline(&mut self.typed.setting).font(FontId::proportional(BODY));
            ui.add(field.hint_text("optional").desired_width(80.0).return_key(None)).accessible_name(name);
            ui.label(RichText::new(unit).size(BODY));
        });
    }

    /// Keeps what is typed while the next aim is being worked out.
    pub fn keep_typing(&mut self) {
        for event in self.ui.input(|input| input.events.clone()) {
            if let Event::Text(text) = event
                && self.has_keyboard
            {
                self.typed.reading += &text;
            }
        }
    }

    /// Reads a field. It is None if the text is no such number, and `Some(None)` if the field is empty.
    pub fn read<Q: Quantity>(&mut self, text: &str) -> Option<Option<Q>> {
        if text.trim().is_empty() {
            return Some(None);
        }
        let complaint = match self.session.units.read::<Q>(text) {
            Ok(quantity) if quantity.si() >= 0.0 => return Some(Some(quantity)),
            Ok(_) => "Type it without a minus sign.".to_owned(),
            Err(error) => format!("That was not taken: {error}."),
        };
        self.complain(complaint);
        None
    }

    /// Asks once about a reading that looks wrong. Returns whether the user has entered it again.
    pub fn is_confirmed(&mut self, question: String) -> bool {
        if self.typed.questioned.as_ref() == Some(&self.typed.reading) {
            return true;
        }
        self.typed.questioned = Some(self.typed.reading.clone());
        self.complain(question);
        false
    }

    /// The reading is selected, so that typing replaces it.
    pub fn complain(&mut self, text: String) {
        self.typed.complaint = Some(text);
        select_all(self.ui.ctx(), reading_field(), &self.typed.reading);
        self.ui.ctx().request_repaint();
    }

    /// Empties the fields for the next place.
    pub fn clear(&mut self) {
        *self.typed = TypedEntry::default();
        self.ui.memory_mut(|memory| memory.request_focus(reading_field()));
        self.ui.ctx().request_repaint();
    }

    pub fn warning(&mut self, text: &str) {
        self.ui.label(RichText::new(format!("⚠ {text}")).size(16.0).color(self.ui.visuals().warn_fg_color));
    }

    /// The complaint about the last entry, and then the first few of the window's warnings and these.
    pub fn warnings(&mut self, own: &[Note]) {
        self.ui.add_space(6.0);
        if let Some(complaint) = self.typed.complaint.clone() {
            self.warning(&complaint);
            return;
        }
        let session = self.session;
        let mut texts: Vec<&str> = Vec::new();
        for note in own.iter().chain(&session.notice).chain(session.findings()) {
            if note.severity == Severity::Warning && !texts.contains(&note.text.as_str()) {
                texts.push(&note.text);
            }
        }
        for text in texts.into_iter().take(WARNINGS_SHOWN) {
            self.warning(text);
        }
    }

    /// Buttons that each name their key. The first is the primary one. Returns the choice that was made.
    pub fn choices<T: Copy>(&mut self, choices: &[(T, &str, KeyboardShortcut)]) -> Option<T> {
        // A button that has the keyboard takes Enter itself.
        let is_on_button = self.ui.memory(|memory| memory.focused().is_some()) && !self.ui.ctx().text_edit_focused();
        let mut chosen = None;
        self.ui.add_space(8.0);
        self.ui.horizontal_wrapped(|ui| {
            for (index, &(choice, name, key)) in choices.iter().enumerate() {
                let text = format!("{name} ({})", ui.ctx().format_shortcut(&key));
                let button = if index == 0 { primary_button(&text) } else { Button::new(text) };
                let takes_key = self.has_keyboard && !(is_on_button && key == ENTER);
                if ui.add(button.min_size([0.0, 34.0].into())).clicked()
                    || (takes_key && ui.input_mut(|input| input.consume_shortcut(&key)))
                {
                    chosen = Some(choice);
                }
            }
            if ui.add(Button::new("Leave (Esc)").min_size([0.0, 34.0].into())).clicked() {
                self.actions.run(Some(Command::Ladder));
            }
        });
        chosen
    }
}

pub const fn key(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

pub const ENTER: KeyboardShortcut = key(Key::Enter);
