//! The sets of ducts that are joined to each other, and where each is driven from.

use std::collections::{BTreeMap, HashSet};

use airsplit_model::physics::tee::Direction;

use super::elements::{Elements, MouthId, Passing};
use super::kinds::Kind;
use super::skeleton::{Entry, Piece, Skeleton, Vertex};
use super::votes::Poll;
use super::words::Air;

/// Ducts that are joined to each other.
pub struct Group {
    pub poll: Poll,
    /// Each end that has only one edge.
    pub ends: Vec<Entry>,
    pub fans: Vec<Entry>,
    pub edges: Vec<usize>,
}

impl Group {
    /// Those with terminals first.
    pub fn all(elements: &Elements<'_>, skeleton: &Skeleton) -> Vec<Self> {
        let zones = skeleton.zones();
        let new =
            |(zone, poll): (usize, Poll)| (zone, Group { poll, ends: Vec::new(), fans: Vec::new(), edges: Vec::new() });
        let mut groups: BTreeMap<usize, Group> = Poll::all(elements, skeleton, &zones).into_iter().map(new).collect();
        for (index, edge) in skeleton.edges.iter().enumerate() {
            let Some(group) = groups.get_mut(&zones[edge.ends[0].0]) else { continue };
            let [first, second] = [0, 1].map(|end| Entry { edge: index, end });
            group.edges.push(index);
            group.fans.extend(skeleton.is_fan(first).then_some(first));
            group
                .ends
                .extend([first, second].into_iter().filter(|&it| skeleton.entries(skeleton.start(it)).len() == 1));
        }
        let mut groups: Vec<Group> = groups.into_values().collect();
        groups.sort_by_key(|group| (group.poll.terminals == 0, group.edges[0]));
        groups
    }

    /// Where ducts with no fan are most likely fed: the larger the end, and the less it is like an outlet, the better.
    pub fn inlet(&self, elements: &Elements<'_>, skeleton: &Skeleton, direction: Direction) -> Entry {
        let merit = |&entry: &Entry| {
            let element = &elements[skeleton.edges[entry.edge].element];
            let is_here =
                |mouth: &&MouthId| elements[**mouth].at.distance(skeleton.places[skeleton.start(entry).0]) < 0.01;
            let passing = element.mouths.iter().find(is_here).and_then(|&mouth| elements[mouth].passing);
            let feeds = if direction == Direction::Supply { Passing::In } else { Passing::Out };
            let weight = match skeleton.edges[entry.edge].piece {
                Piece::Cap => 0.01,
                Piece::Equipment => 8.0,
                Piece::Terminal if element.words.air().is_some_and(Air::is_outdoors) => 8.0,
                Piece::Terminal => 1.0,
                _ if passing == Some(feeds) => 2.2,
                _ => 2.0,
            };
            weight * skeleton.opening(entry).map_or(1e-3, |it| it.shape.area().0)
        };
        let best = self.ends.iter().rev().max_by(|a, b| merit(a).total_cmp(&merit(b)));
        best.copied().unwrap_or(Entry { edge: self.edges[0], end: 0 })
    }
}

/// Whether a fan blows from its edge's first end to its second. Where its ports do not tell, its terminals do.
pub fn blows_forward(elements: &Elements<'_>, skeleton: &Skeleton, fan: usize, direction: Direction) -> bool {
    let element = &elements[skeleton.edges[fan].element];
    let count = |passing: Passing| element.mouths.iter().filter(|&&it| elements[it].passing == Some(passing)).count();
    let is_told = count(Passing::In) == 1 && count(Passing::Out) == 1;
    if element.kind != Kind::Fan || is_told || elements.used(skeleton.edges[fan].element).len() > 2 {
        return true;
    }
    let reach = |from: Vertex| {
        let (mut pending, mut seen) = (vec![from], HashSet::from([fan]));
        let mut terminals: usize = 0;
        while let Some(vertex) = pending.pop() {
            for &entry in skeleton.entries(vertex).iter().filter(|entry| seen.insert(entry.edge)) {
                terminals += usize::from(matches!(skeleton.edges[entry.edge].piece, Piece::Terminal));
                pending.push(skeleton.start(entry.back()));
            }
        }
        (terminals, seen.len())
    };
    let [first, second] = skeleton.edges[fan].ends.map(reach);
    (second >= first) == (direction == Direction::Supply)
}
