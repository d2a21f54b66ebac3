//! Total and static pressure along one path.

use eframe::egui::Ui;
use egui_plot::{Line, LineStyle, Span};

use crate::app::action::Actions;
use crate::app::plots;
use crate::app::session::Session;
use crate::app::theme::{self, ACCENT};
use crate::files::report::Colour;
use crate::network::SectionId;
use crate::study::profile::{Profile, Station, trunk_end};
use crate::units::{Measure, Pressure};

/// A longer path is thinned out to about this many points.
const MOST_POINTS: usize = 2000;

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let (project, units) = (session.project(), session.units);
    let Some((solved, critical)) = session.live.results().zip(session.live.critical_outlet) else { return };
    let outlet: SectionId = session
        .selected()
        .filter(|&id| !session.live.is_critical(id))
        .map_or(critical, |id| trunk_end(&project.network, solved, id));
    let profile: Profile = Profile::to(project, solved, outlet);
    let advice: &str = if outlet == critical { ", the critical path. Select a duct to follow another" } else { "" };
    ui.label(format!("From the fan to {}{advice}.", project.network[outlet].name));
    let line = |name: &str, colour: Colour, pressure: fn(&Station) -> Pressure| -> Line<'static> {
        let stations = profile
            .stations
            .iter()
            .step_by(profile.stations.len().div_ceil(MOST_POINTS))
            .chain(profile.stations.last());
        let points: Vec<[f64; 2]> =
            stations.map(|station| [profile.along(station, units), units.value(pressure(station))]).collect();
        plots::line(name, points, theme::text_colour(ui, colour))
    };
    let lines: [Line<'static>; 2] = [
        line("Total", Colour::BLUE, |it| it.total),
        line("Static", Colour::ORANGE, |it| it.stat).style(LineStyle::dashed_dense()),
    ];
    let selected = profile
        .stations
        .iter()
        .filter(|station| Some(station.section) == session.selected())
        .map(|station| profile.along(station, units));
    let span: Option<Span> = selected
        .clone()
        .next()
        .zip(selected.clone().next_back())
        .map(|(from, to)| Span::new("", from..=to).fill(ACCENT.gamma_multiply(0.12)));
    let shown = plots::plot("pressures", profile.axis_name(units), units.heading("Gauge pressure", Measure::Pressure))
        .show(ui, |plot| {
            span.into_iter().for_each(|span| plot.span(span));
            lines.into_iter().for_each(|line| plot.line(line));
        });
    let at: Option<f64> = shown
        .response
        .interact_pointer_pos()
        .filter(|_| shown.response.clicked())
        .map(|at| shown.transform.value_from_position(at).x);
    let clicked: Option<SectionId> = at
        .and_then(|at| profile.stations.iter().find(|station| profile.along(station, units) >= at))
        .map(|station| station.section);
    actions.select(clicked);
}
