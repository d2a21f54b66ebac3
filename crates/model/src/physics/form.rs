//! Quadratic forms in the two flows on which the loss into a junction's leg depends: the common duct's flow Qc, and the
//! leg's own flow Q.
//!
//! For each pattern of flow directions, every tee formula is such a form. A formula is written with linear forms in
//! place of its velocities, and multiplying them gives its coefficients. So the solver gets exact slopes.

use std::ops::{Add, Mul, Neg, Sub};

/// `common·Qc + leg·Q`: a flow or a velocity at a junction.
#[derive(Clone, Copy, Debug)]
pub(super) struct LinearForm {
    common: f64,
    leg: f64,
}

impl LinearForm {
    pub const ZERO: Self = Self { common: 0.0, leg: 0.0 };
    pub const COMMON: Self = Self { common: 1.0, leg: 0.0 };
    pub const LEG: Self = Self { common: 0.0, leg: 1.0 };

    pub fn squared(self) -> JunctionForm {
        self * self
    }

    pub fn at(self, common: f64, leg: f64) -> f64 {
        self.common * common + self.leg * leg
    }
}

/// `common·Qc² + cross·Qc·Q + leg·Q²`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct JunctionForm {
    pub common: f64,
    pub cross: f64,
    pub leg: f64,
}

impl JunctionForm {
    #[inline]
    pub fn at(self, common: f64, leg: f64) -> f64 {
        (self.common * common + self.cross * leg) * common + self.leg * leg * leg
    }

    /// The slope against the common flow, and then the slope against the leg's flow.
    #[inline]
    pub fn slopes(self, common: f64, leg: f64) -> (f64, f64) {
        (2.0 * self.common * common + self.cross * leg, self.cross * common + 2.0 * self.leg * leg)
    }
}

impl Mul for LinearForm {
    type Output = JunctionForm;
    fn mul(self, other: Self) -> JunctionForm {
        JunctionForm {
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

            fn add(self, other: Self) -> Self {
                Self { $($field: self.$field + other.$field),* }
            }
        }

        impl Sub for $name {
            type Output = Self;

            fn sub(self, other: Self) -> Self {
                Self { $($field: self.$field - other.$field),* }
            }
        }

        impl Neg for $name {
            type Output = Self;

            fn neg(self) -> Self {
                Self { $($field: -self.$field),* }
            }
        }

        impl Mul<f64> for $name {
            type Output = Self;

            fn mul(self, factor: f64) -> Self {
                Self { $($field: self.$field * factor),* }
            }
        }
    };
}

vector_arithmetic!(LinearForm { common, leg });
vector_arithmetic!(JunctionForm { common, cross, leg });
