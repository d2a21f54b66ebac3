//! Plots for paper.

use airsplit_model::network::Point;
use airsplit_model::units::{round_step, trimmed};

use super::figure::{Align, Colour, Figure};
use super::font::Type;

const LABEL: Type = Type::regular(7.5);

/// A line, or a dot if it has one point.
pub struct Series {
    pub name: String,
    pub colour: Colour,
    pub points: Vec<Point>,
    /// Of its dot.
    pub radius: f64,
}

impl Series {
    pub fn new(name: &str, colour: Colour, points: impl IntoIterator<Item = Point>) -> Self {
        Self { name: name.to_owned(), colour, points: points.into_iter().collect(), radius: 2.5 }
    }

    fn draw(&self, figure: &mut Figure, points: Vec<Point>) {
        match self.points.len() {
            1 => figure.disc((points[0] + points[points.len() - 1]) * 0.5, self.radius, self.colour),
            _ => figure.line(points, 1.3, self.colour),
        }
    }
}

pub struct Chart {
    pub x_name: String,
    pub y_name: String,
    /// For 0, 1, 2 and so on, in place of round numbers.
    pub x_labels: Vec<String>,
    pub series: Vec<Series>,
}

/// Round numbers that cover a range.
fn ticks(least: f64, most: f64) -> Vec<f64> {
    let step = round_step((most - least).max(1e-6) / 6.0);
    let first = (least / step + 1e-9).floor() as i64;
    (first..=((most / step - 1e-9).ceil() as i64).max(first + 1)).map(|count| count as f64 * step).collect()
}

impl Chart {
    fn axis(&self, value: fn(&Point) -> f64) -> Vec<f64> {
        let values = || self.series.iter().flat_map(|series| &series.points).map(value).filter(|it| it.is_finite());
        ticks(values().fold(0.0, f64::min), values().fold(0.0, f64::max))
    }

    pub fn figure(&self, size: Point) -> Figure {
        let xs: Vec<f64> = match self.x_labels.len() {
            0 => self.axis(|point| point.x),
            count => (0..count).map(|index| index as f64).collect(),
        };
        let ys = self.axis(|point| point.y);
        let (left, right, top, bottom) = (40.0, size.x - 12.0, 20.0, size.y - 28.0);
        let share = |ticks: &[f64], value: f64| -> f64 { (value - ticks[0]) / (ticks[ticks.len() - 1] - ticks[0]) };
        let page_from_data = |point: Point| {
            Point::new(left + share(&xs, point.x) * (right - left), bottom - share(&ys, point.y) * (bottom - top))
        };
        let mut figure = Figure::new(size);
        for (index, &x) in xs.iter().enumerate() {
            let foot = page_from_data(Point::new(x, ys[0]));
            figure.line([foot, Point::new(foot.x, top)], 0.4, Colour::RULE);
            let label = self.x_labels.get(index).cloned().unwrap_or_else(|| trimmed(x, 6));
            figure.text(foot + Point::new(0.0, 2.0), Align::Centre, &label, LABEL, Colour::MUTED);
        }
        for &y in &ys {
            let start = page_from_data(Point::new(xs[0], y));
            figure.line([start, Point::new(right, start.y)], 0.4, if y == 0.0 { Colour::MUTED } else { Colour::RULE });
            figure.text(start - Point::new(4.0, 5.5), Align::Right, &trimmed(y, 6), LABEL, Colour::MUTED);
        }
        figure.text(Point::new(0.0, 2.0), Align::Left, &self.y_name, LABEL, Colour::INK);
        figure.text(Point::new((left + right) / 2.0, bottom + 15.0), Align::Centre, &self.x_name, LABEL, Colour::INK);
        let (shown, key_width) =
            (|| self.series.iter().filter(|it| !it.points.is_empty()), |it: &Series| 23.0 + LABEL.width(&it.name));
        let mut x = size.x - shown().map(key_width).sum::<f64>();
        for series in shown() {
            series.draw(&mut figure, series.points.iter().copied().map(page_from_data).collect());
            series.draw(&mut figure, vec![Point::new(x, 7.5), Point::new(x + 11.0, 7.5)]);
            figure.text(Point::new(x + 14.0, 2.0), Align::Left, &series.name, LABEL, Colour::INK);
            x += key_width(series);
        }
        figure
    }
}
