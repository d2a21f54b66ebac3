//! Adds air handlers to the skeleton. An air handler becomes a supply fan and an extract fan, each between the ducts
//! that carry its stream of air.

use std::collections::BTreeMap;

use airsplit_model::physics::tee::Direction;

use super::{AirVotes, EdgeKind, SkeletonEdge, Tracer, port_geometry};
use crate::ifc::elements::{AirStream, ElementId, ElementKind, IfcElements, PortFlow, PortId};
use crate::ifc::findings::ImportFinding;

/// Air handlers in series are added one in each round. After this many rounds, all that are left are added at once.
const MAX_ROUNDS: usize = 8;

/// Whether only the ducts round the element can tell what it does.
pub fn may_be_air_handler(elements: &IfcElements, id: ElementId) -> bool {
    let joined_count = elements.joined_ports(id).len();
    match elements[id].kind {
        ElementKind::AirHandler => joined_count > 0,
        ElementKind::Equipment | ElementKind::HeatRecovery => joined_count > 1,
        ElementKind::Fan | ElementKind::Part(_) => joined_count > 2,
        _ => false,
    }
}

/// One port of an air handler, with what is known of the ducts beyond it.
struct HandlerSide {
    port: PortId,
    terminal_count: usize,
    may_lead_outdoors: bool,
    /// What the ducts' own votes say that they carry.
    voted: Option<AirStream>,
    /// What the port says. It is `None` if all ports of the air handler say the same.
    flow: Option<PortFlow>,
}

impl HandlerSide {
    fn is_voted_outdoors(&self) -> bool {
        self.voted.is_some_and(AirStream::is_outdoors)
    }

    fn has_room_terminal(&self) -> bool {
        self.terminal_count > 0 && !self.may_lead_outdoors
    }

    fn surely_serves_rooms(&self) -> bool {
        self.terminal_count > 1 && !self.may_lead_outdoors && !self.is_voted_outdoors()
    }

    /// The air that the ducts carry if they serve rooms.
    fn room_air(&self) -> AirStream {
        match (self.voted, self.flow) {
            (Some(air), _) => air,
            (None, Some(PortFlow::In)) => AirStream::Extract,
            (None, Some(PortFlow::Out) | None) => AirStream::Supply,
        }
    }

    /// The air that the ducts carry. Models often file an intake under supply air and a discharge under extract air, so
    /// the port and the air handler's other sides can overrule the votes.
    fn air(&self, all_sides: &[Self]) -> AirStream {
        use AirStream::{Discharge, Extract, Intake, Supply};

        if self.surely_serves_rooms() {
            return self.room_air();
        }
        let is_served = |air| all_sides.iter().any(|side| side.surely_serves_rooms() && side.room_air() == air);
        match (self.voted, self.flow) {
            (Some(Supply), Some(PortFlow::In)) => Intake,
            (Some(Extract), Some(PortFlow::Out)) => Discharge,
            (Some(Supply), None) if is_served(Supply) && self.may_lead_outdoors => Intake,
            (Some(Extract), None) if is_served(Extract) && self.may_lead_outdoors => Discharge,
            (None, Some(PortFlow::Out)) if is_served(Extract) && self.may_lead_outdoors => Discharge,
            (None, Some(PortFlow::In) | None) if is_served(Supply) => Intake,
            (None, None) if is_served(Extract) => Discharge,
            _ => self.room_air(),
        }
    }
}

impl Tracer<'_> {
    /// The air handlers next to the rooms are added first. One that stands behind them then sees the rooms' terminals
    /// through them.
    pub fn add_air_handlers(&mut self, mut waiting: Vec<ElementId>) {
        let mut round = 0;
        while !waiting.is_empty() {
            round += 1;
            let labels = self.skeleton.component_labels();
            let votes = AirVotes::by_component(self.elements, &self.skeleton, &labels);
            let handlers: Vec<(ElementId, Vec<HandlerSide>)> =
                waiting.drain(..).map(|id| (id, self.sides(id, &labels, &votes))).collect();

            let sees_rooms = |sides: &[HandlerSide]| sides.iter().any(HandlerSide::has_room_terminal);
            let is_last_round = round == MAX_ROUNDS || !handlers.iter().any(|(_, sides)| sees_rooms(sides));
            for (id, sides) in handlers {
                if is_last_round || sees_rooms(&sides) {
                    self.add_air_handler(id, &sides);
                } else {
                    waiting.push(id);
                }
            }
        }
    }

    fn sides(&self, id: ElementId, labels: &[usize], votes: &BTreeMap<usize, AirVotes>) -> Vec<HandlerSide> {
        let elements = self.elements;
        let ports_differ = elements.count_ports(id, PortFlow::In) > 0 && elements.count_ports(id, PortFlow::Out) > 0;
        let mut sides = Vec::new();
        for port in elements.joined_ports(id) {
            let votes = votes.get(&labels[self.vertex(port).0]);
            sides.push(HandlerSide {
                port,
                terminal_count: votes.map_or(0, |votes| votes.terminal_count),
                may_lead_outdoors: votes.is_none_or(AirVotes::may_lead_outdoors),
                voted: votes.and_then(AirVotes::winner),
                flow: if ports_differ { elements[port].flow } else { None },
            });
        }
        sides
    }

    /// An element that turns out to be no air handler is added like any other.
    fn add_air_handler(&mut self, id: ElementId, sides: &[HandlerSide]) {
        let serves = |direction: Direction| {
            sides.iter().any(|side| side.terminal_count > 0 && side.voted.map(AirStream::direction) == Some(direction))
        };
        let serves_both = serves(Direction::Supply) && serves(Direction::Exhaust);
        match self.elements[id].kind {
            ElementKind::AirHandler | ElementKind::Fan => {}
            ElementKind::HeatRecovery if serves_both || sides.len() > 2 => {}
            _ if serves_both => self.findings.add(ImportFinding::TakenAsHandler, id),
            _ => return self.add_element(id),
        }

        for side in sides {
            if side.surely_serves_rooms() && side.voted.is_none() && side.flow.is_none() {
                self.findings.add(ImportFinding::NoDirection, id);
            }
            if side.terminal_count > 0 && !side.is_voted_outdoors() && side.air(sides).is_outdoors() {
                self.findings.add(ImportFinding::TakenAsOutdoors, id);
            }
        }

        let ports_for = |air: AirStream| -> Vec<PortId> {
            sides.iter().filter(|side| side.air(sides) == air).map(|side| side.port).collect()
        };
        self.add_fan(id, &ports_for(AirStream::Intake), &ports_for(AirStream::Supply));
        self.add_fan(id, &ports_for(AirStream::Extract), &ports_for(AirStream::Discharge));
    }

    /// Adds no fan if there are neither inlets nor outlets.
    fn add_fan(&mut self, id: ElementId, inlets: &[PortId], outlets: &[PortId]) {
        let Some(&sizing_port) = outlets.first().or(inlets.first()) else { return };
        let cross_section = port_geometry::cross_section(self.elements, sizing_port);
        let middle = self.elements.middle(&self.elements[id].ports);
        let vertices = [inlets, outlets].map(|ports| match *ports {
            [] => self.skeleton.add_vertex(middle),
            [port] => self.vertex(port),
            _ => self.add_junction(id, ports),
        });
        let edge = SkeletonEdge::new(id, EdgeKind::Fan, vertices);
        self.skeleton.add_edge(SkeletonEdge { cross_sections: [cross_section; 2], ..edge });
    }
}
