//! Sorts numbered things into groups, by joining them two at a time.

use petgraph::unionfind::UnionFind;

/// Each member starts in a group of its own.
#[derive(Clone, Debug)]
pub struct DisjointSets(UnionFind<usize>);

impl DisjointSets {
    pub fn new(count: usize) -> Self {
        Self(UnionFind::new(count))
    }

    pub fn join(&mut self, first: usize, second: usize) {
        self.0.union(first, second);
    }

    /// The member that stands for this member's whole group.
    pub fn of(&self, member: usize) -> usize {
        self.0.find(member)
    }

    /// For each member, the member that stands for its group.
    pub fn into_labels(self) -> Vec<usize> {
        self.0.into_labeling()
    }
}
