//! Dual numbers: a value together with its slopes against the two flows of a junction's leg.
//!
//! Arithmetic on them applies the rules of differentiation. So a law that is written once gives the solver both its
//! loss and its exact slopes.

use std::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Copy, Debug, Default)]
pub struct DualNumber {
    pub value: f64,
    /// The slope against the common duct's flow.
    pub by_common: f64,
    /// The slope against the leg's own flow.
    pub by_leg: f64,
}

impl DualNumber {
    /// The common duct's flow, as a variable.
    pub fn common(flow: f64) -> Self {
        Self { value: flow, by_common: 1.0, by_leg: 0.0 }
    }

    /// The leg's flow, as a variable.
    pub fn leg(flow: f64) -> Self {
        Self { value: flow, by_common: 0.0, by_leg: 1.0 }
    }

    pub(super) fn constant(value: f64) -> Self {
        Self { value, ..Self::default() }
    }

    /// `max(self, 0)`.
    pub fn positive_part(self) -> Self {
        self.only_if(self.value >= 0.0)
    }

    /// This number if the condition holds, and otherwise zero.
    pub(super) fn only_if(self, condition: bool) -> Self {
        if condition { self } else { Self::default() }
    }

    pub fn squared(self) -> Self {
        self * self
    }

    /// `(a⁸ + b⁸)^⅛`: the larger of two positive values, without a kink where they cross.
    pub(super) fn smooth_max(self, other: Self) -> Self {
        let larger = self.value.max(other.value);
        let smaller = self.value.min(other.value);
        // Dividing by the larger value first keeps the eighth powers from overflowing.
        let inverse = (larger * (1.0 + (smaller / larger).powi(8)).sqrt().sqrt().sqrt()).recip();
        // Each value is weighted by the result's slope against it. That gives the result itself, and its slopes.
        (self * (self.value * inverse).powi(7) + other * (other.value * inverse).powi(7)).only_if(larger > 0.0)
    }
}

impl Add for DualNumber {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            by_common: self.by_common + other.by_common,
            by_leg: self.by_leg + other.by_leg,
        }
    }
}

impl Sub for DualNumber {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for DualNumber {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, by_common: self.by_common * factor, by_leg: self.by_leg * factor }
    }
}

impl Mul for DualNumber {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self { value: self.value * other.value, ..self * other.value + other * self.value }
    }
}

impl Div for DualNumber {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let value = self.value / other.value;
        Self { value, ..(self - other * value) * other.value.recip() }
    }
}
