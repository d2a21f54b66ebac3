//! Sorts a file's ducts and nodes into their systems, and joins each system's ducts into a network.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use airsplit_model::network::{
    Duct, FlowSign, Geometry, Node, NodeId, NodeList, NodeListRow, Problem, RunChoices, SectionId, Shared, System,
    SystemCase,
};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::UnitSystem;

use super::case::{self, CaseEntries, CaseEntry};
use super::duct;
use super::fault::{ProjectFault, on_line};
use super::outline::Outline;
use super::shared::{SharedIds, point};
use crate::project::stored::{self, FIRST_SYSTEM, quantity};
use crate::{FileCause, FileProblem};

/// A system as it was read, with the faults that have been found in it so far.
pub struct UncheckedSystem {
    pub system: System,
    pub run_choices: RunChoices,
    pub faults: Vec<FileProblem>,
    /// By [`SectionId::index`].
    lines: Vec<DuctLines>,
}

/// The lines on which a file speaks of one duct.
#[derive(Clone, Copy, Default)]
pub struct DuctLines {
    pub duct: Option<usize>,
    /// The line of the duct's entry in the case.
    pub operation: Option<usize>,
}

impl UncheckedSystem {
    pub fn new(system: System, run_choices: RunChoices, lines: Vec<DuctLines>) -> Self {
        Self { system, run_choices, faults: Vec::new(), lines }
    }

    fn lines(&self, section: SectionId) -> DuctLines {
        self.lines.get(section.index()).copied().unwrap_or_default()
    }

    pub fn add_fault(&mut self, section: SectionId, fault: impl Into<FileCause>) {
        self.add_fault_on_line(self.lines(section).duct, section, fault);
    }

    fn add_fault_in_case(&mut self, section: SectionId, fault: impl Into<FileCause>) {
        let lines = self.lines(section);
        self.add_fault_on_line(lines.operation.or(lines.duct), section, fault);
    }

    fn add_fault_on_line(&mut self, line: Option<usize>, section: SectionId, fault: impl Into<FileCause>) {
        self.faults.push(on_line(line, fault).in_section(&self.system.network[section].name));
    }

    pub fn add_problems(&mut self, problems: impl IntoIterator<Item = Problem>) {
        for Problem { section, cause } in problems {
            match section {
                Some(section) => self.add_fault(section, cause),
                None => self.faults.push(FileProblem::general(cause)),
            }
        }
    }

    /// Adds a fault for each invalid value.
    pub fn validate(&mut self) {
        let problems = self.system.problems(UnitSystem::Si);
        if problems.is_empty() {
            return;
        }

        // A problem that goes away without the case lies in the case. Both lists come in the same order.
        let mut without_case = self.system.clone();
        without_case.network.case = SystemCase::default();
        let mut installation_problems = without_case.problems(UnitSystem::Si).into_iter().peekable();
        for problem in problems {
            let is_in_case = installation_problems.next_if_eq(&problem).is_none();
            match problem.section {
                Some(section) if is_in_case => self.add_fault_in_case(section, problem.cause),
                Some(_) | None => self.add_problems([problem]),
            }
        }
    }
}

/// Adds the faults that belong to no system to `faults`.
pub fn read(
    stored: &stored::Project,
    shared: &Arc<Shared>,
    names: &SharedIds,
    case: &mut CaseEntries,
    outline: &Outline,
    faults: &mut Vec<FileProblem>,
) -> Vec<UncheckedSystem> {
    let mut sorter = SystemSorter::default();
    for (index, duct) in stored.ducts.iter().enumerate() {
        let operation = case.take_operation(duct.system.unwrap_or(FIRST_SYSTEM), &duct.id);
        sorter.add_duct(duct, outline.line_of_duct(index), &operation, names);
    }
    for node in stored.nodes.iter().flatten() {
        if let Err(fault) = sorter.describe_node(node, names) {
            faults.push(FileProblem::general(fault));
        }
    }

    // A file that lists no systems has one, without a name.
    let listed = match stored.systems.as_deref() {
        None | Some([]) => &[stored::System::default()],
        Some(listed) => listed,
    };
    let mut systems = Vec::new();
    for (number, stored) in (FIRST_SYSTEM..).zip(listed) {
        let ducts = sorter.systems.remove(&number).unwrap_or_default();
        let mut read = ducts.into_system(stored, shared);
        read.system.network.case.wind = case.take_wind(number);
        systems.push(read);
    }

    for system in sorter.systems.into_keys() {
        faults.push(FileProblem::general(ProjectFault::DuctInUnknownSystem { system, system_count: listed.len() }));
    }
    systems
}

/// The ducts of one system, before they are joined.
#[derive(Default)]
struct SystemDucts {
    list: NodeList,
    /// By [`SectionId::index`].
    lines: Vec<DuctLines>,
    duct_faults: Vec<(SectionId, ProjectFault)>,
    case_faults: Vec<(SectionId, ProjectFault)>,
}

impl SystemDucts {
    fn into_system(self, stored: &stored::System, shared: &Arc<Shared>) -> UncheckedSystem {
        let assembled = self.list.finish();
        let mut system = System {
            name: stored.name.clone().unwrap_or_default(),
            measured_pressure: stored.measured_pa.map(quantity),
            measured_speed: stored.measured_speed_pct.map(quantity),
            has_unexplained_readings: stored.unexplained_readings == Some(true),
            ..System::new(assembled.network, shared.clone())
        };
        system.network.geometry = if stored.on_plan == Some(true) { Geometry::Plan } else { Geometry::Schematic };

        let mut read = UncheckedSystem::new(system, assembled.choices, self.lines);
        read.add_problems(assembled.problems);
        for (section, fault) in self.duct_faults {
            read.add_fault(section, fault);
        }
        for (section, fault) in self.case_faults {
            read.add_fault_in_case(section, fault);
        }
        read
    }
}

#[derive(Default)]
struct SystemSorter {
    /// By the system's number.
    systems: BTreeMap<u32, SystemDucts>,
    /// By the node's number. A node belongs to the system of the first duct that names it.
    nodes: HashMap<u32, SystemNode>,
    /// The numbers of the nodes that the file's list of nodes has described so far.
    described_nodes: HashSet<u32>,
}

#[derive(Clone, Copy)]
struct SystemNode {
    system: u32,
    id: NodeId,
}

impl SystemSorter {
    fn add_duct(
        &mut self,
        stored: &stored::Duct,
        line: Option<usize>,
        case_entry: &CaseEntry<stored::Operation>,
        names: &SharedIds,
    ) {
        let system = stored.system.unwrap_or(FIRST_SYSTEM);
        let mut faults = Vec::new();
        let from = self.node(stored.from, system, &mut faults);
        let mut to = self.node(stored.to, system, &mut faults);
        if to == from {
            faults.push(ProjectFault::SameNodeAtBothEnds);
            to = self.new_node(system);
        }

        let section = duct::read(stored, names, &mut faults);
        let operation = case::operation(&case_entry.stored, &section);
        let ducts = self.systems.entry(system).or_default();
        let id = ducts.list.add(NodeListRow {
            duct: Duct::new(section, operation),
            nodes: [from, to],
            direction: stored.direction.map_or(Direction::Supply, Into::into),
            counting: if stored.counts_against_air == Some(true) { FlowSign::AgainstAir } else { FlowSign::WithAir },
            legs: [stored.leg.map(Into::into), stored.far_leg.map(Into::into)],
        });

        ducts.lines.push(DuctLines { duct: line, operation: case_entry.line });
        ducts.duct_faults.extend(faults.into_iter().map(|fault| (id, fault)));
        if let Err(fault) = case::check_fan_setting(&case_entry.stored, stored) {
            ducts.case_faults.push((id, fault));
        }
    }

    /// The node that has this number. A node of another system is a fault, and a new node takes its place.
    fn node(&mut self, number: u32, system: u32, faults: &mut Vec<ProjectFault>) -> NodeId {
        let Some(&known) = self.nodes.get(&number) else {
            let id = self.new_node(system);
            self.nodes.insert(number, SystemNode { system, id });
            return id;
        };
        if known.system == system {
            return known.id;
        }
        faults.push(ProjectFault::NodeOfAnotherSystem { node: number, node_system: known.system, duct_system: system });
        self.new_node(system)
    }

    fn new_node(&mut self, system: u32) -> NodeId {
        self.systems.entry(system).or_default().list.add_node(Node::default())
    }

    /// Gives a node its name, its place and its level.
    fn describe_node(&mut self, stored: &stored::Node, names: &SharedIds) -> Result<(), ProjectFault> {
        let number = stored.node;
        let node = *self.nodes.get(&number).ok_or(ProjectFault::UnusedNode(number))?;
        if !self.described_nodes.insert(number) {
            return Err(ProjectFault::NodeListedTwice(number));
        }
        let level = names
            .level(stored.level.as_deref())
            .map_err(|level| ProjectFault::NodeOnUnknownLevel { node: number, level })?;

        let list = &mut self.systems.entry(node.system).or_default().list;
        *list.node_mut(node.id) = Node {
            place: stored.at_m.map(point),
            level,
            height: stored.height_m.map(quantity),
            is_plenum: stored.plenum == Some(true),
        };
        *list.node_name_mut(node.id) = stored.name.as_deref().map(Into::into);
        Ok(())
    }
}
