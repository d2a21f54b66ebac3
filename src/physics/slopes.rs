//! A value with its slopes against a junction leg's two flows. Arithmetic on it carries the slopes along, exactly.

use std::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Copy, Debug, Default)]
pub struct Sloped {
    pub value: f64,
    pub by_common: f64,
    pub by_leg: f64,
}

impl Sloped {
    pub fn common(flow: f64) -> Self {
        Self { value: flow, by_common: 1.0, by_leg: 0.0 }
    }

    pub fn leg(flow: f64) -> Self {
        Self { value: flow, by_common: 0.0, by_leg: 1.0 }
    }

    /// Itself, or zero where it is negative.
    pub fn positive_part(self) -> Self {
        if self.value >= 0.0 { self } else { Self::default() }
    }

    pub fn squared(self) -> Self {
        self * self
    }

    /// `(a⁸ + b⁸)^⅛`: the larger of two positive values, without a kink where they cross.
    pub fn smooth_max(self, other: Self) -> Self {
        let largest: f64 = self.value.max(other.value);
        if largest <= 0.0 {
            return Self::default();
        }
        let norm: f64 =
            largest * ((self.value / largest).powi(8) + (other.value / largest).powi(8)).sqrt().sqrt().sqrt();
        self * (self.value / norm).powi(7) + other * (other.value / norm).powi(7)
    }
}

impl Add for Sloped {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            by_common: self.by_common + other.by_common,
            by_leg: self.by_leg + other.by_leg,
        }
    }
}

impl Sub for Sloped {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Sloped {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, by_common: self.by_common * factor, by_leg: self.by_leg * factor }
    }
}

impl Mul for Sloped {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self { value: self.value * other.value, ..self * other.value + other * self.value }
    }
}

impl Div for Sloped {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let value: f64 = self.value / other.value;
        Self { value, ..(self - other * value) * other.value.recip() }
    }
}
