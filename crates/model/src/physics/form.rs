//! Quadratic forms in the two flows that a junction leg's loss depends on.
//!
//! Every junction formula here is such a form for each pattern of flow directions, so its slopes are exact.

use std::ops::{Add, Mul, Neg, Sub};

/// `common·Qc + leg·Q`: a flow or a velocity at a junction.
#[derive(Clone, Copy, Debug)]
pub struct Linear {
    common: f64,
    leg: f64,
}

impl Linear {
    pub const ZERO: Self = Self { common: 0.0, leg: 0.0 };
    pub const COMMON: Self = Self { common: 1.0, leg: 0.0 };
    pub const LEG: Self = Self { common: 0.0, leg: 1.0 };

    pub fn squared(self) -> Form {
        self * self
    }

    pub fn at(self, common: f64, leg: f64) -> f64 {
        self.common * common + self.leg * leg
    }
}

/// `common·Qc² + cross·Qc·Q + leg·Q²`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Form {
    pub common: f64,
    pub cross: f64,
    pub leg: f64,
}

impl Form {
    #[inline]
    pub fn at(self, common: f64, leg: f64) -> f64 {
        (self.common * common + self.cross * leg) * common + self.leg * leg * leg
    }

    /// Against the common flow, and against the leg's flow.
    #[inline]
    pub fn slopes(self, common: f64, leg: f64) -> (f64, f64) {
        (2.0 * self.common * common + self.cross * leg, self.cross * common + 2.0 * self.leg * leg)
    }
}

impl Mul for Linear {
    type Output = Form;
    fn mul(self, other: Self) -> Form {
        Form {
            common: self.common * other.common,
            cross: self.common * other.leg + self.leg * other.common,
            leg: self.leg * other.leg,
        }
    }
}

macro_rules! vector_arithmetic {
    ($name:ident { $($field:ident),* }) => {
        impl Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self { Self { $($field: self.$field + other.$field),* } }
        }
        impl Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self { Self { $($field: self.$field - other.$field),* } }
        }
        impl Neg for $name {
            type Output = Self;
            fn neg(self) -> Self { Self { $($field: -self.$field),* } }
        }
        impl Mul<f64> for $name {
            type Output = Self;
            fn mul(self, factor: f64) -> Self { Self { $($field: self.$field * factor),* } }
        }
    };
}

vector_arithmetic!(Linear { common, leg });
vector_arithmetic!(Form { common, cross, leg });
