//! Total and static pressure along one path.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::profile::{Profile, Station, trunk_end, trunk_start};
use airsplit_model::network::SectionId;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Measure, Pressure};
use airsplit_report::Colour;
use eframe::egui::Ui;
use egui_plot::{Line, LineStyle, Span};

use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::widgets::theme::ACCENT;
use crate::app::widgets::{plots, theme};

/// A longer path is thinned out to about this many points.
const MOST_POINTS: usize = 2000;

/// An open end beyond `from`: at the end of its runs, unless those close a ring.
fn end_beyond(session: &Session, solved: &Solved, from: SectionId) -> Option<SectionId> {
    let network = &session.system().network;
    let along_runs = Some(trunk_end(network, solved, from)).filter(|&end| network.is_outlet(end));
    along_runs.or_else(|| network.walk_from(from).into_iter().rfind(|&id| network.is_outlet(id)))
}

/// The critical path's open ends, but on the selected duct's side of the fan one that lies beyond that duct.
fn ends(session: &Session, solved: &Solved) -> Vec<SectionId> {
    let (system, mut ends) = (session.system(), session.live.critical_outlets.clone());
    let from = session.selected().filter(|&id| !session.live.is_critical(id));
    let from = from.or(trunk_start(system).filter(|_| ends.is_empty()));
    if let Some(end) = from.and_then(|from| end_beyond(session, solved, from)) {
        ends.retain(|&other| system.network.direction(other) != system.network.direction(end));
        ends.push(end);
    }
    ends
}

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let (system, units) = (session.system(), session.units);
    let Some(solved) = session.live.results() else { return };
    let mut ends = ends(session, solved);
    let advice =
        if ends == session.live.critical_outlets { ", the critical path. Select a duct to follow another" } else { "" };
    ends.sort_by_key(|&end| system.network.direction(end) == Direction::Supply);
    match ends[..] {
        [] => {
            ui.weak("Select a duct that leads to an open end, to see the pressures on the way there.");
            return;
        }
        [end] => ui.label(format!("From the fan to {}{advice}.", system.network[end].name)),
        [first, .., last] => ui.label(format!(
            "From {} through the fan to {}{advice}.",
            system.network[first].name, system.network[last].name
        )),
    };
    let profile = Profile::through(system, solved, &ends);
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
    let lines = [
        line("Total", Colour::BLUE, |it| it.total),
        line("Static", Colour::ORANGE, |it| it.stat).style(LineStyle::dashed_dense()),
    ];
    let selected = profile
        .stations
        .iter()
        .filter(|station| Some(station.section) == session.selected())
        .map(|station| profile.along(station, units));
    let span = selected
        .clone()
        .next()
        .zip(selected.clone().next_back())
        .map(|(from, to)| Span::new("", from..=to).fill(ACCENT.gamma_multiply(0.12)));
    let shown = plots::plot("pressures", profile.axis_name(units), units.heading("Gauge pressure", Measure::Pressure))
        .show(ui, |plot| {
            span.into_iter().for_each(|span| plot.span(span));
            lines.into_iter().for_each(|line| plot.line(line));
        });
    let at = shown
        .response
        .interact_pointer_pos()
        .filter(|_| shown.response.clicked())
        .map(|at| shown.transform.value_from_position(at).x);
    let clicked = at
        .and_then(|at| profile.stations.iter().find(|station| profile.along(station, units) >= at))
        .map(|station| station.section);
    actions.select(clicked);
}
