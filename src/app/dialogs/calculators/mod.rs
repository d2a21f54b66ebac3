//! A window with the papers' stand-alone formulas, one to a tab. They use standard air, and do not touch the project.
//!
//! Each calculator has its inputs in the left column, and its results or plots in the right column.

mod contraction;
mod facing_duct;
mod open_end;

use airsplit_model::units::UnitSystem;
use contraction::ContractionCalculator;
use eframe::egui::{Context, Ui, Window};
use facing_duct::FacingDuctCalculator;
use open_end::OpenEndCalculator;

use crate::app::widgets::form::Form;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum CalculatorTab {
    #[default]
    OpenEnd,
    Contraction,
    FacingDuct,
}

#[derive(Default)]
pub struct CalculatorsWindow {
    pub is_open: bool,
    tab: CalculatorTab,
    open_end: OpenEndCalculator,
    contraction: ContractionCalculator,
    facing_duct: FacingDuctCalculator,
}

impl CalculatorsWindow {
    pub fn show(&mut self, context: &Context, units: UnitSystem) {
        let mut is_open = self.is_open;
        let window = Window::new("Calculators").open(&mut is_open).collapsible(false).resizable(false);
        window.default_pos([120.0, 110.0]).show(context, |ui| self.show_content(ui, units));
        self.is_open = is_open;
    }

    fn show_content(&mut self, ui: &mut Ui, units: UnitSystem) {
        ui.set_width(630.0);
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.tab, CalculatorTab::OpenEnd, "Open end");
            ui.selectable_value(&mut self.tab, CalculatorTab::Contraction, "Sudden contraction");
            ui.selectable_value(&mut self.tab, CalculatorTab::FacingDuct, "Duct facing a stream");
        });
        ui.separator();

        ui.spacing_mut().item_spacing.x = 12.0;
        ui.columns_const(|[left, right]| {
            let mut left = Form::new(left, units);
            let mut right = Form::new(right, units);
            match self.tab {
                CalculatorTab::OpenEnd => self.open_end.show(&mut left, &mut right),
                CalculatorTab::Contraction => self.contraction.show(&mut left, &mut right),
                CalculatorTab::FacingDuct => self.facing_duct.show(&mut left, &mut right),
            }
        });
    }
}
