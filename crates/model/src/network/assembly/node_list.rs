//! Builds a network of any shape from rows that each name a duct's two nodes.

use std::collections::HashMap;
use std::sync::Arc;

use super::runs::AssembledNetwork;
use crate::network::document::section::from_other_end;
use crate::network::{DisjointSets, Duct, End, FlowSign, Network, Node, NodeId, SectionId};
use crate::physics::tee::{Direction, Leg};

/// A duct as a file lists it, from its first node to its second. Its section describes the first node as near.
pub struct NodeListRow {
    pub duct: Duct,
    /// The two nodes must differ.
    pub nodes: [NodeId; 2],
    /// `Supply` if air is meant to move from the first node to the second. It counts only for a fan, and for an open
    /// end between fans. Every other duct's direction follows from the fans.
    pub direction: Direction,
    pub counting: FlowSign,
    /// Whether the duct is in line with another duct at each of its nodes, as far as the file says.
    pub legs: [Option<Leg>; 2],
}

/// What a row said, kept for the time after its duct may have been turned round.
#[derive(Clone, Copy)]
struct ListedEnds {
    first_node: NodeId,
    legs: [Option<Leg>; 2],
}

/// Gathers nodes and ducts. The n-th duct added becomes the section with index n.
#[derive(Default)]
pub struct NodeList {
    pub(super) network: Network,
    rows: Vec<ListedEnds>,
}

impl NodeList {
    pub fn add_node(&mut self, node: Node) -> NodeId {
        self.network.add_node(node)
    }

    pub fn node_mut(&mut self, id: NodeId) -> &mut Node {
        self.network.node_by_id_mut(id)
    }

    pub fn node_name_mut(&mut self, id: NodeId) -> &mut Option<Arc<str>> {
        self.network.node_name_mut(id)
    }

    pub fn add(&mut self, link: NodeListRow) -> SectionId {
        self.rows.push(ListedEnds { first_node: link.nodes[0], legs: link.legs });
        let id = self.network.insert(link.duct, link.nodes, link.direction);
        self.network.set_counting(id, link.counting);
        id
    }

    /// Sorts ducts into the parts that are joined to each other. Each duct is a pair of node numbers below `count`.
    /// Returns the number of each duct's part. The parts are numbered from 0, in the order in which they are met.
    pub fn parts(pairs: &[[usize; 2]], count: usize) -> Vec<usize> {
        let mut joined = DisjointSets::new(count);
        for &[first, second] in pairs {
            joined.join(first, second);
        }

        let mut numbers = HashMap::new();
        let mut parts = Vec::new();
        for &[first, _] in pairs {
            let next_number = numbers.len();
            parts.push(*numbers.entry(joined.of(first)).or_insert(next_number));
        }
        parts
    }

    /// Finishes the ducts of a project, which describes both ends of each duct.
    pub fn finish(self) -> AssembledNetwork {
        let Self { mut network, rows } = self;
        network.arrange();

        let mut legs_by_end = Vec::new();
        for (id, ListedEnds { first_node, mut legs }) in network.ids().zip(rows) {
            if network.node_id(id, End::Near) != first_node {
                legs.reverse();
            }
            legs_by_end.push(legs);
        }
        with_runs(network, &legs_by_end)
    }

    /// Finishes the rows of a schedule.
    ///
    /// A row's first leg and its inlet describe the junction at its [`Network::described_end`]. Its flow counts as
    /// positive from its first node to its second. Its fan's position counts from its first node, and the positions of
    /// its fittings from the fan's side.
    pub fn finish_schedule(self) -> AssembledNetwork {
        let Self { mut network, rows } = self;
        network.arrange_schedule(|network, id| {
            network.swap_ends(id);
            if let Some(fan) = &mut network[id].fan {
                fan.position = from_other_end(fan.position);
            }
        });

        // In a plain tree every row describes its near end.
        let is_plain_tree = network.is_plain_tree();
        let mut legs_by_end = Vec::new();
        for (id, row) in network.id_list().into_iter().zip(rows) {
            let first_end = if network.node_id(id, End::Near) == row.first_node { End::Near } else { End::Far };
            if first_end != network.upstream_end(id) {
                network.set_counting(id, FlowSign::AgainstAir);
            }
            legs_by_end.push(if is_plain_tree { row.legs } else { place_junction(&mut network, id, row.legs) });
        }
        with_runs(network, &legs_by_end)
    }
}

/// Moves what a schedule's row says of a junction to the end that the row describes. Returns the legs at the duct's
/// near and far end.
fn place_junction(network: &mut Network, id: SectionId, [leg, other_leg]: [Option<Leg>; 2]) -> [Option<Leg>; 2] {
    let given_zeta = network[id].inlet.zeta;
    let is_lossless = given_zeta.is_some_and(|zeta| zeta.0 == 0.0) && network[id].far_inlet.zeta.is_none();

    let legs = if network.described_end(id) == End::Far {
        let section = &mut network[id];
        std::mem::swap(&mut section.inlet, &mut section.far_inlet);
        [other_leg, leg]
    } else if other_leg.is_none() && leg == Some(Leg::Run) && network.ring_closed_by(id).is_some() {
        // A run that closes a ring is in line at both its ends.
        [leg, leg]
    } else {
        [leg, other_leg]
    };

    // A junction that is to lose nothing loses nothing at either end.
    if is_lossless && network.is_leg_of_tee(id, End::Far) {
        network[id].inlet.zeta = given_zeta;
        network[id].far_inlet.zeta = given_zeta;
    }
    legs
}

fn with_runs(network: Network, legs_by_end: &[[Option<Leg>; 2]]) -> AssembledNetwork {
    let mut assembled = AssembledNetwork::new(network, Vec::new());
    assembled.choose_runs(|port| legs_by_end[port.section.index()][port.end as usize]);
    assembled
}
