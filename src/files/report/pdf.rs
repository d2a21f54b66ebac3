//! Figures as the pages of a PDF.

use krilla::Document;
use krilla::color::rgb;
use krilla::geom::{self, Path, PathBuilder};
use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use krilla::paint::{Fill, Paint, Stroke};
use krilla::surface::Surface;
use krilla::text::{Font, TextDirection};

use super::figure::{Colour, Figure, Shape};
use super::font::Weight;
use crate::network::layout::Point;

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

fn draw(surface: &mut Surface<'_>, shape: &Shape, fonts: &[Font; 2]) {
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
            let start: geom::Point = geom::Point::from_xy(at.x as f32, at.y as f32);
            surface.draw_text(
                start,
                fonts[face.weight as usize].clone(),
                face.size as f32,
                text,
                false,
                TextDirection::Auto,
            );
        }
    }
}

/// With a remark if the font lacks some of the text.
pub fn render(pages: &[Figure], title: &str) -> Result<(Vec<u8>, Option<String>), String> {
    let font = |weight: Weight| Font::new(weight.data().into(), 0).ok_or("the bundled font cannot be read");
    let fonts: [Font; 2] = [font(Weight::Regular)?, font(Weight::Bold)?];
    let mut document: Document = Document::new();
    document.set_metadata(Metadata::new().title(title.to_owned()).creator("airsplit".to_owned()));
    for figure in pages {
        let mut page = document.start_page_with(
            PageSettings::from_wh(figure.size.x as f32, figure.size.y as f32).ok_or("a page has no size")?,
        );
        let mut surface: Surface<'_> = page.surface();
        figure.shapes.iter().for_each(|shape| draw(&mut surface, shape, &fonts));
    }
    let lacking = |shape: &Shape| -> Option<char> {
        let Shape::Text { text, face, .. } = shape else { return None };
        text.chars().find(|&character| face.weight.advance(character).is_none())
    };
    let remark: Option<String> = pages.iter().flat_map(|page| &page.shapes).find_map(lacking).map(|character| {
        format!("The PDF's font lacks some characters, such as \"{character}\", and shows boxes for them. The workbook and the SVG keep them.")
    });
    Ok((document.finish().map_err(|error| format!("{error:?}"))?, remark))
}
