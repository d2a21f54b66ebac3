//! Nodes joined by ducts. No petgraph index leaves this file.

use std::collections::HashSet;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::stable_graph::{EdgeIndex, NodeIndex, StableGraph};

use crate::network::document::ids::{Id, Register};
use crate::network::{Duct, LevelId, NodeId, Operation, Point, Section, SectionId, SystemCase};
use crate::physics::tee::Direction;
use crate::units::Length;

/// A duct's near end is the one that is reached first from the fan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Near,
    Far,
}

impl End {
    pub const BOTH: [Self; 2] = [Self::Near, Self::Far];

    pub fn other(self) -> Self {
        if self == Self::Near { Self::Far } else { Self::Near }
    }
}

/// Which way a duct's flow counts as positive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FlowSign {
    #[default]
    WithAir,
    /// The flow counts the other way: a file listed the duct's nodes against the air, or a ring's air passes it
    /// backward.
    AgainstAir,
}

/// What the places of a network's nodes mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Geometry {
    /// The places only show how the ducts are joined.
    #[default]
    Schematic,
    /// The places are true places in the building.
    Plan,
}

/// Where a joint, or an end in open air, is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Node {
    /// The place is `None` until the node is drawn.
    pub place: Option<Point>,
    pub level: Option<LevelId>,
    /// Its height above the project's datum, if that was given.
    pub height: Option<Length>,
    /// Whether the ducts meet in a plenum or a manifold, and not in a tee.
    pub is_plenum: bool,
}

impl Node {
    pub fn new(place: Option<Point>, level: Option<LevelId>) -> Self {
        Self { place, level, height: None, is_plenum: false }
    }
}

/// A node with all that the network knows about it.
#[derive(Clone, Debug)]
pub(crate) struct Joint {
    index: NodeIndex,
    node: Node,
    name: Option<Arc<str>>,
    /// How many ducts meet here.
    degree: usize,
    /// The duct by which the node is reached first from the fan.
    pub feeder: Option<SectionId>,
    /// The two ducts that lie in line, if any do.
    pub in_line: Option<[SectionId; 2]>,
}

/// A duct in its place in the graph. Sections are shared between copies, so that an undo step costs only what it
/// changed.
#[derive(Clone, Debug)]
pub(crate) struct DuctEntry {
    edge: EdgeIndex,
    /// The near node, and then the far node.
    nodes: [NodeId; 2],
    section: Arc<Section>,
    /// Supply if air is meant to move from its near end to its far end.
    pub direction: Direction,
    pub counting: FlowSign,
    pub is_on_ring: bool,
}

/// An edge keeps its direction in the graph when its duct is turned round, so it records which end is which.
#[derive(Clone, Copy, Debug)]
struct EdgeLabel {
    duct: SectionId,
    /// The duct's end that lies at the edge's source.
    source: End,
}

/// The ducts of one system, and the nodes at which they meet. Index it with a [`SectionId`] to get that section.
#[derive(Clone, Debug, Default)]
pub struct Network {
    /// Which ducts meet where.
    graph: StableGraph<(), EdgeLabel>,
    ducts: Register<SectionId, DuctEntry>,
    joints: Register<NodeId, Joint>,
    /// The ducts that have no parent: the first fan's duct, any that start at the same node, and the first duct of each
    /// part that is not joined to the rest.
    pub(crate) roots: Vec<SectionId>,
    pub geometry: Geometry,
    /// How the ducts run. All else here is what is built.
    pub case: SystemCase,
}

impl Index<SectionId> for Network {
    type Output = Section;

    fn index(&self, id: SectionId) -> &Section {
        &self.entry(id).section
    }
}

impl IndexMut<SectionId> for Network {
    fn index_mut(&mut self, id: SectionId) -> &mut Section {
        Arc::make_mut(&mut self.entry_mut(id).section)
    }
}

impl Network {
    pub fn len(&self) -> usize {
        self.graph.edge_count()
    }

    pub(super) fn node_count(&self) -> usize {
        self.graph.node_count()
    }

    pub fn is_empty(&self) -> bool {
        self.graph.edge_count() == 0
    }

    /// The length of an array that has an entry for every [`SectionId::index`].
    pub fn id_bound(&self) -> usize {
        self.ducts.bound()
    }

    /// The length of an array that has an entry for every [`NodeId::index`].
    pub fn node_bound(&self) -> usize {
        self.joints.bound()
    }

    /// The first fan's duct. In a network with no fan, it is the duct that everything else is reached from.
    pub fn root(&self) -> Option<SectionId> {
        self.roots.first().copied()
    }

    pub fn contains(&self, id: SectionId) -> bool {
        self.ducts.get(id).is_some()
    }

    /// Every duct, in the order in which the ducts were added.
    pub fn ids(&self) -> impl Iterator<Item = SectionId> + Clone + '_ {
        self.ducts.ids()
    }

    /// The same ids as a list, for a loop that changes the network.
    pub(crate) fn id_list(&self) -> Vec<SectionId> {
        self.ids().collect()
    }

    pub fn ids_where(&self, is_wanted: impl Fn(&Section) -> bool) -> Vec<SectionId> {
        self.ids().filter(|&id| is_wanted(&self[id])).collect()
    }

    pub(crate) fn sections(&self) -> impl Iterator<Item = &Section> {
        self.ids().map(|id| &self[id])
    }

    /// Both ends of every duct.
    pub(crate) fn all_ends(&self) -> impl Iterator<Item = (SectionId, End)> {
        self.ids().flat_map(|id| End::BOTH.map(|end| (id, end)))
    }

    pub(crate) fn entry(&self, id: SectionId) -> &DuctEntry {
        &self.ducts[id]
    }

    pub(crate) fn entry_mut(&mut self, id: SectionId) -> &mut DuctEntry {
        &mut self.ducts[id]
    }

    pub(crate) fn joint(&self, id: SectionId, end: End) -> &Joint {
        &self.joints[self.node_id(id, end)]
    }

    pub(crate) fn joint_mut(&mut self, id: SectionId, end: End) -> &mut Joint {
        let node = self.node_id(id, end);
        &mut self.joints[node]
    }

    pub fn node_id(&self, id: SectionId, end: End) -> NodeId {
        self.ducts[id].nodes[end as usize]
    }

    pub(crate) fn node_index(&self, id: SectionId, end: End) -> usize {
        self.node_id(id, end).index()
    }

    pub fn node(&self, id: SectionId, end: End) -> &Node {
        &self.joint(id, end).node
    }

    pub fn node_mut(&mut self, id: SectionId, end: End) -> &mut Node {
        self.node_by_id_mut(self.node_id(id, end))
    }

    pub(crate) fn node_by_id_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.joints[node].node
    }

    pub fn node_name(&self, id: SectionId, end: End) -> Option<&str> {
        self.joint(id, end).name.as_deref()
    }

    pub(crate) fn node_name_mut(&mut self, node: NodeId) -> &mut Option<Arc<str>> {
        &mut self.joints[node].name
    }

    pub fn name_node(&mut self, id: SectionId, end: End, name: Option<String>) {
        *self.node_name_mut(self.node_id(id, end)) = name.map(Into::into);
    }

    /// Replaces the level of each node that has a level. The nodes are met in the order of their ducts.
    pub fn change_levels(&mut self, mut change: impl FnMut(LevelId) -> LevelId) {
        let mut changed = HashSet::new();
        for id in self.id_list() {
            for end in End::BOTH {
                if let Some(level) = self.node(id, end).level
                    && changed.insert(self.node_id(id, end))
                {
                    self.node_mut(id, end).level = Some(change(level));
                }
            }
        }
    }

    pub(crate) fn change_nodes(&mut self, change: impl Fn(&mut Node)) {
        for joint in self.joints.items_mut() {
            change(&mut joint.node);
        }
    }

    /// Every duct at this end of `id`, itself included, with the end that it has there. They come in no set order.
    pub fn meeting(&self, id: SectionId, end: End) -> impl Iterator<Item = (SectionId, End)> + '_ {
        let node = self.joint(id, end).index;
        let edges = move |way| self.graph.edges_directed(node, way).map(|edge| *edge.weight());
        let outgoing = edges(Outgoing).map(|label| (label.duct, label.source));
        let incoming = edges(Incoming).map(|label| (label.duct, label.source.other()));
        outgoing.chain(incoming)
    }

    /// Whether no other duct meets this end.
    pub fn is_open_at(&self, id: SectionId, end: End) -> bool {
        self.joint(id, end).degree == 1
    }

    /// Whether three or more ducts meet at this end.
    pub fn is_fork_at(&self, id: SectionId, end: End) -> bool {
        self.joint(id, end).degree > 2
    }

    /// Whether this duct is one of the two that lie in line at this end.
    pub fn is_in_line(&self, id: SectionId, end: End) -> bool {
        self.joint(id, end).in_line.is_some_and(|pair| pair.contains(&id))
    }

    /// Whether ducts meet in a plenum at this end. An open end is none, whatever was there before.
    pub fn is_plenum_at(&self, id: SectionId, end: End) -> bool {
        self.node(id, end).is_plenum && !self.is_open_at(id, end)
    }

    pub fn has_fan(&self, id: SectionId) -> bool {
        self[id].fan.is_some()
    }

    pub fn direction(&self, id: SectionId) -> Direction {
        self.entry(id).direction
    }

    pub fn set_counting(&mut self, id: SectionId, counting: FlowSign) {
        self.entry_mut(id).counting = counting;
    }

    pub fn counting(&self, id: SectionId) -> FlowSign {
        self.entry(id).counting
    }

    pub fn is_on_ring(&self, id: SectionId) -> bool {
        self.entry(id).is_on_ring
    }

    pub(crate) fn add_node(&mut self, node: Node) -> NodeId {
        let index = self.graph.add_node(());
        self.joints.add(Joint { index, node, name: None, degree: 0, feeder: None, in_line: None })
    }

    pub fn operation(&self, id: SectionId) -> Operation {
        self.case.operation(id)
    }

    pub fn operation_mut(&mut self, id: SectionId) -> &mut Operation {
        self.case.operation_mut(id)
    }

    /// A copy of a section, with how it runs.
    pub fn duct(&self, id: SectionId) -> Duct {
        Duct { section: self[id].clone(), operation: self.operation(id), cases: self.cases(id).clone() }
    }

    /// Replaces a duct. Whatever is unchanged stays shared with the undo steps.
    pub fn set_duct(&mut self, id: SectionId, Duct { section, operation, cases }: Duct) {
        self.set_cases(id, cases);
        if section != self[id] {
            self.entry_mut(id).section = Arc::new(section);
        }
        self.set_operation(id, operation);
    }

    /// Writing only what differs keeps the list shared with the undo steps, and keeps changing case quick.
    pub(crate) fn set_operation(&mut self, id: SectionId, operation: Operation) {
        if operation != self.operation(id) {
            *self.operation_mut(id) = operation;
        }
    }

    pub fn change_duct<T>(&mut self, id: SectionId, change: impl FnOnce(&mut Duct) -> T) -> T {
        let mut duct = self.duct(id);
        let outcome = change(&mut duct);
        self.set_duct(id, duct);
        outcome
    }

    /// Adds a duct between two nodes. It becomes the feeder of its far node, unless that node has a feeder.
    pub(crate) fn insert(&mut self, duct: Duct, [near, far]: [NodeId; 2], direction: Direction) -> SectionId {
        let id = SectionId::at(self.ducts.bound());
        *self.operation_mut(id) = duct.operation;
        self.set_cases(id, duct.cases);
        let label = EdgeLabel { duct: id, source: End::Near };
        self.ducts.add(DuctEntry {
            edge: self.graph.add_edge(self.joints[near].index, self.joints[far].index, label),
            nodes: [near, far],
            section: Arc::new(duct.section),
            direction,
            counting: FlowSign::WithAir,
            is_on_ring: false,
        });
        self.joints[near].degree += 1;
        self.joints[far].degree += 1;
        self.joints[far].feeder.get_or_insert(id);
        id
    }

    /// Swaps a duct's near and far ends. Nothing about it changes but how it is described.
    pub(crate) fn turn_round(&mut self, id: SectionId) {
        self[id].turn_round();
        self.swap_ends(id);
    }

    /// Swaps a duct's near and far nodes, but leaves the positions and inlets in its section as they are.
    pub(crate) fn swap_ends(&mut self, id: SectionId) {
        let duct = &mut self.ducts[id];
        duct.nodes.reverse();
        duct.direction = duct.direction.opposite();
        self.graph[duct.edge].source = self.graph[duct.edge].source.other();
    }

    /// Forgets `id` at a node that it has left, and the node too if no duct is left there.
    fn leave(&mut self, node: NodeId, id: SectionId) {
        let joint = &mut self.joints[node];
        joint.feeder.take_if(|feeder| *feeder == id);
        joint.in_line.take_if(|pair| pair.contains(&id));
        joint.degree -= 1;
        if joint.degree == 0 {
            self.graph.remove_node(joint.index);
            self.joints.remove(node);
        }
    }

    pub(crate) fn move_end(&mut self, id: SectionId, end: End, to: NodeId) {
        let from = self.node_id(id, end);
        let kept = self.joint(id, end.other()).index;
        let duct = &mut self.ducts[id];
        self.graph.remove_edge(duct.edge);
        duct.edge = self.graph.add_edge(kept, self.joints[to].index, EdgeLabel { duct: id, source: end.other() });
        duct.nodes[end as usize] = to;
        if from != to {
            self.joints[to].degree += 1;
            self.leave(from, id);
        }
        if end == End::Far {
            self.joints[to].feeder.get_or_insert(id);
        }
    }

    /// Removes one duct, and leaves the ducts beyond it.
    pub(crate) fn remove_one(&mut self, id: SectionId) {
        let Some(duct) = self.ducts.remove(id) else { return };
        self.graph.remove_edge(duct.edge);
        for node in duct.nodes {
            self.leave(node, id);
        }
        self.roots.retain(|&root| root != id);
    }
}
