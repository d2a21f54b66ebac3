//! What is still missing before a system can be calculated. A project with such gaps can be drawn, saved and opened.

use super::problem::{Fault, Problem};
use crate::network::{End, FanControl, Network, SectionId, SizeState, Source, System};

impl System {
    /// What keeps the design flows from being known. Design sums, balancing and sizing need those flows.
    pub fn design_gaps(&self) -> Vec<Problem> {
        self.network.outlets_without_design_flow().into_iter().map(|id| Problem::at(id, Fault::NoDesignFlow)).collect()
    }

    /// What keeps the system's flows from being solved.
    pub fn gaps(&self) -> Vec<Problem> {
        let network = &self.network;
        let Some(root) = network.root() else { return Vec::new() };
        let mut gaps = network.unconnected_parts(root);
        if gaps.is_empty()
            && !network.is_plain_tree()
            && let Some(blocked) = network.blocked_fan()
        {
            gaps.push(blocked);
        }

        let holds_pressure = |&fan: &SectionId| matches!(network.operation(fan).control, FanControl::Sensor(_));
        if let Some(fan) = network.fans().find(holds_pressure)
            && !network.sections().any(|section| section.has_sensor)
        {
            gaps.push(Problem::at(fan, Fault::NoSensor));
        }
        let design_gaps = self.design_gaps();
        let mut fan_needs_design_flows = false;
        for id in network.ids() {
            if network[id].size == SizeState::Missing {
                gaps.push(Problem::at(id, Fault::NoSize));
            }

            // A fan at the design flow, and a part that is rated at it, need the duct's design flow.
            let is_on_ring = network.is_on_ring(id);
            if network.operation(id).design.is_some() && (is_on_ring || network.is_outlet(id)) {
                continue;
            }
            if network.source(id) == Some(Source::DesignFlow) && network.holds_flow(id) {
                if is_on_ring {
                    gaps.push(Problem::at(id, Fault::RingFanHasNoDuty));
                } else {
                    fan_needs_design_flows = true;
                }
            } else if network[id].is_rated_at_design_flow() && (is_on_ring || !design_gaps.is_empty()) {
                gaps.push(Problem::at(id, Fault::NoRatedFlow));
            }
        }

        // The user sees the first gap, and should connect any loose terminals before giving flows.
        if !fan_needs_design_flows {
            gaps
        } else if network.loose_terminals().next().is_some() {
            [gaps, design_gaps].concat()
        } else {
            [design_gaps, gaps].concat()
        }
    }
}

impl Network {
    /// The terminals and ducts that no fan reaches.
    fn unconnected_parts(&self, root: SectionId) -> Vec<Problem> {
        let loose: Vec<Problem> = self.loose_terminals().map(|id| Problem::at(id, Fault::LooseTerminal)).collect();
        if !loose.is_empty() {
            return loose;
        }
        if !self.has_fan(root) {
            return vec![Problem::at(root, Fault::NoFan)];
        }

        let mut first_of_each_part = self.roots.clone();
        first_of_each_part.dedup_by_key(|&mut id| self.node_id(id, End::Near));
        first_of_each_part[1..].iter().map(|&id| Problem::at(id, Fault::NotJoined)).collect()
    }

    /// A fan whose air has no way to or from the open, except through another fan that also holds a flow.
    fn blocked_fan(&self) -> Option<Problem> {
        let fans: Vec<SectionId> = self.fans().collect();
        let open_ends = self.all_ends().filter(|&(id, end)| self.is_open_at(id, end)).count();
        if open_ends == 1
            && let Some(&fan) = fans.iter().find(|&&fan| !self.is_on_ring(fan))
        {
            return Some(Problem::at(fan, Fault::NoWayThrough));
        }

        if open_ends > 0 && !fans.iter().any(|&fan| self.holds_flow(fan)) {
            return None;
        }

        let zones = self.zones(|id| self.holds_flow(id));
        let zone = |id: SectionId, end: End| zones[self.node_index(id, end)];
        let mut has_open_end = vec![false; zones.len()];
        for (id, end) in self.all_ends() {
            has_open_end[zone(id, end)] |= self.is_open_at(id, end);
        }

        let &blocked = fans.iter().rfind(|&&fan| End::BOTH.into_iter().any(|end| !has_open_end[zone(fan, end)]))?;
        Some(Problem::at(blocked, if open_ends > 0 { Fault::TwoFansHoldOneFlow } else { Fault::NoOpenEnd }))
    }
}
