//! What the rows of a file must say, so that reading them gives a network back.

use super::node_list::{NodeList, NodeListRow};
use crate::network::document::section::from_other_end;
use crate::network::{Duct, DuctEnd, End, FlowSign, Network, Node, NodeId, SectionId};
use crate::physics::tee::{Direction, Leg};

impl Network {
    /// Whether three or more ducts meet at this end, and this duct does not carry the air of all the others.
    pub(super) fn is_leg_of_tee(&self, section: SectionId, end: End) -> bool {
        if !self.is_fork_at(section, end) {
            return false;
        }
        let port = DuctEnd { section, end };
        let first = self.first_port(port);
        let lone = self.lone_opposite_port(first);
        if port == first { lone.is_some() } else { lone != Some(port) || self.is_on_ring(first.section) }
    }

    /// The end whose junction a schedule's row describes: the tee on the fan's side, or else the tee at which the duct
    /// joins other air.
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
        match self.counting(id) {
            FlowSign::WithAir => self.upstream_end(id),
            FlowSign::AgainstAir => self.upstream_end(id).other(),
        }
    }

    /// What a list must say of this end, so that the same ducts are in line when the list is read.
    pub fn listed_leg(&self, id: SectionId, end: End) -> Option<Leg> {
        let is_in_line = self.is_in_line(id, end);
        let is_feeder = end == End::Far && self.ring_closed_by(id).is_none();
        let is_implied = is_feeder && (is_in_line || self.joint(id, end).in_line.is_none());
        if is_implied || self.is_open_at(id, end) {
            None
        } else if is_in_line {
            Some(Leg::Run)
        } else {
            Some(Leg::Branch)
        }
    }

    /// The same network without its drawing, and with the ducts that `duct` gives in place of its own.
    pub fn relisted(&self, mut duct: impl FnMut(SectionId) -> Duct) -> Self {
        let list = self.to_node_list(|id, nodes| NodeListRow {
            duct: duct(id),
            nodes,
            direction: self.direction(id),
            counting: self.counting(id),
            legs: End::BOTH.map(|end| self.listed_leg(id, end)),
        });
        list.finish().network
    }

    /// Whether [`NodeList::finish_schedule`] gives this network back, so that its rows need not name their near ends.
    /// That can be so only for a network that is [`Self::relisted`], is in one piece and has a fan.
    pub fn follows_from_its_list(&self) -> bool {
        let Some(fan) = self.fans().next() else { return false };
        let zones = self.zones(|_| false);
        let zone = |id: SectionId| zones[self.node_index(id, End::Near)];
        if self.ids().any(|id| zone(id) != zone(fan)) {
            return false;
        }

        let read_back = self.to_node_list(|id, nodes| self.schedule_row(id, nodes)).finish_schedule();
        read_back.problems.is_empty() && read_back.network == *self
    }

    fn schedule_row(&self, id: SectionId, mut nodes: [NodeId; 2]) -> NodeListRow {
        let mut duct = self.duct(id);
        let described = self.described_end(id);
        if described == End::Far {
            std::mem::swap(&mut duct.section.inlet, &mut duct.section.far_inlet);
        }
        if self.first_end(id) == End::Far {
            nodes.reverse();
            if let Some(fan) = &mut duct.section.fan {
                fan.position = from_other_end(fan.position);
            }
        }
        let legs = [described, described.other()].map(|end| self.listed_leg(id, end));
        NodeListRow { duct, nodes, direction: Direction::Supply, counting: FlowSign::WithAir, legs }
    }

    /// Lists the same nodes without their places. `link` is given each duct with its new near and far node.
    fn to_node_list(&self, mut link: impl FnMut(SectionId, [NodeId; 2]) -> NodeListRow) -> NodeList {
        let mut list = NodeList::default();
        list.network.case.wind = self.case.wind;
        let mut new_nodes = vec![None; self.node_bound()];
        for id in self.ids() {
            let nodes = End::BOTH.map(|end| {
                *new_nodes[self.node_index(id, end)].get_or_insert_with(|| self.list_node(id, end, &mut list))
            });
            list.add(link(id, nodes));
        }
        list
    }

    fn list_node(&self, id: SectionId, end: End, list: &mut NodeList) -> NodeId {
        let node = list.add_node(Node { place: None, ..*self.node(id, end) });
        // A schedule keeps no name for an open end, unless the system has only one duct.
        if !self.is_open_at(id, end) || self.len() == 1 {
            *list.node_name_mut(node) = self.node_name(id, end).map(Into::into);
        }
        node
    }
}
