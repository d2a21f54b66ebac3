//! Writes finished pages as a PDF file, through the krilla crate.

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

use super::flow::{HeadingRank, PagedDocument, PlacedHeading};
use super::fonts::PdfFonts;
use crate::ReportProblem;
use crate::graphics::{Colour, FigureItem, FontStyle, GreyImage, PlacedImage};

pub struct PdfFile {
    pub bytes: Vec<u8>,
    /// One of the characters that are shown as boxes, because no font has them.
    pub character_without_font: Option<char>,
}

pub fn write(document: &PagedDocument, title: &str) -> Result<PdfFile, ReportProblem> {
    let mut not_bundled = BTreeSet::new();
    for page in &document.pages {
        collect_characters_not_bundled(&page.items, &mut not_bundled);
    }

    // Listing the installed fonts takes a while, so it is done only for a report that needs one.
    if !not_bundled.is_empty() {
        let mut installed = Database::new();
        installed.load_system_fonts();
        // A damaged font on the system must not cost the whole report, which can do with boxes in its place.
        if let Ok(file) = write_with_fonts(document, title, &PdfFonts::new(not_bundled.clone(), &installed)?) {
            return Ok(file);
        }
    }
    write_with_fonts(document, title, &PdfFonts::new(not_bundled, &Database::new())?)
}

fn collect_characters_not_bundled(items: &[FigureItem], found: &mut BTreeSet<char>) {
    for item in items {
        match item {
            FigureItem::Text { text, style, .. } => {
                found.extend(text.chars().filter(|&character| style.weight.advance(character).is_none()));
            }
            FigureItem::Clipped(_, items) => collect_characters_not_bundled(items, found),
            FigureItem::Image(_) | FigureItem::Polygon { .. } | FigureItem::Line { .. } => {}
        }
    }
}

fn write_with_fonts(document: &PagedDocument, title: &str, fonts: &PdfFonts) -> Result<PdfFile, ReportProblem> {
    let mut pdf = Document::new();
    pdf.set_metadata(Metadata::new().title(title.to_owned()).creator("airsplit".to_owned()));
    pdf.set_outline(bookmarks(&document.headings));

    for figure in &document.pages {
        let settings = PageSettings::from_wh(figure.size.x as f32, figure.size.y as f32);
        let mut page = pdf.start_page_with(settings.ok_or(ReportProblem::PageWithoutSize)?);
        draw_items(&mut page.surface(), &figure.items, fonts);
    }

    let bytes = pdf.finish().map_err(ReportProblem::Pdf)?;
    Ok(PdfFile { bytes, character_without_font: fonts.missing.first().copied() })
}

/// A bookmark for each chapter, with its subchapters under it.
fn bookmarks(headings: &[PlacedHeading]) -> Outline {
    let bookmark = |heading: &PlacedHeading| {
        let destination = XyzDestination::new(heading.page_index, pdf_point(Point::new(0.0, heading.top)));
        OutlineNode::new(heading.text.clone(), destination)
    };

    let mut outline = Outline::new();
    for chapter in headings.chunk_by(|_, next| next.rank != HeadingRank::Chapter) {
        let mut parent = bookmark(&chapter[0]);
        for subchapter in &chapter[1..] {
            parent.push_child(bookmark(subchapter));
        }
        outline.push_child(parent);
    }
    outline
}

fn draw_items(surface: &mut Surface<'_>, items: &[FigureItem], fonts: &PdfFonts) {
    for item in items {
        match item {
            FigureItem::Polygon { points, fill } => {
                set_fill(surface, *fill);
                draw_path(surface, points);
            }
            FigureItem::Line { points, width, colour } => {
                surface.set_fill(None);
                surface.set_stroke(Some(Stroke { paint: paint(*colour), width: *width as f32, ..Stroke::default() }));
                draw_path(surface, points);
            }
            FigureItem::Text { start, text, style, colour } => {
                set_fill(surface, *colour);
                draw_text(surface, *start, text, *style, fonts);
            }
            FigureItem::Image(placed) => draw_image(surface, placed),
            FigureItem::Clipped(bounds, items) => {
                if let Some(edge) = path_through(&bounds.min.rectangle_to(bounds.max)) {
                    surface.push_clip_path(&edge, &FillRule::NonZero);
                    draw_items(surface, items, fonts);
                    surface.pop();
                }
            }
        }
    }
}

fn set_fill(surface: &mut Surface<'_>, colour: Colour) {
    surface.set_fill(Some(Fill { paint: paint(colour), ..Fill::default() }));
    surface.set_stroke(None);
}

fn draw_path(surface: &mut Surface<'_>, points: &[Point]) {
    if let Some(path) = path_through(points) {
        surface.draw_path(&path);
    }
}

fn draw_text(surface: &mut Surface<'_>, mut start: Point, text: &str, style: FontStyle, fonts: &PdfFonts) {
    let size = style.size as f32;
    if let Some(glyphs) = PdfFonts::unshaped_glyphs(text, style.weight) {
        surface.draw_glyphs(pdf_point(start), &glyphs, fonts.bundled(style.weight).clone(), text, size, false);
        return;
    }
    for run in fonts.runs(text, style) {
        surface.draw_text(pdf_point(start), run.font, size, &run.text, false, run.direction);
        start.x += run.width;
    }
}

fn draw_image(surface: &mut Surface<'_>, placed: &PlacedImage) {
    let Ok(image) = Image::from_custom(placed.image.clone(), true) else {
        return;
    };
    let unit_square = geom::Size::from_wh(1.0, 1.0).expect("one is a valid size");

    // The image is drawn into a unit square, which the transform maps onto its corners.
    let [top_left, top_right, bottom_left] = placed.corners;
    let [across, down, origin] = [top_right - top_left, bottom_left - top_left, top_left].map(pdf_point);
    surface.push_transform(&Transform::from_row(across.x, across.y, down.x, down.y, origin.x, origin.y));
    surface.draw_image(image, unit_square);
    surface.pop();
}

fn path_through(points: &[Point]) -> Option<Path> {
    let (first, rest) = points.split_first()?;
    let mut builder = PathBuilder::new();
    builder.move_to(first.x as f32, first.y as f32);
    for point in rest {
        builder.line_to(point.x as f32, point.y as f32);
    }
    builder.finish()
}

fn pdf_point(point: Point) -> geom::Point {
    geom::Point::from_xy(point.x as f32, point.y as f32)
}

fn paint(Colour(red, green, blue): Colour) -> Paint {
    rgb::Color::new(red, green, blue).into()
}

impl CustomImage for GreyImage {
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
        (self.width, self.height)
    }

    fn icc_profile(&self) -> Option<&[u8]> {
        None
    }

    fn color_space(&self) -> ImageColorspace {
        ImageColorspace::Luma
    }
}
