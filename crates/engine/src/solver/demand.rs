//! What a fan must move to give its outlets their design flows: those and the leaks, less what regulators refuse.

use airsplit_model::network::Network;

use super::circuit::Circuit;
use super::mesh::{Mesh, Tip};
use super::parts::Tail;
use super::regulated::{Branch, RegulatedBranches};
use super::rules::Rule;
use super::state::Solver;
use super::wall::Leak;

/// What one regulated branch would take, in m³/s.
#[derive(Clone, Copy, Default)]
struct Intake {
    for_outlets: f64,
    for_leaks: f64,
    /// How much of that its regulator refuses.
    refused: f64,
}

/// The flow of one fan at the design total.
pub struct Demand {
    pub flow: f64,
    /// By slot, or empty: how much of its leaks before and after the place of its flow the fan makes up.
    weights: Vec<[f64; 2]>,
}

impl Demand {
    /// How the flow grows with these changes in the leaks.
    pub fn growth(&self, circuit: &Circuit, leak_steps: &[Leak]) -> f64 {
        let mut growth = 0.0;
        for (slot, weights) in self.weights.iter().enumerate() {
            let [before, after] = circuit.leak_around(leak_steps, slot);
            growth += weights[0] * before + weights[1] * after;
        }
        growth
    }
}

impl RegulatedBranches {
    pub fn of(circuit: &Circuit, network: &Network) -> Self {
        if !circuit.has_regulators() {
            return Self::default();
        }
        let mut sets: Vec<Option<f64>> = vec![None; circuit.len()];
        for throttle in &circuit.built_in {
            if let Rule::AtMost(set) = throttle.rule {
                sets[throttle.slot] = Some(set);
            }
        }
        let order = network.walk();
        let mut has_other_way = vec![false; network.id_bound()];
        for &id in order.iter().rev() {
            if let Some(parent) = network.parent(id) {
                has_other_way[parent.index()] |= has_other_way[id.index()]
                    || network.has_fan(id)
                    || network.direction(id) != network.direction(parent);
            }
        }
        let mut branches: Vec<Branch> = Vec::new();
        let mut of_duct: Vec<Option<usize>> = vec![None; network.id_bound()];
        for id in order {
            let (regulator, outer) = (circuit.slot(id), network.parent(id).and_then(|parent| of_duct[parent.index()]));
            of_duct[id.index()] = outer;
            if let Some(set) = sets[regulator]
                && !has_other_way[id.index()]
                && !network.is_on_ring(id)
            {
                of_duct[id.index()] = Some(branches.len());
                let design = circuit.parts[regulator].design.0;
                branches.push(Branch { regulator, set, design, side: network.direction(id), outer });
            }
        }
        let of_slot = |slot: usize| match of_duct[circuit.id(slot).index()] {
            Some(own) if !circuit.is_main(slot) && circuit.id(branches[own].regulator) == circuit.id(slot) => {
                branches[own].outer
            }
            found => found,
        };
        Self { of_slot: (0..circuit.len()).map(of_slot).collect(), branches }
    }

    /// The branches that hold a slot's wall before the place of its flow, and after it.
    fn around(&self, slot: usize) -> [Option<usize>; 2] {
        let inner = self.of_slot.get(slot).copied().flatten();
        match inner.map(|at| self.branches[at]) {
            Some(branch) if branch.regulator == slot => [branch.outer, inner],
            _ => [inner, inner],
        }
    }

    /// By branch, where each lets through its `limit`, and each outlet asks for what `wanted` gives for its slot.
    fn intakes(
        &self,
        circuit: &Circuit,
        leaks: &[Leak],
        wanted: impl Fn(usize) -> f64,
        limit: impl Fn(&Branch) -> f64,
    ) -> Vec<Intake> {
        let mut intakes = vec![Intake::default(); self.branches.len()];
        for (slot, &inner) in self.of_slot.iter().enumerate() {
            let parts = &circuit.parts[slot];
            for (branch, leak) in self.around(slot).into_iter().zip(circuit.leak_around(leaks, slot)) {
                let Some(at) = branch else { continue };
                intakes[at].for_leaks += leak * parts.direction.outward() * self.branches[at].side.outward();
            }
            if let Some(at) = inner.filter(|_| parts.tail == Tail::Outlet) {
                intakes[at].for_outlets += wanted(slot);
            }
        }
        for (at, branch) in self.branches.iter().enumerate().rev() {
            let Intake { for_outlets, for_leaks, .. } = intakes[at];
            let passed = if circuit.open[branch.regulator] { limit(branch) } else { for_leaks };
            let refused = (for_outlets + for_leaks - passed).max(0.0);
            intakes[at].refused = refused;
            if let Some(outer) = branch.outer {
                intakes[outer].for_outlets += for_outlets - refused;
                intakes[outer].for_leaks += for_leaks;
            }
        }
        intakes
    }
}

impl Circuit {
    /// By slot: 1 or −1 on the side of a fan that `tip` leads to, to turn a leak into what the open ends there lose, and
    /// otherwise 0.
    fn side_of(&self, mesh: &Mesh, fan: usize, tip: &Tip) -> Vec<f64> {
        let zones = mesh.zones(self.trees(), |other| other == fan).into_labels();
        let sign = |slot: usize| self.parts[slot].direction.outward() * tip.side(self).outward();
        (0..self.len()).map(|slot| if zones[self.tree(slot)] == zones[tip.tree] { sign(slot) } else { 0.0 }).collect()
    }

    /// [`Self::side_of`] for the outlets that a fan serves: those that it supplies, if it has some on both sides.
    fn served(&self, fan: usize) -> Vec<f64> {
        let Some(mesh) = &self.mesh else { return vec![1.0; self.len()] };
        let mut tips = mesh.ties[fan].tips.clone();
        tips.sort_by_key(|tip| tip.side(self) as u8);
        let mut sides = tips.iter().map(|tip| self.side_of(mesh, fan, tip));
        sides.find(|side| self.open_outlets().any(|slot| side[slot] != 0.0)).unwrap_or_else(|| vec![0.0; self.len()])
    }

    /// The most that a lone fan can move, where all its air must pass regulators that it does not serve: one in its own
    /// duct, or those on its other side. Each lets through its `limit`, given its set flow and its design flow.
    fn ceiling(&self, served: &[f64], leaks: &[Leak], limit: impl Fn(f64, f64) -> f64) -> Option<Demand> {
        let mesh = self.mesh.as_ref().filter(|_| self.has_one_fan() && self.has_regulators())?;
        let (regulated, fan) = (&*self.regulated_branches, &self.fans[0]);
        for throttle in self.built_in.iter().filter(|it| self.id(it.slot) == fan.section && !self.is_main(it.slot)) {
            if let Rule::AtMost(set) = throttle.rule {
                return Some(Demand { flow: limit(set, fan.design.0), weights: Vec::new() });
            }
        }
        let other = self.side_of(mesh, 0, mesh.ties[0].tips.iter().find(|tip| served[tip.slot] == 0.0)?);
        if Solver::open_ends(self).any(|slot| other[slot] != 0.0 && regulated.of_slot[slot].is_none()) {
            return None;
        }
        let outermost = regulated.branches.iter().filter(|it| it.outer.is_none() && other[it.regulator] != 0.0);
        let passed: f64 = outermost.filter(|it| self.open[it.regulator]).map(|it| limit(it.set, it.design)).sum();
        let weights = |slot: usize| regulated.around(slot).map(|it| if it.is_none() { other[slot] } else { 0.0 });
        let mut ceiling = Demand { flow: passed, weights: (0..leaks.len()).map(weights).collect() };
        ceiling.flow += ceiling.growth(self, leaks);
        (passed > 0.0).then_some(ceiling)
    }

    pub(super) fn demand(&self, fan: usize, leaks: &[Leak]) -> Demand {
        let design = self.fans[fan].design.0;
        if self.is_plain() && !self.open[0] {
            return Demand { flow: 0.0, weights: Vec::new() };
        }
        if !self.leaks() && !self.has_regulators() {
            return Demand { flow: design, weights: Vec::new() };
        }
        let (served, regulated) = (self.served(fan), &*self.regulated_branches);
        let intakes = regulated.intakes(self, leaks, |slot| self.parts[slot].design.0, |branch| branch.set);
        let mut flow = design + leaked(leaks, &served);
        let mut is_limited: Vec<bool> = Vec::with_capacity(intakes.len());
        for (branch, intake) in regulated.branches.iter().zip(&intakes) {
            flow -= intake.refused * served[branch.regulator] * self.parts[branch.regulator].sign();
            is_limited.push(intake.refused > 0.0 || branch.outer.is_some_and(|outer| is_limited[outer]));
        }
        if let Some(ceiling) = self.ceiling(&served, leaks, |set, _| set).filter(|ceiling| ceiling.flow < flow) {
            return ceiling;
        }
        let weights = |slot: usize| {
            regulated
                .around(slot)
                .map(|branch| if branch.is_some_and(|at| is_limited[at]) { 0.0 } else { served[slot] })
        };
        Demand { flow, weights: (0..leaks.len()).map(weights).collect() }
    }

    /// By slot: the design flow of an open outlet, less its part in the leaks that a regulator keeps the fan from making up.
    pub(super) fn design_less_leaks(&self, leaks: &[Leak]) -> Vec<f64> {
        let regulated = &self.regulated_branches;
        let design = |slot: usize| if self.open[slot] { self.parts[slot].design.0 } else { 0.0 };
        let intakes = regulated.intakes(self, leaks, design, |branch| branch.set.max(branch.design));
        let mut shares: Vec<f64> = Vec::with_capacity(intakes.len());
        for (branch, intake) in regulated.branches.iter().zip(intakes) {
            shares.push(share_left(intake.for_outlets, intake.refused) * branch.outer.map_or(1.0, |at| shares[at]));
        }
        let share = |slot: usize| regulated.around(slot)[1].map_or(1.0, |at| shares[at]);
        let mut flows: Vec<f64> = (0..self.len()).map(|slot| design(slot) * share(slot)).collect();
        let served = self.served(0);
        if let Some(ceiling) = self.ceiling(&served, leaks, f64::max) {
            let outlets = || self.open_outlets().filter(|&slot| served[slot] != 0.0);
            let wanted: f64 = outlets().map(|slot| flows[slot]).sum();
            let share = share_left(wanted, wanted + leaked(leaks, &served) - ceiling.flow);
            for slot in outlets() {
                flows[slot] *= share;
            }
        }
        flows
    }
}

fn leaked(leaks: &[Leak], signs: &[f64]) -> f64 {
    leaks.iter().zip(signs).map(|(leak, sign)| (leak[0] + leak[1]) * sign).sum()
}

fn share_left(wanted: f64, refused: f64) -> f64 {
    if refused > 0.0 { (1.0 - refused / wanted).max(0.0) } else { 1.0 }
}
