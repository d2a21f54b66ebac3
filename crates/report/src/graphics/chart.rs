//! Line charts for the PDF, such as fan curves and noise spectra.

use airsplit_model::drawing::Bounds;
use airsplit_model::network::Point;
use airsplit_model::units::{round_step, trimmed};

use super::{Align, Colour, Figure, FontStyle};

const LABEL: FontStyle = FontStyle::regular(7.5);
const GRID_LINE_WIDTH: f64 = 0.4;
/// The space round the plot for the axes' labels and the legend: left and above, then right and below.
const MARGIN_BEFORE: Point = Point::new(40.0, 20.0);
const MARGIN_AFTER: Point = Point::new(12.0, 28.0);
/// An axis is divided into about this many steps.
const STEPS_PER_AXIS: f64 = 6.0;

pub struct Chart {
    pub x_name: String,
    pub y_name: String,
    /// Names for x = 0, 1, 2 and so on. If there are none, the axis shows round numbers.
    pub x_labels: Vec<String>,
    pub series: Vec<ChartSeries>,
}

/// A line through several points, or a dot at a single point. A series with no points is left out of the legend.
pub struct ChartSeries {
    pub name: String,
    pub colour: Colour,
    pub points: Vec<Point>,
    pub dot_radius: f64,
}

impl ChartSeries {
    pub fn new(name: &str, colour: Colour, points: impl IntoIterator<Item = Point>) -> Self {
        Self { name: name.to_owned(), colour, points: points.into_iter().collect(), dot_radius: 2.5 }
    }

    /// Draws a line through `on_page`, or this series' dot halfway between the first and the last of those points.
    fn draw(&self, figure: &mut Figure, on_page: Vec<Point>) {
        if self.points.len() == 1 {
            let middle = (on_page[0] + on_page[on_page.len() - 1]) * 0.5;
            figure.fill_disc(middle, self.dot_radius, self.colour);
        } else {
            figure.line(on_page, 1.3, self.colour);
        }
    }

    fn legend_width(&self) -> f64 {
        23.0 + LABEL.width(&self.name)
    }
}

/// The plot's area on the page, and the values at its grid lines. Each axis has at least two.
struct ChartAxes {
    area: Bounds,
    x_ticks: Vec<f64>,
    y_ticks: Vec<f64>,
}

impl ChartAxes {
    fn page_from_data(&self, point: Point) -> Point {
        let share = |ticks: &[f64], value: f64| (value - ticks[0]) / (ticks[ticks.len() - 1] - ticks[0]);
        Point::new(
            self.area.min.x + share(&self.x_ticks, point.x) * self.area.size().x,
            self.area.max.y - share(&self.y_ticks, point.y) * self.area.size().y,
        )
    }
}

impl Chart {
    pub fn figure(&self, size: Point) -> Figure {
        let x_ticks = if self.x_labels.is_empty() {
            self.round_ticks(|point| point.x)
        } else {
            (0..self.x_labels.len()).map(|index| index as f64).collect()
        };
        let area = Bounds { min: MARGIN_BEFORE, max: size - MARGIN_AFTER };
        let axes = ChartAxes { area, x_ticks, y_ticks: self.round_ticks(|point| point.y) };

        let mut figure = Figure::new(size);
        self.draw_axes(&mut figure, &axes);
        self.draw_series_and_legend(&mut figure, &axes);
        figure
    }

    /// Evenly spaced round numbers that cover zero and one coordinate of every point.
    fn round_ticks(&self, coordinate: fn(&Point) -> f64) -> Vec<f64> {
        let mut least = 0.0_f64;
        let mut most = 0.0_f64;
        for value in self.series.iter().flat_map(|series| &series.points).map(coordinate) {
            if value.is_finite() {
                least = least.min(value);
                most = most.max(value);
            }
        }

        // A value that passes a tick only by a rounding error does not call for another step.
        let step = round_step((most - least).max(1e-6) / STEPS_PER_AXIS);
        let first = (least / step + 1e-9).floor() as i64;
        let last = (most / step - 1e-9).ceil() as i64;
        (first..=last.max(first + 1)).map(|count| count as f64 * step).collect()
    }

    fn draw_axes(&self, figure: &mut Figure, axes: &ChartAxes) {
        let Bounds { min, max } = axes.area;
        for (index, &x) in axes.x_ticks.iter().enumerate() {
            let foot = axes.page_from_data(Point::new(x, axes.y_ticks[0]));
            figure.line([foot, Point::new(foot.x, min.y)], GRID_LINE_WIDTH, Colour::RULE);
            let label = self.x_labels.get(index).cloned().unwrap_or_else(|| trimmed(x, 6));
            figure.text(foot + Point::new(0.0, 2.0), Align::Centre, &label, LABEL, Colour::MUTED);
        }

        for &y in &axes.y_ticks {
            let start = axes.page_from_data(Point::new(axes.x_ticks[0], y));
            let colour = if y == 0.0 { Colour::MUTED } else { Colour::RULE };
            figure.line([start, Point::new(max.x, start.y)], GRID_LINE_WIDTH, colour);
            figure.text(start - Point::new(4.0, 5.5), Align::Right, &trimmed(y, 6), LABEL, Colour::MUTED);
        }

        figure.text(Point::new(0.0, 2.0), Align::Left, &self.y_name, LABEL, Colour::INK);
        figure.text(Point::new((min.x + max.x) / 2.0, max.y + 15.0), Align::Centre, &self.x_name, LABEL, Colour::INK);
    }

    /// The legend is one line at the top right.
    fn draw_series_and_legend(&self, figure: &mut Figure, axes: &ChartAxes) {
        let shown: Vec<&ChartSeries> = self.series.iter().filter(|series| !series.points.is_empty()).collect();
        let named = shown.iter().filter(|series| !series.name.is_empty());
        let mut legend_x = figure.size.x - named.map(|series| series.legend_width()).sum::<f64>();
        for series in shown {
            series.draw(figure, series.points.iter().map(|&point| axes.page_from_data(point)).collect());

            if series.name.is_empty() {
                continue;
            }
            series.draw(figure, vec![Point::new(legend_x, 7.5), Point::new(legend_x + 11.0, 7.5)]);
            figure.text(Point::new(legend_x + 14.0, 2.0), Align::Left, &series.name, LABEL, Colour::INK);
            legend_x += series.legend_width();
        }
    }
}
