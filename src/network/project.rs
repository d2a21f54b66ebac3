//! Everything that a project file holds.

use super::graph::Network;
use crate::physics::air::Air;
use crate::physics::fan::Fan;
use crate::physics::separator::SeparatorTable;
use crate::physics::tee::Direction;
use crate::units::{
    Angle, Density, Duration, Flow, Fraction, Length, Pressure, Quantity, Size, Temperature, Unit, Velocity,
};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Details {
    pub title: String,
    pub description: String,
    pub client: String,
    pub engineer: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Source {
    /// Whatever the outlets' design flows add up to.
    #[default]
    DesignFlow,
    Flow(Flow),
    Pressure(Pressure),
    Fan(Fan),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum AirSpec {
    #[default]
    Standard,
    Density(Density),
    Site {
        temperature: Temperature,
        altitude: Length,
    },
}

impl AirSpec {
    pub fn air(self) -> Air {
        match self {
            Self::Standard => Air::STANDARD,
            Self::Density(density) => Air { density, ..Air::STANDARD },
            Self::Site { temperature, altitude } => Air::at(temperature, altitude),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Operation {
    /// Air power over electrical power.
    pub efficiency: Fraction,
    pub running_per_year: Duration,
}

/// How far a local coefficient may be off. Both values are assumptions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Uncertainty {
    /// With the full straight run before it.
    pub settled: Fraction,
    /// Right behind another fitting.
    pub crowded: Fraction,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Project {
    pub details: Details,
    pub direction: Direction,
    pub source: Source,
    /// Blowing straight into the intake.
    pub wind: Velocity,
    pub air: AirSpec,
    /// An outlet this close to its design flow is accepted.
    pub tolerance: Fraction,
    pub operation: Operation,
    pub uncertainty: Uncertainty,
    /// The smallest moves that a hand can make.
    pub gate_step: Size,
    pub damper_step: Angle,
    /// In place of the paper's.
    pub separator_table: Option<SeparatorTable>,
    /// At the fan, taken with the outlets' site readings.
    pub measured_pressure: Option<Pressure>,
    pub network: Network,
}

impl Default for Project {
    fn default() -> Self {
        let percent = |value: f64| -> Fraction { Fraction::of(value, Unit::Percent) };
        Self {
            details: Details::default(),
            direction: Direction::Supply,
            source: Source::DesignFlow,
            wind: Velocity(0.0),
            air: AirSpec::Standard,
            tolerance: percent(10.0),
            operation: Operation { efficiency: percent(60.0), running_per_year: Duration::of(3000.0, Unit::Hour) },
            uncertainty: Uncertainty { settled: percent(10.0), crowded: percent(50.0) },
            gate_step: Size::of(5.0, Unit::Millimetre),
            damper_step: Angle(1.0),
            separator_table: None,
            measured_pressure: None,
            network: Network::default(),
        }
    }
}

impl Project {
    pub fn has_readings(&self) -> bool {
        self.network.outlets().any(|id| self.network[id].outlet.measured.is_some())
    }

    pub fn has_corrections(&self) -> bool {
        self.network.ids().any(|id| self.network[id].correction.is_some())
    }

    /// Readings belong to the settings that they were taken with.
    pub fn clear_readings(&mut self) {
        self.measured_pressure = None;
        let read: Vec<_> = self.network.ids().filter(|&id| self.network[id].outlet.measured.is_some()).collect();
        read.into_iter().for_each(|id| self.network[id].outlet.measured = None);
    }

    pub fn clear_corrections(&mut self) {
        let fitted: Vec<_> = self.network.ids().filter(|&id| self.network[id].correction.is_some()).collect();
        fitted.into_iter().for_each(|id| self.network[id].correction = None);
    }
}
