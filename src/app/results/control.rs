//! What the control in hand does over its travel.

use airsplit_engine::study::guide::{Guide, Sample};
use airsplit_model::network::{Control, ControlKind, Setting};
use airsplit_model::physics::separator;
use airsplit_model::progress::Progress;
use airsplit_model::units::Measure;
use airsplit_report::Colour;
use eframe::egui::{Context, Ui};
use egui_plot::{HLine, Line, LineStyle, PlotUi, Points, VLine};

use super::areas;
use crate::app::commands::action::{Action, Actions};
use crate::app::state::job::Study;
use crate::app::state::session::Session;
use crate::app::widgets::{plots, theme};

/// The loss plot ends at this many times the least loss, since the loss has no bound near a shut gate.
const LOSS_RANGE: f64 = 4.0;

#[derive(Default)]
pub struct State {
    study: Study<(Control, u64), Guide>,
}

fn abscissa(setting: Setting) -> f64 {
    match setting {
        Setting::Gate(gate) => gate.0,
        Setting::Blade(angle) => angle.0,
    }
}

fn charts(ui: &mut Ui, session: &Session, guide: &Guide) -> Option<()> {
    let (control, units, solved) = (guide.control, session.units, session.live.results()?);
    let now = abscissa(session.system().setting(control)?);
    let [blue, green, orange] =
        [Colour::BLUE, Colour::GREEN, Colour::ORANGE].map(|colour| theme::text_colour(ui, colour));
    let x_name = || -> String {
        if control.kind == ControlKind::Separator { "Gate b/B" } else { "Blade angle (°)" }.to_owned()
    };
    let curve = |value: &dyn Fn(&Sample) -> Option<f64>| -> Line<'static> {
        plots::line(
            "",
            guide.samples.iter().filter_map(|sample| Some([abscissa(sample.setting), value(sample)?])).collect(),
            blue,
        )
    };
    let markers = |plot: &mut PlotUi<'_>, value: f64| {
        guide
            .mark
            .into_iter()
            .for_each(|mark| plot.vline(VLine::new("", abscissa(mark)).color(green).style(LineStyle::dashed_loose())));
        plot.points(Points::new("", vec![[now, value]]).radius(5.0).color(blue));
    };
    let has_chart = control.kind == ControlKind::Separator;
    let [first, second, third] = areas::columns(ui, [1.0, 1.0, f32::from(has_chart)]);
    let top_left =
        || egui_plot::Legend::default().position(egui_plot::Corner::LeftTop).text_style(eframe::egui::TextStyle::Small);
    areas::confined(ui, first, "flow", |ui| {
        let plot = plots::plot("flow", x_name(), units.heading("Flow", Measure::Flow));
        if has_chart { plot.legend(top_left()) } else { plot }.show(ui, |plot| {
            plot.line(curve(&|sample| Some(units.value(sample.flow))));
            plot.hline(HLine::new("Design", units.value(guide.design)).color(green));
            markers(plot, units.value(solved.flow(control.section)));
        });
    });
    let least = guide.samples.iter().map(|sample| sample.total_loss.0).fold(f64::INFINITY, f64::min);
    let most = (LOSS_RANGE * least).max(1.2 * solved.solution.driving.0);
    areas::confined(ui, second, "loss", |ui| {
        plots::plot("loss", x_name(), units.heading("Total loss", Measure::Pressure))
            .include_x(abscissa(control.kind.setting(1.0)))
            .show(ui, |plot| {
                plot.line(curve(&|sample| (sample.total_loss.0 <= most).then(|| units.value(sample.total_loss))));
                markers(plot, units.value(solved.solution.driving));
            });
    });
    let common = solved.flow(session.system().network.parent(control.section).filter(|_| has_chart)?);
    areas::confined(ui, third, "chart", |ui| {
        let chart: Vec<[f64; 2]> = separator::design_chart().map(|(gate, share)| [gate.0, share]).collect();
        plots::plot("chart", x_name(), "Branch share Qb/Qc".to_owned()).legend(top_left()).show(ui, |plot| {
            plot.line(curve(&|sample| (sample.common.0 > 0.0).then(|| sample.flow / sample.common)).name("Solved"));
            plot.line(plots::line("The paper's chart", chart.clone(), orange).style(LineStyle::dashed_dense()));
            plot.points(Points::new("The paper's chart", chart).color(orange).radius(3.0));
            markers(plot, if common.0 > 0.0 { solved.flow(control.section) / common } else { 0.0 });
        });
    });
    Some(())
}

impl State {
    /// It does not depend on where this control stands, so a drag computes it once.
    pub fn guide(&mut self, context: &Context, session: &Session) -> Option<&Guide> {
        let (control, circuit) = session.control().zip(session.live.circuit())?;
        self.study.poll(context, session, (control, session.revision_apart_from(control)), || {
            let circuit = circuit.clone();
            move |progress: &Progress| Guide::of(circuit, control, progress)
        })
    }

    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        if session.control().is_none() {
            ui.weak("Click a separator's plate or a damper's blade to see what it does over its whole travel.");
            return;
        }
        let Some(guide) = self.guide(ui.ctx(), session) else { return self.study.show_state(ui, session) };
        let header = |ui: &mut Ui| -> bool {
            ui.label(guide.sentence(session.system(), session.units));
            guide.mark.is_some() && ui.small_button("Set it there").clicked()
        };
        let wanted = ui.horizontal_wrapped(header).inner;
        charts(ui, session, guide);
        if let Some(mark) = guide.mark.filter(|_| wanted) {
            actions.push(Action::SetControl(guide.control, mark));
        }
    }
}
