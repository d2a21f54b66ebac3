//! The Pressure tab: the total and the static pressure along one path through the system.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::profile::{PressureProfile, trunk_end, trunk_start};
use airsplit_model::network::SectionId;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Measure, UnitSystem};
use airsplit_report::Colour;
use eframe::egui::Ui;
use egui_plot::{LineStyle, Span};

use super::charts;
use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::widgets::theme::ACCENT;
use crate::app::widgets::{plots, theme};

/// A longer path is thinned out to about this many points.
const MAX_POINTS: usize = 2000;

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let Some(solved) = session.live.results() else { return };
    let network = &session.system().network;

    let mut ends = path_ends(session, solved);
    let is_critical_path = ends == session.live.critical_outlets;
    // The path is drawn in the direction of the air, so an end on the fan's suction side comes first.
    ends.sort_by_key(|&end| network.direction(end) == Direction::Supply);

    let route = match ends[..] {
        [] => {
            ui.weak("Select a duct that leads to an open end, to see the pressures on the way there.");
            return;
        }
        [end] => format!("From the fan to {}", network[end].name),
        [first, .., last] => format!("From {} through the fan to {}", network[first].name, network[last].name),
    };
    if is_critical_path {
        ui.label(format!("{route}, the critical path. Select a duct to follow another."));
    } else {
        ui.label(format!("{route}."));
    }

    let profile = PressureProfile::through(session.system(), solved, &ends);
    actions.select(show_plot(ui, session, &profile));
}

/// The open ends of the path to show, at most one on each side of the fan.
///
/// They are the ends of the critical path. If a duct off that path is selected, its side leads through that duct.
fn path_ends(session: &Session, solved: &Solved) -> Vec<SectionId> {
    let system = session.system();
    let mut ends = session.live.critical_outlets.clone();

    let through = match session.selected() {
        Some(selected) if !session.live.is_critical(selected) => Some(selected),
        _ if ends.is_empty() => trunk_start(system),
        _ => None,
    };
    if let Some(section) = through
        && let Some(end) = open_end_beyond(session, solved, section)
    {
        ends.retain(|&other| system.network.direction(other) != system.network.direction(end));
        ends.push(end);
    }
    ends
}

/// The outlet that is reached by going straight on at every tee. If that way closes a ring, another outlet is taken.
fn open_end_beyond(session: &Session, solved: &Solved, section: SectionId) -> Option<SectionId> {
    let network = &session.system().network;
    let straight_on = trunk_end(network, solved, section);
    if network.is_outlet(straight_on) {
        return Some(straight_on);
    }
    network.walk_from(section).into_iter().rfind(|&id| network.is_outlet(id))
}

/// Returns the section that was clicked.
fn show_plot(ui: &mut Ui, session: &Session, profile: &PressureProfile) -> Option<SectionId> {
    let units = session.units;
    let stations = &profile.stations;

    let mut total_pressures = Vec::new();
    let mut static_pressures = Vec::new();
    for station in stations.iter().step_by(stations.len().div_ceil(MAX_POINTS)).chain(stations.last()) {
        let distance = profile.axis_position(station, units);
        total_pressures.push([distance, units.value(station.total)]);
        static_pressures.push([distance, units.value(station.static_pressure)]);
    }
    let total_line = plots::line("Total", total_pressures, theme::text_colour(ui, Colour::BLUE));
    let static_line = plots::line("Static", static_pressures, theme::text_colour(ui, Colour::ORANGE));

    let plot = plots::plot("pressures", profile.axis_name(units), units.heading("Gauge pressure", Measure::Pressure));
    let response = plot.show(ui, |plot| {
        if let Some(selected) = session.selected()
            && let Some(span) = span_of_section(profile, selected, units)
        {
            plot.span(span);
        }
        plot.line(total_line);
        plot.line(static_line.style(LineStyle::dashed_dense()));
    });

    let clicked_distance = charts::clicked_x(&response)?;
    let station = stations.iter().find(|station| profile.axis_position(station, units) >= clicked_distance)?;
    Some(station.section)
}

/// A shaded band over the part of the path that lies in this section.
fn span_of_section(profile: &PressureProfile, section: SectionId, units: UnitSystem) -> Option<Span> {
    let first = profile.stations.iter().find(|station| station.section == section)?;
    let last = profile.stations.iter().rfind(|station| station.section == section)?;
    Some(
        Span::new("", profile.axis_position(first, units)..=profile.axis_position(last, units))
            .fill(ACCENT.gamma_multiply(0.12)),
    )
}
