//! Cuts the skeleton into the drafts of sections: one for each duct, device and fan. A fitting goes with the section
//! that follows it, seen from the fan. It gets a section of no length only where it meets no duct.

use std::collections::{HashMap, VecDeque};
use std::mem;

use airsplit_model::physics::tee::Leg;
use airsplit_model::units::Angle;
use glam::DVec3;

use crate::ifc::elements::ElementId;
use crate::ifc::geometry::CrossSection;
use crate::ifc::skeleton::{EdgeEnd, EdgeKind, ElbowGeometry, Skeleton, VertexId};

/// In degrees. Two legs between which the air turns no more than this are in line.
const IN_LINE: f64 = 30.0;
/// Only this many legs of a junction are compared with each other.
const MAX_LEGS: usize = 8;
/// An elbow whose area differs from that of the next duct by more than this share gets a section of its own.
const SAME_AREA: f64 = 0.05;

/// A node of a draft. Two drafts that have the same node are joined there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum DraftNode {
    Vertex(VertexId),
    /// A node that the skeleton lacks, such as the corner of an elbow. It holds an index among all such nodes.
    Added(usize),
}

/// What a section is at the junction at one of its ends. At a plain joint, both fields are `None`.
#[derive(Clone, Copy, Default)]
pub struct JunctionRole {
    pub leg: Option<Leg>,
    /// A branch's angle to the duct that leads to the fan.
    pub angle: Option<Angle>,
}

/// The arrays have the end on the fan's side first.
pub struct SectionDraft {
    pub nodes: [DraftNode; 2],
    pub roles: [JunctionRole; 2],
    pub cross_section: Option<CrossSection>,
    /// The duct, the device or the fan.
    pub main_edge: Option<EdgeEnd>,
    /// The terminal, the cap or the equipment that the section ends in.
    pub ending: Option<EdgeEnd>,
    /// The elbow at the section's start.
    pub elbow: Option<(ElementId, ElbowGeometry)>,
    /// The length of the transition at the section's start.
    pub transition_length: Option<f64>,
    /// The transitions and junctions that go with the section.
    pub fittings: Vec<ElementId>,
}

impl SectionDraft {
    fn starting_at(node: DraftNode) -> Self {
        Self {
            nodes: [node; 2],
            roles: Default::default(),
            cross_section: None,
            main_edge: None,
            ending: None,
            elbow: None,
            transition_length: None,
            fittings: Vec::new(),
        }
    }
}

/// The drafts of one chain, while it is being cut.
struct ChainDrafts {
    finished: Vec<SectionDraft>,
    current: SectionDraft,
    /// The fittings that have been passed, and wait for the next duct, device or elbow.
    waiting_fittings: Vec<ElementId>,
    /// The length of the transitions among those fittings.
    waiting_transition: Option<f64>,
}

impl ChainDrafts {
    /// Ends the current draft at a node, and starts the next draft there.
    fn cut_at(&mut self, node: DraftNode) {
        self.current.nodes[1] = node;
        self.finished.push(mem::replace(&mut self.current, SectionDraft::starting_at(node)));
    }

    /// The first cross-section that a draft meets is kept.
    fn offer_cross_section(&mut self, cross_section: Option<CrossSection>) {
        self.current.cross_section = self.current.cross_section.or(cross_section);
    }

    fn take_waiting_fittings(&mut self) {
        self.current.transition_length = self.current.transition_length.or(self.waiting_transition.take());
        self.current.fittings.append(&mut self.waiting_fittings);
    }

    fn add_main_edge(&mut self, edge: EdgeEnd, start: DraftNode, cross_section: Option<CrossSection>) {
        let changes_size = match (self.current.cross_section, cross_section) {
            (Some(before), Some(after)) => before.differs_from(after, SAME_AREA),
            _ => false,
        };
        if self.current.main_edge.is_some() || (self.current.elbow.is_some() && changes_size) {
            self.cut_at(start);
        }

        self.current.main_edge = Some(edge);
        // After a transition, the size before it no longer holds.
        if cross_section.is_some() || self.waiting_transition.is_some() {
            self.current.cross_section = cross_section;
        }
        self.take_waiting_fittings();
    }

    fn add_elbow(&mut self, elbow: (ElementId, ElbowGeometry), corner: DraftNode, cross_section: Option<CrossSection>) {
        self.offer_cross_section(cross_section);
        self.cut_at(corner);
        self.current.elbow = Some(elbow);
        self.current.cross_section = cross_section;
        self.take_waiting_fittings();
    }
}

pub struct SkeletonCutter<'a> {
    skeleton: &'a Skeleton,
    /// The places of the nodes that are [`DraftNode::Added`].
    added_places: Vec<DVec3>,
    /// By edge.
    is_cut: Vec<bool>,
    /// By vertex: the end by which one walks back toward the fan.
    toward_fan: Vec<Option<EdgeEnd>>,
}

impl<'a> SkeletonCutter<'a> {
    pub fn new(skeleton: &'a Skeleton) -> Self {
        Self {
            skeleton,
            added_places: Vec::new(),
            is_cut: vec![false; skeleton.edges.len()],
            toward_fan: vec![None; skeleton.places.len()],
        }
    }

    pub fn place(&self, node: DraftNode) -> DVec3 {
        match node {
            DraftNode::Vertex(vertex) => self.skeleton.places[vertex.0],
            DraftNode::Added(index) => self.added_places[index],
        }
    }

    pub fn is_loose_end(&self, node: DraftNode) -> bool {
        matches!(node, DraftNode::Vertex(vertex) if self.skeleton.is_loose_end(vertex))
    }

    /// Cuts the whole component, breadth first. The walk starts along `first`, and then behind it.
    pub fn cut_component(&mut self, first: EdgeEnd) -> Vec<SectionDraft> {
        let skeleton = self.skeleton;
        let start = skeleton.vertex(first);
        self.toward_fan[start.0] = Some(first);
        let mut pending = VecDeque::from([first]);
        pending.extend(skeleton.ends_at(start));

        let mut drafts = Vec::new();
        while let Some(next) = pending.pop_front() {
            if self.is_cut[next.edge] {
                continue;
            }
            let chain: Vec<EdgeEnd> = skeleton.chain(next).collect();
            for end in &chain {
                self.is_cut[end.edge] = true;
            }

            let arrival = chain[chain.len() - 1].opposite();
            let vertex = skeleton.vertex(arrival);
            if self.toward_fan[vertex.0].is_none() {
                self.toward_fan[vertex.0] = Some(arrival);
                pending.extend(skeleton.ends_at(vertex));
            }
            drafts.extend(self.cut_chain(&chain));
        }
        drafts
    }

    fn cut_chain(&mut self, chain: &[EdgeEnd]) -> Vec<SectionDraft> {
        let departure = chain[0];
        let last_edge = chain[chain.len() - 1];
        let arrival = last_edge.opposite();
        let mut drafts = ChainDrafts {
            finished: Vec::new(),
            current: SectionDraft::starting_at(self.node(departure)),
            waiting_fittings: Vec::new(),
            waiting_transition: None,
        };

        for &end in chain {
            self.add_edge(&mut drafts, end);
            // A louvre at the start of a chain gets a section of its own, so that no section has two terminals.
            if end == departure && end != last_edge && drafts.current.ending.is_some() {
                drafts.cut_at(self.node(end.opposite()));
            }
        }
        drafts.current.fittings.append(&mut drafts.waiting_fittings);

        // A section cannot start and end at one node, so a ring of one section needs a node on its way.
        if drafts.current.nodes[0] == self.node(arrival) {
            drafts.cut_at(self.add_node(self.skeleton.place(last_edge)));
        }
        drafts.current.roles[1] = self.role(arrival);
        drafts.cut_at(self.node(arrival));
        drafts.finished[0].roles[0] = self.role(departure);
        drafts.finished
    }

    fn add_edge(&mut self, drafts: &mut ChainDrafts, end: EdgeEnd) {
        let edge = *self.skeleton.edge(end);
        let cross_section = self.skeleton.cross_section_near(end);
        match edge.kind {
            EdgeKind::Duct { .. } | EdgeKind::Device | EdgeKind::Fan => {
                drafts.add_main_edge(end, self.node(end), cross_section);
            }
            EdgeKind::Elbow(geometry) => {
                drafts.add_elbow((edge.element, geometry), self.add_node(geometry.corner), cross_section);
            }
            EdgeKind::StraightFitting { length } => {
                *drafts.waiting_transition.get_or_insert(0.0) += length;
                drafts.offer_cross_section(cross_section);
                drafts.waiting_fittings.push(edge.element);
            }
            EdgeKind::JunctionLeg => {
                drafts.offer_cross_section(cross_section);
                drafts.waiting_fittings.push(edge.element);
            }
            EdgeKind::Terminal | EdgeKind::Cap | EdgeKind::Equipment => {
                drafts.offer_cross_section(cross_section);
                drafts.current.ending = Some(end);
            }
        }
    }

    fn node(&self, end: EdgeEnd) -> DraftNode {
        DraftNode::Vertex(self.skeleton.vertex(end))
    }

    fn add_node(&mut self, place: DVec3) -> DraftNode {
        self.added_places.push(place);
        DraftNode::Added(self.added_places.len() - 1)
    }

    fn role(&self, end: EdgeEnd) -> JunctionRole {
        let vertex = self.skeleton.vertex(end);
        if self.skeleton.ends_at(vertex).len() < 3 {
            return JunctionRole::default();
        }
        if self.legs_in_line(vertex).is_some_and(|legs| legs.contains(&end)) {
            return JunctionRole { leg: Some(Leg::Run), angle: None };
        }
        let trunk = self.toward_fan[vertex.0].filter(|&trunk| trunk != end);
        let turn = trunk.and_then(|trunk| self.turn(trunk, end));
        JunctionRole { leg: Some(Leg::Branch), angle: turn.map(|degrees| Angle(degrees.round())) }
    }

    /// The two legs of a junction that are its run. A cross has two such pairs, and the pair toward the fan counts.
    fn legs_in_line(&self, vertex: VertexId) -> Option<[EdgeEnd; 2]> {
        let legs = self.skeleton.ends_at(vertex);
        let mut pairs = Vec::new();
        for (index, &first) in legs.iter().enumerate().take(MAX_LEGS) {
            for &second in &legs[..index] {
                if let Some(turn) = self.turn(first, second)
                    && turn <= IN_LINE
                {
                    pairs.push(([first, second], turn));
                }
            }
        }

        let leads_to_fan = |pair: &[EdgeEnd; 2]| self.toward_fan[vertex.0].is_some_and(|trunk| pair.contains(&trunk));
        // Turns are compared in whole degrees, so that rounding does not decide between two straight pairs.
        let (pair, _) = pairs.into_iter().min_by_key(|(pair, turn)| (!leads_to_fan(pair), *turn as u32))?;
        Some(pair)
    }

    /// In degrees: how far the air turns if it enters a junction by one leg and leaves by the other.
    fn turn(&self, entering: EdgeEnd, leaving: EdgeEnd) -> Option<f64> {
        let inward = -self.skeleton.direction_from(entering)?;
        Some(inward.angle_between(self.skeleton.direction_from(leaving)?).to_degrees())
    }
}

/// Gives each draft without a cross-section that of the nearest draft that has one.
pub fn spread_cross_sections(drafts: &mut [SectionDraft]) {
    let mut drafts_at_node: HashMap<DraftNode, Vec<usize>> = HashMap::new();
    let mut pending = VecDeque::new();
    for (index, draft) in drafts.iter().enumerate() {
        for node in draft.nodes {
            drafts_at_node.entry(node).or_default().push(index);
        }
        if draft.cross_section.is_some() {
            pending.push_back(index);
        }
    }

    while let Some(sized) = pending.pop_front() {
        for node in drafts[sized].nodes {
            for neighbour in drafts_at_node.remove(&node).unwrap_or_default() {
                if drafts[neighbour].cross_section.is_none() {
                    drafts[neighbour].cross_section = drafts[sized].cross_section;
                    pending.push_back(neighbour);
                }
            }
        }
    }
}
