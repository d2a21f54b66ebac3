//! Works out what follows from where the fans are: each duct's near end, and the rings.
//!
//! The result does not depend on the order in which a file lists the ducts, or on which way round it lists each duct.

use std::collections::VecDeque;

use super::graph::{End, Network};
use super::junction::DuctEnd;
use crate::network::SectionId;

/// Swaps the near and far ends of a duct.
type TurnDuct = fn(&mut Network, SectionId);

/// Whether a tee with a separator keeps the trunk that it has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SeparatorTrunks {
    Kept,
    Ignored,
}

impl Network {
    /// Finds each duct's near end, its direction and the rings. Call it after any change to the joints or the fans.
    pub fn arrange(&mut self) {
        self.arrange_with(Self::turn_round, SeparatorTrunks::Kept);
    }

    /// Arranges the rows of a schedule. They may be listed either way round, so their order of nodes decides which way
    /// a separator faces only if the shortest ways from the fan would leave a separator without a tee.
    pub(crate) fn arrange_schedule(&mut self, turn: TurnDuct) {
        let with_separator = self.ids_where(|section| section.inlet.separator.is_some());
        // A tree has more nodes than ducts, and only one way to each duct.
        let is_tree = self.node_bound() > self.len();
        if with_separator.is_empty() || is_tree {
            self.arrange_with(turn, SeparatorTrunks::Ignored);
            return;
        }

        let as_listed = self.clone();
        self.arrange_with(turn, SeparatorTrunks::Ignored);
        if !with_separator.into_iter().all(|id| self.leaves_separator_tee(id)) {
            *self = as_listed;
            self.arrange_with(turn, SeparatorTrunks::Kept);
        }
    }

    fn arrange_with(&mut self, turn: TurnDuct, separator_trunks: SeparatorTrunks) {
        let order = OutwardSearch::run(self, turn, separator_trunks);
        self.mark_rings(&order);
        self.set_directions(&order);
    }

    /// The ducts to start a search from, best first: a bare fan, any other fan by the size of its duct, and then the
    /// ducts that had no parent before.
    fn start_candidates(&self) -> Vec<SectionId> {
        let is_bare = |id: SectionId| self.is_bare_at(id, End::Near) || self.is_bare_at(id, End::Far);
        let mut candidates = self.ids_where(|section| section.fan.is_some());
        candidates.sort_by(|&a, &b| {
            let by_size = self[b].shape.area().0.total_cmp(&self[a].shape.area().0);
            is_bare(b).cmp(&is_bare(a)).then(by_size).then_with(|| self[a].name.cmp(&self[b].name))
        });
        candidates.extend(self.ids().filter(|&id| self.parent(id).is_none()));
        candidates.extend(self.ids());
        candidates
    }

    /// Whether the first fan's duct must be turned round. It starts at its open end, unless that end is a terminal
    /// beside other fans' terminals, since only a far end counts as an outlet.
    fn must_turn_start(&self, start: SectionId) -> bool {
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        enum Openness {
            Joined,
            Open,
            BareFan,
        }
        let [near, far] = End::BOTH.map(|end| {
            if self.is_bare_at(start, end) {
                Openness::BareFan
            } else if self.is_open_at(start, end) {
                Openness::Open
            } else {
                Openness::Joined
            }
        });

        let has_terminal = self.operation(start).design.is_some() && near.max(far) == Openness::Open;
        if has_terminal && self.has_several_fans() { near > far } else { far > near }
    }

    /// Whether this duct leads away from a tee that has a separator.
    fn leaves_separator_tee(&self, id: SectionId) -> bool {
        let ends: Vec<(SectionId, End)> = self.meeting(id, End::Near).take(4).collect();
        ends.len() <= 3
            && ends.iter().filter(|&&(_, end)| end == End::Far).count() == 1
            && ends.iter().any(|&(leg, end)| end == End::Near && self[leg].inlet.separator.is_some())
    }

    /// A duct is on a ring if it closes a ring, or if exactly one end of some closing duct lies beyond it.
    ///
    /// Each closing duct puts its own pseudo-random mark on both its nodes. The marks are gathered toward the fan with
    /// exclusive or, so a mark cancels where both ends lie beyond a duct. `order` has each duct after its parent.
    fn mark_rings(&mut self, order: &[SectionId]) {
        let mut marks_beyond = vec![0; self.node_bound()];
        for &id in order {
            if self.ring_closed_by(id).is_some() {
                marks_beyond[self.node_index(id, End::Near)] ^= ring_mark(id);
                marks_beyond[self.node_index(id, End::Far)] ^= ring_mark(id);
            }
        }

        for &id in order.iter().rev() {
            if self.ring_closed_by(id).is_some() {
                self.entry_mut(id).is_on_ring = true;
            } else {
                let marks = marks_beyond[self.node_index(id, End::Far)];
                marks_beyond[self.node_index(id, End::Near)] ^= marks;
                self.entry_mut(id).is_on_ring = marks != 0;
            }
        }
    }
}

/// Scrambles an id with Splitmix64's finaliser, so that the marks of different ducts practically never cancel.
fn ring_mark(id: SectionId) -> u64 {
    let mut bits = (id.index() as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// A search outward from the fan, which turns each duct so that its near end is the end reached first.
///
/// It goes breadth first, so that a ring is closed about opposite its feed. A separator faces its trunk, so its tee is
/// entered through a leg only if there is no other way. Ties go by name, so that the order of the rows plays no part.
struct OutwardSearch<'a> {
    network: &'a mut Network,
    turn: TurnDuct,
    separator_trunks: SeparatorTrunks,
    is_duct_found: Vec<bool>,
    is_node_reached: Vec<bool>,
    /// The ducts in the order in which they were found.
    order: Vec<SectionId>,
    /// The ends at whose nodes the search goes on.
    pending: VecDeque<DuctEnd>,
    /// The ends from which the search would enter a separator's tee through a leg.
    postponed: VecDeque<DuctEnd>,
}

impl<'a> OutwardSearch<'a> {
    /// Returns every duct, each after its parent.
    fn run(network: &'a mut Network, turn: TurnDuct, separator_trunks: SeparatorTrunks) -> Vec<SectionId> {
        network.roots.clear();
        let candidates = network.start_candidates();
        let mut search = Self {
            is_duct_found: vec![false; network.id_bound()],
            is_node_reached: vec![false; network.node_bound()],
            network,
            turn,
            separator_trunks,
            order: Vec::new(),
            pending: VecDeque::new(),
            postponed: VecDeque::new(),
        };
        for start in candidates {
            if !search.is_duct_found[start.index()] {
                search.search_from(start);
            }
        }
        search.order
    }

    /// Finds all the ducts that are joined to `start`.
    fn search_from(&mut self, start: SectionId) {
        if self.network.has_fan(start) && self.network.must_turn_start(start) {
            (self.turn)(self.network, start);
        }
        self.is_duct_found[start.index()] = true;
        self.order.push(start);
        self.network.roots.push(start);
        self.network.joint_mut(start, End::Near).feeder = None;
        self.network.joint_mut(start, End::Far).feeder = Some(start);
        for end in [End::Far, End::Near] {
            self.is_node_reached[self.network.node_index(start, end)] = true;
            self.pending.push_back(DuctEnd { section: start, end });
        }

        loop {
            if let Some(from) = self.pending.pop_front() {
                self.go_on(start, from, self.separator_trunks);
            } else if let Some(from) = self.postponed.pop_front() {
                self.go_on(start, from, SeparatorTrunks::Ignored);
            } else {
                return;
            }
        }
    }

    /// Takes in the ducts at the node of `from` that are not found yet.
    fn go_on(&mut self, start: SectionId, from: DuctEnd, separator_trunks: SeparatorTrunks) {
        let network = &*self.network;
        // Nothing may feed the node where the search starts, so a duct that leads there is entered from that node.
        let leads_to_start =
            |port: DuctEnd| network.node_id(port.section, port.end.other()) == network.node_id(start, End::Near);
        let mut leaving: Vec<DuctEnd> = network.ports_with(from).collect();
        leaving.retain(|&port| !self.is_duct_found[port.section.index()] && !leads_to_start(port));

        if separator_trunks == SeparatorTrunks::Kept && from.end == End::Far {
            let count = leaving.len();
            leaving.retain(|port| port.end == End::Near || !network.leaves_separator_tee(port.section));
            if leaving.len() < count {
                self.postponed.push_back(from);
            }
        }
        leaving.sort_unstable_by_key(|port| (&network[port.section].name, port.section));

        for DuctEnd { section: id, end } in leaving {
            self.is_duct_found[id.index()] = true;
            self.order.push(id);
            if end == End::Far {
                (self.turn)(self.network, id);
            }
            if from.end == End::Near {
                self.network.roots.push(id);
            }

            let far_node = self.network.node_index(id, End::Far);
            if !self.is_node_reached[far_node] {
                self.is_node_reached[far_node] = true;
                self.network.joint_mut(id, End::Far).feeder = Some(id);
                if !self.network.is_open_at(id, End::Far) {
                    self.pending.push_back(DuctEnd { section: id, end: End::Far });
                }
            }
        }
    }
}
