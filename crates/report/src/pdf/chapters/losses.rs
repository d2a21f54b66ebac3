//! The two chapters that a checker adds up again: the critical path, and the losses of all sections.

use airsplit_engine::study::critical_outlets;
use airsplit_engine::study::path::{CriticalPath, PathStep};
use airsplit_engine::study::profile::PressureProfile;
use airsplit_model::network::Point;
use airsplit_model::units::{Measure, UnitSystem};

use crate::content::SolvedSystem;
use crate::graphics::{Chart, ChartSeries, Colour};
use crate::pdf::flow::{HeadingRank, PageFlow, TEXT_WIDTH};
use crate::pdf::table_layout::Ruling;
use crate::tables::{self, Citation, LossTable};

const HOW_TO_READ: &str = "Each section starts with its duct, which loses its length times its friction rate. \
    Every other item loses ζ times ρv²/2, at the velocity in its own line: for a tee, that of the common duct.";

pub fn write_critical_path(pages: &mut PageFlow, subject: SolvedSystem<'_>) {
    let SolvedSystem { system, solved, units, .. } = subject;
    let Some(path) = CriticalPath::of(system, solved) else {
        pages.paragraph("No air moves, so there is no path to follow.");
        return;
    };

    let name = |step: Option<&PathStep>| step.map_or("", |step| &system.network[step.section].name);
    let first = name(path.steps.first());
    let last = name(path.steps.last());
    let flows = if subject.is_design() { "the design flows" } else { "the flows that occur with these settings" };
    pages.paragraph(&format!("From {first} to {last}, with the air, at {flows}. {HOW_TO_READ}"));
    write_loss_table(pages, &tables::critical_path(system, solved, &path, Citation::Footnote, units), units);
    pages.paragraph(&path.sentence(system, solved, units));

    // The chart follows the ducts outward from the first fan, so it would mislead if another fan ran in parallel.
    let has_outlets = solved.circuit.outlets().next().is_some();
    let passes_every_fan = path.fans.len() == solved.circuit.fans.len();
    if has_outlets && passes_every_fan {
        pages.heading(HeadingRank::Caption, "Pressure along the critical path");
        pages.figure(pressure_chart(subject).figure(Point::new(TEXT_WIDTH, 170.0)));
    }
}

pub fn write_all_losses(pages: &mut PageFlow, subject: SolvedSystem<'_>) {
    let SolvedSystem { system, solved, units, .. } = subject;
    pages.paragraph(&format!(
        "{HOW_TO_READ} Each duct's running total goes on from the duct before it, on the way out from the fan."
    ));
    write_loss_table(pages, &tables::all_losses(system, solved, Citation::Footnote, units), units);
}

fn write_loss_table(pages: &mut PageFlow, losses: &LossTable<'_>, units: UnitSystem) {
    pages.ruled_table(&losses.table, units, Ruling::Groups);
    pages.small_print(&losses.footnotes.join("\n"));
}

fn pressure_chart(subject: SolvedSystem<'_>) -> Chart {
    let SolvedSystem { system, solved, units, .. } = subject;
    let profile = PressureProfile::through(system, solved, &critical_outlets(system, &solved.circuit));

    let mut total_pressures = Vec::new();
    let mut static_pressures = Vec::new();
    for station in &profile.stations {
        let distance = profile.axis_position(station, units);
        total_pressures.push(Point::new(distance, units.value(station.total)));
        static_pressures.push(Point::new(distance, units.value(station.static_pressure)));
    }

    Chart {
        x_name: profile.axis_name(units),
        y_name: units.heading("Gauge pressure", Measure::Pressure),
        x_labels: Vec::new(),
        series: vec![
            ChartSeries::new("Total", Colour::BLUE, total_pressures),
            ChartSeries::new("Static", Colour::ORANGE, static_pressures),
        ],
    }
}
