//! All drawings of a project in one SVG file, one under another.

use std::path::Path;

use airsplit_model::network::Point;

use super::LevelDrawing;
use crate::RenderedFiles;
use crate::content::Report;
use crate::graphics::{Align, Colour, Figure, FigureItem, FontStyle, FontWeight};

/// A drawing that would be larger than this, in points, gets a smaller scale.
const MAX_DRAWING_SIZE: Point = Point::new(14_000.0, 14_000.0);
const TITLE: FontStyle = FontStyle::bold(11.0);

struct TitledFigure {
    title: String,
    figure: Figure,
}

pub fn render(report: &Report<'_>, path: &Path) -> RenderedFiles {
    let mut figures = Vec::new();
    for subject in report.systems() {
        for drawing in LevelDrawing::all_of(subject) {
            let title = drawing.title(&report.project.label(subject.id));
            figures.push(TitledFigure { title, figure: drawing.draw_whole(MAX_DRAWING_SIZE).figure });
        }
    }
    RenderedFiles::single(path, document(&stacked(figures)).into_bytes(), None)
}

/// Puts the figures one under another, each below its title. A single figure needs no title.
fn stacked(mut figures: Vec<TitledFigure>) -> Figure {
    if figures.len() == 1 {
        return figures.remove(0).figure;
    }

    let mut stack = Figure::new(Point::default());
    for TitledFigure { title, figure } in figures {
        let title_top = stack.size.y + TITLE.line_height();
        let figure_top = title_top + TITLE.line_height();
        stack.size = Point::new(stack.size.x.max(figure.size.x), figure_top + figure.size.y);
        stack.text(Point::new(12.0, title_top), Align::Left, &title, TITLE, Colour::INK);
        stack.insert(figure, Point::new(0.0, figure_top));
    }
    stack
}

fn document(figure: &Figure) -> String {
    let Point { x: width, y: height } = figure.size;
    let body: String = figure.items.iter().map(element).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}pt\" height=\"{height:.0}pt\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"DejaVu Sans, Verdana, sans-serif\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n\
         {body}</svg>\n"
    )
}

fn element(item: &FigureItem) -> String {
    match item {
        // An SVG holds each drawing whole and without the architect's plan, so it needs no image and no clipping.
        FigureItem::Image(_) => String::new(),
        FigureItem::Clipped(_, items) => items.iter().map(element).collect(),
        FigureItem::Polygon { points, fill } => {
            format!("<polygon points=\"{}\" fill=\"{}\"/>\n", point_list(points), hex(*fill))
        }
        FigureItem::Line { points, width, colour } => format!(
            "<polyline points=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{width:.2}\"/>\n",
            point_list(points),
            hex(*colour)
        ),
        FigureItem::Text { start, text, style, colour } => format!(
            "<text x=\"{:.2}\" y=\"{:.2}\" font-size=\"{}\" font-weight=\"{}\" fill=\"{}\">{}</text>\n",
            start.x,
            start.y,
            style.size,
            if style.weight == FontWeight::Bold { "bold" } else { "normal" },
            hex(*colour),
            escaped(text),
        ),
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn hex(Colour(red, green, blue): Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn point_list(points: &[Point]) -> String {
    points.iter().map(|point| format!("{:.2},{:.2}", point.x, point.y)).collect::<Vec<_>>().join(" ")
}
