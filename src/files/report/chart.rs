//! The pressure plot, for paper.

use super::figure::{Align, Colour, Figure};
use super::font::Type;
use crate::network::Point;
use crate::study::profile::{Profile, Station};
use crate::units::{Measure, Pressure, Units, round_step, trimmed};

const LABEL: Type = Type::regular(7.5);

/// Round numbers that cover a range.
fn ticks(least: f64, most: f64) -> Vec<f64> {
    let step: f64 = round_step((most - least).max(1e-6) / 5.0);
    let first: i64 = (least / step + 1e-9).floor() as i64;
    (first..=((most / step - 1e-9).ceil() as i64).max(first + 1)).map(|count| count as f64 * step).collect()
}

pub fn pressures(profile: &Profile, units: Units, size: Point) -> Figure {
    let series = |pressure: fn(&Station) -> Pressure| -> Vec<Point> {
        profile
            .stations
            .iter()
            .map(|station| Point::new(profile.along(station, units), units.value(pressure(station))))
            .collect()
    };
    let lines: [(&str, Colour, Vec<Point>); 2] =
        [("Total", Colour::BLUE, series(|it| it.total)), ("Static", Colour::ORANGE, series(|it| it.stat))];
    let axis = |value: fn(&Point) -> f64| -> Vec<f64> {
        let values = || lines.iter().flat_map(|(_, _, points)| points).map(value);
        ticks(values().fold(0.0, f64::min), values().fold(0.0, f64::max))
    };
    let (xs, ys): (Vec<f64>, Vec<f64>) = (axis(|point| point.x), axis(|point| point.y));
    let (left, right, top, bottom): (f64, f64, f64, f64) = (40.0, size.x - 12.0, 20.0, size.y - 28.0);
    let share = |ticks: &[f64], value: f64| -> f64 { (value - ticks[0]) / (ticks[ticks.len() - 1] - ticks[0]) };
    let page_from_data = |point: Point| {
        Point::new(left + share(&xs, point.x) * (right - left), bottom - share(&ys, point.y) * (bottom - top))
    };
    let mut figure: Figure = Figure::new(size);
    for &x in &xs {
        let foot: Point = page_from_data(Point::new(x, ys[0]));
        figure.line([foot, Point::new(foot.x, top)], 0.4, Colour::RULE);
        figure.text(foot + Point::new(0.0, 2.0), Align::Centre, &trimmed(x, 6), LABEL, Colour::MUTED);
    }
    for &y in &ys {
        let start: Point = page_from_data(Point::new(xs[0], y));
        figure.line([start, Point::new(right, start.y)], 0.4, if y == 0.0 { Colour::MUTED } else { Colour::RULE });
        figure.text(start - Point::new(4.0, 5.5), Align::Right, &trimmed(y, 6), LABEL, Colour::MUTED);
    }
    figure.text(
        Point::new(0.0, 2.0),
        Align::Left,
        &units.heading("Gauge pressure", Measure::Pressure),
        LABEL,
        Colour::INK,
    );
    figure.text(
        Point::new((left + right) / 2.0, bottom + 15.0),
        Align::Centre,
        &profile.axis_name(units),
        LABEL,
        Colour::INK,
    );
    for ((name, colour, points), x) in lines.into_iter().zip([right - 110.0, right - 45.0]) {
        figure.line(points.into_iter().map(page_from_data).collect::<Vec<Point>>(), 1.3, colour);
        figure.line([Point::new(x, 7.5), Point::new(x + 16.0, 7.5)], 1.3, colour);
        figure.text(Point::new(x + 20.0, 2.0), Align::Left, name, LABEL, Colour::INK);
    }
    figure
}
