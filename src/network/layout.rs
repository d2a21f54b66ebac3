//! Where sections lie in the drawing. Coordinates are metres of schematic, with y downward.

use std::ops::{Add, Mul, Sub};

use super::graph::{Network, SectionId};
use super::project::Project;
use super::section::Damper;
use crate::physics::separator::Gate;
use crate::physics::tee::Leg;
use crate::units::{Angle, Size};

/// Drawn points snap to this pitch.
pub const GRID: f64 = 0.5;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub const EAST: Self = Self::new(1.0, 0.0);

    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn heading(self) -> Self {
        let length: f64 = self.length();
        if length > 0.0 { self * length.recip() } else { Self::EAST }
    }

    /// A quarter turn clockwise on the screen.
    pub fn right(self) -> Self {
        Self::new(-self.y, self.x)
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// To the nearest degree, from 0 to 180.
    pub fn angle_to(self, other: Self) -> Angle {
        Angle(self.right().dot(other).atan2(self.dot(other)).abs().to_degrees().round())
    }

    /// 1 if `other` points to the right of this heading, and otherwise -1.
    pub fn side_of(self, other: Self) -> f64 {
        if self.right().dot(other) >= 0.0 { 1.0 } else { -1.0 }
    }

    /// To the millimetre, which keeps files readable.
    pub fn rounded(self) -> Self {
        Self::new((self.x * 1000.0).round() / 1000.0 + 0.0, (self.y * 1000.0).round() / 1000.0 + 0.0)
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

/// A section's run in the drawing, relative to its parent, so that a subtree moves as one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Course {
    /// From its start to its end.
    pub offset: Point,
    /// How far before its parent's end it is drawn to start. It makes room at a junction of many branches.
    pub setback: f64,
}

impl Course {
    pub fn new(offset: Point) -> Self {
        Self { offset: offset.rounded(), setback: 0.0 }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Placed {
    pub start: Point,
    pub end: Point,
    pub heading: Point,
    pub width: f64,
    /// How far its walls go on past its end, to close round a branch or a corner. Zero at an open end.
    pub overhang: f64,
}

impl Placed {
    /// Its corners, grown by `wall` on each closed side.
    pub fn outline(&self, wall: f64) -> [Point; 4] {
        let end: Point = self.end + self.heading * if self.overhang > 0.0 { self.overhang + wall } else { 0.0 };
        let half: Point = self.heading.right() * (self.width / 2.0 + wall);
        [self.start - half, end - half, end + half, self.start + half]
    }

    /// A damper's blade, from edge to edge.
    pub fn blade(&self, angle: Angle) -> [Point; 2] {
        let (sine, cosine): (f64, f64) = angle.0.to_radians().sin_cos();
        let half: Point = (self.heading * cosine + self.heading.right() * sine) * (self.width / 2.0);
        [self.at(Damper::POSITION) - half, self.at(Damper::POSITION) + half]
    }

    pub fn at(&self, share: f64) -> Point {
        self.start + (self.end - self.start) * share
    }

    pub fn length(&self) -> f64 {
        (self.end - self.start).dot(self.heading)
    }

    /// How far along it the point nearest to `point` lies, from 0 to 1.
    pub fn share_nearest(&self, point: Point) -> f64 {
        ((point - self.start).dot(self.heading) / self.length().max(1e-9)).clamp(0.0, 1.0)
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.start, self.width / 2.0).union(Bounds::around(self.end, self.width / 2.0))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    pub fn around(centre: Point, reach: f64) -> Self {
        Self { min: centre - Point::new(reach, reach), max: centre + Point::new(reach, reach) }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            min: Point::new(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: Point::new(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.min.x < other.max.x && other.min.x < self.max.x && self.min.y < other.max.y && other.min.y < self.max.y
    }

    pub fn size(self) -> Point {
        self.max - self.min
    }

    pub fn centre(self) -> Point {
        (self.min + self.max) * 0.5
    }
}

/// A separator's plate: hinged at the downstream edge of the branch opening, reaching upstream into the trunk.
#[derive(Clone, Copy, Debug)]
pub struct Plate {
    pub hinge: Point,
    upstream: Point,
    /// From the branch's wall of the trunk to the far one.
    pub across: Point,
    length: f64,
}

impl Plate {
    pub fn new(trunk: &Placed, branch: &Placed, length: Size) -> Self {
        let across: Point = trunk.heading.right() * (-trunk.heading.side_of(branch.heading) * trunk.width);
        let sine: f64 = trunk.heading.right().dot(branch.heading).abs().max(0.3);
        let lean: f64 = trunk.heading.dot(branch.heading) / sine * trunk.width / 2.0;
        let hinge: Point = branch.start - across * 0.5 + trunk.heading * (lean + branch.width / (2.0 * sine));
        Self { hinge, upstream: trunk.heading * -1.0, across, length: length.0 }
    }

    /// It swings on a circle about the hinge.
    pub fn tip(&self, gate: Gate) -> Point {
        let width: f64 = self.across.length();
        let reach: f64 = (gate.0 * width).min(self.length);
        self.hinge + self.across * (reach / width) + self.upstream * (self.length * self.length - reach * reach).sqrt()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Layout {
    placed: Vec<Placed>,
    pub bounds: Bounds,
}

impl Layout {
    /// As drawn, and laid out wherever it is not.
    pub fn of(network: &Network) -> Self {
        let tidy: Option<Vec<Course>> = (!network.is_drawn()).then(|| super::tidy::completed_courses(network));
        let mut layout: Self = Self { placed: vec![Placed::default(); network.id_bound()], bounds: Bounds::default() };
        for id in network.walk() {
            let course: Course =
                tidy.as_ref().map_or_else(|| network[id].course.unwrap_or_default(), |all| all[id.index()]);
            let start: Point = network.parent(id).map_or(Point::default(), |parent| {
                let parent: &Placed = layout.get(parent);
                parent.end - parent.heading * course.setback.min(parent.length())
            });
            let (heading, width): (Point, f64) = (course.offset.heading(), network[id].shape.width().0);
            if let Some(parent) = network.parent(id) {
                let parent: &mut Placed = &mut layout.placed[parent.index()];
                let (sine, cosine): (f64, f64) =
                    (parent.heading.right().dot(heading).abs(), parent.heading.dot(heading).max(0.0));
                let reach: f64 = if network.leg(id) == Some(Leg::Run) {
                    width * sine
                } else {
                    (width + parent.width * cosine) / sine.max(0.5)
                };
                parent.overhang = parent.overhang.max(reach / 2.0).max(1e-6);
            }
            let placed: Placed = Placed { start, end: start + course.offset, heading, width, overhang: 0.0 };
            layout.bounds = layout.bounds.union(placed.bounds());
            layout.placed[id.index()] = placed;
        }
        layout
    }

    pub fn get(&self, id: SectionId) -> &Placed {
        &self.placed[id.index()]
    }

    /// None for the section at the source.
    pub fn plate(&self, project: &Project, branch: SectionId) -> Option<Plate> {
        Some(Plate::new(self.get(project.network.parent(branch)?), self.get(branch), project.plate_length(branch)))
    }
}

impl Network {
    fn is_drawn(&self) -> bool {
        self.ids().all(|id| self[id].course.is_some())
    }

    pub(super) fn offset(&self, id: SectionId) -> Point {
        self[id].course.map_or(Point::EAST, |course| course.offset)
    }

    /// Redraws everything at right angles, without crossings or overlaps. No length, angle or fitting changes.
    pub fn tidy(&mut self) {
        self.draw(&super::tidy::courses(self));
    }

    /// Draws the sections that are not drawn, and leaves the others.
    pub fn complete_drawing(&mut self) {
        self.draw(&super::tidy::completed_courses(self));
    }

    fn draw(&mut self, courses: &[Course]) {
        for id in self.walk() {
            if self[id].course != Some(courses[id.index()]) {
                self[id].course = Some(courses[id.index()]);
            }
        }
    }
}
