//! A figure as SVG.

use airsplit_model::network::Point;

use super::figure::{Colour, Figure, Shape};
use super::font::Weight;

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn hex(Colour(red, green, blue): Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn list(points: &[Point]) -> String {
    points.iter().map(|point| format!("{:.2},{:.2}", point.x, point.y)).collect::<Vec<String>>().join(" ")
}

fn element(shape: &Shape) -> String {
    match shape {
        // An SVG has the whole drawing, with no plan under it.
        Shape::Picture(_) => String::new(),
        Shape::Clipped(_, shapes) => shapes.iter().map(element).collect(),
        Shape::Polygon { points, fill } => format!("<polygon points=\"{}\" fill=\"{}\"/>\n", list(points), hex(*fill)),
        Shape::Line { points, width, colour } => {
            format!(
                "<polyline points=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{width:.2}\"/>\n",
                list(points),
                hex(*colour)
            )
        }
        Shape::Text { at, text, face, colour } => format!(
            "<text x=\"{:.2}\" y=\"{:.2}\" font-size=\"{}\" font-weight=\"{}\" fill=\"{}\">{}</text>\n",
            at.x,
            at.y,
            face.size,
            if face.weight == Weight::Bold { "bold" } else { "normal" },
            hex(*colour),
            escaped(text),
        ),
    }
}

pub fn render(figure: &Figure) -> String {
    let Point { x: width, y: height } = figure.size;
    let body: String = figure.shapes.iter().map(element).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}pt\" height=\"{height:.0}pt\" viewBox=\"0 0 {width:.0} {height:.0}\" \
         font-family=\"DejaVu Sans, Verdana, sans-serif\">\n<rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n{body}</svg>\n"
    )
}
