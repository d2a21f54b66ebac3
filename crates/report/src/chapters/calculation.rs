//! The chapters that a checker adds up again.

use airsplit_engine::study::critical_outlets;
use airsplit_engine::study::path::{CriticalPath, Step};
use airsplit_engine::study::profile::{Profile, Station};
use airsplit_formats::table::Table;
use airsplit_model::network::Point;
use airsplit_model::units::{Measure, Pressure, Units};

use crate::chart::{Chart, Series};
use crate::figure::Colour;
use crate::grid::Ruling;
use crate::pages::{Pages, Rank, WIDTH};
use crate::subject::Subject;
use crate::tables;
use crate::tables::Sources;

const HOW_TO_READ: &str = "Each section starts with its duct, which loses its length times its friction rate. Every other item loses ζ times ρv²/2, at the \
                           velocity in its own line: for a tee, that of the common duct.";

fn ledger(pages: &mut Pages, table: &Table<'_>, sources: &Sources, units: Units) {
    pages.ruled_table(table, units, Ruling::Groups);
    let cited = sources.cited();
    let listed = cited.list.into_iter().zip(1..).map(|(source, number)| format!("[{number}] {source}."));
    let mut lines: Vec<String> = listed.collect();
    lines.extend(cited.has_marks.then(|| "* Outside its source's range: see the warnings and notes.".to_owned()));
    pages.remark(&lines.join("\n"));
}

fn pressures(pages: &mut Pages, Subject { system, solved, units, .. }: Subject<'_>) {
    let profile = Profile::through(system, solved, &critical_outlets(system, &solved.circuit));
    let series = |name: &str, colour: Colour, pressure: fn(&Station) -> Pressure| {
        Series::new(
            name,
            colour,
            profile.stations.iter().map(|it| Point::new(profile.along(it, units), units.value(pressure(it)))),
        )
    };
    let chart = Chart {
        x_name: profile.axis_name(units),
        y_name: units.heading("Gauge pressure", Measure::Pressure),
        x_labels: Vec::new(),
        series: vec![series("Total", Colour::BLUE, |it| it.total), series("Static", Colour::ORANGE, |it| it.stat)],
    };
    pages.heading(Rank::Caption, "Pressure along the critical path");
    pages.figure(chart.figure(Point::new(WIDTH, 170.0)));
}

pub fn critical_path(pages: &mut Pages, subject @ Subject { system, solved, units, .. }: Subject<'_>) {
    let Some(path) = CriticalPath::of(system, solved) else {
        return pages.text("No air moves, so there is no path to follow.");
    };
    let name = |step: Option<&Step>| step.map_or("", |it| &system.network[it.section].name);
    pages.text(&format!(
        "From {} to {}, with the air, at {}. {HOW_TO_READ}",
        name(path.steps.first()),
        name(path.steps.last()),
        if subject.is_design() { "the design flows" } else { "the flows that occur with these settings" },
    ));
    let sources = Sources::numbered();
    ledger(pages, &tables::critical_path(system, solved, &path, &sources, units), &sources, units);
    pages.text(&path.sentence(system, solved, units));
    // The plot goes out from the first fan on both sides, which a fan beside that one would muddle.
    if solved.circuit.outlets().next().is_some() && path.fans.len() == solved.circuit.fans.len() {
        pressures(pages, subject);
    }
}

pub fn all_losses(pages: &mut Pages, Subject { system, solved, units, .. }: Subject<'_>) {
    pages.text(&format!(
        "{HOW_TO_READ} Each duct's running total goes on from the duct before it, on the way out from the fan."
    ));
    let sources = Sources::numbered();
    ledger(pages, &tables::all_losses(system, solved, &sources, units), &sources, units);
}
