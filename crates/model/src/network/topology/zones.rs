//! Numbered things, sorted into the groups that joining them makes.

use petgraph::unionfind::UnionFind;

#[derive(Clone, Debug)]
pub struct Zones(UnionFind<usize>);

impl Zones {
    pub fn new(count: usize) -> Self {
        Self(UnionFind::new(count))
    }

    pub fn join(&mut self, first: usize, second: usize) {
        self.0.union(first, second);
    }

    /// The number of one member, which stands for the whole zone.
    pub fn of(&self, member: usize) -> usize {
        self.0.find(member)
    }

    /// The zone of each member.
    pub fn into_labels(self) -> Vec<usize> {
        self.0.into_labeling()
    }
}
