//! The loss of a sudden contraction by each of Orel's formulas, and the shape of its jet.

use airsplit_model::physics::transition::{Contraction, MEASURED_CONTRACTIONS, jet};
use airsplit_model::units::{Measure, Ratio, Size};
use airsplit_report::Colour;
use egui_plot::{LineStyle, Points};
use strum::VariantArray;

use crate::app::widgets::form::Form;
use crate::app::widgets::plots::{line, plot};
use crate::app::widgets::theme;

pub struct ContractionCalculator {
    large_diameter: Size,
    small_diameter: Size,
    formula: Contraction,
}

impl Default for ContractionCalculator {
    fn default() -> Self {
        Self { large_diameter: Size(0.315), small_diameter: Size(0.2), formula: Contraction::default() }
    }
}

/// The points of a curve, at even steps of x.
fn sample(from: f64, to: f64, y_of: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
    const STEPS: u8 = 50;
    let x_values = (0..=STEPS).map(|step| from + (to - from) * f64::from(step) / f64::from(STEPS));
    x_values.map(|x| [x, y_of(x)]).collect()
}

impl ContractionCalculator {
    pub fn show(&mut self, form: &mut Form<'_>, plots: &mut Form<'_>) {
        form.edit("Large diameter", &mut self.large_diameter);
        form.edit("Small diameter", &mut self.small_diameter);
        form.pick("Formula", &mut self.formula, Contraction::VARIANTS, Contraction::name);

        let (_, _, range_in_words) = self.formula.range();
        let error = self.formula.error();
        form.remark(&format!(
            "Numbered as in Orel. It is {range_in_words}, and misses the ten measurements by {error:.3} (RMS)."
        ));

        if self.small_diameter.0 <= 0.0 || self.small_diameter >= self.large_diameter {
            form.caution("The small diameter must be above zero and below the large one.");
            return;
        }
        self.show_results(form);
        self.plot_loss(plots);
        self.plot_jet(plots);
    }

    /// The small duct's area over the large duct's, which Orel calls m.
    fn area_ratio(&self) -> f64 {
        (self.small_diameter / self.large_diameter).powi(2)
    }

    fn show_results(&self, form: &mut Form<'_>) {
        let area_ratio = self.area_ratio();
        let zeta = self.formula.zeta(area_ratio);
        form.result("Area ratio m", Ratio(area_ratio));
        form.result("ζ, small duct", zeta);
        form.out_of_range(self.formula.out_of_range(area_ratio));

        form.result("Jet's angle", jet::angle(zeta));
        form.result("… by his line (16)", jet::fitted_angle(area_ratio));
        if !(0.029..=0.696).contains(&area_ratio) {
            form.out_of_range(Some("that line covers m from 0.029 to 0.696"));
        }

        form.result("Jet contraction ε", Ratio(jet::contraction(zeta)));
        form.result("Mean jet diameter", jet::mean_diameter(self.large_diameter, self.small_diameter));
        if !(0.3..=0.7).contains(&(self.small_diameter / self.large_diameter)) {
            form.out_of_range(Some("the jet's outline was fitted for d/D from 0.3 to 0.7"));
        }
    }

    /// Plots the formula against the measurements. Outside its range the formula's line is dashed.
    fn plot_loss(&self, plots: &mut Form<'_>) {
        let blue = theme::text_colour(plots.ui, Colour::BLUE);
        let orange = theme::text_colour(plots.ui, Colour::ORANGE);
        let zeta_at = |area_ratio: f64| self.formula.zeta(area_ratio).0.max(0.0);
        let (least, most, _) = self.formula.range();
        let measured = MEASURED_CONTRACTIONS.map(|(area_ratio, zeta)| [area_ratio, zeta]).to_vec();
        let present = vec![[self.area_ratio(), zeta_at(self.area_ratio())]];

        plot("contraction", "Area ratio m".to_owned(), "ζ".to_owned()).height(170.0).show(plots.ui, |plot| {
            plot.line(line("", sample(0.0, 1.0, zeta_at), blue).width(1.0).style(LineStyle::dashed_dense()));
            plot.line(line("In range", sample(least, most, zeta_at), blue));
            plot.points(Points::new("Measured", measured).color(orange).radius(3.0));
            plot.points(Points::new("", present).color(blue).radius(5.0));
        });
    }

    /// Plots the jet's outline on both sides of its axis.
    fn plot_jet(&self, plots: &mut Form<'_>) {
        let units = plots.units;
        let blue = theme::text_colour(plots.ui, Colour::BLUE);
        let radius_at = |x: f64| 0.5 * units.value(jet::outline(self.large_diameter, self.small_diameter, x));

        let radius_title = units.heading("Jet radius", Measure::Size);
        plot("jet", "Along the jet, x/xR".to_owned(), radius_title).height(130.0).show(plots.ui, |plot| {
            plot.line(line("", sample(0.0, 1.0, |x| -radius_at(x)), blue).fill(0.0));
            plot.line(line("", sample(0.0, 1.0, radius_at), blue).fill(0.0));
        });
    }
}
