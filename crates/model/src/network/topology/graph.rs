//! Nodes joined by ducts. No petgraph index leaves this file.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::stable_graph::{EdgeIndex, NodeIndex, StableGraph};

use crate::network::document::ids::{Id, Register};
use crate::network::{Duct, LevelId, NodeId, Operation, Point, Section, SectionId, SystemCase};
use crate::physics::tee::Direction;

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
pub enum Counting {
    #[default]
    WithAir,
    /// A list of nodes named its ends the other way round, or a ring's air passes it the other way.
    AgainstAir,
}

/// What the places of a network's nodes mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Geometry {
    /// They only show how the ducts are joined.
    #[default]
    Schematic,
    /// They are true places in the building.
    Plan,
}

/// Where a joint, or an end in open air, is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Node {
    /// None until it is drawn.
    pub place: Option<Point>,
    pub level: Option<LevelId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Joint {
    index: NodeIndex,
    node: Node,
    name: Option<Arc<str>>,
    /// How many ducts meet here.
    degree: u32,
    /// The duct by which it is reached first from the fan.
    pub feeder: Option<SectionId>,
    /// The two ducts that lie in line, if any do.
    pub in_line: Option<[SectionId; 2]>,
}

/// A duct in its place in the graph. Sections are shared between copies, so that an undo step costs only what it changed.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    edge: EdgeIndex,
    /// The near one, then the far one.
    nodes: [NodeId; 2],
    section: Arc<Section>,
    /// Supply if air is meant to move from its near end to its far end.
    pub direction: Direction,
    pub counting: Counting,
    pub is_on_ring: bool,
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    duct: SectionId,
    /// The duct's end that lies at the edge's source.
    source: End,
}

#[derive(Clone, Debug, Default)]
pub struct Network {
    /// Which ducts meet where.
    graph: StableGraph<(), Edge>,
    ducts: Register<SectionId, Entry>,
    joints: Register<NodeId, Joint>,
    /// The ducts that no other feeds: the first fan's, those that start with it, and the first of each loose part.
    pub(crate) roots: Vec<SectionId>,
    pub geometry: Geometry,
    /// How the ducts run. All else here is what is built.
    pub case: SystemCase,
}

impl Index<SectionId> for Network {
    type Output = Section;

    #[inline]
    fn index(&self, id: SectionId) -> &Section {
        &self.entry(id).section
    }
}

impl IndexMut<SectionId> for Network {
    fn index_mut(&mut self, id: SectionId) -> &mut Section {
        Arc::make_mut(&mut self.entry_mut(id).section)
    }
}

/// Equal networks list equal sections in the same order, joined in the same way.
impl PartialEq for Network {
    fn eq(&self, other: &Self) -> bool {
        let mut twins: Vec<Option<NodeId>> = vec![None; self.node_bound()];
        let mut same_end = |mine: SectionId, theirs: SectionId, end: End| {
            let twin = other.node_id(theirs, end);
            *twins[self.node_id(mine, end).index()].get_or_insert(twin) == twin
                && self.node(mine, end) == other.node(theirs, end)
                && self.node_name(mine, end) == other.node_name(theirs, end)
                && self.is_in_line(mine, end) == other.is_in_line(theirs, end)
        };
        self.len() == other.len()
            && self.geometry == other.geometry
            && self.case.wind == other.case.wind
            && self.graph.node_count() == other.graph.node_count()
            && self.ids().zip(other.ids()).all(|(mine, theirs)| {
                let (a, b) = (self.entry(mine), other.entry(theirs));
                (&a.section, a.direction, a.counting) == (&b.section, b.direction, b.counting)
                    && self.operation(mine) == other.operation(theirs)
                    && End::BOTH.into_iter().all(|end| same_end(mine, theirs, end))
            })
    }
}

impl Network {
    pub(crate) fn with_capacity(ducts: usize) -> Self {
        let nodes = ducts + 2;
        Self {
            graph: StableGraph::with_capacity(nodes, ducts),
            ducts: Register::with_capacity(ducts),
            joints: Register::with_capacity(nodes),
            ..Self::default()
        }
    }

    pub fn len(&self) -> usize {
        self.graph.edge_count()
    }

    pub fn is_empty(&self) -> bool {
        self.graph.edge_count() == 0
    }

    pub fn id_bound(&self) -> usize {
        self.ducts.bound()
    }

    pub fn node_bound(&self) -> usize {
        self.joints.bound()
    }

    /// The duct of the first fan, or else any first duct.
    pub fn root(&self) -> Option<SectionId> {
        self.roots.first().copied()
    }

    pub fn contains(&self, id: SectionId) -> bool {
        self.ducts.get(id).is_some()
    }

    /// In the order of the file.
    pub fn ids(&self) -> impl Iterator<Item = SectionId> + Clone + '_ {
        self.ducts.iter().map(|(id, _)| id)
    }

    #[inline]
    pub(crate) fn entry(&self, id: SectionId) -> &Entry {
        &self.ducts[id]
    }

    pub(crate) fn entry_mut(&mut self, id: SectionId) -> &mut Entry {
        &mut self.ducts[id]
    }

    #[inline]
    pub(crate) fn joint(&self, id: SectionId, end: End) -> &Joint {
        &self.joints[self.node_id(id, end)]
    }

    pub(crate) fn joint_mut(&mut self, id: SectionId, end: End) -> &mut Joint {
        let node = self.node_id(id, end);
        &mut self.joints[node]
    }

    #[inline]
    pub fn node_id(&self, id: SectionId, end: End) -> NodeId {
        self.ducts[id].nodes[end as usize]
    }

    pub fn node(&self, id: SectionId, end: End) -> &Node {
        &self.joint(id, end).node
    }

    pub fn node_mut(&mut self, id: SectionId, end: End) -> &mut Node {
        self.listed_node_mut(self.node_id(id, end))
    }

    pub(crate) fn listed_node_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.joints[node].node
    }

    pub fn node_name(&self, id: SectionId, end: End) -> Option<&str> {
        self.joint(id, end).name.as_deref()
    }

    pub(crate) fn node_name_mut(&mut self, node: NodeId) -> &mut Option<Arc<str>> {
        &mut self.joints[node].name
    }

    pub(crate) fn change_nodes(&mut self, change: impl Fn(&mut Node)) {
        for joint in self.joints.items_mut() {
            change(&mut joint.node);
        }
    }

    /// Every duct at this end of `id`, itself included, with the end that it has there. They come in no set order.
    #[inline]
    pub fn meeting(&self, id: SectionId, end: End) -> impl Iterator<Item = (SectionId, End)> + '_ {
        let node = self.joint(id, end).index;
        let edges = move |way| self.graph.edges_directed(node, way).map(|edge| *edge.weight());
        edges(Outgoing).map(|it| (it.duct, it.source)).chain(edges(Incoming).map(|it| (it.duct, it.source.other())))
    }

    #[inline]
    pub fn is_open_at(&self, id: SectionId, end: End) -> bool {
        self.joint(id, end).degree == 1
    }

    /// Whether three or more ducts meet at this end.
    #[inline]
    pub fn is_fork_at(&self, id: SectionId, end: End) -> bool {
        self.joint(id, end).degree > 2
    }

    #[inline]
    pub fn is_in_line(&self, id: SectionId, end: End) -> bool {
        self.joint(id, end).in_line.is_some_and(|pair| pair.contains(&id))
    }

    #[inline]
    pub fn has_fan(&self, id: SectionId) -> bool {
        self[id].fan.is_some()
    }

    #[inline]
    pub fn direction(&self, id: SectionId) -> Direction {
        self.entry(id).direction
    }

    pub fn set_counting(&mut self, id: SectionId, counting: Counting) {
        if self.counting(id) != counting {
            self.entry_mut(id).counting = counting;
        }
    }

    pub fn counting(&self, id: SectionId) -> Counting {
        self.entry(id).counting
    }

    #[inline]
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
        Duct { section: self[id].clone(), operation: self.operation(id) }
    }

    /// What stays the same stays shared with the undo steps.
    pub fn set_duct(&mut self, id: SectionId, Duct { section, operation }: Duct) {
        if section != self[id] {
            self.entry_mut(id).section = Arc::new(section);
        }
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

    /// It feeds its far node, if nothing does yet.
    pub(crate) fn insert(&mut self, duct: Duct, [near, far]: [NodeId; 2], direction: Direction) -> SectionId {
        let id = SectionId::at(self.ducts.bound());
        *self.operation_mut(id) = duct.operation;
        self.ducts.add(Entry {
            edge: self.graph.add_edge(
                self.joints[near].index,
                self.joints[far].index,
                Edge { duct: id, source: End::Near },
            ),
            nodes: [near, far],
            section: Arc::new(duct.section),
            direction,
            counting: Counting::WithAir,
            is_on_ring: false,
        });
        [near, far].into_iter().for_each(|node| self.joints[node].degree += 1);
        self.joints[far].feeder.get_or_insert(id);
        id
    }

    /// Swaps a duct's near and far ends. Nothing about it changes but how it is described.
    pub(crate) fn turn_round(&mut self, id: SectionId) {
        self[id].turn_round();
        self.swap_ends(id);
    }

    /// The same, with its section left as it is.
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
        let (left, kept) = (self.node_id(id, end), self.joint(id, end.other()).index);
        let duct = &mut self.ducts[id];
        self.graph.remove_edge(duct.edge);
        duct.edge = self.graph.add_edge(kept, self.joints[to].index, Edge { duct: id, source: end.other() });
        duct.nodes[end as usize] = to;
        if left != to {
            self.joints[to].degree += 1;
            self.leave(left, id);
        }
        if end == End::Far {
            self.joints[to].feeder.get_or_insert(id);
        }
    }

    pub(crate) fn remove_one(&mut self, id: SectionId) {
        let Some(duct) = self.ducts.remove(id) else { return };
        self.graph.remove_edge(duct.edge);
        duct.nodes.into_iter().for_each(|node| self.leave(node, id));
        self.roots.retain(|&root| root != id);
    }
}
