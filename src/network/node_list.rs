//! Joins ducts that name their two nodes into a network of any shape.

use std::sync::Arc;

use super::graph::{Counting, End, Network, Node};
use super::ids::{NodeId, SectionId};
use super::junction::Port;
use super::runs::{Assembled, RunChoices};
use super::section::{Inlet, Section, from_other_end};
use super::zones::Zones;
use crate::physics::tee::{Direction, Leg};

/// A duct as a file lists it, from its first node to its second. What its section calls near is the first.
pub struct Link {
    pub section: Arc<Section>,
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

impl Network {
    fn is_leg_of_tee(&self, section: SectionId, end: End) -> bool {
        let port = Port { section, end };
        if !self.is_fork_at(section, end) {
            return false;
        }
        let first: Port = self.first_port(port);
        let lone: Option<Port> = self.lone_port(first);
        if port == first { lone.is_some() } else { lone != Some(port) || self.is_on_ring(first.section) }
    }

    /// The junction that a schedule's row speaks of: the tee on the fan's side, or else the one where the duct joins other air.
    pub fn described_end(&self, id: SectionId) -> End {
        let may_join: bool = !self.is_on_ring(id) || self.has_fan(id);
        if may_join && self.is_leg_of_tee(id, End::Far) && !self.is_leg_of_tee(id, End::Near) {
            End::Far
        } else {
            End::Near
        }
    }

    /// The same ducts as a list would give them, if that differs. There the first fan's near end is its inlet.
    pub fn as_listed(&self) -> Option<Self> {
        let is_turned =
            |&root: &SectionId| self.direction(root) == Direction::Exhaust && !self.is_open_at(root, End::Near);
        let root: SectionId = self.root().filter(is_turned)?;
        let mut listed: Self = self.clone();
        listed.turn_round(root);
        listed.arrange();
        Some(listed)
    }

    /// What a list must say of this end, so that the same ducts are in line when it is read.
    pub fn listed_leg(&self, id: SectionId, end: End) -> Option<Leg> {
        let is_in_line: bool = self.is_in_line(id, end);
        let feeds: bool = end == End::Far && self.ring_closed_by(id).is_none();
        let is_implied: bool = feeds && (is_in_line || self.joint(id, end).in_line.is_none());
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
        let id: SectionId = self.network.insert(link.section, link.nodes, link.direction);
        self.network.duct_mut(id).counting = link.counting;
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
                network[id].rare.fan.iter_mut().for_each(|fan| fan.position = from_other_end(fan.position));
            }
        });
        let network: &mut Network = &mut self.network;
        let mut legs: Vec<[Option<Leg>; 2]> = vec![[None; 2]; network.len()];
        let is_plain: bool = network.is_plain_tree();
        for id in network.ids().collect::<Vec<SectionId>>() {
            let [(listed_first, leg), (_, other_leg)] = self.marks[id.index()];
            let is_turned: bool = network.node_id(id, End::Near) != listed_first;
            if is_turned == (network.direction(id) == Direction::Supply) {
                network.duct_mut(id).counting = Counting::AgainstAir;
            }
            // In a plain tree every row describes its near end.
            if is_plain {
                legs[id.index()] = [leg, other_leg];
                continue;
            }
            let (closes, given): (bool, Inlet) = (network.ring_closed_by(id).is_some(), *network[id].inlet);
            if network.described_end(id) == End::Far {
                network[id].inlet = Default::default();
                network[id].set_far_inlet(given);
                legs[id.index()] = [other_leg, leg];
            } else {
                legs[id.index()] = [leg, other_leg.or(leg.filter(|&leg| closes && leg == Leg::Run))];
            }
            // A junction that is to lose nothing loses nothing at either end.
            if given.zeta.is_some_and(|zeta| zeta.0 == 0.0) && network.is_leg_of_tee(id, End::Far) {
                let far: Inlet = *network.inlet(Port { section: id, end: End::Far });
                network[id].inlet.zeta = given.zeta;
                network[id].set_far_inlet(Inlet { zeta: given.zeta, ..far });
            }
        }
        let mut assembled = Assembled { network: self.network, problems: Vec::new(), choices: RunChoices::default() };
        assembled.choose_runs(|port| legs[port.section.index()][usize::from(port.end == End::Far)]);
        assembled
    }
}
