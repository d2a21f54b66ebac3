//! A value with its slopes against a junction leg's two flows. Arithmetic on it carries the slopes along, exactly.

use std::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Copy, Debug, Default)]
pub struct Sloped {
    pub value: f64,
    pub by_common: f64,
    pub by_leg: f64,
}

impl Sloped {
    #[inline(always)]
    pub fn common(flow: f64) -> Self {
        Self { value: flow, by_common: 1.0, by_leg: 0.0 }
    }

    #[inline(always)]
    pub fn leg(flow: f64) -> Self {
        Self { value: flow, by_common: 0.0, by_leg: 1.0 }
    }

    /// Itself, or zero where it is negative.
    #[inline(always)]
    pub fn positive_part(self) -> Self {
        self.only_if(self.value >= 0.0)
    }

    /// Itself or zero, without a branch.
    #[inline(always)]
    pub fn only_if(self, holds: bool) -> Self {
        let kept = |value: f64| if holds { value } else { 0.0 };
        Self { value: kept(self.value), by_common: kept(self.by_common), by_leg: kept(self.by_leg) }
    }

    #[inline(always)]
    pub fn squared(self) -> Self {
        self * self
    }

    /// `(a⁸ + b⁸)^⅛`: the larger of two positive values, without a kink where they cross.
    #[inline(always)]
    pub fn smooth_max(self, other: Self) -> Self {
        let (larger, smaller) =
            if self.value > other.value { (self.value, other.value) } else { (other.value, self.value) };
        let inverse: f64 = (larger * (1.0 + (smaller / larger).powi(8)).sqrt().sqrt().sqrt()).recip();
        (self * (self.value * inverse).powi(7) + other * (other.value * inverse).powi(7)).only_if(larger > 0.0)
    }
}

impl Add for Sloped {
    type Output = Self;
    #[inline(always)]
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
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Sloped {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, by_common: self.by_common * factor, by_leg: self.by_leg * factor }
    }
}

impl Mul for Sloped {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { value: self.value * other.value, ..self * other.value + other * self.value }
    }
}

impl Div for Sloped {
    type Output = Self;
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let value = self.value / other.value;
        Self { value, ..(self - other * value) * other.value.recip() }
    }
}
