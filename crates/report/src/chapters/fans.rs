//! Each fan's curve, with the duty that it must meet and the point at which it runs.

use airsplit_engine::solver::Solver;
use airsplit_engine::study::duty::{Duty, NO_ONE_CURVE};
use airsplit_engine::study::energy;
use airsplit_model::network::Point;
use airsplit_model::note::{capitalised, fan_name};
use airsplit_model::physics::fan::FanPoint;
use airsplit_model::progress::Progress;
use airsplit_model::units::Measure;

use crate::chart::{Chart, Series};
use crate::figure::Colour;
use crate::pages::{Pages, Rank, WIDTH};
use crate::subject::Subject;
use crate::tables;

const MOST_CHARTS: usize = 12;

/// Each as the ducts feel it, without the wind.
struct Points {
    system_curve: Vec<FanPoint>,
    needed: Option<FanPoint>,
    /// None in design sums.
    running: Option<FanPoint>,
}

fn chart(pages: &mut Pages, Subject { system, solved, units, .. }: Subject<'_>, fan: usize, points: Points) {
    let circuit = &solved.circuit;
    let total = |it: FanPoint| FanPoint { pressure: circuit.fan_total(fan, it.flow, it.pressure), ..it };
    let series = |name: &str, colour: Colour, points: &[FanPoint]| {
        Series::new(
            name,
            colour,
            points.iter().map(|&it| Point::new(units.value(it.flow), units.value(total(it).pressure))),
        )
    };
    let curve = circuit.installed(fan).map(|it| it.traced()).unwrap_or_default();
    let highest = curve.iter().chain(&points.needed).chain(&points.running).map(|it| it.pressure.0).fold(0.0, f64::max);
    let system_curve: Vec<FanPoint> =
        points.system_curve.into_iter().filter(|it| it.pressure.0 <= 1.7 * highest).collect();
    let pressure_name = if system.duty_is_external() { "External total pressure" } else { "Fan total pressure" };
    let chart = Chart {
        x_name: units.heading("Flow", Measure::Flow),
        y_name: units.heading(pressure_name, Measure::Pressure),
        x_labels: Vec::new(),
        series: vec![
            series("Fan", Colour::BLUE, &curve),
            series("System", Colour::ORANGE, &system_curve),
            Series { radius: 4.5, ..series("Duty", Colour::GREEN, points.needed.as_slice()) },
            series("Operating point", Colour::INK, points.running.as_slice()),
        ],
    };
    if !circuit.has_one_fan() {
        pages.heading(Rank::Caption, &capitalised(fan_name(system, circuit.fans[fan].section)));
    }
    pages.figure(chart.figure(Point::new(WIDTH, 190.0)));
    let shown = |it: FanPoint| format!("{} at {}", units.show(it.flow), units.show(total(it).pressure));
    pages.labelled(
        "Duty",
        &points.needed.map(|it| shown(it) + ", for the design flow with these settings").unwrap_or_default(),
    );
    pages.labelled("Operating point", &points.running.map(shown).unwrap_or_default());
    pages.remark(if curve.is_empty() {
        "No fan's curve is given. Choose a fan whose curve meets the duty."
    } else {
        ""
    });
}

pub fn write(pages: &mut Pages, subject @ Subject { system, solved, units, .. }: Subject<'_>, progress: &Progress) {
    pages.table(&tables::fans(system, solved).without_empty_columns(), units);
    pages.remark(if system.duty_is_external() { energy::EXTERNAL } else { "" });
    let circuit = &solved.circuit;
    let own = |fan: usize| FanPoint {
        pressure: solved.solution.duties[fan].pressure - circuit.wind,
        ..solved.solution.duties[fan]
    };
    let running = |fan: usize| (!subject.is_design()).then(|| own(fan));
    if let Ok(duty) = Duty::of(system, progress) {
        // Design sums take every outlet at its design flow, which needs more than the design total alone.
        let needed = if subject.is_design() { Some(own(0)) } else { duty.needed };
        return chart(pages, subject, 0, Points { system_curve: duty.system_curve, needed, running: running(0) });
    }
    if circuit.has_one_fan() {
        return;
    }
    pages.remark(&format!("{NO_ONE_CURVE} A duty is from the design sums."));
    let design = system.design_gaps().is_empty().then(|| Solver::default().design(circuit).ok()).flatten();
    let design = design.filter(|_| circuit.outlets().next().is_some());
    for fan in (0..circuit.fans.len()).filter(|&fan| circuit.installed(fan).is_some()).take(MOST_CHARTS) {
        let needed = design.as_ref().map(|design| design.duties[fan]);
        chart(pages, subject, fan, Points { system_curve: Vec::new(), needed, running: running(fan) });
    }
}
