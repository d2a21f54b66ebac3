//! Fields that take any unit and commit once, and the forms that hold them.

use std::fmt::Display;
use std::str::FromStr;

use airsplit_model::physics::provenance::OutOfRange;
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::sound::Limit;
use airsplit_model::units::{Fraction, Length, Measure, Quantity, Ratio, Units, trimmed};
use airsplit_report::Colour;
use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{
    Align, Button, Color32, ComboBox, Context, Id, Key, Label, Layout, Response, RichText, TextEdit, Ui, vec2,
};

use crate::app::widgets::theme::ACCENT;

const LABEL_WIDTH: f32 = 116.0;
const FIELD_WIDTH: f32 = 92.0;

/// What is being typed into a field, until it is committed.
#[derive(Clone, Default)]
struct Draft {
    text: String,
    /// The value that the field had to show meanwhile.
    shown: String,
    frame: u64,
}

impl Draft {
    /// Nothing was typed, and an edit has changed the value since. Committing the old text would undo that edit.
    fn is_overtaken_by(&self, shown: &str) -> bool {
        self.text == self.shown && self.shown != shown
    }
}

#[derive(Clone, Default)]
struct Complaint(String);

/// The last frame in which a field was being typed into.
#[derive(Clone, Default)]
struct Typing(u64);

pub fn complain(context: &Context, text: String) {
    context.data_mut(|data| data.insert_temp(Id::NULL, Complaint(text)));
    context.request_repaint();
}

/// Why the last thing typed was not taken.
pub fn take_complaint(context: &Context) -> Option<String> {
    context.data_mut(|data| data.remove_temp::<Complaint>(Id::NULL)).map(|complaint| complaint.0)
}

pub fn has_complaint(context: &Context) -> bool {
    context.data(|data| data.get_temp::<Complaint>(Id::NULL)).is_some()
}

/// True also in the frame in which Escape takes the focus away.
pub fn has_draft(context: &Context) -> bool {
    let frame = context.cumulative_frame_nr();
    context.data(|data| data.get_temp::<Typing>(Id::NULL)).is_some_and(|typing| typing.0 + 1 >= frame)
}

pub fn primary(text: &str) -> Button<'static> {
    Button::new(RichText::new(text.to_owned()).color(Color32::WHITE)).fill(ACCENT)
}

/// Text that is handed over once, on Enter or on leaving the field. Escape drops it.
pub struct Field<'a> {
    pub name: &'a str,
    pub shown: &'a str,
    pub hint: &'a str,
    pub width: f32,
    /// More than one makes Enter start a new line.
    pub rows: usize,
}

impl<'a> Field<'a> {
    pub fn new(name: &'a str, shown: &'a str) -> Self {
        Self { name, shown, hint: "", width: FIELD_WIDTH, rows: 1 }
    }

    pub fn id(&self, ui: &Ui) -> Id {
        ui.make_persistent_id(self.name)
    }

    pub fn show(self, ui: &mut Ui) -> Option<String> {
        let id = self.id(ui);
        self.show_as(ui, id).1
    }

    pub fn show_as(self, ui: &mut Ui, id: Id) -> (Response, Option<String>) {
        let frame = ui.ctx().cumulative_frame_nr();
        let draft = ui
            .data_mut(|data| data.remove_temp::<Draft>(id))
            .filter(|draft| draft.frame + 1 >= frame && !draft.is_overtaken_by(self.shown));
        let (was_editing, mut text) =
            (draft.is_some(), draft.map_or_else(|| self.shown.to_owned(), |draft| draft.text));
        let select_all = |ui: &Ui| {
            let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
            state
                .cursor
                .set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(self.shown.chars().count()))));
            state.store(ui.ctx(), id);
        };
        // A field's id outlasts what it shows, and so would the text that its own undo brings back.
        if !was_editing && let Some(mut state) = TextEdit::load_state(ui.ctx(), id) {
            state.clear_undoer();
            state.store(ui.ctx(), id);
        }
        if !was_editing && self.rows == 1 && ui.memory(|memory| memory.has_focus(id)) {
            select_all(ui);
        }
        let edit = if self.rows == 1 {
            TextEdit::singleline(&mut text)
        } else {
            TextEdit::multiline(&mut text).desired_rows(self.rows)
        };
        let response =
            ui.add(edit.id(id).hint_text(self.hint.to_owned()).desired_width(self.width)).accessible_name(self.name);
        if !was_editing && self.rows == 1 && response.has_focus() && text == self.shown {
            select_all(ui);
        }
        // A press elsewhere may change the selection before the focus moves, so it commits at once.
        if was_editing
            && response.has_focus()
            && ui.input(|input| input.pointer.any_pressed())
            && !response.contains_pointer()
        {
            response.surrender_focus();
        }
        if response.has_focus() {
            ui.data_mut(|data| {
                data.insert_temp(id, Draft { text, shown: self.shown.to_owned(), frame });
                data.insert_temp(Id::NULL, Typing(frame));
            });
            return (response, None);
        }
        let is_kept = text != self.shown && !ui.input(|input| input.key_pressed(Key::Escape));
        (response, is_kept.then_some(text))
    }
}

/// Rows of a name and its control.
pub struct Form<'a> {
    pub ui: &'a mut Ui,
    pub units: Units,
}

impl<'a> Form<'a> {
    pub fn new(ui: &'a mut Ui, units: Units) -> Self {
        Self { ui, units }
    }

    pub fn heading(&mut self, text: &str) {
        self.ui.add_space(6.0);
        self.ui.separator();
        self.ui.label(
            RichText::new(text).size(13.5).color(crate::app::widgets::theme::text_colour(self.ui, Colour::BLUE)),
        );
    }

    pub fn row<R>(&mut self, name: &str, control: impl FnOnce(&mut Ui) -> R) -> R {
        self.ui
            .horizontal(|ui| {
                ui.allocate_ui_with_layout(
                    vec2(LABEL_WIDTH, ui.spacing().interact_size.y),
                    Layout::left_to_right(Align::Center),
                    |ui| {
                        ui.set_min_width(LABEL_WIDTH);
                        ui.add(Label::new(name).truncate());
                    },
                );
                control(ui)
            })
            .inner
    }

    fn small(&mut self, text: RichText) {
        self.ui.vertical(|ui| ui.add(Label::new(text.small()).wrap()));
    }

    pub fn remark(&mut self, text: &str) {
        self.small(RichText::new(text).weak());
    }

    pub fn caution(&mut self, text: &str) {
        self.small(RichText::new(format!("⚠ {text}")).color(self.ui.visuals().warn_fg_color));
    }

    pub fn out_of_range(&mut self, limit: OutOfRange) {
        limit.into_iter().for_each(|limit| self.caution(&format!("Outside the source's range: {limit}.")));
    }

    pub fn result<Q: Quantity>(&mut self, name: &str, value: Q) {
        let text = if value.si().is_finite() { self.units.show(value) } else { "none".to_owned() };
        self.row(name, |ui| ui.strong(text));
    }

    pub fn text(&mut self, name: &str, shown: &str) -> Option<String> {
        self.row(name, |ui| Field { width: ui.available_width() - 8.0, ..Field::new(name, shown) }.show(ui))
    }

    fn parsed<T, E: Display>(
        &mut self,
        field: Field<'_>,
        measure: Measure,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Option<T> {
        let (name, symbol) = (field.name, self.units.unit(measure).symbol());
        let id = field.id(self.ui);
        let typed = self.row(name, |ui| {
            let (_, typed) = field.show_as(ui, id);
            ui.weak(symbol);
            typed
        })?;
        parse(&typed).map_err(|error| complain(self.ui.ctx(), format!("{name} was not changed: {error}."))).ok()
    }

    /// An emptied field gives `Some(None)`.
    pub fn optional<Q: Quantity>(&mut self, name: &str, value: Option<Q>, hint: &str) -> Option<Option<Q>> {
        let typed = self.optional_si(name, Q::MEASURE, value.map(Q::si), hint)?;
        Some(typed.map(Q::from_si))
    }

    /// The same, where the kind of quantity is known only at run time.
    pub fn optional_si(&mut self, name: &str, measure: Measure, si: Option<f64>, hint: &str) -> Option<Option<f64>> {
        let unit = self.units.unit(measure);
        let shown = si.map(|si| unit.typed(si)).unwrap_or_default();
        self.parsed(Field { hint, ..Field::new(name, &shown) }, measure, |text| {
            if text.trim().is_empty() { Ok(None) } else { unit.read_typed_si(measure, text).map(Some) }
        })
    }

    pub fn quantity<Q: Quantity>(&mut self, name: &str, value: Q) -> Option<Q> {
        self.optional(name, Some(value), "").flatten()
    }

    /// A value that is written in words or as several numbers. An emptied field gives `Some(None)`.
    fn written<T: FromStr<Err: Display>>(ui: &mut Ui, field: Field<'_>) -> Option<Option<T>> {
        let name = field.name;
        let typed = field.show(ui)?;
        let parsed = (!typed.trim().is_empty()).then(|| typed.parse::<T>()).transpose();
        parsed.map_err(|error| complain(ui.ctx(), format!("{name} was not changed: {error}."))).ok()
    }

    pub fn limit(&mut self, name: &str, limit: Option<Limit>, hint: &str) -> Option<Option<Limit>> {
        let shown = limit.map(|it| it.to_string()).unwrap_or_default();
        self.row(name, |ui| Self::written(ui, Field { hint, ..Field::new(name, &shown) }))
    }

    /// Under its name, since eight numbers need the whole width.
    pub fn bands<T: FromStr<Err: Display> + Display>(
        &mut self,
        name: &str,
        value: Option<T>,
        hint: &str,
    ) -> Option<Option<T>> {
        self.ui.horizontal(|ui| {
            ui.label(name);
            ui.label(RichText::new("dB, 63 Hz to 8 kHz").small().weak());
        });
        let (shown, width) = (value.map(|it| it.to_string()).unwrap_or_default(), self.ui.available_width() - 12.0);
        Self::written(self.ui, Field { hint, width, ..Field::new(name, &shown) })
    }

    /// A drawing's scale: the 50 of `1:50`, typed either way.
    pub fn ratio(&mut self, name: &str, ratio: Ratio) -> Option<Ratio> {
        let (units, shown) = (self.units, format!("1:{}", trimmed(ratio.0, 5)));
        self.parsed(Field::new(name, &shown), Measure::Ratio, |text| {
            let (paper, building) = text.split_once([':', '/']).unwrap_or(("1", text));
            let [paper, building] =
                [paper, building].map(|side| units.read::<Ratio>(side.trim()).map_err(|error| error.to_string()));
            let ratio = building? / paper?;
            if (0.01..=1e6).contains(&ratio) { Ok(Ratio(ratio)) } else { Err("a scale is written as 1:50".to_owned()) }
        })
    }

    /// Edits in place. Returns whether it changed.
    pub fn edit<Q: Quantity>(&mut self, name: &str, value: &mut Q) -> bool {
        self.quantity(name, *value).map(|typed| *value = typed).is_some()
    }

    /// A share of `length`, typed as a distance from the duct's start. A duct with no length has no such field.
    pub fn position(&mut self, name: &str, position: Fraction, length: Length) -> Option<Fraction> {
        if length.0 <= 0.0 {
            return None;
        }
        self.quantity(name, length * position.0).map(|distance| Fraction(distance / length).storable())
    }

    /// `500x300` or `Ø200`; a bare number is a diameter.
    pub fn shape(&mut self, name: &str, shape: Option<Shape>) -> Option<Shape> {
        let (units, shown) = (self.units, shape.map(|shape| shape.label(self.units)).unwrap_or_default());
        self.parsed(Field { hint: "500x300", ..Field::new(name, &shown) }, Measure::Size, |text| {
            Shape::read(text, |side| units.read(side))
        })
    }

    pub fn choice<T: Copy>(&mut self, name: &str, shown: &str, options: &[(T, &str)]) -> Option<T> {
        self.row(name, |ui| choose(ui, name, shown, options, (ui.available_width() - 4.0).min(190.0)))
    }

    /// Edits in place one of `all`.
    pub fn pick<T: Copy>(&mut self, name: &str, value: &mut T, all: &[T], label: fn(T) -> &'static str) -> bool {
        let options: Vec<(T, &str)> = all.iter().map(|&option| (option, label(option))).collect();
        self.choice(name, label(*value), &options).map(|chosen| *value = chosen).is_some()
    }

    pub fn switch(&mut self, name: &str, mut is_on: bool) -> Option<bool> {
        self.ui.checkbox(&mut is_on, name).changed().then_some(is_on)
    }
}

pub fn choose<T: Copy>(ui: &mut Ui, name: &str, shown: &str, options: &[(T, &str)], width: f32) -> Option<T> {
    let list = |ui: &mut Ui| {
        options.iter().fold(None, |chosen, &(option, label)| {
            ui.selectable_label(label == shown, label).clicked().then_some(option).or(chosen)
        })
    };
    let combo =
        ComboBox::from_id_salt(name).selected_text(shown).width(width).height(400.0).truncate().show_ui(ui, list);
    combo.response.accessible_name(name);
    combo.inner.flatten()
}
