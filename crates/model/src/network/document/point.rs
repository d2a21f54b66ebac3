//! A place in the drawing, in metres, with y downward.

use std::ops::{Add, Mul, Sub};

use crate::units::Angle;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    /// Whether going on by `next` leads nearly straight back along this offset.
    pub fn turns_back(self, next: Self) -> bool {
        self.heading().dot(next.heading()) < -0.95
    }

    pub const EAST: Self = Self::new(1.0, 0.0);
    /// Drawn points snap to this pitch.
    pub const GRID: f64 = 0.5;

    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// Clockwise on the screen from east.
    pub fn toward(angle: Angle) -> Self {
        let (sine, cosine) = angle.0.to_radians().sin_cos();
        Self::new(cosine, sine)
    }

    /// The corners of the rectangle between two opposite ones, in order round it.
    pub fn rectangle_to(self, other: Self) -> [Self; 4] {
        [self, Self::new(other.x, self.y), other, Self::new(self.x, other.y)]
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn heading(self) -> Self {
        let length = self.length();
        if length > 0.0 { self * length.recip() } else { Self::EAST }
    }

    /// A quarter turn clockwise on the screen.
    pub fn right(self) -> Self {
        Self::new(-self.y, self.x)
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// How far from `from` to `to` the point nearest to this one lies, from 0 to 1.
    pub fn share_between(self, from: Self, to: Self) -> f64 {
        ((self - from).dot(to - from) / (to - from).dot(to - from).max(1e-12)).clamp(0.0, 1.0)
    }

    pub fn nearest_between(self, from: Self, to: Self) -> Self {
        from + (to - from) * self.share_between(from, to)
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
