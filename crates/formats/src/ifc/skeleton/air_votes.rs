//! Decides which air some ducts carry. A model's systems, names and ports contradict each other, so each of them votes.

use std::collections::BTreeMap;

use super::Skeleton;
use crate::ifc::elements::{AirStream, ElementId, ElementKind, IfcElements, NameWords, PortFlow, words};

/// Each vote of a terminal counts this many times. A vote of any other element counts once.
const TERMINAL_WEIGHT: u32 = 10;
/// The votes of a terminal's name, and of its AirflowType. That property outweighs the name and the port together.
const NAME_VOTES: u32 = 2;
const AIRFLOW_TYPE_VOTES: u32 = 5;
/// A louvre's port says the opposite of what its system does. So where there is at most one terminal, a vote for
/// outdoor air counts this many times.
const OUTDOOR_WEIGHT: u32 = 4;

/// The names of the properties that say which air an element carries.
const AIRFLOW_TYPE: &str = "airflowtype";
const SYSTEM_TYPE: &str = "systemclassification|systemtype|systemname|systemklassifizierung|systemtyp|\
    классификациясистем|типсистемы";

/// The votes of one set of joined ducts.
#[derive(Default)]
pub struct AirVotes {
    pub terminal_count: usize,
    /// How many of the terminals are named like those in outer walls and roofs.
    louvre_count: usize,
    /// How many of the terminals are named like those in rooms.
    room_terminal_count: usize,
    /// The elements that have voted.
    pub voters: Vec<ElementId>,
    votes: BTreeMap<AirStream, u32>,
}

impl AirVotes {
    /// The votes of each component that has edges, by its label among [`Skeleton::component_labels`].
    pub fn by_component(elements: &IfcElements, skeleton: &Skeleton, labels: &[usize]) -> BTreeMap<usize, Self> {
        let mut components: BTreeMap<usize, Self> = BTreeMap::new();
        for edge in &skeleton.edges {
            let votes = components.entry(labels[edge.vertices[0].0]).or_default();
            if edge.is_terminal() {
                votes.terminal_count += 1;
            }
            // The edges of one element follow each other.
            let has_voted = votes.voters.last() == Some(&edge.element);
            if !has_voted && !elements[edge.element].kind.has_two_streams() {
                votes.add_voter(elements, edge.element);
            }
        }
        components
    }

    fn add_voter(&mut self, elements: &IfcElements, id: ElementId) {
        self.voters.push(id);
        let element = &elements[id];
        let is_terminal = element.kind == ElementKind::Terminal;
        let weight = if is_terminal { TERMINAL_WEIGHT } else { 1 };
        for system in &element.systems {
            self.vote(system.air, weight);
        }
        for text in element.properties.texts(SYSTEM_TYPE) {
            self.vote(NameWords::of(text).air_stream(), weight);
        }
        if is_terminal {
            self.add_terminal(elements, id);
        }
    }

    fn add_terminal(&mut self, elements: &IfcElements, id: ElementId) {
        let terminal = &elements[id];
        if terminal.words.mention(words::ROOM_TERMINAL) {
            self.room_terminal_count += 1;
        } else if terminal.words.speak_of_outdoors() {
            self.louvre_count += 1;
        }

        let airflow_type = terminal.properties.texts(AIRFLOW_TYPE).find_map(|text| NameWords::of(text).air_stream());
        self.vote(airflow_type, AIRFLOW_TYPE_VOTES * TERMINAL_WEIGHT);
        self.vote(terminal.words.air_stream(), NAME_VOTES * TERMINAL_WEIGHT);
        for port in elements.joined_ports(id) {
            let air = elements[port].flow.map(|flow| match flow {
                PortFlow::In => AirStream::Supply,
                PortFlow::Out => AirStream::Extract,
            });
            self.vote(air, TERMINAL_WEIGHT);
        }
    }

    fn vote(&mut self, air: Option<AirStream>, weight: u32) {
        if let Some(air) = air {
            *self.votes.entry(air).or_default() += weight;
        }
    }

    /// Returns `None` if nothing has voted. A tie goes to the stream that [`AirStream`] lists first.
    pub fn winner(&self) -> Option<AirStream> {
        let weighted = |&(air, &votes): &(&AirStream, &u32)| {
            if air.is_outdoors() && self.terminal_count < 2 { OUTDOOR_WEIGHT * votes } else { votes }
        };
        let (&air, _) = self.votes.iter().rev().max_by_key(weighted)?;

        // A system that is named for fresh air may well end in rooms.
        let serves_rooms = self.room_terminal_count > 0 || self.terminal_count > self.louvre_count + 1;
        Some(match air {
            AirStream::Intake if serves_rooms => AirStream::Supply,
            AirStream::Discharge if serves_rooms => AirStream::Extract,
            air => air,
        })
    }

    /// Whether the ducts have only louvres, or a single terminal that may be a louvre.
    pub fn may_lead_outdoors(&self) -> bool {
        self.louvre_count == self.terminal_count || (self.terminal_count == 1 && self.room_terminal_count == 0)
    }

    /// The name of the model's system that most voters are in, among the systems that do not contradict `air`.
    pub fn system_name(&self, elements: &IfcElements, air: Option<AirStream>) -> Option<String> {
        let mut member_counts: BTreeMap<&str, usize> = BTreeMap::new();
        for system in self.voters.iter().flat_map(|&id| &elements[id].systems) {
            let contradicts = system.air.is_some() && air.is_some() && system.air != air;
            if !system.name.is_empty() && !contradicts {
                *member_counts.entry(&system.name).or_default() += 1;
            }
        }
        let (name, _) = member_counts.into_iter().rev().max_by_key(|&(_, count)| count)?;
        Some(name.to_owned())
    }
}
