//! What is still missing before a system can be calculated. A project with gaps can be drawn, saved and opened.

use super::problem::Problem;
use crate::network::{End, Fault, Network, SectionId, SizeState, Source, System};

impl Network {
    fn loose_parts(&self, root: SectionId) -> Vec<Problem> {
        let loose: Vec<SectionId> = self.loose_terminals().collect();
        if !loose.is_empty() {
            return loose.into_iter().map(|id| Problem::at(id, Fault::LooseTerminal)).collect();
        }
        if !self.has_fan(root) {
            return vec![Problem::at(root, Fault::NoFan)];
        }
        let mut starts = self.roots.clone();
        starts.dedup_by_key(|&mut id| self.node_id(id, End::Near));
        starts[1..].iter().map(|&id| Problem::at(id, Fault::NotJoined)).collect()
    }

    /// Fans whose air has no way to or from the open, except through another fan that also holds a flow.
    fn blocked_fans(&self, fans: &[SectionId]) -> Vec<Problem> {
        let are_open = self.ids().flat_map(|id| End::BOTH.map(|end| self.is_open_at(id, end)));
        let open_ends = are_open.filter(|&is_open| is_open).take(2).count();
        if let Some(&id) = fans.iter().find(|&&id| !self.is_on_ring(id))
            && open_ends == 1
        {
            return vec![Problem::at(id, Fault::NoWayThrough)];
        }
        let holds = |id: SectionId| self.source(id).is_some_and(|source| !source.gives_pressure());
        if open_ends > 0 && !fans.iter().any(|&id| holds(id)) {
            return Vec::new();
        }
        let zones = self.zones(holds);
        let zone = |id: SectionId, end: End| zones[self.node_id(id, end).index()];
        let mut is_vented = vec![false; zones.len()];
        for (id, end) in self.ids().flat_map(|id| End::BOTH.map(|end| (id, end))) {
            is_vented[zone(id, end)] |= self.is_open_at(id, end);
        }
        let cause = match is_vented.contains(&true) {
            true => Fault::TwoFansHoldOneFlow,
            false => Fault::NoOpenEnd,
        };
        let blocked = fans.iter().rfind(|&&id| End::BOTH.into_iter().any(|end| !is_vented[zone(id, end)]));
        blocked.map(|&id| Problem::at(id, cause)).into_iter().collect()
    }
}

impl System {
    /// What keeps the design flows from being known, which design sums, balancing and sizing need.
    pub fn design_gaps(&self) -> Vec<Problem> {
        self.network.undesigned().into_iter().map(|id| Problem::at(id, Fault::NoDesignFlow)).collect()
    }

    /// What keeps its flows from being solved.
    pub fn gaps(&self) -> Vec<Problem> {
        let network = &self.network;
        let Some(root) = network.root() else { return Vec::new() };
        let (mut gaps, fans): (Vec<Problem>, Vec<SectionId>) = (network.loose_parts(root), network.fans().collect());
        if gaps.is_empty() && !network.is_plain_tree() {
            gaps.extend(network.blocked_fans(&fans));
        }
        let undesigned = self.design_gaps();
        let mut needs_design = false;
        for id in network.ids() {
            let section = &network[id];
            if section.size == SizeState::Missing {
                gaps.push(Problem::at(id, Fault::NoSize));
            }
            let is_at_design = network.source(id) == Some(Source::DesignFlow);
            let is_stated = network.operation(id).design.is_some() && (network.is_on_ring(id) || network.is_outlet(id));
            if is_stated || !(is_at_design || section.follows_design()) {
                continue;
            }
            match (network.is_on_ring(id), is_at_design) {
                (true, true) => gaps.push(Problem::at(id, Fault::RingFanHasNoDuty)),
                (false, true) => needs_design = true,
                (false, false) if undesigned.is_empty() => {}
                (_, false) => gaps.push(Problem::at(id, Fault::NoRatedFlow)),
            }
        }
        if needs_design && network.loose_terminals().next().is_some() {
            gaps.extend(undesigned);
        } else if needs_design {
            gaps.splice(0..0, undesigned);
        }
        gaps
    }
}
