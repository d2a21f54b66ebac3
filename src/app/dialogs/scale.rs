//! Asks for a plan's scale: from what its file says, or from a distance on it.

use airsplit_formats::plan::{Page, SheetUnit, Survey};
use airsplit_model::network::{Calibration, Point, Underlay};
use airsplit_model::units::{Length, Quantity, Ratio, Units};
use eframe::egui::{Key, Label, RichText, Ui};

use super::reply::{Outcome, Reply, buttons};
use crate::app::files::filing::PlanUse;
use crate::app::state::session::Session;
use crate::app::widgets::form::{Field, Form, has_complaint, has_draft, primary};

/// How wide a plan of unknown scale is shown until it is measured.
const GUESSED_WIDTH: Length = Length(30.0);
/// A longer one was more likely read off the plan in millimetres.
const LIKELY_DISTANCE: Length = Length(300.0);
const DRAWING_UNITS: [(Length, &str); 6] = [
    (Length(0.001), "Millimetres"),
    (Length(0.01), "Centimetres"),
    (Length(0.1), "Decimetres"),
    (Length(1.0), "Metres"),
    (Length(0.0254), "Inches"),
    (Length(0.3048), "Feet"),
];

pub struct Scaling {
    survey: Survey,
    usage: PlanUse,
    page: usize,
    /// The 50 of 1:50.
    ratio: Ratio,
    drawing_unit: Option<Length>,
}

/// Enter, unless it has just been used to leave a field whose text was refused.
fn is_confirmed(ui: &mut Ui, name: &str, is_ready: bool) -> bool {
    let is_entered = ui.input(|input| input.key_pressed(Key::Enter)) && !has_complaint(ui.ctx());
    ui.add_enabled(is_ready, primary(name)).clicked() || (is_ready && is_entered)
}

impl Scaling {
    pub fn new(survey: Survey, usage: PlanUse, units: Units) -> Self {
        let drawing_unit = if let SheetUnit::Drawing(unit) = survey.pages[0].unit { unit } else { None };
        Self { survey, usage, page: 0, ratio: Ratio(if units == Units::Us { 48.0 } else { 50.0 }), drawing_unit }
    }

    /// Starts from the scale of the plan that this one replaces, or else from that of another level's.
    pub fn like(mut self, session: &Session) -> Self {
        let levels = session.project().shared().levels.iter();
        let mut plans = session.underlay().into_iter().chain(levels.filter_map(|(_, level)| level.underlay.as_ref()));
        let Some(old) =
            plans.find(|it| it.calibration == Calibration::Set && matches!(self.usage, PlanUse::UnderLevel))
        else {
            return self;
        };
        if let Some(on_paper) = old.paper_unit {
            self.ratio = Ratio(old.unit / on_paper);
        }
        let is_replaced = session.underlay() == Some(old);
        if is_replaced && old.page < self.survey.pages.len() {
            self.page = old.page;
        }
        let is_revised = is_replaced && old.size == self.survey.pages[self.page].size;
        let has_usual_unit = DRAWING_UNITS.iter().any(|&(unit, _)| unit == old.unit);
        if is_revised || (self.drawing_unit.is_none() && has_usual_unit) {
            self.drawing_unit = Some(old.unit);
        }
        self
    }

    /// A picture says nothing of its scale, so there is nothing to ask before it is measured.
    pub fn unasked(&self) -> Option<Reply> {
        (self.survey.pages[0].unit == SheetUnit::Pixel).then(|| self.reply(None))
    }

    /// With no unit, it is to be measured.
    fn reply(&self, unit: Option<Length>) -> Reply {
        let Page { size, unit: own, origin } = self.survey.pages[self.page];
        let (unit, calibration) =
            unit.map_or((GUESSED_WIDTH * size.x.recip(), Calibration::Guessed), |it| (it, Calibration::Set));
        let mut underlay = Underlay::new(self.survey.file.clone(), self.page, size, unit, calibration);
        if calibration == Calibration::Set {
            underlay.centre = (underlay.centre + origin * unit.0).rounded();
        }
        underlay.paper_unit = if let SheetUnit::Paper(unit) = own { Some(unit.storable()) } else { None };
        Reply::Underlay(Box::new(underlay), self.usage)
    }

    fn unit(&mut self, form: &mut Form<'_>) -> Option<Length> {
        if let SheetUnit::Paper(on_paper) = self.survey.pages[self.page].unit {
            form.ratio("Scale", self.ratio).into_iter().for_each(|ratio| self.ratio = ratio);
            form.remark(
                "As the title block gives it; ¼″ = 1′ is 1:48. If the PDF was printed to fit a page, measure instead.",
            );
            return Some(on_paper * self.ratio.0);
        }
        let shown = match DRAWING_UNITS.iter().find(|(unit, _)| Some(*unit) == self.drawing_unit) {
            Some((_, name)) => name,
            None if self.drawing_unit.is_some() => "As measured before",
            None => "Not stated",
        };
        self.drawing_unit = form.choice("Drawing's unit", shown, &DRAWING_UNITS).or(self.drawing_unit);
        self.drawing_unit
    }

    pub fn show(&mut self, ui: &mut Ui, units: Units) -> Outcome {
        ui.add(Label::new(&self.survey.file.name).truncate());
        let (mut form, pages) = (Form::new(ui, units), self.survey.pages.len());
        if pages > 1
            && let Some(page) = form.quantity(&format!("Page, of {pages}"), Ratio(self.page as f64 + 1.0))
        {
            self.page = (page.0.round() as usize).clamp(1, pages) - 1;
        }
        let (unit, size) = (self.unit(&mut form), self.survey.pages[self.page].size);
        if let Some(unit) = unit {
            ui.label(format!("The sheet then covers {} by {}.", units.show(unit * size.x), units.show(unit * size.y)));
        }
        if let Some(omitted) = &self.survey.omitted {
            ui.add_space(4.0);
            ui.add(Label::new(RichText::new(omitted).weak()).wrap());
        }
        buttons(ui, |ui| {
            if is_confirmed(ui, "Use this scale", unit.is_some()) {
                Outcome::Answered(self.reply(unit))
            } else if ui.button("Measure it on the plan").clicked() {
                Outcome::Answered(self.reply(None))
            } else {
                Outcome::Stay
            }
        })
    }
}

/// Two points that were clicked on the plan.
pub struct Measuring {
    points: [Point; 2],
    distance: Option<Length>,
}

impl Measuring {
    pub fn new(points: [Point; 2]) -> Self {
        Self { points, distance: None }
    }

    pub fn show(&mut self, ui: &mut Ui, units: Units) -> Outcome {
        ui.label("How far apart are the two points in the building?");
        let field = Field::new("Distance", "").id(ui);
        if self.distance.is_none() && ui.memory(|memory| memory.focused().is_none()) && !has_draft(ui.ctx()) {
            ui.memory_mut(|memory| memory.request_focus(field));
        }
        let before = self.distance;
        self.distance = Form::new(ui, units).optional("Distance", self.distance, "").unwrap_or(self.distance);
        let factor = self.distance.map(|it| it.0 / (self.points[1] - self.points[0]).length()).filter(|&it| it > 0.0);
        let is_doubtful = self.distance.is_some_and(|it| it > LIKELY_DISTANCE);
        if let Some(distance) = self.distance.filter(|_| is_doubtful) {
            Form::new(ui, units).caution(&format!(
                "That is {}. A dimension in another unit needs it, as in 19000 mm.",
                units.show_typed(distance)
            ));
        }
        // The warning must have been seen.
        let factor = factor.filter(|_| !is_doubtful || self.distance == before);
        // The click on the button is what commits the field.
        let is_ready = factor.is_some() || has_draft(ui.ctx());
        buttons(ui, |ui| match (is_confirmed(ui, "Set the scale", is_ready), factor) {
            (true, Some(factor)) => Outcome::Answered(Reply::Rescale { factor, fixed: self.points[0] }),
            _ => Outcome::Stay,
        })
    }
}
