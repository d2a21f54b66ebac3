//! Fans: a curve through the maker's points, scaled by the fan laws.
//!
//! ```text
//! Q = Q₀·n          Δp = Δp₀·n²·ρ/ρ₀          P = P₀·n³·ρ/ρ₀
//! ```
//!
//! n is the speed as a share of the speed at which the curve was taken, and ρ₀ is the density of standard air. The
//! curve is known only between its first and its last point. For example, a fan that gives 300 Pa at 1 m³/s gives
//! 75 Pa at 0.5 m³/s when it runs at half speed.

mod curve;
mod installed;
pub mod stopped;

pub use curve::{CurveError, FanCurve, FanPoint, PressureKind};
pub use installed::{InstalledFan, SpeedMatch};

use crate::units::Fraction;

/// The speed at which a curve was taken.
pub const FULL_SPEED: Fraction = Fraction(1.0);

/// The share of the electrical power that reaches a fan's shaft. It is assumed.
pub const MOTOR_EFFICIENCY: Fraction = Fraction(0.85);

/// A fan with a curve, running at one speed. Both speeds are shares of the speed at which the curve was taken.
#[derive(Clone, Debug, PartialEq)]
pub struct Fan {
    pub curve: FanCurve,
    pub speed: Fraction,
    pub top_speed: Fraction,
}

impl Fan {
    pub fn new(curve: FanCurve) -> Self {
        Self { curve, speed: FULL_SPEED, top_speed: FULL_SPEED }
    }

    pub fn can_run_at(&self, speed: Fraction) -> bool {
        speed.0 <= self.top_speed.0 * (1.0 + 1e-9)
    }
}
