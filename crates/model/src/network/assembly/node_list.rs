//! Joins ducts that name their two nodes into a network of any shape.

use std::sync::Arc;

use super::runs::{Assembled, RunChoices};
use crate::network::document::section::from_other_end;
use crate::network::{Counting, Duct, End, Inlet, LevelId, Network, Node, NodeId, Port, Section, SectionId, Zones};
use crate::physics::tee::{Direction, Leg};

/// A duct as a file lists it, from its first node to its second. What its section calls near is the first.
pub struct Link {
    pub duct: Duct,
    /// They must differ.
    pub nodes: [NodeId; 2],
    /// Supply if air is meant to move from the first to the second. Only a fan's, and an open end's between fans, counts.
    pub direction: Direction,
    pub counting: Counting,
    /// Whether it is in line with another duct at each of its nodes, as far as the file says.
    pub legs: [Option<Leg>; 2],
}

/// The n-th link added becomes the section with index n.
#[derive(Default)]
pub struct NodeList {
    network: Network,
    marks: Vec<[(NodeId, Option<Leg>); 2]>,
}

fn swap_inlets(section: &mut Section) {
    std::mem::swap(&mut section.inlet, &mut section.far_inlet);
}

impl Network {
    fn is_leg_of_tee(&self, section: SectionId, end: End) -> bool {
        let port = Port { section, end };
        if !self.is_fork_at(section, end) {
            return false;
        }
        let first = self.first_port(port);
        let lone = self.lone_port(first);
        if port == first { lone.is_some() } else { lone != Some(port) || self.is_on_ring(first.section) }
    }

    /// The junction that a schedule's row speaks of: the tee on the fan's side, or else the one where the duct joins other air.
    pub fn described_end(&self, id: SectionId) -> End {
        let may_join = !self.is_on_ring(id) || self.has_fan(id);
        if may_join && self.is_leg_of_tee(id, End::Far) && !self.is_leg_of_tee(id, End::Near) {
            End::Far
        } else {
            End::Near
        }
    }

    /// The end that a list of nodes names first. Flow counts as positive from there.
    pub fn first_end(&self, id: SectionId) -> End {
        let upstream = if self.direction(id) == Direction::Supply { End::Near } else { End::Far };
        if self.counting(id) == Counting::AgainstAir { upstream.other() } else { upstream }
    }

    pub fn name_node(&mut self, id: SectionId, end: End, name: Option<String>) {
        *self.node_name_mut(self.node_id(id, end)) = name.map(Into::into);
    }

    pub fn change_levels(&mut self, mut change: impl FnMut(LevelId) -> LevelId) {
        let mut is_changed = vec![false; self.node_bound()];
        for id in self.ids().collect::<Vec<SectionId>>() {
            for end in End::BOTH {
                if let Some(level) = self.node(id, end).level
                    && !std::mem::replace(&mut is_changed[self.node_id(id, end).index()], true)
                {
                    self.node_mut(id, end).level = Some(change(level));
                }
            }
        }
    }

    /// The same nodes with no places, and with no names in open air. `link` is given each duct's near and far node.
    fn listed(&self, mut link: impl FnMut(SectionId, [NodeId; 2]) -> Link) -> NodeList {
        let (mut list, mut twins) = (NodeList::with_capacity(self.len()), vec![None; self.node_bound()]);
        list.network.case.wind = self.case.wind;
        for id in self.ids() {
            let nodes: [NodeId; 2] = End::BOTH.map(|end| {
                *twins[self.node_id(id, end).index()].get_or_insert_with(|| {
                    let node = list.add_node(Node { place: None, ..*self.node(id, end) });
                    if let Some(name) = self.node_name(id, end).filter(|_| !self.is_open_at(id, end) || self.len() == 1)
                    {
                        *list.node_name_mut(node) = Some(name.into());
                    }
                    node
                })
            });
            list.add(link(id, nodes));
        }
        list
    }

    /// Without its drawing, and with the ducts that `duct` gives in place of its own.
    pub fn relisted(&self, mut duct: impl FnMut(SectionId) -> Duct) -> Self {
        let link = |id: SectionId, nodes: [NodeId; 2]| Link {
            duct: duct(id),
            nodes,
            direction: self.direction(id),
            counting: self.counting(id),
            legs: End::BOTH.map(|end| self.listed_leg(id, end)),
        };
        self.listed(link).finish().network
    }

    /// Whether [`NodeList::finish_schedule`] gives it back, so that its rows need not name their near ends. That takes a
    /// network that is [`Self::relisted`], in one piece and with a fan.
    pub fn follows_from_its_list(&self) -> bool {
        let zones = self.zones(|_| false);
        let zone = |id: SectionId| zones[self.node_id(id, End::Near).index()];
        let Some(fan) = self.fans().next() else { return false };
        let link = |id: SectionId, mut nodes: [NodeId; 2]| {
            let (mut duct, described) = (self.duct(id), self.described_end(id));
            if described == End::Far {
                swap_inlets(&mut duct.section);
            }
            if self.first_end(id) == End::Far {
                nodes.reverse();
                if let Some(fan) = &mut duct.section.fan {
                    fan.position = from_other_end(fan.position);
                }
            }
            let legs = [described, described.other()].map(|end| self.listed_leg(id, end));
            Link { duct, nodes, direction: Direction::Supply, counting: Counting::WithAir, legs }
        };
        self.ids().all(|id| zone(id) == zone(fan)) && {
            let Assembled { network, problems, .. } = self.listed(link).finish_schedule();
            problems.is_empty() && network == *self
        }
    }

    /// What a list must say of this end, so that the same ducts are in line when it is read.
    pub fn listed_leg(&self, id: SectionId, end: End) -> Option<Leg> {
        let is_in_line = self.is_in_line(id, end);
        let feeds = end == End::Far && self.ring_closed_by(id).is_none();
        let is_implied = feeds && (is_in_line || self.joint(id, end).in_line.is_none());
        (!is_implied && !self.is_open_at(id, end)).then_some(if is_in_line { Leg::Run } else { Leg::Branch })
    }
}

impl NodeList {
    pub fn with_capacity(ducts: usize) -> Self {
        Self { network: Network::with_capacity(ducts), marks: Vec::with_capacity(ducts) }
    }

    pub fn add_node(&mut self, node: Node) -> NodeId {
        self.network.add_node(node)
    }

    pub fn node_mut(&mut self, id: NodeId) -> &mut Node {
        self.network.listed_node_mut(id)
    }

    pub fn node_name_mut(&mut self, id: NodeId) -> &mut Option<Arc<str>> {
        self.network.node_name_mut(id)
    }

    pub fn section_mut(&mut self, id: SectionId) -> &mut Section {
        &mut self.network[id]
    }

    pub fn add(&mut self, link: Link) -> SectionId {
        self.marks.push([0, 1].map(|at| (link.nodes[at], link.legs[at])));
        let id = self.network.insert(link.duct, link.nodes, link.direction);
        self.network.entry_mut(id).counting = link.counting;
        id
    }

    /// For each pair of nodes, numbered below `count`: the part of the whole that it lies in. Parts that no pair joins are
    /// numbered from 0, as they are first met.
    pub fn parts(pairs: &[[usize; 2]], count: usize) -> Vec<usize> {
        let mut joined = Zones::new(count);
        for &[first, second] in pairs {
            joined.join(first, second);
        }
        let (mut numbers, mut next) = (vec![None; count], 0..);
        pairs
            .iter()
            .map(|&[first, _]| *numbers[joined.of(first)].get_or_insert_with(|| next.next().unwrap_or_default()))
            .collect()
    }

    /// For a project, which describes both ends of each duct.
    pub fn finish(mut self) -> Assembled {
        self.network.arrange();
        let marks = self.marks;
        let mut assembled = Assembled { network: self.network, problems: Vec::new(), choices: RunChoices::default() };
        let by_end: Vec<[Option<Leg>; 2]> = assembled
            .network
            .ids()
            .map(|id| {
                let [first, second] = marks[id.index()];
                if assembled.network.node_id(id, End::Near) == first.0 {
                    [first.1, second.1]
                } else {
                    [second.1, first.1]
                }
            })
            .collect();
        assembled.choose_runs(|port| by_end[port.section.index()][usize::from(port.end == End::Far)]);
        assembled
    }

    /// For a schedule, whose rows describe the junction at their [`Network::described_end`], with their first leg and their
    /// inlet. Each flow counts as positive from the first node to the second, and a fitting's place from the fan's side.
    pub fn finish_schedule(mut self) -> Assembled {
        self.network.arrange_by(|network, id| {
            network.swap_ends(id);
            if network.has_fan(id) {
                network[id].fan.iter_mut().for_each(|fan| fan.position = from_other_end(fan.position));
            }
        });
        let network = &mut self.network;
        let mut legs: Vec<[Option<Leg>; 2]> = vec![[None; 2]; network.len()];
        let is_plain = network.is_plain_tree();
        for id in network.ids().collect::<Vec<SectionId>>() {
            let [(listed_first, leg), (_, other_leg)] = self.marks[id.index()];
            let is_turned = network.node_id(id, End::Near) != listed_first;
            if is_turned == (network.direction(id) == Direction::Supply) {
                network.entry_mut(id).counting = Counting::AgainstAir;
            }
            // In a plain tree every row describes its near end.
            if is_plain {
                legs[id.index()] = [leg, other_leg];
                continue;
            }
            let (closes, given) = (network.ring_closed_by(id).is_some(), network[id].inlet);
            let other = network[id].far_inlet;
            if network.described_end(id) == End::Far {
                swap_inlets(&mut network[id]);
                legs[id.index()] = [other_leg, leg];
            } else {
                legs[id.index()] = [leg, other_leg.or(leg.filter(|&leg| closes && leg == Leg::Run))];
            }
            // A junction that is to lose nothing loses nothing at either end.
            if given.zeta.is_some_and(|zeta| zeta.0 == 0.0)
                && other.zeta.is_none()
                && network.is_leg_of_tee(id, End::Far)
            {
                let far = *network.inlet(Port { section: id, end: End::Far });
                network[id].inlet.zeta = given.zeta;
                network[id].far_inlet = Inlet { zeta: given.zeta, ..far };
            }
        }
        let mut assembled = Assembled { network: self.network, problems: Vec::new(), choices: RunChoices::default() };
        assembled.choose_runs(|port| legs[port.section.index()][usize::from(port.end == End::Far)]);
        assembled
    }
}
