//! The fans of a circuit, and the pressure that each gives. A fan is named by its place in [`Circuit::fans`].

use airsplit_model::network::{SectionId, Source};
use airsplit_model::physics::fan::{FanPoint, InstalledFan};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Area, Flow, Pressure};

use super::Circuit;

/// A fan, as the ducts feel it.
#[derive(Clone, Debug)]
pub struct CircuitFan {
    pub section: SectionId,
    pub source: Source,
    pub design: Flow,
    /// The side whose ducts the fan drives. It is exhaust if the fan blows straight into the open.
    pub ducted_side: Direction,
    /// The design flow that the user gave for the fan's duct, in a system with several fans. Design sums keep to this
    /// flow where the outlets leave a choice.
    pub(crate) stated_flow: Option<Flow>,
    pub(crate) outlet_area: Area,
}

impl Circuit {
    /// What the first fan does.
    pub fn source(&self) -> &Source {
        &self.fans[0].source
    }

    pub fn set_source(&mut self, source: Source) {
        self.fans[0].source = source;
    }

    pub fn has_one_fan(&self) -> bool {
        self.fans.len() == 1
    }

    /// The flow that a fan holds. None for a fan that holds a pressure or has a curve.
    pub fn held_flow(&self, fan: usize) -> Option<Flow> {
        match self.fans[fan].source {
            Source::DesignFlow => Some(self.fans[fan].design),
            Source::Flow(flow) => Some(flow),
            Source::Pressure(_) | Source::Fan(_) => None,
        }
    }

    /// The first fan's [`Self::held_flow`].
    pub fn fixed_flow(&self) -> Option<Flow> {
        self.held_flow(0)
    }

    /// A fan's curve in this circuit's air. None for a fan without a curve.
    pub fn installed_fan(&self, fan: usize) -> Option<InstalledFan<'_>> {
        let CircuitFan { source, outlet_area, ducted_side: ducted, .. } = &self.fans[fan];
        let Source::Fan(fan) = source else { return None };
        Some(InstalledFan { fan, air: self.air, outlet: *outlet_area, direction: *ducted })
    }

    /// The pressure that a fan and the wind give at a flow, and its slope against the flow. None for a fan that holds
    /// its flow.
    pub fn fan_pressure_and_slope(&self, fan: usize, flow: f64) -> Option<(f64, f64)> {
        let (pressure, slope) = match self.fans[fan].source {
            Source::Pressure(pressure) => (pressure, 0.0),
            Source::Fan(_) => self.installed_fan(fan)?.pressure(Flow(flow)),
            Source::DesignFlow | Source::Flow(_) => return None,
        };
        Some(((pressure + self.wind).0, slope))
    }

    /// What a fan itself gives. The duties of a solution include the wind.
    pub fn without_wind(&self, duty: FanPoint) -> FanPoint {
        FanPoint { pressure: duty.pressure - self.wind, ..duty }
    }

    /// A fan's total pressure where the ducts take `pressure`.
    ///
    /// A fan that blows into the open also pays for the air that leaves it, through an outlet as large as its duct.
    pub fn fan_total(&self, fan: usize, flow: Flow, pressure: Pressure) -> Pressure {
        match self.fans[fan].ducted_side {
            Direction::Supply => pressure,
            Direction::Exhaust => pressure + self.air.dynamic_pressure(flow / self.fans[fan].outlet_area),
        }
    }
}
