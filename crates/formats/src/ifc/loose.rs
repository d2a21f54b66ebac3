//! Ducts that no fan is joined to: whether they have broken off another system, or are one of their own.

use std::collections::HashSet;

use airsplit_model::physics::tee::Direction;
use glam::DVec3;

use super::elements::Elements;
use super::groups::Group;
use super::skeleton::{Entry, Piece, Skeleton};
use super::words::Air;

/// In metres. Assumed: open ends this close were meant to be joined.
const BROKEN_JOINT: f64 = 1.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Belonging {
    /// It is a system, and gets a fan if it has none.
    Own,
    /// It has broken off the group with this index. The entry is its end nearest to that group.
    BrokenOff(usize, Option<Entry>),
    /// It lacks a fan, though the model shows the fans of such air.
    Unfinished,
    /// A terminal with no duct, or ducts with no terminal.
    Scrap,
    /// Fittings or parts alone.
    Stray,
}

/// What tells where a group belongs.
struct Traits<'a> {
    has_duct: bool,
    direction: Option<Direction>,
    /// Where more duct could be joined to it.
    open_ends: Vec<(Entry, DVec3)>,
    /// The names of the model's systems that its elements are in.
    systems: HashSet<&'a str>,
}

impl<'a> Traits<'a> {
    fn of(elements: &'a Elements<'_>, skeleton: &Skeleton, group: &Group) -> Self {
        let piece = |edge: usize| skeleton.edges[edge].piece;
        let is_open = |end: &&Entry| end.end == 0 || !matches!(piece(end.edge), Piece::Terminal | Piece::Cap);
        let open_ends = group.ends.iter().filter(is_open).map(|&end| (end, skeleton.places[skeleton.start(end).0]));
        let systems = group.poll.elements.iter().flat_map(|&id| &elements[id].groups).map(|it| it.name.as_str());
        Self {
            has_duct: group.edges.iter().any(|&edge| matches!(piece(edge), Piece::Duct { .. })),
            direction: group.poll.air().map(Air::direction),
            open_ends: open_ends.collect(),
            systems: systems.filter(|name| !name.is_empty()).collect(),
        }
    }

    fn may_share_air(&self, other: &Self) -> bool {
        self.direction.zip(other.direction).is_none_or(|(own, others)| own == others)
    }

    /// Its open end that is nearest to one of the other's, with the distance.
    fn gap_to(&self, other: &Self) -> Option<(f64, Entry)> {
        let gaps = |&(end, place): &(Entry, DVec3)| other.open_ends.iter().map(move |it| (place.distance(it.1), end));
        self.open_ends.iter().flat_map(gaps).min_by(|a, b| a.0.total_cmp(&b.0))
    }
}

/// For each of `groups`.
pub fn belongings(elements: &Elements<'_>, skeleton: &Skeleton, groups: &[Group]) -> Vec<Belonging> {
    let traits: Vec<Traits<'_>> = groups.iter().map(|group| Traits::of(elements, skeleton, group)).collect();
    let has_fan = |at: usize| !groups[at].fans.is_empty();
    let is_whole = |at: usize| groups[at].poll.terminals > 0 && (traits[at].has_duct || has_fan(at));
    let has_whole = (0..groups.len()).any(is_whole);
    let mut order: Vec<usize> = (0..groups.len()).collect();
    order.sort_by_key(|&at| std::cmp::Reverse((has_fan(at), is_whole(at), groups[at].edges.len())));
    let mut all = vec![Belonging::Stray; groups.len()];
    // The groups that others can have broken off, each with the group whose system it is in.
    let mut hosts: Vec<(usize, usize)> = Vec::new();
    for at in order {
        let (own, has_terminals) = (&traits[at], groups[at].poll.terminals > 0);
        if !own.has_duct && !has_terminals {
            continue;
        }
        let (mut nearest, mut has_driven_kin) = (None::<(f64, Belonging)>, false);
        for &(other, host) in
            hosts.iter().filter(|it| !has_fan(at) && has_terminals && own.may_share_air(&traits[it.0]))
        {
            has_driven_kin |= has_fan(other);
            let gap = own.gap_to(&traits[other]);
            let distance = gap.map_or(f64::MAX, |it| it.0);
            // Two systems with no fan may well start side by side, and models file many networks under one name.
            let is_its = match has_fan(host) {
                true => distance < BROKEN_JOINT || (is_whole(at) && !own.systems.is_disjoint(&traits[other].systems)),
                false => distance < BROKEN_JOINT && traits[other].open_ends.len() > 1,
            };
            if is_its && nearest.is_none_or(|(least, _)| distance < least) {
                nearest = Some((distance, Belonging::BrokenOff(host, gap.map(|it| it.1))));
            }
        }
        all[at] = match nearest {
            Some((_, belonging)) => belonging,
            None if has_fan(at) => Belonging::Own,
            None if !is_whole(at) && (has_whole || !own.has_duct) => Belonging::Scrap,
            None if has_driven_kin => Belonging::Unfinished,
            None => Belonging::Own,
        };
        match all[at] {
            Belonging::BrokenOff(host, _) if own.has_duct => hosts.push((at, host)),
            Belonging::Own | Belonging::Unfinished => hosts.push((at, at)),
            _ => {}
        }
    }
    all
}
