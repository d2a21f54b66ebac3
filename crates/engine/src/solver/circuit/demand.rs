//! The flow that a fan must move to give its outlets their design flows.
//!
//! That flow is the design total and the leaks, less the air that regulators do not let through.

use airsplit_model::physics::tee::Direction;

use super::Circuit;
use super::leakage::{AroundFlow, Leak};
use super::mesh::{CutEnd, Mesh};
use super::regulated::RegulatorLimit;
use super::throttles::ThrottleRule;

/// The flow of one fan, and how it depends on the leaks.
pub struct FanDemand {
    pub flow: f64,
    /// The factor, 1, −1 or 0, with which each slot's leaks count toward the flow. The list is empty if none counts.
    leak_weights: Vec<AroundFlow<f64>>,
}

impl FanDemand {
    fn fixed(flow: f64) -> Self {
        Self { flow, leak_weights: Vec::new() }
    }

    /// How much the fan's flow grows if the leaks grow by this much.
    pub fn growth(&self, circuit: &Circuit, leak_changes: &[Leak]) -> f64 {
        let mut growth = 0.0;
        for (slot, weights) in self.leak_weights.iter().enumerate() {
            let change = circuit.leak_around_flow(leak_changes, slot);
            growth += weights.above * change.above + weights.below * change.below;
        }
        growth
    }
}

/// The slots on one side of a fan.
struct DemandSide {
    /// For each slot on that side, the factor, 1 or −1, that turns its leak into what the open ends there lose. For
    /// every other slot it is 0.
    signs: Vec<f64>,
}

impl DemandSide {
    /// The side that begins at this end of the fan's cut edge.
    fn beyond(circuit: &Circuit, mesh: &Mesh, fan: usize, end: CutEnd) -> Self {
        let zones = mesh.zones(|other| other == fan).into_labels();
        let mut signs = vec![0.0; circuit.len()];
        for (slot, sign) in signs.iter_mut().enumerate() {
            if zones[mesh.tree_of[slot]] == zones[end.tree] {
                *sign = circuit.outward(slot) * end.side.outward();
            }
        }
        Self { signs }
    }

    /// The side with the outlets that a fan serves. If it has open outlets on both sides, this is its supply side.
    fn served_by(circuit: &Circuit, fan: usize) -> Self {
        let Some(mesh) = &circuit.mesh else { return Self { signs: vec![1.0; circuit.len()] } };
        let mut ends: Vec<CutEnd> = mesh.cut_edges[fan].ends().collect();
        ends.sort_by_key(|end| end.side != Direction::Supply);
        for end in ends {
            let side = Self::beyond(circuit, mesh, fan, end);
            if circuit.open_outlets().any(|slot| side.contains(slot)) {
                return side;
            }
        }
        Self { signs: vec![0.0; circuit.len()] }
    }

    fn contains(&self, slot: usize) -> bool {
        self.signs[slot] != 0.0
    }

    fn total_leak(&self, leaks: &[Leak]) -> f64 {
        leaks.iter().zip(&self.signs).map(|([upper, lower], sign)| (upper + lower) * sign).sum()
    }
}

impl Circuit {
    /// What a fan must move at these leaks to give its outlets their design total.
    pub(crate) fn demand(&self, fan: usize, leaks: &[Leak]) -> FanDemand {
        let design = self.fans[fan].design.0;
        if !self.is_open(0) {
            return FanDemand::fixed(0.0);
        }
        if !self.leaks() && !self.has_regulators() {
            return FanDemand::fixed(design);
        }

        let served = DemandSide::served_by(self, fan);
        let regulated = &self.regulated_branches;
        let intakes = regulated.intakes(self, leaks, |slot| self.parts[slot].design.0, RegulatorLimit::SetFlow);
        let mut flow = design + served.total_leak(leaks);
        let mut is_limited = Vec::new();
        for (branch, intake) in regulated.branches.iter().zip(&intakes) {
            flow -= intake.refused * served.signs[branch.regulator] * self.parts[branch.regulator].sign();
            is_limited.push(intake.refused > 0.0 || branch.outer.is_some_and(|outer| is_limited[outer]));
        }

        if let Some(ceiling) = self.flow_ceiling(&served, leaks, RegulatorLimit::SetFlow)
            && ceiling.flow < flow
        {
            return ceiling;
        }

        // The fan cannot make up for a leak behind a regulator that is already at its limit.
        let mut leak_weights = Vec::new();
        for slot in 0..leaks.len() {
            let holders = regulated.holding_wall(slot);
            let [above, below] = [holders.above, holders.below]
                .map(|holder| if holder.is_some_and(|branch| is_limited[branch]) { 0.0 } else { served.signs[slot] });
            leak_weights.push(AroundFlow { above, below });
        }
        FanDemand { flow, leak_weights }
    }

    /// The most that a circuit's only fan can move, if all its air must pass regulators that are not on the side that
    /// it serves. Such a regulator is in the fan's own duct, or on the fan's other side.
    fn flow_ceiling(&self, served: &DemandSide, leaks: &[Leak], limit: RegulatorLimit) -> Option<FanDemand> {
        let mesh = self.mesh.as_ref()?;
        if !self.has_one_fan() || !self.has_regulators() {
            return None;
        }

        let fan = &self.fans[0];
        for throttle in &self.installed_throttles {
            if let ThrottleRule::Regulator { set_flow } = throttle.rule
                && self.id(throttle.slot) == fan.section
                && !self.is_main(throttle.slot)
            {
                return Some(FanDemand::fixed(limit.flow(set_flow, fan.design.0)));
            }
        }

        let regulated = &self.regulated_branches;
        let other_end = mesh.cut_edges[0].ends().find(|end| !served.contains(end.slot))?;
        let other_side = DemandSide::beyond(self, mesh, 0, other_end);
        if self.open_ends().any(|slot| other_side.contains(slot) && regulated.holding(slot).is_none()) {
            return None;
        }
        let mut passed = 0.0;
        for branch in &regulated.branches {
            if branch.outer.is_none() && other_side.contains(branch.regulator) && self.is_open(branch.regulator) {
                passed += limit.flow(branch.set_flow, branch.design_flow);
            }
        }
        if passed <= 0.0 {
            return None;
        }

        // The fan also moves what leaks between itself and those regulators.
        let mut leak_weights = Vec::new();
        for slot in 0..leaks.len() {
            let holders = regulated.holding_wall(slot);
            let [above, below] = [holders.above, holders.below]
                .map(|holder| if holder.is_none() { other_side.signs[slot] } else { 0.0 });
            leak_weights.push(AroundFlow { above, below });
        }
        let mut ceiling = FanDemand { flow: passed, leak_weights };
        ceiling.flow += ceiling.growth(self, leaks);
        Some(ceiling)
    }

    /// For the slot of each open outlet: its design flow, less its share of the leaks that a regulator keeps the fan
    /// from making up.
    pub(crate) fn design_flows_less_leaks(&self, leaks: &[Leak]) -> Vec<f64> {
        let regulated = &self.regulated_branches;
        let limit = RegulatorLimit::AtLeastDesignFlow;
        let mut flows = vec![0.0; self.len()];
        for slot in self.open_outlets() {
            flows[slot] = self.parts[slot].design.0;
        }

        let intakes = regulated.intakes(self, leaks, |slot| flows[slot], limit);
        let mut branch_shares: Vec<f64> = Vec::new();
        for (branch, intake) in regulated.branches.iter().zip(intakes) {
            let outer_share = branch.outer.map_or(1.0, |outer| branch_shares[outer]);
            branch_shares.push(share_left(intake.for_outlets, intake.refused) * outer_share);
        }
        for slot in self.open_outlets() {
            if let Some(branch) = regulated.holding(slot) {
                flows[slot] *= branch_shares[branch];
            }
        }

        let served = DemandSide::served_by(self, 0);
        if let Some(ceiling) = self.flow_ceiling(&served, leaks, limit) {
            let outlets: Vec<usize> = self.open_outlets().filter(|&slot| served.contains(slot)).collect();
            let wanted: f64 = outlets.iter().map(|&slot| flows[slot]).sum();
            let share = share_left(wanted, wanted + served.total_leak(leaks) - ceiling.flow);
            for slot in outlets {
                flows[slot] *= share;
            }
        }
        flows
    }
}

/// The share of the `wanted` flow that is left once `refused` is taken from it.
fn share_left(wanted: f64, refused: f64) -> f64 {
    if refused > 0.0 { (1.0 - refused / wanted).max(0.0) } else { 1.0 }
}
