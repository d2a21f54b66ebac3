//! Density and viscosity of dry air.

use crate::units::{Area, Density, Length, Pressure, Temperature, Velocity};

pub const GAS_CONSTANT: f64 = 287.05;
pub const HEAT_RATIO: f64 = 1.4;
pub const SEA_LEVEL: Pressure = Pressure(101_325.0);
/// Above this Mach number, treating air as incompressible is more than 2% out.
pub const MACH_LIMIT: f64 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Air {
    pub density: Density,
    /// Dynamic viscosity, in Pa·s.
    pub viscosity: f64,
    pub temperature: Temperature,
}

impl Air {
    pub const STANDARD: Self = Self { density: Density(1.2), viscosity: 1.81e-5, temperature: Temperature(20.0) };

    /// An ideal gas at the standard atmosphere's pressure, with Sutherland's viscosity.
    pub fn at(temperature: Temperature, altitude: Length) -> Self {
        let kelvin = kelvin(temperature);
        let pressure = SEA_LEVEL * (1.0 - 2.25577e-5 * altitude.0).powf(5.2559);
        Self {
            density: Density(pressure.0 / (GAS_CONSTANT * kelvin)),
            viscosity: 1.458e-6 * kelvin.powf(1.5) / (kelvin + 110.4),
            temperature,
        }
    }

    pub fn dynamic_pressure(self, velocity: Velocity) -> Pressure {
        Pressure(0.5 * self.density.0 * velocity.0 * velocity.0)
    }

    /// The dynamic pressure in `area` is this times the flow squared.
    pub fn dynamic_factor(self, area: Area) -> f64 {
        0.5 * self.density.0 / (area.0 * area.0)
    }

    pub fn mach(self, velocity: Velocity) -> f64 {
        velocity.0.abs() / (HEAT_RATIO * GAS_CONSTANT * kelvin(self.temperature)).sqrt()
    }
}

pub fn kelvin(temperature: Temperature) -> f64 {
    temperature.0 + 273.15
}
