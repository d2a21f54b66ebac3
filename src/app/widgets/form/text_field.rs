//! A text field that hands its text over once: on Enter, or when the user leaves the field. Escape drops the text.

use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{Context, Id, Key, Response, TextEdit, Ui};

/// In points.
const USUAL_WIDTH: f32 = 92.0;

/// The text in a field that has the keyboard. It is kept in egui's memory until it is handed over.
#[derive(Clone, Default)]
struct TypedText {
    text: String,
    /// The value that the field was given to show when this was stored.
    shown: String,
    frame: u64,
}

/// The last frame in which any field had the keyboard.
#[derive(Clone, Default)]
struct LastFrameOfTyping(u64);

fn is_this_frame_or_last(context: &Context, frame: u64) -> bool {
    frame + 1 >= context.cumulative_frame_nr()
}

/// Whether a field is being typed into. It is still true in the frame in which Escape takes the focus away.
pub fn is_typing_in_field(context: &Context) -> bool {
    let last = context.data(|data| data.get_temp::<LastFrameOfTyping>(Id::NULL));
    last.is_some_and(|LastFrameOfTyping(frame)| is_this_frame_or_last(context, frame))
}

pub struct TextField<'a> {
    /// What a screen reader calls the field. It also makes the field's id.
    pub name: &'a str,
    pub shown: &'a str,
    /// Grey text for an empty field.
    pub hint: &'a str,
    pub width: f32,
    /// With more than one row, Enter starts a new line.
    pub rows: usize,
}

impl<'a> TextField<'a> {
    pub fn new(name: &'a str, shown: &'a str) -> Self {
        Self { name, shown, hint: "", width: USUAL_WIDTH, rows: 1 }
    }

    pub fn id(&self, ui: &Ui) -> Id {
        ui.make_persistent_id(self.name)
    }

    /// Returns the text in the frame in which it is handed over, if it differs from what was shown.
    pub fn show(self, ui: &mut Ui) -> Option<String> {
        let id = self.id(ui);
        let (_, committed) = self.show_with_id(ui, id);
        committed
    }

    /// The same as [`Self::show`], under an id that the caller has chosen.
    pub fn show_with_id(self, ui: &mut Ui, id: Id) -> (Response, Option<String>) {
        let typed = self.take_typed_text(ui.ctx(), id);
        let was_editing = typed.is_some();
        let mut text = typed.unwrap_or_else(|| self.shown.to_owned());
        if !was_editing {
            clear_undo_history(ui.ctx(), id);
        }

        // A single line is selected whole when it gets the focus, so that typing replaces it. The focus can arrive
        // before the field is added, from the keyboard, or while it is added, from a click.
        let selects_on_focus = !was_editing && self.rows == 1;
        if selects_on_focus && ui.memory(|memory| memory.has_focus(id)) {
            select_all(ui.ctx(), id, self.shown);
        }
        let response = self.add_text_edit(ui, id, &mut text);
        if selects_on_focus && response.has_focus() && text == self.shown {
            select_all(ui.ctx(), id, self.shown);
        }

        // A press elsewhere may change the selection before egui moves the focus, so the text is handed over at once.
        let is_pressed_elsewhere = ui.input(|input| input.pointer.any_pressed()) && !response.contains_pointer();
        if was_editing && response.has_focus() && is_pressed_elsewhere {
            response.surrender_focus();
        }

        if response.has_focus() {
            self.store_typed_text(ui.ctx(), id, text);
            return (response, None);
        }
        if text == self.shown || ui.input(|input| input.key_pressed(Key::Escape)) {
            return (response, None);
        }
        (response, Some(text))
    }

    fn add_text_edit(&self, ui: &mut Ui, id: Id, text: &mut String) -> Response {
        let edit =
            if self.rows == 1 { TextEdit::singleline(text) } else { TextEdit::multiline(text).desired_rows(self.rows) };
        ui.add(edit.id(id).hint_text(self.hint.to_owned()).desired_width(self.width)).accessible_name(self.name)
    }

    fn store_typed_text(&self, context: &Context, id: Id, text: String) {
        let frame = context.cumulative_frame_nr();
        context.data_mut(|data| {
            data.insert_temp(id, TypedText { text, shown: self.shown.to_owned(), frame });
            data.insert_temp(Id::NULL, LastFrameOfTyping(frame));
        });
    }

    /// What the field held in the last frame, if the user was editing it.
    fn take_typed_text(&self, context: &Context, id: Id) -> Option<String> {
        let typed: TypedText = context.data_mut(|data| data.remove_temp(id))?;

        // If nothing was typed and an edit has changed the value since, handing over the old text would undo that edit.
        let is_outdated = typed.text == typed.shown && typed.shown != self.shown;
        if is_outdated || !is_this_frame_or_last(context, typed.frame) {
            return None;
        }
        Some(typed.text)
    }
}

/// Selects the whole `text` of a field.
pub fn select_all(context: &Context, id: Id, text: &str) {
    let whole_text = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    let mut state = TextEdit::load_state(context, id).unwrap_or_default();
    state.cursor.set_char_range(Some(whole_text));
    state.store(context, id);
}

/// A field keeps its id when it comes to show another duct's value. Its own Undo must not bring the old value back.
fn clear_undo_history(context: &Context, id: Id) {
    if let Some(mut state) = TextEdit::load_state(context, id) {
        state.clear_undoer();
        state.store(context, id);
    }
}
