//! What sizing is asked to do.

use crate::physics::series::SizeSeries;
use crate::units::{FrictionRate, Size, Velocity};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SizingMethod {
    Velocity,
    EqualFriction,
    StaticRegain,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SizingRules {
    pub method: SizingMethod,
    pub series: SizeSeries,
    /// The limit in every duct, under every method.
    pub velocity: Velocity,
    /// The limit in outlet sections, except under equal friction.
    pub outlet_velocity: Velocity,
    /// The velocity that keeps dust moving. It takes precedence over every other limit.
    pub least_velocity: Option<Velocity>,
    /// The friction rate that the equal friction method aims at.
    pub friction: FrictionRate,
    pub max_height: Option<Size>,
}

impl SizingRules {
    pub fn usual(method: SizingMethod) -> Self {
        let velocity = Velocity(if method == SizingMethod::Velocity { 5.0 } else { 8.0 });
        Self {
            method,
            series: SizeSeries::Metric,
            velocity,
            outlet_velocity: Velocity(3.0),
            least_velocity: None,
            friction: FrictionRate(1.0),
            max_height: None,
        }
    }

    /// The same rules with another method. The velocity limit becomes that method's usual limit, unless the user has
    /// changed it.
    pub fn with_method(self, method: SizingMethod) -> Self {
        let is_usual = self.velocity == Self::usual(self.method).velocity;
        Self { method, velocity: if is_usual { Self::usual(method).velocity } else { self.velocity }, ..self }
    }
}
