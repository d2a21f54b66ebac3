//! A page or a drawing as plain shapes, in points with y downward. PDF and SVG both render it.

use std::sync::Arc;

use airsplit_engine::study::Standing;
use airsplit_engine::study::noise::Cause;
use airsplit_model::drawing::Bounds;
use airsplit_model::network::Point;
use airsplit_model::units::Angle;

use super::font::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub u8, pub u8, pub u8);

impl Colour {
    pub const INK: Self = Self(28, 32, 38);
    pub const MUTED: Self = Self(98, 106, 118);
    pub const RULE: Self = Self(205, 210, 217);
    pub const PAPER: Self = Self(255, 255, 255);
    pub const SHADE: Self = Self(238, 241, 245);
    // Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
    pub const BLUE: Self = Self(0, 114, 178);
    pub const ORANGE: Self = Self(213, 94, 0);
    pub const GREEN: Self = Self(0, 140, 102);
    pub const PURPLE: Self = Self(176, 84, 140);

    /// Of a room. It is none of the colours that judge a flow.
    pub const BROWN: Self = Self(150, 112, 48);

    pub fn of(standing: Standing) -> Self {
        match standing {
            Standing::Within => Self::GREEN,
            Standing::High => Self::ORANGE,
            Standing::Low | Standing::Stalled => Self::BLUE,
            Standing::Reversed => Self::PURPLE,
            Standing::Shut | Standing::Free => Self::MUTED,
        }
    }

    pub fn of_cause(cause: Cause) -> Self {
        match cause {
            Cause::Fan => Self::BLUE,
            Cause::Throttle => Self::ORANGE,
            Cause::Duct => Self::GREEN,
            Cause::Part => Self::PURPLE,
        }
    }

    pub fn paled(self) -> Self {
        let pale = |channel: u8| -> u8 { 255 - (255 - channel) / 3 };
        Self(pale(self.0), pale(self.1), pale(self.2))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Centre,
    Right,
}

/// Row by row, from 0 for black to 255 for white.
#[derive(Clone, Debug, Hash)]
pub struct Greys {
    pub size: [u32; 2],
    pub pixels: Arc<[u8]>,
}

#[derive(Clone, Debug)]
pub struct Picture {
    pub greys: Greys,
    /// Its top left, top right and bottom left corners.
    pub corners: [Point; 3],
}

#[derive(Clone, Debug)]
pub enum Shape {
    /// Only a PDF shows it.
    Picture(Box<Picture>),
    /// Only what lies within the bounds shows.
    Clipped(Bounds, Vec<Shape>),
    Polygon {
        points: Vec<Point>,
        fill: Colour,
    },
    Line {
        points: Vec<Point>,
        width: f64,
        colour: Colour,
    },
    /// From the left end of its baseline.
    Text {
        at: Point,
        text: String,
        face: Type,
        colour: Colour,
    },
}

impl Shape {
    fn shift(&mut self, by: Point) {
        match self {
            Self::Polygon { points, .. } | Self::Line { points, .. } => points.iter_mut().for_each(|it| *it = *it + by),
            Self::Text { at, .. } => *at = *at + by,
            Self::Picture(picture) => picture.corners = picture.corners.map(|corner| corner + by),
            Self::Clipped(bounds, shapes) => {
                *bounds = Bounds { min: bounds.min + by, max: bounds.max + by };
                shapes.iter_mut().for_each(|shape| shape.shift(by));
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Figure {
    pub size: Point,
    pub shapes: Vec<Shape>,
}

impl Figure {
    pub fn new(size: Point) -> Self {
        Self { size, shapes: Vec::new() }
    }

    pub fn polygon(&mut self, points: impl Into<Vec<Point>>, fill: Colour) {
        self.shapes.push(Shape::Polygon { points: points.into(), fill });
    }

    pub fn rectangle(&mut self, Bounds { min, max }: Bounds, fill: Colour) {
        self.polygon([min, Point::new(max.x, min.y), max, Point::new(min.x, max.y)], fill);
    }

    pub fn line(&mut self, points: impl Into<Vec<Point>>, width: f64, colour: Colour) {
        self.shapes.push(Shape::Line { points: points.into(), width, colour });
    }

    /// `top` is on the upper edge of the line of text.
    pub fn text(&mut self, top: Point, align: Align, text: &str, face: Type, colour: Colour) {
        let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        let shift = match align {
            Align::Left => 0.0,
            Align::Centre => face.width(&text) / 2.0,
            Align::Right => face.width(&text),
        };
        if !text.trim().is_empty() {
            self.shapes.push(Shape::Text { at: top + Point::new(-shift, 1.05 * face.size), text, face, colour });
        }
    }

    pub fn insert(&mut self, mut other: Self, corner: Point) {
        other.shapes.iter_mut().for_each(|shape| shape.shift(corner));
        self.shapes.append(&mut other.shapes);
    }

    /// Cuts off what has been drawn beyond its size.
    pub fn clip(&mut self) {
        self.shapes =
            vec![Shape::Clipped(Bounds { min: Point::default(), max: self.size }, std::mem::take(&mut self.shapes))];
    }

    pub fn frame(&mut self, Bounds { min, max }: Bounds, width: f64, colour: Colour) {
        self.outline(min.rectangle_to(max), width, colour);
    }

    pub fn outline(&mut self, corners: impl IntoIterator<Item = Point>, width: f64, colour: Colour) {
        let mut points: Vec<Point> = corners.into_iter().collect();
        points.extend_from_within(..points.len().min(2));
        self.line(points, width, colour);
    }

    pub fn disc(&mut self, centre: Point, radius: f64, fill: Colour) {
        let on_rim = |step: u8| centre + Point::toward(Angle(15.0 * f64::from(step))) * radius;
        self.polygon((0..24).map(on_rim).collect::<Vec<Point>>(), fill);
    }
}
