//! Writes the systems: their settings, their nodes and their ducts.

use std::collections::HashMap;

use airsplit_model::network::{End, Node, NodeId, Project, SectionId, System};

use super::duct::stored_duct;
use super::shared::level_name;
use super::{coordinates, flag, list, system_number, text};
use crate::project::stored::{self, FIRST_SYSTEM, number};

pub fn add_systems(stored: &mut stored::Project, project: &Project) {
    let mut systems = Vec::new();
    let mut nodes = NodeNumbering::default();
    for (number, (_, system)) in (FIRST_SYSTEM..).zip(project.systems()) {
        systems.push(stored_system(system));
        for id in system.network.ids() {
            stored.ducts.push(stored::Duct {
                from: nodes.number(number, system, id, End::Near),
                to: nodes.number(number, system, id, End::Far),
                system: system_number(number),
                ..stored_duct(system, id)
            });
        }
    }

    stored.nodes = list(nodes.described);
    // A single system of which there is nothing to say need not be listed.
    if systems != [stored::System::default()] {
        stored.systems = list(systems);
    }
}

fn stored_system(system: &System) -> stored::System {
    stored::System {
        name: text(&system.name),
        on_plan: flag(system.network.is_on_plan()),
        measured_pa: system.measured_pressure.map(number),
        measured_speed_pct: system.measured_speed.map(number),
        unexplained_readings: flag(system.has_unexplained_readings),
        wind_ms: None,
    }
}

/// Numbers the nodes of all systems from 1, in the order in which the ducts name them.
#[derive(Default)]
struct NodeNumbering {
    /// By the system's number and the node's id in that system.
    numbers: HashMap<(u32, NodeId), u32>,
    /// The nodes that have a name, a place or a level.
    described: Vec<stored::Node>,
}

impl NodeNumbering {
    /// The number of the node at one end of a duct.
    fn number(&mut self, system_number: u32, system: &System, duct: SectionId, end: End) -> u32 {
        let key = (system_number, system.network.node_id(duct, end));
        if let Some(&number) = self.numbers.get(&key) {
            return number;
        }
        let number = self.numbers.len() as u32 + 1;
        self.numbers.insert(key, number);

        let node = system.network.node(duct, end);
        let name = system.network.node_name(duct, end);
        if *node != Node::default() || name.is_some() {
            self.described.push(stored::Node {
                node: number,
                name: name.map(str::to_owned),
                at_m: node.place.map(coordinates),
                level: level_name(&system.shared, node.level),
                height_m: node.height.map(stored::number),
                plenum: flag(node.is_plenum),
            });
        }
        number
    }
}
