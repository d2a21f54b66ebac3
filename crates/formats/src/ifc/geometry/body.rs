//! A product's shape, as far as ducts and rooms need it.

use glam::{DAffine3, DVec3};

use super::placement::{is_on_earth, transformed};

/// A body keeps no more points or faces than this. A duct, a fitting or a room needs far fewer, and only a maker's
/// detailed model has more.
pub const MAX_POINTS: usize = 20_000;

/// How a solid was made.
#[derive(Clone)]
pub enum SweptShape {
    /// An outline that is pushed along a vector.
    Extrusion { outline: Vec<DVec3>, along: DVec3 },
    /// A disc that is moved along a path of two points or more.
    Tube { path: Vec<DVec3> },
}

#[derive(Clone, Default)]
pub struct Body {
    /// Its corners, and points along its curved edges.
    pub points: Vec<DVec3>,
    /// Only a body of one solid has this.
    pub sweep: Option<SweptShape>,
    /// The corners of each face, in order. They are read only with [`super::BodyDetail::Faces`].
    pub faces: Vec<Vec<DVec3>>,
    solid_count: usize,
}

impl Body {
    pub(super) fn solid(points: Vec<DVec3>, faces: Vec<Vec<DVec3>>, sweep: Option<SweptShape>) -> Self {
        Self { points, sweep, faces, solid_count: 1 }
    }

    pub(super) fn transformed(&self, frame: DAffine3) -> Self {
        let sweep = self.sweep.as_ref().map(|sweep| match sweep {
            SweptShape::Extrusion { outline, along } => {
                SweptShape::Extrusion { outline: transformed(outline, frame), along: frame.transform_vector3(*along) }
            }
            SweptShape::Tube { path } => SweptShape::Tube { path: transformed(path, frame) },
        });
        Self {
            points: transformed(&self.points, frame),
            sweep,
            faces: self.faces.iter().map(|face| transformed(face, frame)).collect(),
            solid_count: self.solid_count,
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.solid_count = self.solid_count.saturating_add(other.solid_count);
        self.sweep = if self.solid_count == 1 { self.sweep.take().or(other.sweep) } else { None };
        self.faces.extend(other.faces.into_iter().take(MAX_POINTS.saturating_sub(self.faces.len())));
        self.points.extend(other.points.into_iter().take(MAX_POINTS.saturating_sub(self.points.len())));
    }

    /// Whether it has points, and all of them have sensible coordinates.
    pub(super) fn is_usable(&self) -> bool {
        let mut all_points = self.points.iter().chain(self.faces.iter().flatten());
        !self.points.is_empty() && all_points.all(|&point| is_on_earth(point))
    }
}
