//! The chapter of the operating cases: their table, their points on the fan's curve, and their outlets' flows.

use airsplit_engine::study::cases::{CaseFigures, CaseResults};
use airsplit_model::network::Point;
use airsplit_model::physics::fan::FanPoint;
use airsplit_model::units::Measure;

use crate::content::{Report, SolvedSystem};
use crate::graphics::{Chart, ChartSeries, Colour};
use crate::pdf::flow::{PageFlow, TEXT_WIDTH};
use crate::tables;

/// A chart names this many cases, which are those that draw the most power.
const COLOURS: [Colour; 6] = [Colour::BLUE, Colour::ORANGE, Colour::GREEN, Colour::PURPLE, Colour::BROWN, Colour::INK];

pub fn write(pages: &mut PageFlow, report: &Report<'_>) {
    let Some(results) = &report.cases else { return };
    let (project, units) = (report.project, report.units());
    pages.table(&tables::cases_in_brief(project, results, units), units);
    pages.paragraph(&results.sentences(project, units).join(" "));

    super::write_each_system(pages, report, |pages, subject| {
        if subject.solved.circuit.has_one_fan() {
            pages.figure(chart(results, subject).figure(Point::new(TEXT_WIDTH, 190.0)));
        }
        pages.captioned_table(&tables::fan_controls(subject.system, &report.fan_controls(subject.system)), units);
        pages.captioned_table(&tables::outlets_by_case(project, results, subject.id), units);
    });
}

fn chart(results: &CaseResults, subject: SolvedSystem<'_>) -> Chart {
    let SolvedSystem { system, solved, units, .. } = subject;
    let plotted = |point: &FanPoint| {
        Point::new(units.value(point.flow), units.value(solved.circuit.fan_total(0, point.flow, point.pressure)))
    };
    let mut cases: Vec<(usize, &CaseFigures)> =
        results.of_system(subject.id).filter(|(_, figures)| !figures.is_off).collect();
    cases.sort_by(|(_, a), (_, b)| b.power.0.total_cmp(&a.power.0));

    let mut series = Vec::new();
    for (_, figures) in cases.iter().take(COLOURS.len()) {
        series.push(ChartSeries::new("", Colour::MUTED, figures.curve.iter().map(plotted)));
    }
    for (rank, (case, figures)) in cases.iter().enumerate().rev() {
        let (name, colour) = match COLOURS.get(rank) {
            Some(&colour) => (system.shared.case_at(*case).name.as_str(), colour),
            None => ("", Colour::MUTED),
        };
        series.push(ChartSeries { dot_radius: 3.5, ..ChartSeries::new(name, colour, [plotted(&figures.point)]) });
    }
    Chart {
        x_name: units.heading("Flow", Measure::Flow),
        y_name: units.heading("Fan total pressure", Measure::Pressure),
        x_labels: Vec::new(),
        series,
    }
}
