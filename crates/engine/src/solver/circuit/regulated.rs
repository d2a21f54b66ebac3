//! Which ducts lie behind which regulator, and how much air each regulator keeps from them.

use airsplit_model::network::Network;
use airsplit_model::physics::tee::Direction;

use super::Circuit;
use super::leakage::{AroundFlow, Leak};
use super::throttles::ThrottleRule;

/// A regulator with the ducts beyond it, if all their air must pass that regulator.
#[derive(Clone, Copy, Debug)]
pub struct RegulatedBranch {
    /// The slot of the regulator.
    pub regulator: usize,
    pub set_flow: f64,
    /// The design total of the outlets in the branch.
    pub design_flow: f64,
    pub side: Direction,
    /// The regulated branch that this one lies in.
    pub outer: Option<usize>,
}

/// The air that one regulated branch asks for, in m³/s.
#[derive(Clone, Copy, Default)]
pub struct BranchIntake {
    pub for_outlets: f64,
    pub for_leaks: f64,
    /// How much of that air the branch's regulator does not let through.
    pub refused: f64,
}

#[derive(Clone, Debug, Default)]
pub struct RegulatedBranches {
    /// Each branch comes after the branch that it lies in.
    pub branches: Vec<RegulatedBranch>,
    /// The innermost branch that holds the bottom of each slot. The list is empty if the circuit has no regulator.
    innermost: Vec<Option<usize>>,
}

impl RegulatedBranches {
    pub fn of(circuit: &Circuit, network: &Network) -> Self {
        if !circuit.has_regulators() {
            return Self::default();
        }
        let mut set_flows = vec![None; circuit.len()];
        for throttle in &circuit.installed_throttles {
            if let ThrottleRule::Regulator { set_flow } = throttle.rule {
                set_flows[throttle.slot] = Some(set_flow);
            }
        }

        // Beyond some ducts lies a fan or a duct of the other direction, through which air can come too.
        let walk = network.walk();
        let mut has_other_way = vec![false; network.id_bound()];
        for &id in walk.iter().rev() {
            let Some(parent) = network.parent(id) else { continue };
            if has_other_way[id.index()] || network.has_fan(id) || network.direction(id) != network.direction(parent) {
                has_other_way[parent.index()] = true;
            }
        }

        let mut branches = Vec::new();
        let mut branch_of_duct = vec![None; network.id_bound()];
        for id in walk {
            let slot = circuit.slot(id);
            let outer = network.parent(id).and_then(|parent| branch_of_duct[parent.index()]);
            branch_of_duct[id.index()] = outer;
            if let Some(set_flow) = set_flows[slot]
                && !has_other_way[id.index()]
                && !network.is_on_ring(id)
            {
                branch_of_duct[id.index()] = Some(branches.len());
                let design_flow = circuit.parts[slot].design.0;
                let side = network.direction(id);
                branches.push(RegulatedBranch { regulator: slot, set_flow, design_flow, side, outer });
            }
        }

        let mut innermost = Vec::new();
        for slot in 0..circuit.len() {
            let id = circuit.id(slot);
            let mut branch = branch_of_duct[id.index()];
            // If the regulator's own duct was cut, its other half lies ahead of the regulator.
            if let Some(own) = branch
                && !circuit.is_main(slot)
                && circuit.id(branches[own].regulator) == id
            {
                branch = branches[own].outer;
            }
            innermost.push(branch);
        }
        Self { branches, innermost }
    }

    /// The innermost branch that holds the bottom of a slot.
    pub fn holding(&self, slot: usize) -> Option<usize> {
        self.innermost.get(slot).copied().flatten()
    }

    /// The branches that hold a slot's wall. The two differ only in the slot of a regulator.
    pub fn holding_wall(&self, slot: usize) -> AroundFlow<Option<usize>> {
        let below = self.holding(slot);
        match below.map(|index| self.branches[index]) {
            Some(branch) if branch.regulator == slot => AroundFlow { above: branch.outer, below },
            _ => AroundFlow { above: below, below },
        }
    }

    /// The intake of each branch, if each outlet asks for its `wanted_flow` and each regulator passes its `limit`.
    pub fn intakes(
        &self,
        circuit: &Circuit,
        leaks: &[Leak],
        wanted_flow: impl Fn(usize) -> f64,
        limit: RegulatorLimit,
    ) -> Vec<BranchIntake> {
        let mut intakes = vec![BranchIntake::default(); self.branches.len()];
        for slot in 0..self.innermost.len() {
            let holders = self.holding_wall(slot);
            let leak = circuit.leak_around_flow(leaks, slot);
            for (holder, leaked) in [(holders.above, leak.above), (holders.below, leak.below)] {
                if let Some(index) = holder {
                    intakes[index].for_leaks += leaked * circuit.outward(slot) * self.branches[index].side.outward();
                }
            }
            if let Some(index) = holders.below
                && circuit.is_outlet(slot)
            {
                intakes[index].for_outlets += wanted_flow(slot);
            }
        }

        // What an inner branch really takes counts toward the branch around it.
        for (index, branch) in self.branches.iter().enumerate().rev() {
            let BranchIntake { for_outlets, for_leaks, .. } = intakes[index];
            let is_open = circuit.is_open(branch.regulator);
            let passed = if is_open { limit.flow(branch.set_flow, branch.design_flow) } else { for_leaks };
            let refused = (for_outlets + for_leaks - passed).max(0.0);
            intakes[index].refused = refused;
            if let Some(outer) = branch.outer {
                intakes[outer].for_outlets += for_outlets - refused;
                intakes[outer].for_leaks += for_leaks;
            }
        }
        intakes
    }
}

/// How much air a regulator is taken to let through.
#[derive(Clone, Copy)]
pub enum RegulatorLimit {
    SetFlow,
    /// For design sums, which do not cut the design flow where a regulator is set too low.
    AtLeastDesignFlow,
}

impl RegulatorLimit {
    pub fn flow(self, set_flow: f64, design_flow: f64) -> f64 {
        match self {
            Self::SetFlow => set_flow,
            Self::AtLeastDesignFlow => set_flow.max(design_flow),
        }
    }
}
