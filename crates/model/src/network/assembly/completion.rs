//! Design flows for the outlets that have none.

use std::collections::HashSet;

use crate::network::{Network, Project, RoomId, SectionId};
use crate::physics::tee::Direction;
use crate::units::Flow;

impl Network {
    fn side(&self, direction: Direction) -> Vec<SectionId> {
        self.outlets().filter(|&id| self.direction(id) == direction && !self.is_capped(id)).collect()
    }

    /// The same air passes both sides of a fan. If all ends have design flows and the sides disagree, the side with
    /// fewer terminals loses its own. Returns its outlets.
    pub fn free_lesser_side(&mut self) -> Vec<SectionId> {
        let mut sides = [Direction::Supply, Direction::Exhaust].map(|it| self.side(it));
        let total = |side: &Vec<SectionId>| side.iter().map(|&id| self.operation(id).design).sum::<Option<Flow>>();
        let disagree = total(&sides[0]).zip(total(&sides[1])).is_some_and(|(a, b)| (a - b).0.abs() > 1e-6 * a.0);
        if !disagree || sides.iter().any(Vec::is_empty) || self.fans().nth(1).is_some() {
            return Vec::new();
        }
        sides.sort_by_key(|side| (side.iter().filter(|&&id| self[id].room.is_some()).count(), side.len()));
        let [lesser, _] = sides;
        lesser.iter().for_each(|&id| self.operation_mut(id).set_design(None));
        lesser
    }

    /// The outlets that a design flow is still wanted for. An intake takes what the others leave, and is none of them.
    pub fn wanting_flows(&self) -> Vec<SectionId> {
        if self.fans().next().is_none() {
            return self
                .outlets()
                .filter(|&id| self[id].has_modelled_terminal() && self.operation(id).design.is_none())
                .collect();
        }
        let mut sides = [Direction::Supply, Direction::Exhaust].map(|it| self.side(it));
        let count = |side: &[SectionId], test: &dyn Fn(SectionId) -> bool| side.iter().filter(|&&id| test(id)).count();
        let terminals = |side: &[SectionId]| count(side, &|id| self[id].has_modelled_terminal());
        let designed = |side: &[SectionId]| count(side, &|id| self.operation(id).design.is_some());
        let are_alike = sides
            .iter()
            .all(|side| terminals(side) == sides[0].len() && side.len() == sides[0].len() && designed(side) == 0);
        sides.sort_by_key(|side| std::cmp::Reverse((terminals(side), designed(side), side.len())));
        let wanted = sides.into_iter().take(if are_alike { 2 } else { 1 }).flatten();
        wanted.filter(|&id| self.operation(id).design.is_none()).collect()
    }
}

impl Project {
    pub fn count_wanting_flows(&self) -> usize {
        self.systems().map(|(_, system)| system.network.wanting_flows().len()).sum()
    }

    /// Each room with each kind of terminal that it has.
    pub fn served_rooms(&self) -> HashSet<(RoomId, Direction)> {
        let networks = self.systems().map(|(_, system)| &system.network);
        networks.flat_map(|it| it.outlets().filter_map(move |id| Some((it[id].room?, it.direction(id))))).collect()
    }

    pub fn give_default_flow(&mut self, flow: Flow) {
        for system in self.systems_mut() {
            let wanting = system.network.wanting_flows();
            wanting.iter().for_each(|&id| system.network.operation_mut(id).set_design(Some(flow)));
            if wanting.iter().any(|&id| system.network[id].has_modelled_terminal()) {
                system.network.free_lesser_side();
            }
        }
    }
}
