//! A page or a drawing as a list of plain shapes. Both the PDF and the SVG are written from such a list.

use std::sync::Arc;

use airsplit_model::drawing::Bounds;
use airsplit_model::network::Point;
use airsplit_model::units::Angle;

use super::{Colour, FontStyle};

/// How far the baseline lies below the top of a line of text, in ems.
const BASELINE_DEPTH: f64 = 1.05;
/// A disc is drawn as a polygon with this many corners.
const DISC_CORNERS: u16 = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Centre,
    Right,
}

#[derive(Clone, Debug, Hash)]
pub struct GreyImage {
    pub width: u32,
    pub height: u32,
    /// The pixels row by row, from 0 for black to 255 for white.
    pub pixels: Arc<[u8]>,
}

#[derive(Clone, Debug)]
pub struct PlacedImage {
    pub image: GreyImage,
    /// The top left, top right and bottom left corners. Three corners let the image be turned.
    pub corners: [Point; 3],
}

#[derive(Clone, Debug)]
pub enum FigureItem {
    Image(PlacedImage),
    /// Items that show only within the bounds.
    Clipped(Bounds, Vec<FigureItem>),
    Polygon {
        points: Vec<Point>,
        fill: Colour,
    },
    Line {
        points: Vec<Point>,
        width: f64,
        colour: Colour,
    },
    Text {
        /// The left end of the baseline.
        start: Point,
        text: String,
        style: FontStyle,
        colour: Colour,
    },
}

impl FigureItem {
    fn shift(&mut self, offset: Point) {
        match self {
            Self::Polygon { points, .. } | Self::Line { points, .. } => {
                for point in points {
                    *point = *point + offset;
                }
            }
            Self::Text { start, .. } => *start = *start + offset,
            Self::Image(placed) => placed.corners = placed.corners.map(|corner| corner + offset),
            Self::Clipped(bounds, items) => {
                *bounds = Bounds { min: bounds.min + offset, max: bounds.max + offset };
                for item in items {
                    item.shift(offset);
                }
            }
        }
    }
}

/// A later item is drawn over an earlier one.
#[derive(Clone, Debug)]
pub struct Figure {
    pub size: Point,
    pub items: Vec<FigureItem>,
}

impl Figure {
    pub fn new(size: Point) -> Self {
        Self { size, items: Vec::new() }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds { min: Point::default(), max: self.size }
    }

    pub fn fill_polygon(&mut self, points: impl Into<Vec<Point>>, fill: Colour) {
        self.items.push(FigureItem::Polygon { points: points.into(), fill });
    }

    pub fn fill_rectangle(&mut self, Bounds { min, max }: Bounds, fill: Colour) {
        self.fill_polygon([min, Point::new(max.x, min.y), max, Point::new(min.x, max.y)], fill);
    }

    pub fn fill_disc(&mut self, centre: Point, radius: f64, fill: Colour) {
        let degrees_apart = 360.0 / f64::from(DISC_CORNERS);
        let corner = |index: u16| centre + Point::toward(Angle(degrees_apart * f64::from(index))) * radius;
        self.fill_polygon((0..DISC_CORNERS).map(corner).collect::<Vec<_>>(), fill);
    }

    pub fn line(&mut self, points: impl Into<Vec<Point>>, width: f64, colour: Colour) {
        self.items.push(FigureItem::Line { points: points.into(), width, colour });
    }

    pub fn outline_polygon(&mut self, corners: impl IntoIterator<Item = Point>, width: f64, colour: Colour) {
        let mut points: Vec<Point> = corners.into_iter().collect();
        // The line goes over its first side again, so that the first corner is joined like the others.
        points.extend_from_within(..points.len().min(2));
        self.line(points, width, colour);
    }

    pub fn outline_rectangle(&mut self, Bounds { min, max }: Bounds, width: f64, colour: Colour) {
        self.outline_polygon(min.rectangle_to(max), width, colour);
    }

    /// Draws one line of text. `top` is on the line's upper edge, at its left end, its middle or its right end.
    pub fn text(&mut self, top: Point, align: Align, text: &str, style: FontStyle, colour: Colour) {
        let text = text.replace(is_unprintable, " ");
        if text.trim().is_empty() {
            return;
        }

        let shift_left = match align {
            Align::Left => 0.0,
            Align::Centre => style.width(&text) / 2.0,
            Align::Right => style.width(&text),
        };
        let start = top + Point::new(-shift_left, BASELINE_DEPTH * style.size);
        self.items.push(FigureItem::Text { start, text, style, colour });
    }

    /// Draws another figure within this one.
    pub fn insert(&mut self, other: Self, top_left: Point) {
        for mut item in other.items {
            item.shift(top_left);
            self.items.push(item);
        }
    }

    /// Cuts off whatever has so far been drawn outside the figure.
    pub fn clip(&mut self) {
        let items = std::mem::take(&mut self.items);
        self.items.push(FigureItem::Clipped(self.bounds(), items));
    }
}

/// Control characters have no glyph, and XML forbids the other two.
fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}')
}
