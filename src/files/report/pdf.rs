//! Figures as the pages of a PDF.

use std::collections::BTreeSet;

use fontdb::Database;
use krilla::Document;
use krilla::color::rgb;
use krilla::geom::{self, Path, PathBuilder};
use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use krilla::paint::{Fill, Paint, Stroke};
use krilla::surface::Surface;

use super::figure::{Colour, Figure, Shape};
use super::lettering::Lettering;
use crate::network::Point;

fn paint(Colour(red, green, blue): Colour) -> Paint {
    rgb::Color::new(red, green, blue).into()
}

fn path(points: &[Point]) -> Option<Path> {
    let (first, rest): (&Point, &[Point]) = points.split_first()?;
    let mut builder: PathBuilder = PathBuilder::new();
    builder.move_to(first.x as f32, first.y as f32);
    rest.iter().for_each(|point| builder.line_to(point.x as f32, point.y as f32));
    builder.finish()
}

fn draw(surface: &mut Surface<'_>, shape: &Shape, lettering: &Lettering) {
    let (fill, stroke): (Option<Colour>, Option<Stroke>) = match *shape {
        Shape::Polygon { fill: colour, .. } | Shape::Text { colour, .. } => (Some(colour), None),
        Shape::Line { width, colour, .. } => {
            (None, Some(Stroke { paint: paint(colour), width: width as f32, ..Stroke::default() }))
        }
    };
    surface.set_fill(fill.map(|colour| Fill { paint: paint(colour), ..Fill::default() }));
    surface.set_stroke(stroke);
    match shape {
        Shape::Polygon { points, .. } | Shape::Line { points, .. } => {
            path(points).iter().for_each(|path| surface.draw_path(path))
        }
        Shape::Text { at, text, face, .. } => {
            let mut x: f64 = at.x;
            for run in lettering.runs(text, *face) {
                let start: geom::Point = geom::Point::from_xy(x as f32, at.y as f32);
                surface.draw_text(start, run.font, face.size as f32, &run.text, false, run.direction);
                x += run.width;
            }
        }
    }
}

fn beyond_bundled_font(pages: &[Figure]) -> BTreeSet<char> {
    let mut lacking: BTreeSet<char> = BTreeSet::new();
    for shape in pages.iter().flat_map(|page| &page.shapes) {
        if let Shape::Text { text, face, .. } = shape {
            lacking.extend(text.chars().filter(|&character| face.weight.advance(character).is_none()));
        }
    }
    lacking
}

fn render_with(
    pages: &[Figure],
    title: &str,
    installed: impl FnOnce() -> Database,
) -> Result<(Vec<u8>, Option<String>), String> {
    let lettering: Lettering =
        Lettering::new(beyond_bundled_font(pages), installed).ok_or("the bundled font cannot be read")?;
    let mut document: Document = Document::new();
    document.set_metadata(Metadata::new().title(title.to_owned()).creator("airsplit".to_owned()));
    for figure in pages {
        let mut page = document.start_page_with(
            PageSettings::from_wh(figure.size.x as f32, figure.size.y as f32).ok_or("a page has no size")?,
        );
        let mut surface: Surface<'_> = page.surface();
        figure.shapes.iter().for_each(|shape| draw(&mut surface, shape, &lettering));
    }
    let remark: Option<String> = lettering.lacking.first().map(|character| {
        format!(
            "No installed font has some characters, such as \"{character}\", so the PDF shows boxes for them. \
             The workbook and the SVG keep them."
        )
    });
    Ok((document.finish().map_err(|error| format!("{error:?}"))?, remark))
}

/// With a remark if no font has some of the text.
pub fn render(pages: &[Figure], title: &str) -> Result<(Vec<u8>, Option<String>), String> {
    let installed = || -> Database {
        let mut database: Database = Database::new();
        database.load_system_fonts();
        database
    };
    // A damaged font on the system must not cost the whole report.
    render_with(pages, title, installed).or_else(|_| render_with(pages, title, Database::new))
}
