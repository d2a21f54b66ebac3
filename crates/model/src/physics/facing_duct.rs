//! A straight duct whose inlet faces a stream, after Arsenjev.

use super::air::{Air, GAS_CONSTANT, HEAT_RATIO, kelvin};
use crate::units::{Length, Own, Pressure, Ratio, Size, Velocity, Zeta};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FacingDuct {
    pub air: Air,
    /// Inlet over outlet, without the stream.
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

    fn friction(&self) -> f64 {
        self.friction_factor.0 * self.length.0 / self.diameter.0
    }

    fn losses(&self) -> f64 {
        self.friction() + self.inlet.0 + self.exit.0
    }

    /// Equation 5, for air taken as incompressible.
    pub fn velocity(&self) -> Velocity {
        Velocity((2.0 * self.driving_pressure().0 / (self.air.density.0 * (1.0 + self.losses()))).sqrt())
    }

    /// Equation 4: the gauge pressure at `distance` from the inlet.
    pub fn static_pressure(&self, distance: Length) -> Pressure {
        self.driving_pressure() * (self.friction() * (1.0 - distance / self.length) / (1.0 + self.losses()))
    }

    /// Saint-Venant and Wantzel's formula on the pressure that the losses leave. The paper's 3 and 8 are misprinted.
    pub fn gas_velocity(&self) -> Velocity {
        let gas = GAS_CONSTANT * kelvin(self.air.temperature);
        let ambient = self.air.density.0 * gas;
        let driving = self.driving_pressure().0;
        let expansion = (ambient + driving * self.losses() / (1.0 + self.losses())) / (ambient + driving);
        let exponent = (HEAT_RATIO - 1.0) / HEAT_RATIO;
        Velocity((2.0 / exponent * gas * (1.0 - expansion.powf(exponent))).sqrt())
    }
}
