//! The Fans chapter: each fan's curve, with the duty that the fan must meet and the point at which it runs.

use airsplit_engine::solver::{Solution, Solver};
use airsplit_engine::study::duty::{FanDuty, NO_SINGLE_SYSTEM_CURVE};
use airsplit_engine::study::energy;
use airsplit_model::network::Point;
use airsplit_model::note::{capitalised, fan_name};
use airsplit_model::physics::fan::FanPoint;
use airsplit_model::progress::Progress;
use airsplit_model::units::Measure;

use crate::content::SolvedSystem;
use crate::graphics::{Chart, ChartSeries, Colour};
use crate::pdf::flow::{HeadingRank, PageFlow, TEXT_WIDTH};
use crate::tables;

/// The limit for one system.
const MAX_CHARTS: usize = 12;
/// The system curve is cut off at this multiple of the highest other pressure in the chart.
const SYSTEM_CURVE_HEADROOM: f64 = 1.7;

/// What one fan's chart shows beside its curve. Pressures are those that the ducts get, without the wind.
struct FanChartPoints {
    /// An index into the circuit's fans.
    fan: usize,
    system_curve: Vec<FanPoint>,
    duty: Option<FanPoint>,
}

pub fn write(pages: &mut PageFlow, subject: SolvedSystem<'_>, progress: &Progress) {
    let SolvedSystem { system, solved, units, .. } = subject;
    pages.table(&tables::fans(system, solved).without_empty_columns(), units);
    if system.duty_is_external() {
        pages.small_print(energy::EXTERNAL_PRESSURE_REMARK);
    }

    if let Ok(study) = FanDuty::of(system, progress) {
        // Design sums take every outlet at its design flow, which needs more pressure than the design total alone.
        let duty = if subject.is_design() { Some(calculated_point(subject, 0)) } else { study.needed };
        write_chart(pages, subject, FanChartPoints { fan: 0, system_curve: study.system_curve, duty });
    } else if !solved.circuit.has_one_fan() {
        write_several_fans(pages, subject);
    }
}

/// A system with several fans has no single system curve, so each fan that has a curve gets its duty alone.
fn write_several_fans(pages: &mut PageFlow, subject: SolvedSystem<'_>) {
    pages.small_print(&format!("{NO_SINGLE_SYSTEM_CURVE} A duty is from the design sums."));

    let circuit = &subject.solved.circuit;
    let design = design_sums(subject);
    let fans_with_curves = (0..circuit.fans.len()).filter(|&fan| circuit.installed_fan(fan).is_some());
    for fan in fans_with_curves.take(MAX_CHARTS) {
        let duty = design.as_ref().map(|design| design.duties[fan]);
        write_chart(pages, subject, FanChartPoints { fan, system_curve: Vec::new(), duty });
    }
}

fn design_sums(subject: SolvedSystem<'_>) -> Option<Solution> {
    let circuit = &subject.solved.circuit;
    if !subject.system.design_gaps().is_empty() || circuit.outlets().next().is_none() {
        return None;
    }
    Solver::default().design(circuit).ok()
}

/// The fan's flow and pressure in the reported result, without the wind.
fn calculated_point(subject: SolvedSystem<'_>, fan: usize) -> FanPoint {
    let point = subject.solved.solution.duties[fan];
    FanPoint { pressure: point.pressure - subject.solved.circuit.wind, ..point }
}

fn write_chart(pages: &mut PageFlow, subject: SolvedSystem<'_>, points: FanChartPoints) {
    let SolvedSystem { system, solved, units, .. } = subject;
    let FanChartPoints { fan, mut system_curve, duty } = points;
    let circuit = &solved.circuit;
    let fan_curve = circuit.installed_fan(fan).map(|installed| installed.points_to_draw()).unwrap_or_default();
    let operating_point = if subject.is_design() { None } else { Some(calculated_point(subject, fan)) };

    let other_points = fan_curve.iter().chain(duty.as_slice()).chain(operating_point.as_slice());
    let highest = other_points.map(|point| point.pressure.0).fold(0.0, f64::max);
    system_curve.retain(|point| point.pressure.0 <= SYSTEM_CURVE_HEADROOM * highest);

    let fan_total = |point: FanPoint| circuit.fan_total(fan, point.flow, point.pressure);
    let series = |name: &str, colour: Colour, points: &[FanPoint]| {
        let plotted = points.iter().map(|&point| Point::new(units.value(point.flow), units.value(fan_total(point))));
        ChartSeries::new(name, colour, plotted)
    };
    let pressure_name = if system.duty_is_external() { "External total pressure" } else { "Fan total pressure" };
    let chart = Chart {
        x_name: units.heading("Flow", Measure::Flow),
        y_name: units.heading(pressure_name, Measure::Pressure),
        x_labels: Vec::new(),
        series: vec![
            series("Fan", Colour::BLUE, &fan_curve),
            series("System", Colour::ORANGE, &system_curve),
            // The duty's dot is larger, so that it shows round an operating point that meets it.
            ChartSeries { dot_radius: 4.5, ..series("Duty", Colour::GREEN, duty.as_slice()) },
            series("Operating point", Colour::INK, operating_point.as_slice()),
        ],
    };

    if !circuit.has_one_fan() {
        pages.heading(HeadingRank::Caption, &capitalised(fan_name(system, circuit.fans[fan].section)));
    }
    pages.figure(chart.figure(Point::new(TEXT_WIDTH, 190.0)));

    let describe = |point: FanPoint| format!("{} at {}", units.show(point.flow), units.show(fan_total(point)));
    if let Some(duty) = duty {
        pages.labelled("Duty", &format!("{}, for the design flow with these settings", describe(duty)));
    }
    if let Some(operating_point) = operating_point {
        pages.labelled("Operating point", &describe(operating_point));
    }
    if fan_curve.is_empty() {
        pages.small_print("No fan's curve is given. Choose a fan whose curve meets the duty.");
    }
}
