//! Design flows for the outlets that have none, as a building model often leaves them.

use std::cmp::Reverse;
use std::collections::HashSet;

use crate::network::{Network, Project, RoomId, SectionId, System};
use crate::physics::tee::Direction;
use crate::units::Flow;

impl Network {
    /// The outlets on the supply side, and then those on the exhaust side. Capped ends are left out.
    fn outlets_by_side(&self) -> [Vec<SectionId>; 2] {
        Direction::BOTH
            .map(|side| self.outlets().filter(|&id| self.direction(id) == side && !self.is_capped(id)).collect())
    }

    /// The same air passes both sides of a fan. So if all ends have design flows and the two totals disagree, the side
    /// with fewer terminals loses its design flows. Returns the outlets of that side.
    pub fn free_lesser_side(&mut self) -> Vec<SectionId> {
        let [supply, exhaust] = self.outlets_by_side();
        if supply.is_empty() || exhaust.is_empty() || self.has_several_fans() {
            return Vec::new();
        }
        let total = |side: &[SectionId]| side.iter().map(|&id| self.operation(id).design).sum::<Option<Flow>>();
        let (Some(supplied), Some(exhausted)) = (total(&supply), total(&exhaust)) else { return Vec::new() };
        if (supplied - exhausted).0.abs() <= 1e-6 * supplied.0 {
            return Vec::new();
        }

        let rank = |side: &[SectionId]| (side.iter().filter(|&&id| self[id].room.is_some()).count(), side.len());
        let lesser = if rank(&exhaust) < rank(&supply) { exhaust } else { supply };
        for &id in &lesser {
            self.operation_mut(id).set_design(None);
        }
        lesser
    }

    /// The outlets that still need a design flow. An intake takes what the others leave, so it needs none.
    fn outlets_lacking_flow(&self) -> Vec<SectionId> {
        let lacks_flow = |&id: &SectionId| self.operation(id).design.is_none();
        let is_terminal = |&id: &SectionId| self[id].has_modelled_terminal();
        if !self.has_any_fan() {
            return self.outlets().filter(is_terminal).filter(lacks_flow).collect();
        }

        // Two sides with equally many terminals, and no flows at all, get the same flows.
        let mut sides = self.outlets_by_side();
        let all = sides.concat();
        if sides[0].len() == sides[1].len() && all.iter().all(|id| is_terminal(id) && lacks_flow(id)) {
            return all;
        }

        // Otherwise only the side that serves the rooms needs flows.
        sides.sort_by_key(|side| {
            let terminals = side.iter().filter(|id| is_terminal(id)).count();
            let with_flow = side.iter().filter(|id| !lacks_flow(id)).count();
            Reverse((terminals, with_flow, side.len()))
        });
        let [room_side, _] = sides;
        room_side.into_iter().filter(lacks_flow).collect()
    }
}

impl Project {
    /// How many outlets still need a design flow.
    pub fn count_missing_flows(&self) -> usize {
        self.systems().map(|(_, system)| system.network.outlets_lacking_flow().len()).sum()
    }

    /// Each room with each direction in which it has terminals.
    pub fn served_rooms(&self) -> HashSet<(RoomId, Direction)> {
        let mut served = HashSet::new();
        for (_, System { network, .. }) in self.systems() {
            for id in network.outlets() {
                if let Some(room) = network[id].room {
                    served.insert((room, network.direction(id)));
                }
            }
        }
        served
    }

    /// Gives this flow to every outlet that still needs a design flow.
    pub fn give_default_flow(&mut self, flow: Flow) {
        for System { network, .. } in self.systems_mut() {
            let lacking = network.outlets_lacking_flow();
            for &id in &lacking {
                network.operation_mut(id).set_design(Some(flow));
            }
            if lacking.iter().any(|&id| network[id].has_modelled_terminal()) {
                network.free_lesser_side();
            }
        }
    }
}
