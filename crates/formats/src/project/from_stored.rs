//! From a stored project to the document.

use std::collections::BTreeMap;
use std::sync::Arc;

use airsplit_model::network::{
    Assembled, Counting, Fault, FittingKind, Geometry, Link, Node, NodeId, NodeList, Point, Problem, RunChoices,
    Section, SectionId, Shared, System, Terminal,
};
use airsplit_model::physics::tee::Direction;
use foldhash::{HashMap, HashSet};

use super::case::Entries;
use super::read_duct::{ReadDuct, Reference, value};
use super::read_shared::ReadShared;
use super::{migration, stored};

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

/// The ducts of one system, before they are joined.
#[derive(Default)]
struct SystemDucts {
    list: NodeList,
    references: Vec<(SectionId, Reference)>,
    problems: Vec<Problem>,
    places: Vec<u32>,
}

/// Sorts a file's ducts and nodes into their systems.
#[derive(Default)]
struct Sorter {
    /// By the system's number.
    systems: BTreeMap<u32, SystemDucts>,
    /// By the node's number: its system's number, and its id there.
    nodes: HashMap<u32, (u32, NodeId)>,
    /// The numbers of the nodes that the list of nodes has given.
    described: HashSet<u32>,
}

impl Sorter {
    /// `place` is the duct's place among all in the file.
    fn add_duct(&mut self, stored: stored::Duct, place: u32, case: &mut Entries) {
        let system = stored.system.unwrap_or(1);
        let ducts = self.systems.entry(system).or_default();
        let mut causes = Vec::new();
        let mut nodes = [stored.from, stored.to].map(|number| {
            let (home, id) =
                *self.nodes.entry(number).or_insert_with(|| (system, ducts.list.add_node(Node::default())));
            if home == system {
                return id;
            }
            causes.push(format!("node {number} belongs to system {home}, and this duct to system {system}"));
            ducts.list.add_node(Node::default())
        });
        if nodes[0] == nodes[1] {
            causes.push("it starts and ends at the same node".to_owned());
            nodes[1] = ducts.list.add_node(Node::default());
        }
        let direction = stored.direction.map_or(Direction::Supply, Into::into);
        let counting = if stored.counts_against_air == Some(true) { Counting::AgainstAir } else { Counting::WithAir };
        let legs = [stored.leg, stored.far_leg].map(|leg| leg.map(Into::into));
        let operation = case.take_operation(system, &stored.id);
        let read = ReadDuct::new(stored, &operation);
        let id = ducts.list.add(Link { duct: read.duct, nodes, direction, counting, legs });
        ducts.references.extend(read.references.into_iter().map(|reference| (id, reference)));
        ducts
            .problems
            .extend(causes.into_iter().chain(read.causes).map(|cause| Problem::at(id, Fault::Unreadable(cause))));
        ducts.places.push(place);
    }

    fn describe_node(&mut self, stored: stored::Node, read: &ReadShared) -> Result<(), String> {
        let &(system, id) = self.nodes.get(&stored.node).ok_or("no duct starts or ends there")?;
        if !self.described.insert(stored.node) {
            return Err("it is listed twice".to_owned());
        }
        let list = &mut self.systems.entry(system).or_default().list;
        let level = stored.level.map(|level| read.levels.find(&level)).transpose()?;
        *list.node_mut(id) = Node { place: stored.at_m.map(|(x, y)| Point::new(x, y)), level };
        *list.node_name_mut(id) = stored.name.map(Into::into);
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

/// The project's one case, wherever its version keeps that.
fn read_case(stored: &mut stored::Project, migrated: Option<stored::Case>, read: &mut ReadShared) -> Entries {
    if stored.cases.len() > 1 {
        read.causes.push(format!("it has {} cases, and a project can have only one", stored.cases.len()));
    }
    if migrated.is_some() && !stored.cases.is_empty() {
        read.causes.push(
            "it has a case, so wanted flows, fan settings, wind, filters and running hours belong there and nowhere else".to_owned(),
        );
    }
    match stored.cases.pop().or(migrated) {
        Some(case) => Entries::read(case, read),
        None => Entries::default(),
    }
}

fn draft(heading: stored::System, mut ducts: SystemDucts, read: &ReadShared, shared: &Arc<Shared>) -> Draft {
    for (id, reference) in ducts.references {
        if let Err(cause) = resolve(ducts.list.section_mut(id), reference, read) {
            ducts.problems.push(Problem::at(id, Fault::Unreadable(cause)));
        }
    }
    let Assembled { mut network, mut problems, choices } = ducts.list.finish();
    network.geometry = if heading.on_plan == Some(true) { Geometry::Plan } else { Geometry::Schematic };
    problems.append(&mut ducts.problems);
    let system = System {
        name: heading.name.unwrap_or_default(),
        measured_pressure: heading.measured_pa.map(value),
        has_unexplained_readings: heading.unexplained_readings == Some(true),
        ..System::new(network, shared.clone())
    };
    Draft { system, problems, choices, places: ducts.places }
}

pub fn drafts(mut stored: stored::Project) -> Drafts {
    let migrated = migration::take_case(&mut stored);
    let mut read = ReadShared::take_from(&mut stored);
    let mut case = read_case(&mut stored, migrated, &mut read);

    let mut sorter = Sorter::default();
    for (duct, place) in stored.ducts.into_iter().zip(0..) {
        sorter.add_duct(duct, place, &mut case);
    }
    for node in stored.nodes.unwrap_or_default() {
        let number = node.node;
        if let Err(cause) = sorter.describe_node(node, &read) {
            read.causes.push(format!("node {number}: {cause}"));
        }
    }

    let mut headings = stored.systems.unwrap_or_default();
    if headings.is_empty() {
        headings.push(stored::System::default());
    }
    let shared = Arc::new(std::mem::take(&mut read.shared));
    let mut systems = Vec::new();
    for (heading, number) in headings.into_iter().zip(1..) {
        let mut draft = draft(heading, sorter.systems.remove(&number).unwrap_or_default(), &read, &shared);
        draft.system.network.case.wind = case.take_wind(number);
        systems.push(draft);
    }
    for number in sorter.systems.into_keys() {
        read.causes.push(format!("a duct is in system {number}, but the systems go from 1 to {}", systems.len()));
    }
    read.causes.extend(case.unclaimed());
    Drafts { shared, systems, causes: read.causes }
}
