//! A page or a drawing as plain shapes, in points with y downward. PDF and SVG both render it.

use super::font::Type;
use crate::drawing::Bounds;
use crate::network::Point;
use crate::study::Standing;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub u8, pub u8, pub u8);

impl Colour {
    pub const INK: Self = Self(28, 32, 38);
    pub const MUTED: Self = Self(98, 106, 118);
    pub const RULE: Self = Self(205, 210, 217);
    pub const SHADE: Self = Self(238, 241, 245);
    // Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
    pub const BLUE: Self = Self(0, 114, 178);
    pub const ORANGE: Self = Self(213, 94, 0);
    pub const GREEN: Self = Self(0, 140, 102);
    pub const PURPLE: Self = Self(176, 84, 140);

    pub fn of(standing: Standing) -> Self {
        match standing {
            Standing::Within => Self::GREEN,
            Standing::High => Self::ORANGE,
            Standing::Low | Standing::Stalled => Self::BLUE,
            Standing::Reversed => Self::PURPLE,
            Standing::Shut | Standing::Free => Self::MUTED,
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

#[derive(Clone, Debug)]
pub enum Shape {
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
        let text: String = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        let shift: f64 = match align {
            Align::Left => 0.0,
            Align::Centre => face.width(&text) / 2.0,
            Align::Right => face.width(&text),
        };
        if !text.trim().is_empty() {
            self.shapes.push(Shape::Text { at: top + Point::new(-shift, 1.05 * face.size), text, face, colour });
        }
    }

    pub fn insert(&mut self, mut other: Self, corner: Point) {
        for shape in &mut other.shapes {
            match shape {
                Shape::Polygon { points, .. } | Shape::Line { points, .. } => {
                    points.iter_mut().for_each(|point| *point = *point + corner)
                }
                Shape::Text { at, .. } => *at = *at + corner,
            }
        }
        self.shapes.append(&mut other.shapes);
    }
}
