//! Everything that a project file holds.

use super::graph::{Network, SectionId};
use crate::physics::air::Air;
use crate::physics::fan::Fan;
use crate::physics::opening::OpenEnd;
use crate::physics::separator::{SeparatorLaw, SeparatorTable};
use crate::physics::tee::{Direction, Leg};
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
    pub separator_law: SeparatorLaw,
    /// The user's own. It is kept while another law is in use.
    pub separator_table: Option<SeparatorTable>,
    /// At the fan, taken with the outlets' site readings.
    pub measured_pressure: Option<Pressure>,
    /// How far a site reading may be off.
    pub reading_spread: Fraction,
    pub network: Network,
}

/// What a file means where it says nothing. Frozen files rely on every value.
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
            separator_law: SeparatorLaw::Paper,
            separator_table: None,
            measured_pressure: None,
            reading_spread: percent(5.0),
            network: Network::default(),
        }
    }
}

impl Source {
    /// Whether the total flow follows from the ducts, as it does with a fan or a fixed pressure.
    pub fn gives_pressure(&self) -> bool {
        matches!(self, Self::Fan(_) | Self::Pressure(_))
    }
}

impl Project {
    /// A project that starts here, and not in a file.
    pub fn new(network: Network) -> Self {
        Self { network, separator_law: SeparatorLaw::Plate, ..Self::default() }
    }
    /// The outlets that nothing holds back from their tee on: no length, part, damper, turn or outlet loss.
    pub fn unresisting_outlets(&self) -> Vec<SectionId> {
        let network: &Network = &self.network;
        let is_bare = |id: SectionId| -> bool {
            let section = &network[id];
            let turns: bool = section.inlet.zeta.map_or(network.leg(id) == Some(Leg::Branch), |zeta| zeta.0 > 0.0);
            let has_plate =
                |trunk: SectionId| network.branches(trunk).take(1).any(|it| network[it].inlet.separator.is_some());
            section.length.0 == 0.0
                && section.fittings.is_empty()
                && section.damper.is_none()
                && section.group_zeta.or(section.correction).is_none()
                && !turns
                && !network.parent(id).is_some_and(has_plate)
        };
        let leaves_tee = |id: SectionId| network.parent(id).is_some_and(|trunk| network.legs(trunk).nth(1).is_some());
        let is_unresisting = |&outlet: &SectionId| -> bool {
            matches!(network[outlet].outlet.end, OpenEnd::Own(zeta) if zeta.0 == 0.0)
                && network.toward_source(outlet).take_while(|&id| is_bare(id)).any(leaves_tee)
        };
        network.outlets().filter(is_unresisting).collect()
    }

    pub fn has_separators(&self) -> bool {
        self.network.ids().any(|id| self.network[id].inlet.separator.is_some())
    }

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
