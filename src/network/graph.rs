//! The tree of sections. Edges point away from the source.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::stable_graph::{NodeIndex, StableGraph};
use petgraph::visit::{EdgeRef, NodeIndexable};

use super::section::Section;
use crate::physics::tee::Leg;
use crate::units::Flow;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SectionId(NodeIndex);

impl SectionId {
    /// For arrays of [`Network::id_bound`] entries.
    pub fn index(self) -> usize {
        self.0.index()
    }

    pub(super) fn from_index(index: usize) -> Self {
        Self(NodeIndex::new(index))
    }
}

/// Sections are shared between copies, so that an undo step costs only what it changed.
#[derive(Clone, Debug, Default)]
pub struct Network {
    graph: StableGraph<Arc<Section>, Leg>,
    root: Option<SectionId>,
}

impl Index<SectionId> for Network {
    type Output = Section;
    fn index(&self, id: SectionId) -> &Section {
        &self.graph[id.0]
    }
}

impl IndexMut<SectionId> for Network {
    fn index_mut(&mut self, id: SectionId) -> &mut Section {
        Arc::make_mut(&mut self.graph[id.0])
    }
}

/// Equal networks list equal sections in the same order, joined in the same way.
impl PartialEq for Network {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len()
            && self.ids().zip(other.ids()).all(|(mine, theirs)| {
                self.graph[mine.0] == other.graph[theirs.0]
                    && self.leg(mine) == other.leg(theirs)
                    && self.parent(mine).map(|id| &self[id].name) == other.parent(theirs).map(|id| &other[id].name)
            })
    }
}

impl Network {
    pub fn len(&self) -> usize {
        self.graph.node_count()
    }

    pub fn id_bound(&self) -> usize {
        self.graph.node_bound()
    }

    pub fn root(&self) -> Option<SectionId> {
        self.root
    }

    pub fn contains(&self, id: SectionId) -> bool {
        self.graph.contains_node(id.0)
    }

    /// In the order of the file.
    pub fn ids(&self) -> impl Iterator<Item = SectionId> + '_ {
        self.graph.node_indices().map(SectionId)
    }

    pub fn outlets(&self) -> impl Iterator<Item = SectionId> + '_ {
        self.ids().filter(|&id| self.is_outlet(id))
    }

    pub fn parent(&self, id: SectionId) -> Option<SectionId> {
        self.graph.neighbors_directed(id.0, Incoming).next().map(SectionId)
    }

    /// None for the section at the source.
    pub fn leg(&self, id: SectionId) -> Option<Leg> {
        self.graph.edges_directed(id.0, Incoming).next().map(|edge| *edge.weight())
    }

    pub fn is_outlet(&self, id: SectionId) -> bool {
        self.legs(id).next().is_none()
    }

    /// The run first, then the branches in no set order.
    pub fn legs(&self, id: SectionId) -> impl Iterator<Item = (SectionId, Leg)> + '_ {
        self.graph.edges_directed(id.0, Outgoing).map(|edge| (SectionId(edge.target()), *edge.weight()))
    }

    pub fn run(&self, id: SectionId) -> Option<SectionId> {
        self.legs(id).next().filter(|&(_, leg)| leg == Leg::Run).map(|(child, _)| child)
    }

    pub fn branches(&self, id: SectionId) -> impl Iterator<Item = SectionId> + '_ {
        self.legs(id).filter(|&(_, leg)| leg == Leg::Branch).map(|(child, _)| child)
    }

    /// Appends the sections that leave `id`: branches in file order, then the run.
    pub fn push_children(&self, id: SectionId, list: &mut Vec<SectionId>) {
        let first: usize = list.len();
        list.extend(self.branches(id));
        list[first..].sort_unstable();
        list.extend(self.run(id));
    }

    /// `top` and everything beyond it, as one meets them walking along each duct: a branch, then on along the run.
    pub fn walk_from(&self, top: SectionId) -> Vec<SectionId> {
        let (mut order, mut pending): (Vec<SectionId>, Vec<SectionId>) = (Vec::new(), vec![top]);
        while let Some(id) = pending.pop() {
            order.push(id);
            let first: usize = pending.len();
            self.push_children(id, &mut pending);
            pending[first..].reverse();
        }
        order
    }

    pub fn walk(&self) -> Vec<SectionId> {
        self.root.map(|root| self.walk_from(root)).unwrap_or_default()
    }

    pub fn walk_outlets(&self) -> Vec<SectionId> {
        self.walk().into_iter().filter(|&id| self.is_outlet(id)).collect()
    }

    /// `id`, then each section on the way to the source.
    pub fn toward_source(&self, id: SectionId) -> impl Iterator<Item = SectionId> + '_ {
        std::iter::successors(Some(id), |&id| self.parent(id))
    }

    /// What each section carries at design, by [`SectionId::index`].
    pub fn design_flows(&self) -> Vec<Flow> {
        let mut flows: Vec<Flow> = vec![Flow(0.0); self.id_bound()];
        for id in self.walk().into_iter().rev() {
            if self.is_outlet(id) {
                flows[id.index()] = self[id].outlet.design.unwrap_or_default();
            }
            if let Some(parent) = self.parent(id) {
                flows[parent.index()] = flows[parent.index()] + flows[id.index()];
            }
        }
        flows
    }

    /// Adds a section that is not yet joined to anything.
    pub(super) fn insert(&mut self, section: Section) -> SectionId {
        SectionId(self.graph.add_node(Arc::new(section)))
    }

    pub(super) fn set_root(&mut self, id: SectionId) {
        self.root = Some(id);
    }

    /// Joins `child` to `parent`, in place of wherever it was.
    pub(super) fn join(&mut self, parent: SectionId, child: SectionId, leg: Leg) {
        let run: Option<SectionId> = self.run(parent).filter(|&run| leg == Leg::Branch && run != child);
        self.link(parent, child, leg);
        // petgraph lists the newest edge first, so this keeps `run` from searching a junction of many legs.
        if let Some(run) = run {
            self.link(parent, run, Leg::Run);
        }
    }

    fn link(&mut self, parent: SectionId, child: SectionId, leg: Leg) {
        if let Some(edge) = self.graph.edges_directed(child.0, Incoming).next().map(|edge| edge.id()) {
            self.graph.remove_edge(edge);
        }
        self.graph.add_edge(parent.0, child.0, leg);
    }

    pub(super) fn remove_one(&mut self, id: SectionId) {
        self.graph.remove_node(id.0);
        self.root.take_if(|root| *root == id);
    }
}
