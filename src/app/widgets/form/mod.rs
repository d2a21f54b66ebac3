//! Forms: rows of a name and a field, with headings and remarks between them.
//!
//! A form holds no values. In each frame a row is given the value to show, and returns a new value only in the frame
//! in which the user commits one. `inputs` has the rows that take a value, `text_field` the field under most of them,
//! and `complaint` carries the message about a value that could not be read.

mod complaint;
mod inputs;
mod text_field;

use airsplit_model::physics::provenance::OutOfRange;
use airsplit_model::units::{Quantity, UnitSystem};
use airsplit_report::Colour;
pub use complaint::{complain_about, has_complaint, take_complaint};
use eframe::egui::{Align, Button, Color32, ComboBox, Label, Layout, RichText, Ui, vec2};
pub use text_field::{TextField, is_typing_in_field, select_all};

use crate::app::widgets::theme;
use crate::app::widgets::theme::ACCENT;

/// The width of the column of names, in points.
const NAME_WIDTH: f32 = 116.0;

pub struct Form<'a> {
    pub ui: &'a mut Ui,
    pub units: UnitSystem,
}

impl<'a> Form<'a> {
    pub fn new(ui: &'a mut Ui, units: UnitSystem) -> Self {
        Self { ui, units }
    }

    pub fn heading(&mut self, text: &str) {
        self.ui.add_space(6.0);
        self.ui.separator();
        self.ui.label(RichText::new(text).size(13.5).color(theme::text_colour(self.ui, Colour::BLUE)));
    }

    /// Shows `name`, and to its right whatever `content` adds.
    pub fn row<R>(&mut self, name: &str, content: impl FnOnce(&mut Ui) -> R) -> R {
        let shown = self.ui.horizontal(|ui| {
            let name_size = vec2(NAME_WIDTH, ui.spacing().interact_size.y);
            ui.allocate_ui_with_layout(name_size, Layout::left_to_right(Align::Center), |ui| {
                ui.set_min_width(NAME_WIDTH);
                ui.add(Label::new(name).truncate());
            });
            content(ui)
        });
        shown.inner
    }

    /// A row that shows a calculated value.
    pub fn result<Q: Quantity>(&mut self, name: &str, value: Q) {
        let text = if value.si().is_finite() { self.units.show(value) } else { "none".to_owned() };
        self.row(name, |ui| ui.strong(text));
    }

    fn small_print(&mut self, text: RichText) {
        self.ui.vertical(|ui| ui.add(Label::new(text.small()).wrap()));
    }

    pub fn remark(&mut self, text: &str) {
        self.small_print(RichText::new(text).weak());
    }

    pub fn caution(&mut self, text: &str) {
        self.small_print(RichText::new(format!("⚠ {text}")).color(self.ui.visuals().warn_fg_color));
    }

    /// Warns if a formula is used beyond what its source covers.
    pub fn out_of_range(&mut self, limit: OutOfRange) {
        if let Some(limit) = limit {
            self.caution(&format!("Outside the source's range: {limit}."));
        }
    }
}

/// The button for the step that the user most likely wants.
pub fn primary_button(text: &str) -> Button<'static> {
    Button::new(RichText::new(text.to_owned()).color(Color32::WHITE)).fill(ACCENT)
}

/// A drop-down list that shows the text `shown` while it is closed. Returns the option that was clicked.
pub fn drop_down<T: Copy>(ui: &mut Ui, name: &str, shown: &str, options: &[(T, &str)], width: f32) -> Option<T> {
    let mut chosen = None;
    let combo_box = ComboBox::from_id_salt(name).selected_text(shown).width(width).height(400.0).truncate();
    let list = combo_box.show_ui(ui, |ui| {
        for &(option, label) in options {
            if ui.selectable_label(label == shown, label).clicked() {
                chosen = Some(option);
            }
        }
    });
    list.response.accessible_name(name);
    chosen
}
