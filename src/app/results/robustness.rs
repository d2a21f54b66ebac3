//! How far the flows move if the coefficients are wrong.

use airsplit_engine::study::compare::Variant;
use airsplit_engine::study::robustness::{Band, Robustness, Sampling, Scatter};
use airsplit_engine::study::{percent, robustness};
use airsplit_model::network::SectionId;
use airsplit_model::units::Ratio;
use airsplit_report::{Colour, tables};
use eframe::egui::{Stroke, Ui};
use egui_plot::{Bar, BarChart, HLine, LineStyle, Points};

use super::charts::MOST_BARS;
use super::{areas, charts, table};
use crate::app::commands::action::Actions;
use crate::app::state::job::{Study, WAITS_FOR_RELEASE};
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;
use crate::app::widgets::theme;

#[derive(Default)]
pub struct State {
    study: Study<(u64, Sampling), Robustness>,
    sampling: Sampling,
    /// None for the system as drawn.
    case: Option<Variant>,
}

fn bands(ui: &mut Ui, session: &Session, scatter: &Scatter) -> Option<SectionId> {
    if scatter.bands.len() > MOST_BARS {
        return table::section_table(ui, &tables::bands(session.system(), scatter), session);
    }
    let (units, blue, ink) = (session.units, theme::text_colour(ui, Colour::BLUE), ui.visuals().text_color());
    let wanted = || scatter.bands.iter().enumerate().filter(|(_, band)| band.design.0 > 0.0);
    let deviations = |band: &Band| -> [f64; 3] { band.flows.map(|flow| 100.0 * (flow / band.design - 1.0)) };
    let bar = |(index, band): (usize, &Band)| -> Bar {
        let name = format!(
            "{}: {} to {}",
            session.system().network[band.outlet].name,
            units.number(band.flows[0]),
            units.show(band.flows[2])
        );
        Bar::new(index as f64, deviations(band)[2] - deviations(band)[0])
            .base_offset(deviations(band)[0])
            .width(0.45)
            .fill(blue.gamma_multiply(0.35))
            .stroke(Stroke::new(1.0, blue))
            .name(name)
    };
    let chart: BarChart =
        BarChart::new("", wanted().map(bar).collect()).element_formatter(Box::new(|bar, _| bar.name.clone()));
    let medians: Vec<[f64; 2]> = wanted().map(|(index, band)| [index as f64, deviations(band)[1]]).collect();
    let tolerance = units.value(session.system().shared.tolerance);
    let outlets: Vec<SectionId> = scatter.bands.iter().map(|band| band.outlet).collect();
    let shown =
        charts::outlet_plot(ui, "bands", "Deviation, 5–95% (%)".to_owned(), session, &outlets).show(ui, |plot| {
            plot.bar_chart(chart);
            plot.points(Points::new("", medians).radius(2.5).color(blue).allow_hover(false));
            [-tolerance, tolerance]
                .into_iter()
                .for_each(|limit| plot.hline(HLine::new("", limit).color(ink).style(LineStyle::dashed_loose())));
        });
    charts::clicked_outlet(&shown, &outlets)
}

fn findings(ui: &mut Ui, session: &Session, found: &Robustness, case: &mut Option<Variant>) -> Option<SectionId> {
    let (system, units) = (session.system(), session.units);
    ui.spacing_mut().interact_size.y = 15.0;
    ui.strong("Runs with every outlet within tolerance");
    for (variant, scatter) in found.cases() {
        let failed = if scatter.unconverged > 0 {
            format!(" ({} did not converge)", scatter.unconverged)
        } else {
            String::new()
        };
        ui.radio_value(
            case,
            variant,
            format!("{}: {}{failed}", tables::case_name(variant), units.show(scatter.within)),
        );
    }
    ui.add_space(4.0);
    ui.strong("What matters most");
    let (_, scatter) = found.cases().find(|(variant, _)| variant == case)?;
    scatter.influences.iter().fold(None, |clicked, it| {
        let [section, outlet] = [it.section, it.outlet].map(|id| &system.network[id].name);
        let text =
            format!("{} at {section}: ζ {} moves {outlet} by {}", it.name, percent(it.spread), percent(it.shift));
        ui.link(eframe::egui::RichText::new(text).small()).clicked().then_some(it.section).or(clicked)
    })
}

impl State {
    fn settings(&mut self, form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
        let mut uncertainty = session.system().shared.uncertainty;
        if form.edit("Settled ζ off by", &mut uncertainty.settled)
            | form.edit("Crowded ζ off by", &mut uncertainty.crowded)
        {
            actions.edit_shared(move |shared| shared.uncertainty = uncertainty);
        }
        self.sampling.samples = form
            .quantity("Samples", Ratio(self.sampling.samples as f64))
            .map_or(self.sampling.samples, |count| count.0.clamp(10.0, 1e6) as usize);
        self.sampling.seed =
            form.quantity("Seed", Ratio(self.sampling.seed as f64)).map_or(self.sampling.seed, |seed| seed.0 as u64);
        form.remark(&robustness::assumption(session.system()));
    }

    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        let [left, middle, right] = areas::columns(ui, [1.0, 1.4, 1.3]);
        areas::scrolled(ui, left, "settings", |ui| self.settings(&mut Form::new(ui, session.units), session, actions));
        let sampling = self.sampling;
        let found = areas::confined(ui, middle.union(right), "state", |ui| match session.document().is_in_gesture() {
            true => {
                ui.weak(WAITS_FOR_RELEASE);
                None
            }
            false => self.study.show(ui, session, (session.revision(), sampling), move |system, progress| {
                Robustness::of(system, sampling, progress)
            }),
        });
        let Some(found) = found else { return };
        let (case, scatter) =
            found.cases().find(|(variant, _)| *variant == self.case).unwrap_or((None, &found.as_drawn));
        self.case = case;
        let in_plot = areas::confined(ui, middle, "bands", |ui| bands(ui, session, scatter));
        let in_list = areas::scrolled(ui, right, "findings", |ui| findings(ui, session, found, &mut self.case));
        actions.select(in_plot.or(in_list));
    }
}
