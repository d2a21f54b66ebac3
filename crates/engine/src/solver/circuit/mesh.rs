//! How the trees of a system hang together, if that system is no plain tree.

use airsplit_model::network::{DisjointSets, SectionId};
use airsplit_model::physics::tee::Direction;
use foldhash::HashMap;

use crate::solver::linear::sparse::MatrixPattern;

/// One of the two ends that a cut leaves: the top of a root, or the bottom of a leaf.
#[derive(Clone, Copy, Debug)]
pub struct CutEnd {
    pub slot: usize,
    /// Whether the end is the top of a root.
    pub is_top: bool,
    pub tree: usize,
    /// The [`Chain`] that the slot belongs to.
    pub chain: usize,
    /// The factor, 1 or −1, that turns the slot's flow into the flow through the cut edge.
    pub flow_sign: f64,
    /// The factor, 1 or −1, that turns the head at this end into its share of the pressure rise across the cut edge.
    pub rise_sign: f64,
    /// Supply if the air goes through the cut edge to this end. At a fan, that is the discharge side.
    pub side: Direction,
}

/// The place where a duct was cut. Both its ends have the same flow, and the same pressure unless a fan lies between.
#[derive(Clone, Copy, Debug)]
pub struct CutEdge {
    pub first: CutEnd,
    /// None at a fan that has no duct on one side.
    pub second: Option<CutEnd>,
    pub fan: Option<usize>,
}

impl CutEdge {
    pub fn ends(&self) -> impl Iterator<Item = CutEnd> + use<> {
        [Some(self.first), self.second].into_iter().flatten()
    }
}

/// Meshed slots that follow one another, with no other meshed slot branching off between them.
///
/// A chain starts at a root or at a junction with several meshed legs. It ends at the next such junction or at a cut
/// edge. A root that is not meshed is a chain by itself.
#[derive(Clone, Copy, Debug)]
pub struct Chain {
    pub top: usize,
    pub bottom: usize,
    /// The chain that ends where this one starts. None for a chain that starts at a root.
    pub above: Option<usize>,
}

/// The slots of a duct that was cut. A half is missing where a fan has no duct on that side.
#[derive(Clone, Copy, Debug, Default)]
pub struct Halves {
    pub near: Option<usize>,
    pub far: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Mesh {
    /// The cut edges at the fans come first, in the order of the fans.
    pub cut_edges: Vec<CutEdge>,
    /// Each root starts the chain that has the root's own number.
    pub chains: Vec<Chain>,
    /// The chain of each slot. None for a slot that is neither a root nor meshed.
    pub chain_of: Vec<Option<usize>>,
    pub is_meshed: Vec<bool>,
    pub tree_of: Vec<usize>,
    pub tree_count: usize,
    /// For each tree, the side of the fan from which the tree's path losses are counted.
    pub reference_ends: Vec<CutEnd>,
    pub halves: HashMap<SectionId, Halves>,
    /// The pattern of the matrix that each Newton step solves.
    pub matrix_pattern: MatrixPattern,
}

impl Mesh {
    /// The cut edges at the fans, in the order of the fans.
    pub fn fan_edges(&self) -> &[CutEdge] {
        &self.cut_edges[..self.cut_edges.partition_point(|edge| edge.fan.is_some())]
    }

    /// The number that stands for the open air among the trees in a [`DisjointSets`].
    pub fn open_air(&self) -> usize {
        self.tree_count
    }

    /// The trees on the two sides of a cut edge. A side without a duct gives [`Self::open_air`].
    pub fn trees_beside(&self, edge: &CutEdge) -> [usize; 2] {
        [edge.first.tree, edge.second.map_or(self.open_air(), |end| end.tree)]
    }

    /// Groups the trees that cut edges join. The fans for which `is_border` is true join nothing.
    pub fn zones(&self, is_border: impl Fn(usize) -> bool) -> DisjointSets {
        let mut zones = DisjointSets::new(self.tree_count + 1);
        for edge in &self.cut_edges {
            if !edge.fan.is_some_and(&is_border) {
                let [first, second] = self.trees_beside(edge);
                zones.join(first, second);
            }
        }
        zones
    }

    /// For each tree and for the open air, a number that it shares with all that it reaches without passing a fan.
    pub fn zones_between_fans(&self) -> Vec<usize> {
        self.zones(|_| true).into_labels()
    }
}
