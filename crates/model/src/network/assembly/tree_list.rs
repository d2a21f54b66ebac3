//! Builds a tree from rows that each name the section before them, and reports every way in which they fail to form a
//! tree.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::collections::HashMap;

use super::runs::AssembledNetwork;
use crate::network::document::ids::Id;
use crate::network::{Duct, DuctFan, End, Fault, Network, Node, NodeId, Problem, SectionId, Source, matching_key};
use crate::physics::tee::{Direction, Leg};

/// A message about a loop names at most this many of its sections.
const LOOP_NAMES_SHOWN: usize = 9;

/// A duct as a file lists it.
pub struct TreeRow<'a> {
    pub duct: Duct,
    /// The name of the section before it. The section at the source has none.
    pub from: Option<Cow<'a, str>>,
    /// Whether it is the run or a branch, if the file says.
    pub leg: Option<Leg>,
}

/// Gathers the rows of a tree. The n-th row added becomes the section with index n.
#[derive(Default)]
pub struct TreeList<'a> {
    records: Vec<TreeRow<'a>>,
}

impl<'a> TreeList<'a> {
    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    pub fn add(&mut self, record: TreeRow<'a>) -> SectionId {
        self.records.push(record);
        SectionId::at(self.len() - 1)
    }

    fn ids(&self) -> impl Iterator<Item = SectionId> + use<> {
        (0..self.len()).map(SectionId::at)
    }

    fn name(&self, id: SectionId) -> &str {
        &self.records[id.index()].duct.section.name
    }

    /// With a `source`, the first duct gets a bare fan with that setting. Without a source, the first duct starts in
    /// open air, or at the fan that it has.
    pub fn finish(self, direction: Direction, source: Option<Source>) -> AssembledNetwork {
        let mut problems = Vec::new();
        let parents = self.find_parents(&mut problems);
        let root = self.find_root(&mut problems);
        self.find_loops(&parents, &mut problems);

        let legs: Vec<Option<Leg>> = self.records.iter().map(|record| record.leg).collect();
        let mut network = Network::default();
        let far_nodes: Vec<NodeId> = self.ids().map(|_| network.add_node(Node::default())).collect();
        for (index, record) in self.records.into_iter().enumerate() {
            let near = match parents[index] {
                Some(parent) if parent.index() != index => far_nodes[parent.index()],
                _ => network.add_node(Node::default()),
            };
            network.insert(record.duct, [near, far_nodes[index]], direction);
        }
        network.roots = network.ids().filter(|&id| network.parent(id).is_none()).collect();

        let mut assembled = AssembledNetwork::new(network, problems);
        assembled.choose_runs(|port| if port.end == End::Near { legs[port.section.index()] } else { None });
        if let (Some(root), Some(source)) = (root, source) {
            assembled.network.change_duct(root, |duct| duct.fit_fan(source, DuctFan::AT_START));
        }
        // The rows of a plain tree give every duct its near end already.
        if !assembled.problems.is_empty() || !assembled.network.is_plain_tree() {
            assembled.network.arrange();
        }
        assembled
    }

    /// A name matches exactly, or else in any case and spacing if only one section matches it in that way.
    fn find_parents(&self, problems: &mut Vec<Problem>) -> Vec<Option<SectionId>> {
        let mut by_name = HashMap::new();
        for id in self.ids() {
            by_name.entry(self.name(id)).or_insert(id);
        }
        let by_folded_name = LazyCell::new(|| {
            let mut index: HashMap<String, Vec<SectionId>> = HashMap::new();
            for (name, &id) in &by_name {
                index.entry(matching_key(name)).or_default().push(id);
            }
            index
        });

        let mut parents = vec![None; self.len()];
        for (id, record) in self.ids().zip(&self.records) {
            let Some(from) = record.from.as_deref() else { continue };
            if let Some(&parent) = by_name.get(from) {
                parents[id.index()] = Some(parent);
                continue;
            }
            match by_folded_name.get(&matching_key(from)).map(Vec::as_slice) {
                Some(&[parent]) => parents[id.index()] = Some(parent),
                Some(_) => problems.push(Problem::at(id, Fault::AmbiguousParent(from.to_owned()))),
                None => problems.push(Problem::at(id, Fault::UnknownParent(from.to_owned()))),
            }
        }
        parents
    }

    /// The section at the source, of which there must be exactly one.
    fn find_root(&self, problems: &mut Vec<Problem>) -> Option<SectionId> {
        let mut starts = self.ids().filter(|id| self.records[id.index()].from.is_none());
        let Some(root) = starts.next() else {
            if !self.is_empty() {
                problems.push(Problem::general(Fault::NoSource));
            }
            return None;
        };
        for id in starts {
            problems.push(Problem::at(id, Fault::SecondSource { first: self.name(root).to_owned() }));
        }
        Some(root)
    }

    /// Any other part that is cut off hangs from a second source or from an unknown name, which are reported already.
    fn find_loops(&self, parents: &[Option<SectionId>], problems: &mut Vec<Problem>) {
        // Each walk toward the source marks the sections that it passes. It has found a loop if it meets its own mark.
        let mut marked_by = vec![None; self.len()];
        for start in self.ids() {
            for id in std::iter::successors(Some(start), |id| parents[id.index()]) {
                if let Some(walk) = marked_by[id.index()] {
                    if walk == start {
                        problems.push(Problem::at(id, Fault::InLoop(self.names_round_loop(id, parents))));
                    }
                    break;
                }
                marked_by[id.index()] = Some(start);
            }
        }
    }

    fn names_round_loop(&self, first: SectionId, parents: &[Option<SectionId>]) -> Vec<String> {
        let members = std::iter::successors(Some(first), |id| parents[id.index()].filter(|&parent| parent != first));
        let mut names: Vec<String> = members.take(LOOP_NAMES_SHOWN).map(|id| self.name(id).to_owned()).collect();
        let last = if names.len() == LOOP_NAMES_SHOWN { "…" } else { self.name(first) };
        names.push(last.to_owned());
        names
    }
}
