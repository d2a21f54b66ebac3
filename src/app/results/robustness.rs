//! The Robustness tab: how far the flows move if the loss coefficients are wrong.

use airsplit_engine::study::compare::Variant;
use airsplit_engine::study::robustness::{FlowScatter, Robustness, Sampling};
use airsplit_engine::study::{robustness, signed_percent};
use airsplit_model::network::SectionId;
use airsplit_model::units::Ratio;
use airsplit_report::{Colour, tables};
use eframe::egui::{RichText, Stroke, Ui};
use egui_plot::{Bar, Points};

use super::charts::MAX_BARS;
use super::{areas, charts, table_view};
use crate::app::commands::action::{Action, Actions};
use crate::app::state::session::Session;
use crate::app::state::study::{CachedStudy, WAITING_FOR_RELEASE};
use crate::app::widgets::form::Form;
use crate::app::widgets::theme;

const MIN_SAMPLES: f64 = 10.0;
const MAX_SAMPLES: f64 = 1e6;

#[derive(Default)]
pub struct RobustnessTab {
    study: CachedStudy<(u64, Sampling), Robustness>,
    sampling: Sampling,
    /// The variant whose results are shown. None stands for the system as it is drawn.
    shown_variant: Option<Variant>,
}

impl RobustnessTab {
    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        let [left, middle, right] = areas::columns(ui, [1.0, 1.4, 1.3]);
        areas::scrolled(ui, left, "settings", |ui| self.show_settings(ui, session, actions));

        let sampling = self.sampling;
        let robustness = areas::confined(ui, middle.union(right), "state", |ui| {
            // Even for a small system this study is too slow to follow a drag.
            if session.document().is_in_gesture() {
                ui.weak(WAITING_FOR_RELEASE);
                return None;
            }
            self.study.result_or_show_status(ui, session, (session.revision(), sampling), move |system, progress| {
                Robustness::of(system, sampling, progress)
            })
        });
        let Some(robustness) = robustness else { return };

        // After an edit, the variant that was chosen may no longer have a result.
        if scatter_of(robustness, self.shown_variant).is_none() {
            self.shown_variant = None;
        }
        let scatter = scatter_of(robustness, self.shown_variant).unwrap_or(&robustness.as_drawn);

        let clicked_outlet = areas::confined(ui, middle, "bands", |ui| show_flow_bands(ui, session, scatter));
        actions.select(clicked_outlet);

        areas::scrolled(ui, right, "findings", |ui| {
            ui.spacing_mut().interact_size.y = 15.0;
            show_choice_of_variant(ui, session, robustness, &mut self.shown_variant);
            ui.add_space(4.0);
            if let Some(scatter) = scatter_of(robustness, self.shown_variant) {
                show_influences(ui, session, actions, scatter);
            }
        });
    }

    fn show_settings(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        let mut form = Form::new(ui, session.units);

        let mut uncertainty = session.system().shared.uncertainty;
        let mut has_changed = form.edit("Settled ζ off by", &mut uncertainty.settled);
        has_changed |= form.edit("Crowded ζ off by", &mut uncertainty.crowded);
        if has_changed {
            actions.edit_shared(move |shared| shared.uncertainty = uncertainty);
        }

        if let Some(samples) = form.quantity("Samples", Ratio(self.sampling.samples as f64)) {
            self.sampling.samples = samples.0.clamp(MIN_SAMPLES, MAX_SAMPLES) as usize;
        }
        if let Some(seed) = form.quantity("Seed", Ratio(self.sampling.seed as f64)) {
            self.sampling.seed = seed.0 as u64;
        }
        form.remark(&robustness::assumption(session.system()));
    }
}

fn scatter_of(robustness: &Robustness, wanted: Option<Variant>) -> Option<&FlowScatter> {
    robustness.cases().find(|&(variant, _)| variant == wanted).map(|(_, scatter)| scatter)
}

/// Shows each outlet's flow from the 5th to the 95th percentile: as bars, or as a table if there are many.
/// Returns a clicked outlet.
fn show_flow_bands(ui: &mut Ui, session: &Session, scatter: &FlowScatter) -> Option<SectionId> {
    if scatter.bands.len() > MAX_BARS {
        return table_view::show_sections(ui, &tables::flow_bands(session.system(), scatter), session);
    }

    let units = session.units;
    let blue = theme::text_colour(ui, Colour::BLUE);
    let text_colour = ui.visuals().text_color();

    let mut bars = Vec::new();
    let mut medians = Vec::new();
    for (index, band) in scatter.bands.iter().enumerate() {
        if band.design.0 <= 0.0 {
            continue;
        }
        let [low_flow, _, high_flow] = band.flows;
        let [low, median, high] = band.flows.map(|flow| 100.0 * (flow / band.design - 1.0));

        let outlet_name = &session.system().network[band.outlet].name;
        let bar = Bar::new(index as f64, high - low)
            .base_offset(low)
            .width(0.45)
            .fill(blue.gamma_multiply(0.35))
            .stroke(Stroke::new(1.0, blue))
            .name(format!("{outlet_name}: {} to {}", units.number(low_flow), units.show(high_flow)));
        bars.push(bar);
        medians.push([index as f64, median]);
    }

    let outlets: Vec<SectionId> = scatter.bands.iter().map(|band| band.outlet).collect();
    let plot = charts::outlet_plot(ui, "bands", "Deviation, 5–95% (%)".to_owned(), session, &outlets);
    let response = plot.show(ui, |plot| {
        plot.bar_chart(charts::named_bars(bars));
        plot.points(Points::new("", medians).radius(2.5).color(blue).allow_hover(false));
        charts::draw_tolerance_lines(plot, "", session, text_colour);
    });
    charts::clicked_outlet(&response, &outlets)
}

fn show_choice_of_variant(ui: &mut Ui, session: &Session, robustness: &Robustness, chosen: &mut Option<Variant>) {
    ui.strong("Runs with every outlet within tolerance");
    for (variant, scatter) in robustness.cases() {
        let mut text = format!("{}: {}", tables::variant_name(variant), session.units.show(scatter.within));
        if scatter.unconverged > 0 {
            text += &format!(" ({} did not converge)", scatter.unconverged);
        }
        ui.radio_value(chosen, variant, text);
    }
}

/// Lists the coefficients whose errors move an outlet's flow the most. A click selects the coefficient's duct.
fn show_influences(ui: &mut Ui, session: &Session, actions: &mut Actions, scatter: &FlowScatter) {
    let network = &session.system().network;
    ui.strong("What matters most");
    for influence in &scatter.influences {
        let text = format!(
            "{} at {}: ζ {} moves {} by {}",
            influence.name,
            network[influence.section].name,
            signed_percent(influence.spread),
            network[influence.outlet].name,
            signed_percent(influence.shift)
        );
        if ui.link(RichText::new(text).small()).clicked() {
            actions.push(Action::Select(influence.section));
        }
    }
}
