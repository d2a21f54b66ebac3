//! Density and viscosity of dry air, at a temperature T in K and an altitude z in m.
//!
//! ```text
//! p = 101325·(1 − 2.25577e-5·z)^5.2559      the standard atmosphere, which holds up to 11,000 m
//! ρ = p / (287.05·T)                        an ideal gas
//! μ = 1.458e-6·T^1.5 / (T + 110.4)          Sutherland's law
//! ```
//!
//! At 15 °C and sea level, this gives the standard atmosphere's 1.225 kg/m³:
//!
//! ```
//! # use airsplit_model::{physics::air::Air, units::*};
//! let air = Air::at(Temperature(15.0), Length(0.0));
//! assert_eq!(fixed(air.density.0, 3), "1.225");
//! ```

use crate::units::{Area, Density, Length, Pressure, Temperature, Velocity};

/// The specific gas constant of dry air, in J/(kg·K).
pub(super) const GAS_CONSTANT: f64 = 287.05;
/// The ratio of the specific heats of air.
pub(super) const HEAT_RATIO: f64 = 1.4;
const SEA_LEVEL: Pressure = Pressure(101_325.0);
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

    /// `ρ/(2A²)`, which gives the dynamic pressure in a duct of this area when it is multiplied by the flow squared.
    pub fn dynamic_factor(self, area: Area) -> f64 {
        0.5 * self.density.0 / (area.0 * area.0)
    }

    pub fn mach(self, velocity: Velocity) -> f64 {
        velocity.0.abs() / (HEAT_RATIO * GAS_CONSTANT * kelvin(self.temperature)).sqrt()
    }
}

pub(super) fn kelvin(temperature: Temperature) -> f64 {
    temperature.0 + 273.15
}
