//! Asks how far apart two points of a plan are in the building, which sets the plan's scale.

use airsplit_model::network::Point;
use airsplit_model::units::{Length, UnitSystem};
use eframe::egui::Ui;

use super::reply::{DialogOutcome, Reply, buttons_with_cancel, confirm_button, nothing_has_focus};
use crate::app::widgets::form::{Form, TextField, is_typing_in_field};

const FIELD_NAME: &str = "Distance";
/// A longer distance was more likely read off the plan in millimetres.
const LONGEST_LIKELY_DISTANCE: Length = Length(300.0);

pub struct DistanceDialog {
    /// The two points that were clicked on the plan.
    points: [Point; 2],
    distance: Option<Length>,
}

impl DistanceDialog {
    pub fn new(points: [Point; 2]) -> Self {
        Self { points, distance: None }
    }

    pub fn show(&mut self, ui: &mut Ui, units: UnitSystem) -> DialogOutcome {
        ui.label("How far apart are the two points in the building?");
        if self.distance.is_none() && nothing_has_focus(ui) && !is_typing_in_field(ui.ctx()) {
            let field = TextField::new(FIELD_NAME, "").id(ui);
            ui.memory_mut(|memory| memory.request_focus(field));
        }

        let distance_before = self.distance;
        let mut form = Form::new(ui, units);
        form.edit_optional(FIELD_NAME, &mut self.distance, "");

        let mut factor = self.scale_factor();
        if let Some(distance) = self.distance
            && distance > LONGEST_LIKELY_DISTANCE
        {
            let shown = units.show_typed(distance);
            form.caution(&format!("That is {shown}. A dimension in another unit needs it, as in 19000 mm."));
            // The Enter that committed the distance must not also confirm it, before the warning has been seen.
            if self.distance != distance_before {
                factor = None;
            }
        }

        // The button is enabled during typing too, since the click on the button is what commits the field.
        let is_enabled = factor.is_some() || is_typing_in_field(ui.ctx());
        buttons_with_cancel(ui, |ui| {
            if confirm_button(ui, "Set the scale", is_enabled)
                && let Some(factor) = factor
            {
                return DialogOutcome::Reply(Reply::Rescale { factor, fixed: self.points[0] });
            }
            DialogOutcome::Stay
        })
    }

    /// How many times as large the plan must become. None until a distance above zero is typed.
    fn scale_factor(&self) -> Option<f64> {
        let [first, second] = self.points;
        let factor = self.distance?.0 / (second - first).length();
        if factor > 0.0 { Some(factor) } else { None }
    }
}
