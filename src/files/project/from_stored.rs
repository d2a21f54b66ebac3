//! From a stored project to the document.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::read_duct::{ReadDuct, Reference, value};
use super::read_shared::ReadShared;
use super::stored;
use super::streamed::{Intake, Streamed};
use crate::network::{
    Assembled, Counting, FittingKind, Geometry, Link, Node, NodeId, NodeList, Point, Problem, RunChoices, Section,
    SectionId, Shared, System, Terminal,
};
use crate::physics::tee::Direction;

/// A system with the problems of its structure. Its values are still to be validated.
pub struct Draft {
    pub system: System,
    pub problems: Vec<Problem>,
    pub choices: RunChoices,
    /// By [`SectionId::index`]: the duct's place among all in the file.
    pub places: Vec<u32>,
}

pub struct Drafts {
    pub shared: Arc<Shared>,
    pub systems: Vec<Draft>,
    /// Of problems that belong to no system.
    pub causes: Vec<String>,
}

#[derive(Default)]
struct Listed {
    ducts: NodeList,
    references: Vec<(SectionId, Reference)>,
    problems: Vec<Problem>,
    places: Vec<u32>,
}

#[derive(Default)]
pub struct DuctIntake {
    /// By the system's number.
    systems: BTreeMap<u32, Listed>,
    /// By the node's number: its system's number, and its id there.
    nodes: HashMap<u32, (u32, NodeId)>,
    /// The numbers of the nodes that the list of nodes has given.
    described: HashSet<u32>,
    count: u32,
}

impl Intake for DuctIntake {
    type Item = stored::Duct;

    fn take(&mut self, stored: stored::Duct) {
        let system = stored.system.unwrap_or(1);
        let listed = self.systems.entry(system).or_default();
        let mut causes: Vec<String> = Vec::new();
        let mut nodes = [stored.from, stored.to].map(|number| {
            let (home, id) =
                *self.nodes.entry(number).or_insert_with(|| (system, listed.ducts.add_node(Node::default())));
            if home == system {
                return id;
            }
            causes.push(format!("node {number} belongs to system {home}, and this duct to system {system}"));
            listed.ducts.add_node(Node::default())
        });
        if nodes[0] == nodes[1] {
            causes.push("it starts and ends at the same node".to_owned());
            nodes[1] = listed.ducts.add_node(Node::default());
        }
        let direction = stored.direction.map_or(Direction::Supply, Into::into);
        let counting = if stored.counts_against_air == Some(true) { Counting::AgainstAir } else { Counting::WithAir };
        let legs = [stored.leg, stored.far_leg].map(|leg| leg.map(Into::into));
        let read = ReadDuct::from(stored);
        let id: SectionId = listed.ducts.add(Link { section: read.section.into(), nodes, direction, counting, legs });
        listed.references.extend(read.references.into_iter().map(|reference| (id, reference)));
        listed.problems.extend(causes.into_iter().chain(read.causes).map(|cause| Problem::at(id, cause)));
        listed.places.push(self.count);
        self.count += 1;
    }
}

impl DuctIntake {
    fn describe(&mut self, stored: stored::Node, read: &ReadShared) -> Result<(), String> {
        let &(system, id) = self.nodes.get(&stored.node).ok_or("no duct starts or ends there")?;
        if !self.described.insert(stored.node) {
            return Err("it is listed twice".to_owned());
        }
        let ducts = &mut self.systems.entry(system).or_default().ducts;
        let level = stored.level.map(|level| read.levels.find(&level)).transpose()?;
        if level.is_some() || stored.at_m.is_some() {
            *ducts.node_mut(id) = Node { place: stored.at_m.map(|(x, y)| Point::new(x, y)), level };
        }
        stored.name.into_iter().for_each(|name| *ducts.node_name_mut(id) = Some(name.into()));
        Ok(())
    }
}

fn resolve(section: &mut Section, reference: Reference, read: &ReadShared) -> Result<(), String> {
    match reference {
        Reference::Room(name) => section.room = Some(read.rooms.find(&name)?),
        Reference::Terminal(name) => section.outlet.terminal = Some(Terminal::Part(read.parts.find(&name)?)),
        Reference::Fitting(index, name) => section.fittings[index].kind = FittingKind::Part(read.parts.find(&name)?),
    }
    Ok(())
}

pub fn drafts(mut stored: stored::Project<Streamed<DuctIntake>>) -> Drafts {
    let mut read = ReadShared::take_from(&mut stored);
    let Streamed(mut intake) = stored.ducts;
    for node in stored.nodes.unwrap_or_default() {
        let number = node.node;
        if let Err(cause) = intake.describe(node, &read) {
            read.causes.push(format!("node {number}: {cause}"));
        }
    }
    let mut headings = stored.systems.unwrap_or_default();
    if headings.is_empty() {
        headings.push(stored::System::default());
    }
    let (shared, count) = (Arc::new(std::mem::take(&mut read.shared)), headings.len());
    let draft = |(heading, number): (stored::System, u32)| {
        let mut listed = intake.systems.remove(&number).unwrap_or_default();
        for (id, reference) in listed.references {
            listed.problems.extend(
                resolve(listed.ducts.section_mut(id), reference, &read).err().map(|cause| Problem::at(id, cause)),
            );
        }
        let Assembled { mut network, mut problems, choices } = listed.ducts.finish();
        network.geometry = if heading.on_plan == Some(true) { Geometry::Plan } else { Geometry::Schematic };
        problems.append(&mut listed.problems);
        let system = System {
            name: heading.name.unwrap_or_default(),
            wind: value(heading.wind_ms.unwrap_or(0.0)),
            measured_pressure: heading.measured_pa.map(value),
            has_unexplained_readings: heading.unexplained_readings == Some(true),
            ..System::new(network, shared.clone())
        };
        Draft { system, problems, choices, places: listed.places }
    };
    let systems: Vec<Draft> = headings.into_iter().zip(1..).map(draft).collect();
    let unlisted = |number: u32| format!("a duct is in system {number}, but the systems go from 1 to {count}");
    read.causes.extend(intake.systems.into_keys().map(unlisted));
    Drafts { shared, systems, causes: read.causes }
}
