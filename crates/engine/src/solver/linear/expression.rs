//! A value as a linear function of a change in flow and a change in head.

use std::ops::{Add, Mul};

/// `constant + by_flow·Δflow + by_head·Δhead`.
///
/// Unless its user says otherwise, `Δflow` is the change in flow at the top of a slot, and `Δhead` is the change in
/// head at the bottom of that slot's chain. Outside a mesh there is no chain, and `by_head` is zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct LinearExpression {
    pub constant: f64,
    pub by_flow: f64,
    pub by_head: f64,
}

impl LinearExpression {
    /// `Δflow` itself.
    pub const FLOW_CHANGE: Self = Self { constant: 0.0, by_flow: 1.0, by_head: 0.0 };

    pub fn of_flow(constant: f64, by_flow: f64) -> Self {
        Self { constant, by_flow, by_head: 0.0 }
    }

    pub fn at(self, flow_change: f64, head_change: f64) -> f64 {
        self.constant + self.by_flow * flow_change + self.by_head * head_change
    }

    /// Puts another expression in the place of `Δflow`.
    pub fn with_flow(self, flow_change: Self) -> Self {
        Self { by_flow: 0.0, ..self } + flow_change * self.by_flow
    }

    /// Solves for `Δflow`. In the result, the value of this expression takes the place of `Δflow`.
    pub fn inverse(self) -> Self {
        Self { constant: -self.constant, by_flow: 1.0, by_head: -self.by_head } * self.by_flow.recip()
    }
}

impl Add for LinearExpression {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            constant: self.constant + other.constant,
            by_flow: self.by_flow + other.by_flow,
            by_head: self.by_head + other.by_head,
        }
    }
}

impl Mul<f64> for LinearExpression {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { constant: self.constant * factor, by_flow: self.by_flow * factor, by_head: self.by_head * factor }
    }
}
