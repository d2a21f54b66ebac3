//! Places and offsets in the drawing.

use std::ops::{Add, Mul, Sub};

use crate::units::Angle;

/// A place or an offset, in metres. x runs to the right and y downward, as on the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub const EAST: Self = Self::new(1.0, 0.0);
    /// Drawn points snap to multiples of this distance.
    pub const GRID: f64 = 0.5;

    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The heading at this angle, counted clockwise on the screen from east.
    pub fn toward(angle: Angle) -> Self {
        let (sine, cosine) = angle.0.to_radians().sin_cos();
        Self::new(cosine, sine)
    }

    /// The four corners, in order, of the rectangle that has this point and `other` as opposite corners.
    pub fn rectangle_to(self, other: Self) -> [Self; 4] {
        [self, Self::new(other.x, self.y), other, Self::new(self.x, other.y)]
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The offset of length 1 in the same direction. An offset of no length heads east.
    pub fn heading(self) -> Self {
        let length = self.length();
        if length > 0.0 { self * length.recip() } else { Self::EAST }
    }

    /// This offset after a quarter turn clockwise on the screen.
    pub fn right(self) -> Self {
        Self::new(-self.y, self.x)
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// Where the nearest point on the line from `from` to `to` lies, as a share of that line from 0 to 1.
    pub fn share_between(self, from: Self, to: Self) -> f64 {
        ((self - from).dot(to - from) / (to - from).dot(to - from).max(1e-12)).clamp(0.0, 1.0)
    }

    pub fn nearest_between(self, from: Self, to: Self) -> Self {
        from + (to - from) * self.share_between(from, to)
    }

    /// The angle between two offsets, to the nearest degree, from 0° to 180°.
    pub fn angle_to(self, other: Self) -> Angle {
        Angle(self.right().dot(other).atan2(self.dot(other)).abs().to_degrees().round())
    }

    /// Whether going on by `next` leads nearly straight back along this offset.
    pub fn turns_back(self, next: Self) -> bool {
        self.heading().dot(next.heading()) < -0.95
    }

    /// 1 if `other` points to the right of this heading, and otherwise -1.
    pub fn side_of(self, other: Self) -> f64 {
        if self.right().dot(other) >= 0.0 { 1.0 } else { -1.0 }
    }

    /// Rounds to the millimetre, which keeps files readable.
    pub fn rounded(self) -> Self {
        // Adding zero turns -0.0 into 0.0.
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
