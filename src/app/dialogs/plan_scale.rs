//! Asks for the page and the scale of a plan that has just been read, starting from what its file says.

use airsplit_formats::plan::{OpenedPlan, PageUnit, PlanPage};
use airsplit_model::network::{Calibration, Underlay};
use airsplit_model::units::{Length, Quantity, Ratio, UnitSystem};
use eframe::egui::{Label, RichText, Ui};

use super::reply::{DialogOutcome, Reply, buttons_with_cancel, confirm_button};
use crate::app::files::requests::PlanUse;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

/// A plan of unknown scale is shown this wide until it is measured.
const GUESSED_WIDTH: Length = Length(30.0);
const DRAWING_UNITS: [(Length, &str); 6] = [
    (Length(0.001), "Millimetres"),
    (Length(0.01), "Centimetres"),
    (Length(0.1), "Decimetres"),
    (Length(1.0), "Metres"),
    (Length(0.0254), "Inches"),
    (Length(0.3048), "Feet"),
];

pub struct PlanScaleDialog {
    survey: OpenedPlan,
    usage: PlanUse,
    /// Counted from zero.
    page: usize,
    /// For a sheet with a size on paper, such as a PDF: the 50 of 1:50.
    ratio: Ratio,
    /// For a drawing in the building's own size, such as a DXF: the length that one unit of the drawing stands for.
    drawing_unit: Option<Length>,
}

fn drawing_unit_name(unit: Length) -> Option<&'static str> {
    let (_, name) = DRAWING_UNITS.into_iter().find(|&(listed, _)| listed == unit)?;
    Some(name)
}

impl PlanScaleDialog {
    pub fn new(survey: OpenedPlan, usage: PlanUse, units: UnitSystem) -> Self {
        let drawing_unit = match survey.pages[0].unit {
            PageUnit::Drawing(unit) => unit,
            PageUnit::Paper(_) | PageUnit::Pixel => None,
        };
        let usual_ratio = Ratio(if units == UnitSystem::Us { 48.0 } else { 50.0 });
        Self { survey, usage, page: 0, ratio: usual_ratio, drawing_unit }
    }

    /// Starts from the scale of the plan that this one replaces, or else from the scale of another level's plan.
    pub fn starting_from_earlier_plan(mut self, session: &Session) -> Self {
        if !matches!(self.usage, PlanUse::UnderLevel) {
            return self;
        }
        let Some(earlier) = scaled_underlay(session) else { return self };

        if let Some(paper_unit) = earlier.paper_unit {
            self.ratio = Ratio(earlier.unit / paper_unit);
        }
        let is_replaced = session.underlay() == Some(earlier);
        if is_replaced && earlier.page < self.survey.pages.len() {
            self.page = earlier.page;
        }

        // A sheet of the same size is taken for a revision of the same drawing, whatever unit its file states.
        let is_revision = is_replaced && earlier.size == self.survey.pages[self.page].size;
        if is_revision || (self.drawing_unit.is_none() && drawing_unit_name(earlier.unit).is_some()) {
            self.drawing_unit = Some(earlier.unit);
        }
        self
    }

    /// The reply for a plan that needs no dialog. A picture says nothing of its scale, so it can only be measured.
    pub fn reply_without_dialog(&self) -> Option<Reply> {
        if self.survey.pages[0].unit == PageUnit::Pixel { Some(self.reply_to_be_measured()) } else { None }
    }

    /// `unit` is the length in the building that one unit of the sheet stands for.
    fn underlay(&self, unit: Length, calibration: Calibration) -> Underlay {
        let PlanPage { size, unit: sheet_unit, .. } = self.survey.pages[self.page];
        let mut underlay = Underlay::new(self.survey.file.clone(), self.page, size, unit, calibration);
        underlay.paper_unit = match sheet_unit {
            PageUnit::Paper(paper_unit) => Some(paper_unit.storable()),
            PageUnit::Drawing(_) | PageUnit::Pixel => None,
        };
        underlay
    }

    /// The plan lies where its file's origin puts it, so that the plans of several levels line up.
    fn reply_with_scale(&self, unit: Length) -> Reply {
        let mut underlay = self.underlay(unit, Calibration::Set);
        underlay.centre = (underlay.centre + self.survey.pages[self.page].origin * unit.0).rounded();
        Reply::Underlay(Box::new(underlay), self.usage)
    }

    fn reply_to_be_measured(&self) -> Reply {
        let guessed_unit = GUESSED_WIDTH * self.survey.pages[self.page].size.x.recip();
        Reply::Underlay(Box::new(self.underlay(guessed_unit, Calibration::Guessed)), self.usage)
    }

    pub fn show(&mut self, ui: &mut Ui, units: UnitSystem) -> DialogOutcome {
        ui.add(Label::new(&self.survey.file.name).truncate());
        let mut form = Form::new(ui, units);
        let page_count = self.survey.pages.len();
        if page_count > 1
            && let Some(number) = form.whole_number(&format!("Page, of {page_count}"), self.page + 1)
        {
            self.page = number.clamp(1, page_count) - 1;
        }

        let page = &self.survey.pages[self.page];
        let size = page.size;
        let unit = match page.unit {
            PageUnit::Paper(paper_unit) => Some(paper_unit * self.show_ratio(&mut form).0),
            PageUnit::Drawing(_) | PageUnit::Pixel => self.show_drawing_unit(&mut form),
        };
        if let Some(unit) = unit {
            ui.label(format!("The sheet then covers {} by {}.", units.show(unit * size.x), units.show(unit * size.y)));
        }
        if let Some(omitted) = &self.survey.omitted {
            ui.add_space(4.0);
            ui.add(Label::new(RichText::new(omitted).weak()).wrap());
        }

        buttons_with_cancel(ui, |ui| {
            if confirm_button(ui, "Use this scale", unit.is_some())
                && let Some(unit) = unit
            {
                return DialogOutcome::Reply(self.reply_with_scale(unit));
            }
            if ui.button("Measure it on the plan").clicked() {
                return DialogOutcome::Reply(self.reply_to_be_measured());
            }
            DialogOutcome::Stay
        })
    }

    fn show_ratio(&mut self, form: &mut Form<'_>) -> Ratio {
        if let Some(ratio) = form.drawing_scale("Scale", self.ratio) {
            self.ratio = ratio;
        }
        form.remark(
            "As the title block gives it; ¼″ = 1′ is 1:48. If the PDF was printed to fit a page, measure instead.",
        );
        self.ratio
    }

    fn show_drawing_unit(&mut self, form: &mut Form<'_>) -> Option<Length> {
        let shown = match self.drawing_unit {
            Some(unit) => drawing_unit_name(unit).unwrap_or("As measured before"),
            None => "Not stated",
        };
        if let Some(unit) = form.choice("Drawing's unit", shown, &DRAWING_UNITS) {
            self.drawing_unit = Some(unit);
        }
        self.drawing_unit
    }
}

/// A plan whose scale has been set: the present level's, or else that of any other level.
fn scaled_underlay(session: &Session) -> Option<&Underlay> {
    let has_scale = |underlay: &&Underlay| underlay.calibration == Calibration::Set;
    let mut of_all_levels = session.project().shared().levels.iter().filter_map(|(_, level)| level.underlay.as_ref());
    session.underlay().filter(has_scale).or_else(|| of_all_levels.find(has_scale))
}
