//! The Control tab: what the selected separator or damper does over its whole travel.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::guide::ControlGuide;
use airsplit_model::network::{Control, ControlKind, SectionId, Setting};
use airsplit_model::physics::separator;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Measure, UnitSystem};
use airsplit_report::Colour;
use eframe::egui::{Color32, Context, Ui};
use egui_plot::{Corner, HLine, LineStyle, Plot, PlotUi, Points, VLine};

use super::{areas, charts};
use crate::app::commands::action::{Action, Actions};
use crate::app::state::session::Session;
use crate::app::state::study::CachedStudy;
use crate::app::widgets::{plots, theme};

/// The plot of the loss ends at this multiple of the least loss, because the loss has no bound near a shut gate.
const MAX_LOSS_RATIO: f64 = 4.0;

#[derive(Default)]
pub struct ControlTab {
    study: CachedStudy<(Control, u64), ControlGuide>,
}

impl ControlTab {
    /// The guide does not depend on the control's own setting, so it is worked out only once for a whole drag.
    pub fn guide(&mut self, context: &Context, session: &Session) -> Option<&ControlGuide> {
        let control = session.selected_control()?;
        let circuit = session.live.circuit()?;
        self.study.poll(context, session, (control, session.revision_apart_from(control)), || {
            let circuit = circuit.clone();
            move |progress: &Progress| ControlGuide::of(circuit, control, progress)
        })
    }

    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        if session.selected_control().is_none() {
            ui.weak("Click a separator's plate or a damper's blade to see what it does over its whole travel.");
            return;
        }
        let Some(guide) = self.guide(ui.ctx(), session) else {
            self.study.show_status(ui, session);
            return;
        };

        ui.horizontal_wrapped(|ui| {
            ui.label(guide.sentence(session.system(), session.units));
            if let Some(design_setting) = guide.design_setting
                && ui.small_button("Set it there").clicked()
            {
                actions.push(Action::SetControl(guide.control, design_setting));
            }
        });
        show_plots(ui, session, guide);
    }
}

/// A separator gets three plots, and a damper gets two.
fn show_plots(ui: &mut Ui, session: &Session, guide: &ControlGuide) {
    let Some(solved) = session.live.results() else { return };
    let Some(present_setting) = session.system().setting(guide.control) else { return };
    let travel = TravelPlots {
        guide,
        solved,
        units: session.units,
        present_setting,
        curve_colour: theme::text_colour(ui, Colour::BLUE),
        design_colour: theme::text_colour(ui, Colour::GREEN),
    };

    let is_separator = guide.control.kind == ControlKind::Separator;
    let [first, second, third] = areas::columns(ui, [1.0, 1.0, if is_separator { 1.0 } else { 0.0 }]);
    areas::confined(ui, first, "flow", |ui| travel.show_flow(ui));
    areas::confined(ui, second, "loss", |ui| travel.show_total_loss(ui));
    if is_separator && let Some(trunk) = session.system().network.parent(guide.control.section) {
        areas::confined(ui, third, "chart", |ui| travel.show_branch_share(ui, trunk));
    }
}

/// Plots that have the control's setting along their x axis.
struct TravelPlots<'a> {
    guide: &'a ControlGuide,
    solved: &'a Solved,
    units: UnitSystem,
    present_setting: Setting,
    curve_colour: Color32,
    design_colour: Color32,
}

impl TravelPlots<'_> {
    fn show_flow(&self, ui: &mut Ui) {
        let units = self.units;
        let samples = self.guide.samples.iter();
        let curve = samples.map(|sample| [x_value(sample.setting), units.value(sample.flow)]).collect();

        let mut plot = self.plot("flow", units.heading("Flow", Measure::Flow));
        // A separator's flow rises to the right, and would run under a legend in the usual corner.
        if self.guide.control.kind == ControlKind::Separator {
            plot = plot.legend(charts::legend_in(Corner::LeftTop));
        }
        plot.show(ui, |plot| {
            plot.line(plots::line("", curve, self.curve_colour));
            plot.hline(HLine::new("Design", units.value(self.guide.design)).color(self.design_colour));
            self.mark_settings(plot, units.value(self.solved.flow(self.guide.control.section)));
        });
    }

    fn show_total_loss(&self, ui: &mut Ui) {
        let units = self.units;
        let present_loss = self.solved.solution.driving_pressure;
        let least_loss = self.guide.samples.iter().map(|sample| sample.total_loss.0).fold(f64::INFINITY, f64::min);
        let max_loss = (MAX_LOSS_RATIO * least_loss).max(1.2 * present_loss.0);

        let samples = self.guide.samples.iter().filter(|sample| sample.total_loss.0 <= max_loss);
        let curve = samples.map(|sample| [x_value(sample.setting), units.value(sample.total_loss)]).collect();

        let end_of_travel = x_value(self.guide.control.kind.setting(1.0));
        self.plot("loss", units.heading("Total loss", Measure::Pressure)).include_x(end_of_travel).show(ui, |plot| {
            plot.line(plots::line("", curve, self.curve_colour));
            self.mark_settings(plot, units.value(present_loss));
        });
    }

    /// The branch's share of the trunk's flow, beside the design chart of the separators' paper.
    fn show_branch_share(&self, ui: &mut Ui, trunk: SectionId) {
        let samples = self.guide.samples.iter().filter(|sample| sample.common.0 > 0.0);
        let curve = samples.map(|sample| [x_value(sample.setting), sample.flow / sample.common]).collect();

        let published: Vec<[f64; 2]> = separator::design_chart().map(|(gate, share)| [gate.0, share]).collect();
        let published_colour = theme::text_colour(ui, Colour::ORANGE);

        let trunk_flow = self.solved.flow(trunk);
        let branch_flow = self.solved.flow(self.guide.control.section);
        let present_share = if trunk_flow.0 > 0.0 { branch_flow / trunk_flow } else { 0.0 };

        let plot = self.plot("chart", "Branch share Qb/Qc".to_owned()).legend(charts::legend_in(Corner::LeftTop));
        plot.show(ui, |plot| {
            let name = "The paper's chart";
            plot.line(plots::line("", curve, self.curve_colour).name("Solved"));
            plot.line(plots::line(name, published.clone(), published_colour).style(LineStyle::dashed_dense()));
            plot.points(Points::new(name, published).color(published_colour).radius(3.0));
            self.mark_settings(plot, present_share);
        });
    }

    fn plot(&self, name: &str, y_axis_name: String) -> Plot<'static> {
        let x_axis_name = match self.guide.control.kind {
            ControlKind::Separator => "Gate b/B",
            ControlKind::Damper => "Blade angle (°)",
        };
        plots::plot(name, x_axis_name.to_owned(), y_axis_name)
    }

    /// Draws a line at the setting that gives the design flow, and a dot at the present setting.
    fn mark_settings(&self, plot: &mut PlotUi<'_>, present_value: f64) {
        if let Some(design_setting) = self.guide.design_setting {
            let line = VLine::new("", x_value(design_setting));
            plot.vline(line.color(self.design_colour).style(LineStyle::dashed_loose()));
        }

        let dot = Points::new("", vec![[x_value(self.present_setting), present_value]]);
        plot.points(dot.radius(5.0).color(self.curve_colour));
    }
}

fn x_value(setting: Setting) -> f64 {
    match setting {
        Setting::Gate(gate) => gate.0,
        Setting::Blade(angle) => angle.0,
    }
}
