//! What each duct is meant to carry, as far as sums tell.

use super::graph::{End, Network};
use crate::network::{FanSetting, SectionId};
use crate::physics::tee::Direction;
use crate::units::Flow;

impl Network {
    /// The flow that its fan holds, or else the design flow that was given for it.
    fn stated_flow(&self, id: SectionId) -> Option<Flow> {
        match self.operation(id).fan {
            FanSetting::Flow(flow) if self.has_fan(id) => Some(flow),
            _ => self.operation(id).design,
        }
    }

    /// The flow of a free outlet that is the only way to or from a further fan with a stated flow.
    fn fans_flow(&self, outlet: SectionId) -> Option<Flow> {
        let in_series =
            std::iter::successors(Some(outlet), |&id| self.parent(id).filter(|_| !self.is_fork_at(id, End::Near)));
        in_series.filter(|&id| self.has_fan(id) && Some(id) != self.root()).find_map(|id| self.stated_flow(id))
    }

    /// By [`SectionId::index`], in each duct's own direction.
    ///
    /// Free ends share what the others leave, by their areas. A ring is taken to carry nothing where it closes, unless a
    /// flow is stated there: its true flows take a solve.
    pub fn design_flows(&self) -> Vec<Flow> {
        let (order, mut free): (Vec<SectionId>, Vec<(SectionId, Direction)>) = (self.parents_first(), Vec::new());
        let (mut outward, mut surplus) = (vec![0.0; self.id_bound()], 0.0);
        for &id in &order {
            let sign = self.direction(id).outward();
            if self.is_open_at(id, End::Far) {
                match self.operation(id).design.or_else(|| self.fans_flow(id)) {
                    Some(flow) => {
                        outward[id.index()] = sign * flow.0;
                        surplus += sign * flow.0;
                    }
                    None => free.push((id, self.direction(id))),
                }
            } else if let Some(feeder) = self.ring_closed_by(id) {
                let flow = sign * self.stated_flow(id).unwrap_or_default().0;
                outward[id.index()] += flow;
                outward[feeder.index()] -= flow;
            }
        }
        let mut start = self.root().filter(|&root| self.is_open_at(root, End::Near));
        if let Some(root) = start
            && let Some(flow) = self.operation(root).design
            && self.fans().nth(1).is_some()
        {
            surplus -= self.direction(root).outward() * flow.0;
            start = None;
        }
        let making_up = if surplus > 0.0 { Direction::Exhaust } else { Direction::Supply };
        free.retain(|&(_, direction)| direction == making_up);
        let start = start.filter(|&root| self.direction(root) != making_up);
        let area: f64 = free.iter().map(|&(id, _)| id).chain(start).map(|id| self[id].shape.area().0).sum();
        free.iter().for_each(|&(id, _)| outward[id.index()] = -surplus * self[id].shape.area().0 / area);
        for &id in order.iter().rev() {
            if let Some(parent) = self.parent(id) {
                outward[parent.index()] += outward[id.index()];
            }
        }
        self.ids().for_each(|id| outward[id.index()] = outward[id.index()] * self.direction(id).outward() + 0.0);
        for id in self.ids().filter(|&id| self.is_on_ring(id)) {
            outward[id.index()] = self.operation(id).design.map_or(outward[id.index()], |flow| flow.0);
        }
        outward.into_iter().map(Flow).collect()
    }

    /// For supply, then exhaust: whether an outlet there has a design flow.
    pub fn served_sides(&self) -> [bool; 2] {
        [Direction::Supply, Direction::Exhaust]
            .map(|side| self.outlets().any(|id| self.direction(id) == side && self.operation(id).design.is_some()))
    }

    /// The outlets that keep the design flows from being known: none if all on one side of the fan have theirs.
    pub fn undesigned(&self) -> Vec<SectionId> {
        let (mut designed, mut free): ([usize; 2], [Vec<SectionId>; 2]) = Default::default();
        for id in self.outlets() {
            let side = self.direction(id) as usize;
            if self.operation(id).design.is_some() { designed[side] += 1 } else { free[side].push(id) }
        }
        if (0..2).any(|side| designed[side] > 0 && free[side].is_empty()) {
            return Vec::new();
        }
        let [supply, exhaust] = free;
        if (designed[1], exhaust.len()) > (designed[0], supply.len()) { exhaust } else { supply }
    }
}
