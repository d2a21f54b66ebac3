//! The skeleton's components: the sets of ducts that are joined to each other. This also finds where a component is
//! driven from.

use std::collections::{BTreeMap, HashSet};

use airsplit_model::physics::tee::Direction;

use crate::ifc::elements::{AirStream, ElementKind, IfcElements, PortFlow};
use crate::ifc::skeleton::{AirVotes, EdgeEnd, EdgeKind, Skeleton, VertexId};

/// In metres. A port that is closer than this to a vertex is at that vertex.
const AT_VERTEX: f64 = 0.01;
/// In m². This stands in for the area of an end whose size is not known, and is smaller than any duct.
const UNKNOWN_AREA: f64 = 1e-3;

#[derive(Default)]
pub struct JoinedElements {
    pub votes: AirVotes,
    /// Indices into the skeleton's edges. There is always at least one.
    pub edges: Vec<usize>,
    /// The ends that meet no other edge.
    pub loose_ends: Vec<EdgeEnd>,
    /// The first end of each fan.
    pub fans: Vec<EdgeEnd>,
}

impl JoinedElements {
    /// The components that have terminals come first.
    pub fn find_all(elements: &IfcElements, skeleton: &Skeleton) -> Vec<Self> {
        let labels = skeleton.component_labels();
        let mut by_label: BTreeMap<usize, Self> = BTreeMap::new();
        for (label, votes) in AirVotes::by_component(elements, skeleton, &labels) {
            by_label.insert(label, Self { votes, ..Self::default() });
        }

        for (index, edge) in skeleton.edges.iter().enumerate() {
            let component = by_label.entry(labels[edge.vertices[0].0]).or_default();
            let first_end = EdgeEnd::first_of(index);
            component.edges.push(index);
            if edge.is_fan() {
                component.fans.push(first_end);
            }
            for end in [first_end, first_end.opposite()] {
                if skeleton.is_loose_end(skeleton.vertex(end)) {
                    component.loose_ends.push(end);
                }
            }
        }

        let mut components: Vec<Self> = by_label.into_values().collect();
        components.sort_by_key(|component| (!component.has_terminals(), component.edges[0]));
        components
    }

    pub fn has_terminals(&self) -> bool {
        self.votes.terminal_count > 0
    }

    pub fn has_fan(&self) -> bool {
        !self.fans.is_empty()
    }

    /// The loose end of a fan, if a fan has one, or else the first end of the first fan.
    pub fn main_fan(&self) -> Option<EdgeEnd> {
        let mut fan_ends = self.fans.iter().flat_map(|&fan| [fan, fan.opposite()]);
        fan_ends.find(|end| self.loose_ends.contains(end)).or(self.fans.first().copied())
    }

    /// The end at which a fan is most likely missing. Of equally likely ends, the first is taken.
    pub fn likeliest_fan_end(&self, elements: &IfcElements, skeleton: &Skeleton, direction: Direction) -> EdgeEnd {
        let likelihood = |end: EdgeEnd| fan_end_likelihood(elements, skeleton, end, direction);
        let best = self.loose_ends.iter().copied().rev().max_by(|&a, &b| likelihood(a).total_cmp(&likelihood(b)));
        best.unwrap_or(EdgeEnd::first_of(self.edges[0]))
    }
}

/// The end's area, weighted by how unlike a room's terminal the end is. The weights are assumed.
fn fan_end_likelihood(elements: &IfcElements, skeleton: &Skeleton, end: EdgeEnd, direction: Direction) -> f64 {
    let edge = skeleton.edge(end);
    let element = &elements[edge.element];
    let port = element.ports.iter().find(|&&port| elements.distance(port, skeleton.place(end)) < AT_VERTEX);
    let flow_at_fan = if direction == Direction::Supply { PortFlow::In } else { PortFlow::Out };

    let weight = match edge.kind {
        EdgeKind::Cap => 0.01,
        EdgeKind::Equipment => 8.0,
        EdgeKind::Terminal if element.words.air_stream().is_some_and(AirStream::is_outdoors) => 8.0,
        EdgeKind::Terminal => 1.0,
        _ if port.is_some_and(|&port| elements[port].flow == Some(flow_at_fan)) => 2.2,
        _ => 2.0,
    };
    weight * skeleton.cross_section_from(end).map_or(UNKNOWN_AREA, |cross_section| cross_section.shape.area().0)
}

/// Whether a fan blows from its edge's first end to its second. If the fan's ports do not tell, the side with more
/// terminals is taken as the side of the rooms.
pub fn blows_forward(elements: &IfcElements, skeleton: &Skeleton, fan: usize, direction: Direction) -> bool {
    let id = skeleton.edges[fan].element;
    let ports_tell = elements.count_ports(id, PortFlow::In) == 1 && elements.count_ports(id, PortFlow::Out) == 1;
    let is_air_handler = elements[id].kind != ElementKind::Fan || elements.joined_ports(id).len() > 2;
    if ports_tell || is_air_handler {
        return true;
    }

    let [first_side, second_side] = skeleton.edges[fan].vertices.map(|vertex| side_of_fan(skeleton, fan, vertex));
    let are_rooms_at_second_end = second_side >= first_side;
    are_rooms_at_second_end == (direction == Direction::Supply)
}

/// Sides compare by their terminals first.
#[derive(PartialEq, PartialOrd)]
struct FanSideSize {
    terminal_count: usize,
    edge_count: usize,
}

/// Counts what can be reached from `start` without passing the fan.
fn side_of_fan(skeleton: &Skeleton, fan: usize, start: VertexId) -> FanSideSize {
    let mut pending = vec![start];
    let mut seen_edges = HashSet::from([fan]);
    let mut terminal_count = 0;
    while let Some(vertex) = pending.pop() {
        for &end in skeleton.ends_at(vertex) {
            if seen_edges.insert(end.edge) {
                terminal_count += usize::from(skeleton.edge(end).is_terminal());
                pending.push(skeleton.vertex(end.opposite()));
            }
        }
    }
    FanSideSize { terminal_count, edge_count: seen_edges.len() }
}
