//! Figures as the pages of a PDF.

use std::collections::BTreeSet;

use airsplit_model::network::Point;
use fontdb::Database;
use krilla::color::rgb;
use krilla::destination::XyzDestination;
use krilla::geom::{Path, PathBuilder, Transform};
use krilla::image::{BitsPerComponent, CustomImage, Image, ImageColorspace};
use krilla::metadata::Metadata;
use krilla::outline::{Outline, OutlineNode};
use krilla::page::PageSettings;
use krilla::paint::{Fill, FillRule, Paint, Stroke};
use krilla::surface::Surface;
use krilla::{Document, geom};

use super::figure::{Colour, Greys, Picture, Shape};
use super::lettering::Lettering;
use super::pages::{Book, Heading, Rank};

fn paint(Colour(red, green, blue): Colour) -> Paint {
    rgb::Color::new(red, green, blue).into()
}

fn path(points: &[Point]) -> Option<Path> {
    let (first, rest) = points.split_first()?;
    let mut builder = PathBuilder::new();
    builder.move_to(first.x as f32, first.y as f32);
    rest.iter().for_each(|point| builder.line_to(point.x as f32, point.y as f32));
    builder.finish()
}

impl CustomImage for Greys {
    fn color_channel(&self) -> &[u8] {
        &self.pixels
    }

    fn alpha_channel(&self) -> Option<&[u8]> {
        None
    }

    fn bits_per_component(&self) -> BitsPerComponent {
        BitsPerComponent::Eight
    }

    fn size(&self) -> (u32, u32) {
        self.size.into()
    }

    fn icc_profile(&self) -> Option<&[u8]> {
        None
    }

    fn color_space(&self) -> ImageColorspace {
        ImageColorspace::Luma
    }
}

fn draw_picture(surface: &mut Surface<'_>, Picture { greys, corners: [corner, right, below] }: &Picture) -> Option<()> {
    let (image, unit) = (Image::from_custom(greys.clone(), true).ok()?, geom::Size::from_wh(1.0, 1.0)?);
    let [[a, b], [c, d], [x, y]] = [*right - *corner, *below - *corner, *corner].map(|it| [it.x as f32, it.y as f32]);
    surface.push_transform(&Transform::from_row(a, b, c, d, x, y));
    surface.draw_image(image, unit);
    surface.pop();
    Some(())
}

fn set_ink(surface: &mut Surface<'_>, fill: Option<Colour>, stroke: Option<Stroke>) {
    surface.set_fill(fill.map(|colour| Fill { paint: paint(colour), ..Fill::default() }));
    surface.set_stroke(stroke);
}

fn draw(surface: &mut Surface<'_>, shape: &Shape, lettering: &Lettering) {
    match shape {
        Shape::Polygon { points, fill } => {
            set_ink(surface, Some(*fill), None);
            path(points).iter().for_each(|path| surface.draw_path(path));
        }
        Shape::Line { points, width, colour } => {
            set_ink(surface, None, Some(Stroke { paint: paint(*colour), width: *width as f32, ..Stroke::default() }));
            path(points).iter().for_each(|path| surface.draw_path(path));
        }
        Shape::Text { at, text, face, colour } => {
            set_ink(surface, Some(*colour), None);
            if let Some((glyphs, font)) = lettering.plain(text, face.weight) {
                let start = geom::Point::from_xy(at.x as f32, at.y as f32);
                return surface.draw_glyphs(start, &glyphs, font, text, face.size as f32, false);
            }
            let mut x = at.x;
            for run in lettering.runs(text, *face) {
                let start = geom::Point::from_xy(x as f32, at.y as f32);
                surface.draw_text(start, run.font, face.size as f32, &run.text, false, run.direction);
                x += run.width;
            }
        }
        Shape::Picture(picture) => _ = draw_picture(surface, picture),
        Shape::Clipped(bounds, shapes) => {
            let Some(edge) = path(&bounds.min.rectangle_to(bounds.max)) else { return };
            surface.push_clip_path(&edge, &FillRule::NonZero);
            shapes.iter().for_each(|shape| draw(surface, shape, lettering));
            surface.pop();
        }
    }
}

fn find_beyond_bundled_font(shapes: &[Shape], lacking: &mut BTreeSet<char>) {
    for shape in shapes {
        match shape {
            Shape::Text { text, face, .. } => {
                lacking.extend(text.chars().filter(|&character| face.weight.advance(character).is_none()))
            }
            Shape::Clipped(_, shapes) => find_beyond_bundled_font(shapes, lacking),
            _ => {}
        }
    }
}

fn bookmarks(headings: &[Heading]) -> Outline {
    let node = |it: &Heading| {
        OutlineNode::new(it.text.clone(), XyzDestination::new(it.page, geom::Point::from_xy(0.0, it.top as f32)))
    };
    let mut outline = Outline::new();
    for chapter in headings.chunk_by(|_, next| next.rank != Rank::Chapter) {
        let mut parent = node(&chapter[0]);
        chapter[1..].iter().for_each(|part| parent.push_child(node(part)));
        outline.push_child(parent);
    }
    outline
}

fn render_with(
    Book { pages, headings, lacks }: &Book,
    title: &str,
    installed: impl FnOnce() -> Database,
) -> Result<(Vec<u8>, Option<String>), String> {
    let mut lacking: BTreeSet<char> = BTreeSet::new();
    pages.iter().for_each(|page| find_beyond_bundled_font(&page.shapes, &mut lacking));
    let lettering = Lettering::new(lacking, installed).ok_or("the bundled font cannot be read")?;
    let mut document = Document::new();
    document.set_metadata(Metadata::new().title(title.to_owned()).creator("airsplit".to_owned()));
    document.set_outline(bookmarks(headings));
    for figure in pages {
        let mut page = document.start_page_with(
            PageSettings::from_wh(figure.size.x as f32, figure.size.y as f32).ok_or("a page has no size")?,
        );
        let mut surface = page.surface();
        figure.shapes.iter().for_each(|shape| draw(&mut surface, shape, &lettering));
    }
    let boxes = lettering.lacking.first().map(|character| {
        format!(
            "No installed font has some characters, such as \"{character}\", so the PDF shows boxes for them. \
             The workbook and the SVG keep them."
        )
    });
    let remark = lacks.iter().cloned().chain(boxes).reduce(|all, next| format!("{all} {next}"));
    Ok((document.finish().map_err(|error| format!("{error:?}"))?, remark))
}

/// With a remark if a plan is not shown whole, or no font has some of the text.
pub fn render(book: &Book, title: &str) -> Result<(Vec<u8>, Option<String>), String> {
    let installed = || -> Database {
        let mut database = Database::new();
        database.load_system_fonts();
        database
    };
    // A damaged font on the system must not cost the whole report.
    render_with(book, title, installed).or_else(|_| render_with(book, title, Database::new))
}
