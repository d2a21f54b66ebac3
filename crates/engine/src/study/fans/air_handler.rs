//! What a designer orders an air handler by: each side's flow and external pressure, and the unit's specific fan power.

use airsplit_model::network::{End, Project, SectionId, System, SystemId};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Pressure, SpecificPower};

use crate::solver::Solved;
use crate::study::duty::{FanOperation, fan_operations};
use crate::study::energy::specific_fan_power;

/// One fan of an air handler.
#[derive(Clone, Copy, Debug)]
pub struct HandlerSide {
    pub system: SystemId,
    pub direction: Direction,
    pub fan: FanOperation,
    /// What the unit's own parts lose on this side.
    pub internal: Pressure,
    /// Whether the side has no parts, and no curve that gives the power. Its power then leaves out the unit's losses.
    pub lacks_internal_power: bool,
}

impl HandlerSide {
    /// The total pressure that is left for the ducts on both sides of the unit.
    pub fn external(&self) -> Pressure {
        self.fan.pressure - self.internal
    }
}

#[derive(Clone, Debug)]
pub struct HandlerDuty {
    pub name: String,
    pub sides: Vec<HandlerSide>,
}

impl HandlerDuty {
    /// Every air handler that has a fan in one of these results.
    pub fn all(project: &Project, results: &[(SystemId, &Solved)]) -> Vec<Self> {
        let mut handlers: Vec<Self> = Vec::new();
        for &(id, solved) in results {
            let system = &project[id];
            for (index, fan) in fan_operations(system, solved).into_iter().enumerate() {
                let Some(name) = &system.network[fan.section].air_handler else { continue };
                let internal = internal_loss(system, solved, fan.section);
                let has_power =
                    solved.circuit.fan_by_curve(index).is_some_and(|installed| installed.best_flow().is_some());
                let side = HandlerSide {
                    system: id,
                    direction: served_direction(system, fan.section),
                    fan,
                    internal,
                    lacks_internal_power: internal.0 == 0.0 && !has_power && fan.flow.0 > 0.0,
                };
                match handlers.iter_mut().find(|known| known.name == *name) {
                    Some(handler) => handler.sides.push(side),
                    None => handlers.push(Self { name: name.clone(), sides: vec![side] }),
                }
            }
        }
        handlers
    }

    /// The power of all its fans, over the larger of its supply and its extract flow.
    pub fn specific_power(&self) -> Option<SpecificPower> {
        let flow_of =
            |direction| self.sides.iter().filter(|side| side.direction == direction).map(|side| side.fan.flow.0).sum();
        let [supply, extract]: [f64; 2] = Direction::BOTH.map(flow_of);
        specific_fan_power(self.sides.iter().filter_map(|side| side.fan.power()).sum(), Flow(supply.max(extract)))
    }
}

/// A fan supplies if more of the design flows lie downstream of it than upstream.
fn served_direction(system: &System, fan: SectionId) -> Direction {
    let network = &system.network;
    if network.fans().nth(1).is_none() {
        return system.kind();
    }
    let zones = network.zones(|id| network.has_fan(id));
    let served_at = |end: End, direction: Direction| {
        let zone = zones[network.node_id(fan, end).index()];
        let outlets = network
            .outlets()
            .filter(|&id| zones[network.node_id(id, End::Far).index()] == zone && network.direction(id) == direction);
        outlets.filter(|&id| network.operation(id).design.is_some()).count()
    };
    let outlet_end = if network.direction(fan) == Direction::Supply { End::Far } else { End::Near };
    if served_at(outlet_end, Direction::Supply) >= served_at(outlet_end.other(), Direction::Exhaust) {
        Direction::Supply
    } else {
        Direction::Exhaust
    }
}

/// The losses of the unit's ducts that lie in line with the fan.
pub fn internal_loss(system: &System, solved: &Solved, fan: SectionId) -> Pressure {
    let network = &system.network;
    let mut within = vec![fan];
    let mut next = 0;
    while let Some(&id) = within.get(next) {
        next += 1;
        for end in End::BOTH.into_iter().filter(|&end| network.is_in_line(id, end)) {
            for (other, other_end) in network.meeting(id, end) {
                let is_in_unit = network[other].air_handler == network[fan].air_handler && !network.has_fan(other);
                if is_in_unit && network.is_in_line(other, other_end) && !within.contains(&other) {
                    within.push(other);
                }
            }
        }
    }
    let losses = within.into_iter().map(|id| solved.section(id));
    losses.map(|result| result.fittings + result.friction + result.damper.unwrap_or_default()).sum()
}
