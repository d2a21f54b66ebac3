//! The fans of a circuit, and the pressure that each gives. A fan is named by its place in [`Circuit::fans`].

use airsplit_model::network::{FanControl, Network, SectionId, Source};
use airsplit_model::physics::fan::{Fan, FanPoint, InstalledFan};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Area, Flow, Pressure};

use super::Circuit;

/// The search for the pressure of an automatic fan with no curve starts here.
const FIRST_PRESSURE: Pressure = Pressure(300.0);

/// A fan, as the ducts feel it.
#[derive(Clone, Debug)]
pub struct CircuitFan {
    pub section: SectionId,
    /// What the fan does at present. That of an automatic fan is set by
    /// [`Solver::settle`](crate::solver::Solver::settle).
    pub source: Source,
    pub control: FanControl,
    /// The curve of a fan that is told to hold a flow or a pressure. It then gives only the power and the speed.
    pub(crate) unused_curve: Option<Fan>,
    pub design: Flow,
    /// The side whose ducts the fan drives. It is exhaust if the fan blows straight into the open.
    pub ducted_side: Direction,
    /// The design flow that the user gave for the fan's duct, in a system with several fans. Design sums keep to this
    /// flow where the outlets leave a choice.
    pub(crate) stated_flow: Option<Flow>,
    pub(crate) outlet_area: Area,
    /// See [`InstalledFan::expansion`].
    pub(crate) expansion: f64,
    /// See [`InstalledFan::speed_share`].
    pub(crate) speed_share: f64,
}

impl CircuitFan {
    /// Takes what the fan does from the document.
    pub fn set_from(&mut self, network: &Network) {
        let operation = network.operation(self.section);
        let performance = network[self.section].fan.as_ref().and_then(|fan| fan.performance.as_ref());
        let at_top_speed = performance.map(|known| Fan {
            curve: known.curve.clone(),
            speed: known.top_speed,
            top_speed: known.top_speed,
        });
        self.control = operation.control;
        self.source = match operation.control {
            FanControl::AsSet => Source::of(performance, operation.fan),
            FanControl::Stopped => Source::Pressure(Pressure(0.0)),
            FanControl::Sensor(_) | FanControl::Reset => {
                at_top_speed.clone().map_or(Source::Pressure(FIRST_PRESSURE), Source::Fan)
            }
        };
        let holds_setting = operation.control == FanControl::AsSet && !matches!(self.source, Source::Fan(_));
        self.unused_curve = if holds_setting { at_top_speed } else { None };
    }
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
        let Source::Fan(curve) = &self.fans[fan].source else { return None };
        Some(self.install(fan, curve))
    }

    /// Like [`Self::installed_fan`], but also for a fan with a curve that is told to hold a flow or a pressure.
    pub fn fan_by_curve(&self, fan: usize) -> Option<InstalledFan<'_>> {
        self.fans[fan].unused_curve.as_ref().map(|curve| self.install(fan, curve)).or_else(|| self.installed_fan(fan))
    }

    fn install<'a>(&'a self, fan: usize, curve: &'a Fan) -> InstalledFan<'a> {
        let CircuitFan { outlet_area, expansion, speed_share, ducted_side, .. } = self.fans[fan];
        InstalledFan { fan: curve, air: self.air, expansion, speed_share, outlet: outlet_area, direction: ducted_side }
    }

    /// Whether balancing may change the fan's speed or pressure.
    pub fn is_adjustable(&self, fan: usize) -> bool {
        self.fans[fan].control == FanControl::AsSet && self.held_flow(fan).is_none() && !self.is_natural(fan)
    }

    /// Whether a fan of no pressure stands for natural draught.
    pub fn is_natural(&self, fan: usize) -> bool {
        let CircuitFan { source, control, .. } = &self.fans[fan];
        *source == Source::Pressure(Pressure(0.0)) && *control == FanControl::AsSet && self.has_surroundings()
    }

    /// The slots among `slots` that the fan's air reaches, or comes from, without passing another fan.
    pub(crate) fn beside_fan(&self, fan: usize, mut slots: Vec<usize>) -> Vec<usize> {
        if let Some(mesh) = &self.mesh {
            let zones = mesh.zones_between_fans();
            slots.retain(|&slot| mesh.cut_edges[fan].ends().any(|end| zones[end.tree] == zones[self.tree(slot)]));
        }
        slots
    }

    /// The pressure that a fan and the wind give at a flow, and its slope against the flow. None for a fan that holds
    /// its flow.
    pub fn fan_pressure_and_slope(&self, fan: usize, flow: f64) -> Option<(f64, f64)> {
        let (pressure, slope) = match self.fans[fan].source {
            // With no fan to pay for the air that leaves a bare end, the draught must.
            Source::Pressure(_) if self.is_natural(fan) => {
                let leaving = self.fan_total(fan, Flow(flow), Pressure(0.0)) * flow.signum();
                (-leaving, if flow == 0.0 { 0.0 } else { -2.0 * leaving.0 / flow })
            }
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
        let CircuitFan { ducted_side, outlet_area, expansion, .. } = self.fans[fan];
        match ducted_side {
            Direction::Supply => pressure,
            Direction::Exhaust => pressure + self.air.dynamic_pressure(flow / outlet_area) * expansion,
        }
    }
}
