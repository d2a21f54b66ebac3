//! The flow through a straight duct whose inlet faces a stream of air, after Arsenjev.
//!
//! ```text
//! v = √( 2·(Δp + ρw²/2) / (ρ·(1 + λL/d + ζ_inlet + ζ_exit)) )          w is the stream's velocity
//! ```
//!
//! This takes the air as incompressible, which holds up to about Mach 0.3. For example, with `λL/d = 2.5` and an inlet
//! of ζ = 0.5, the sum is 4, so a stream of 10 m/s alone drives 5 m/s through the duct.

use super::air::{Air, GAS_CONSTANT, HEAT_RATIO, kelvin};
use crate::units::{Length, Own, Pressure, Ratio, Size, Velocity, Zeta};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FacingDuct {
    pub air: Air,
    /// The pressure at the inlet less that at the outlet, without the stream.
    pub applied: Pressure,
    pub stream: Velocity,
    pub length: Length,
    pub diameter: Size,
    pub friction_factor: Ratio,
    pub inlet: Zeta<Own>,
    pub exit: Zeta<Own>,
}

impl FacingDuct {
    pub fn driving_pressure(&self) -> Pressure {
        self.applied + self.air.dynamic_pressure(self.stream)
    }

    fn friction_zeta(&self) -> f64 {
        self.friction_factor.0 * self.length.0 / self.diameter.0
    }

    fn total_zeta(&self) -> f64 {
        self.friction_zeta() + self.inlet.0 + self.exit.0
    }

    /// The paper's equation 5, for air that is taken as incompressible.
    pub fn velocity(&self) -> Velocity {
        Velocity((2.0 * self.driving_pressure().0 / (self.air.density.0 * (1.0 + self.total_zeta()))).sqrt())
    }

    /// The paper's equation 4: the gauge pressure at `distance` from the inlet.
    pub fn static_pressure(&self, distance: Length) -> Pressure {
        self.driving_pressure() * (self.friction_zeta() * (1.0 - distance / self.length) / (1.0 + self.total_zeta()))
    }

    /// The velocity of a compressible gas: Saint-Venant and Wantzel's formula, on the pressure that the losses leave.
    /// The paper's equations 3 and 8 are misprinted.
    pub fn gas_velocity(&self) -> Velocity {
        let gas = GAS_CONSTANT * kelvin(self.air.temperature);
        let ambient = self.air.density.0 * gas;
        let driving = self.driving_pressure().0;
        let expansion = (ambient + driving * self.total_zeta() / (1.0 + self.total_zeta())) / (ambient + driving);
        let exponent = (HEAT_RATIO - 1.0) / HEAT_RATIO;
        Velocity((2.0 / exponent * gas * (1.0 - expansion.powf(exponent))).sqrt())
    }
}
