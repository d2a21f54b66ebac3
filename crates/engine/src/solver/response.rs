//! How one change in Newton's step follows from others.

use std::ops::{Add, Mul};

/// `constant + of_top·(change in flow at the top) + of_head·(change in head at the bottom of its span)`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Response {
    pub constant: f64,
    pub of_top: f64,
    pub of_head: f64,
}

impl Response {
    /// The change in flow at the top itself.
    pub const SAME: Self = Self { constant: 0.0, of_top: 1.0, of_head: 0.0 };

    #[inline(always)]
    pub fn at(self, top: f64, head: f64) -> f64 {
        self.constant + self.of_top * top + self.of_head * head
    }

    /// The same, where the flow at its top follows another further up.
    #[inline(always)]
    pub fn of(self, top: Self) -> Self {
        Self { of_top: 0.0, ..self } + top * self.of_top
    }

    /// The change in flow at the top, as it follows from this one.
    pub fn inverse(self) -> Self {
        Self { constant: -self.constant, of_top: 1.0, of_head: -self.of_head } * self.of_top.recip()
    }
}

impl Add for Response {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            constant: self.constant + other.constant,
            of_top: self.of_top + other.of_top,
            of_head: self.of_head + other.of_head,
        }
    }
}

impl Mul<f64> for Response {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self { constant: self.constant * factor, of_top: self.of_top * factor, of_head: self.of_head * factor }
    }
}
