//! Joins sections that name each other into a tree, and reports every way in which they fail to form one.

use std::borrow::Cow;

use foldhash::{HashMap, HashMapExt};

use super::runs::{Assembled, RunChoices};
use crate::network::document::ids::Id;
use crate::network::{Duct, DuctFan, End, Fault, Network, Node, NodeId, Problem, SectionId, Source, folded};
use crate::physics::tee::{Direction, Leg};

/// A section as a file lists it.
pub struct Record<'a> {
    pub duct: Duct,
    pub from: Option<Cow<'a, str>>,
    pub leg: Option<Leg>,
}

/// The n-th record added becomes the section with index n.
#[derive(Default)]
pub struct Assembly<'a> {
    ducts: Vec<Duct>,
    links: Vec<(Option<Cow<'a, str>>, Option<Leg>)>,
}

impl<'a> Assembly<'a> {
    pub fn len(&self) -> usize {
        self.links.len()
    }

    pub fn is_empty(&self) -> bool {
        self.links.is_empty()
    }

    pub fn add(&mut self, record: Record<'a>) -> SectionId {
        self.links.push((record.from, record.leg));
        self.ducts.push(record.duct);
        SectionId::at(self.len() - 1)
    }

    fn ids(&self) -> impl Iterator<Item = SectionId> + use<> {
        (0..self.len()).map(SectionId::at)
    }

    fn name(&self, id: SectionId) -> &str {
        &self.ducts[id.index()].section.name
    }

    /// With a `source`, the first duct starts at a bare fan that does that. Without one it starts in open air, or at the fan
    /// that it has.
    pub fn finish(self, direction: Direction, source: Option<Source>) -> Assembled {
        let mut problems: Vec<Problem> = Vec::new();
        let parents = self.find_parents(&mut problems);
        let root = self.find_source(&mut problems);
        self.find_strays(&parents, &mut problems);
        let legs: Vec<Option<Leg>> = self.links.into_iter().map(|(_, leg)| leg).collect();
        let mut network = Network::with_capacity(legs.len());
        let fars: Vec<NodeId> = legs.iter().map(|_| network.add_node(Node::default())).collect();
        for (index, (duct, parent)) in self.ducts.into_iter().zip(parents).enumerate() {
            let near = match parent.filter(|parent| parent.index() != index) {
                Some(parent) => fars[parent.index()],
                None => network.add_node(Node::default()),
            };
            network.insert(duct, [near, fars[index]], direction);
        }
        network.roots = network.ids().filter(|&id| network.parent(id).is_none()).collect();
        let mut assembled = Assembled { network, problems, choices: RunChoices::default() };
        assembled.choose_runs(|port| legs[port.section.index()].filter(|_| port.end == End::Near));
        if let Some((root, source)) = root.zip(source) {
            assembled.network.change_duct(root, |duct| duct.fit_fan(source, DuctFan::AT_START));
        }
        if !assembled.problems.is_empty() || !assembled.network.is_plain_tree() {
            assembled.network.arrange();
        }
        assembled
    }

    /// A name matches exactly, or else in any case and spacing if that leaves no doubt.
    fn find_parents(&self, problems: &mut Vec<Problem>) -> Vec<Option<SectionId>> {
        let mut exact: HashMap<&str, SectionId> = HashMap::with_capacity(self.len());
        for id in self.ids() {
            exact.entry(self.name(id)).or_insert(id);
        }
        let mut loose: Option<HashMap<String, Option<SectionId>>> = None;
        let loose_index = || -> HashMap<String, Option<SectionId>> {
            let mut index: HashMap<String, Option<SectionId>> = HashMap::new();
            for (name, &id) in &exact {
                index.entry(folded(name)).and_modify(|found| *found = None).or_insert(Some(id));
            }
            index
        };
        let find = |(id, (from, _)): (SectionId, &(Option<Cow<'a, str>>, Option<Leg>))| -> Option<SectionId> {
            let from = from.as_deref()?;
            if let Some(&parent) = exact.get(from) {
                return Some(parent);
            }
            let cause = match loose.get_or_insert_with(loose_index).get(&folded(from)) {
                Some(&Some(parent)) => return Some(parent),
                Some(None) => Fault::AmbiguousParent(from.to_owned()),
                None => Fault::UnknownParent(from.to_owned()),
            };
            problems.push(Problem::at(id, cause));
            None
        };
        self.ids().zip(&self.links).map(find).collect()
    }

    fn find_source(&self, problems: &mut Vec<Problem>) -> Option<SectionId> {
        let mut starts = (0..self.links.len()).filter(|&index| self.links[index].0.is_none()).map(SectionId::at);
        let root = starts.next();
        match root {
            Some(root) => {
                let first = self.name(root);
                let cause = || Fault::SecondSource { first: first.to_owned() };
                problems.extend(starts.map(|id| Problem::at(id, cause())));
            }
            None if self.links.is_empty() => {}
            None => problems.push(Problem::general(Fault::NoSource)),
        }
        root
    }

    /// Loops. Any other part that is cut off hangs from a second source or an unknown name, which are reported already.
    fn find_strays(&self, parents: &[Option<SectionId>], problems: &mut Vec<Problem>) {
        let mut first_seen_from = vec![usize::MAX; parents.len()];
        for start in 0..parents.len() {
            let mut at = Some(SectionId::at(start));
            while let Some(id) = at.filter(|id| first_seen_from[id.index()] == usize::MAX) {
                first_seen_from[id.index()] = start;
                at = parents[id.index()];
            }
            if let Some(entry) = at.filter(|id| first_seen_from[id.index()] == start) {
                let others = std::iter::successors(parents[entry.index()], |id| parents[id.index()])
                    .take_while(|&id| id != entry);
                let mut names: Vec<&str> =
                    std::iter::once(entry).chain(others).take(9).map(|id| self.name(id)).collect();
                names.push(if names.len() == 9 { "…" } else { self.name(entry) });
                let cause = Fault::InLoop(names.into_iter().map(str::to_owned).collect());
                problems.push(Problem::at(entry, cause));
            }
        }
    }
}
