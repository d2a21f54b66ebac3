//! The compiled network.

use std::ops::Range;
use std::sync::Arc;

use airsplit_model::network::{SectionId, Source};
use airsplit_model::physics::air::Air;
use airsplit_model::physics::fan::{FanPoint, InstalledFan};
use airsplit_model::physics::friction::{BATCH, Pipe};
use airsplit_model::physics::leakage::Tightness;
use airsplit_model::physics::separator::{SeparatorLaw, SeparatorTable};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Area, Flow, Pressure};

use super::batch::Batch;
use super::element::Element;
use super::mesh::{Mesh, Tip};
use super::parts::{Parts, Tail};
use super::regulated::RegulatedBranches;
use super::rules::{Rule, Throttle};
use super::wall::{Leak, Wall};

/// A fan, as the ducts feel it.
#[derive(Clone, Debug)]
pub struct Drive {
    pub section: SectionId,
    pub source: Source,
    pub design: Flow,
    /// The design flow that was given for its duct. Design sums keep to it where the outlets leave the choice.
    pub(super) stated: Option<Flow>,
    pub(super) outlet: Area,
    /// Exhaust if it blows straight into the open, so that only its suction drives the ducts.
    pub ducted: Direction,
}

/// A slot that has children. A list of them spares the inner loops the leaves, and a tee its own loop.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fork {
    pub feeder: u32,
    pub first_leg: u32,
    /// Whether it has just two legs, and both may carry air.
    pub is_tee: bool,
}

#[derive(Clone, Debug)]
pub struct Circuit {
    pub(super) ids: Vec<SectionId>,
    pub(super) slots: Vec<u32>,
    /// A root is its own parent.
    pub(super) parents: Vec<u32>,
    /// Children of slot i are `first_child[i]..first_child[i + 1]`, with the run last.
    pub(super) first_child: Vec<u32>,
    /// By rising slot.
    pub(super) forks: Vec<Fork>,
    pub(super) batches: Vec<Batch>,
    pub(super) parts: Vec<Parts>,
    /// Whether air can pass a section on its way to some outlet.
    pub(super) open: Vec<bool>,
    /// The open slots that have no children, and those of them that have a design flow.
    pub(super) open_leaves: Vec<u32>,
    pub(super) open_outlets: Vec<u32>,
    /// Whether any leaf is free or tied.
    pub(super) has_other_leaves: bool,
    /// The regulators and the unlisted branches, by rising slot.
    pub(super) built_in: Vec<Throttle>,
    /// Those of them that are open, and the shut slots that stay among the equations.
    pub(super) throttles: Vec<Throttle>,
    pub(super) regulated_branches: Arc<RegulatedBranches>,
    /// By slot, if the ducts leak.
    pub(super) walls: Option<(Tightness, Arc<[Wall]>)>,
    /// By slot, if the ducts leak: how many stretches of its wall lie before the place of its flow.
    pub(super) stretches_before: Vec<u8>,
    /// Every slot that has no children, if the ducts leak.
    pub(super) all_leaves: Vec<u32>,
    /// None for a plain tree.
    pub(super) mesh: Option<Arc<Mesh>>,
    pub(super) design_flow: Flow,
    /// Whether some tee's formulas can give a negative loss even in ordinary flow.
    pub(super) has_gaining_tees: bool,
    pub(super) law: SeparatorLaw,
    /// Under the plate law it is the paper's, for capped tees.
    pub(super) table: SeparatorTable,
    pub air: Air,
    /// The first fan first.
    pub fans: Vec<Drive>,
    /// What the wind adds to the source's pressure.
    pub wind: Pressure,
}

impl Circuit {
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    pub fn id(&self, slot: usize) -> SectionId {
        self.ids[slot]
    }

    /// Of a duct that is cut in two, the half that holds its controls.
    pub fn slot(&self, id: SectionId) -> usize {
        self.slots[id.index()] as usize
    }

    pub fn parent(&self, slot: usize) -> usize {
        self.parents[slot] as usize
    }

    #[inline]
    pub fn children(&self, slot: usize) -> Range<usize> {
        self.first_child[slot] as usize..self.first_child[slot + 1] as usize
    }

    pub fn trees(&self) -> usize {
        self.first_child[0] as usize
    }

    pub fn is_root(&self, slot: usize) -> bool {
        slot < self.trees()
    }

    /// Whether it is the slot that [`Self::slot`] gives for its section.
    pub fn is_main(&self, slot: usize) -> bool {
        self.is_plain() || self.slot(self.id(slot)) == slot
    }

    pub fn is_plain(&self) -> bool {
        self.mesh.is_none()
    }

    pub fn has_free_ends(&self) -> bool {
        self.has_other_leaves && self.open_leaves().any(|slot| self.parts[slot].tail == Tail::Free)
    }

    /// Whether it has a shut duct through which a fan could only force its flow.
    pub fn has_shut_ways(&self) -> bool {
        let has_shares = self.built_in.iter().any(|it| matches!(it.rule, Rule::Share(_)));
        self.throttles.iter().any(|it| it.rule == Rule::Shut)
            || ((has_shares || !self.is_plain()) && self.open.contains(&false))
    }

    pub fn has_regulators(&self) -> bool {
        self.built_in.iter().any(|it| matches!(it.rule, Rule::AtMost(_)))
    }

    /// Whether a slot is among the equations. Ducts that leak carry air even where it reaches no outlet.
    #[inline(always)]
    pub(super) fn carries(&self, slot: usize) -> bool {
        self.open[slot] || self.leaks()
    }

    /// The slots that carry air and have no children.
    pub(super) fn leaves(&self) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        let leaves = if self.leaks() { &self.all_leaves } else { &self.open_leaves };
        leaves.iter().map(|&slot| slot as usize)
    }

    pub fn leaks(&self) -> bool {
        self.walls.is_some()
    }

    /// Whether a tie lies at its end or beyond it.
    pub fn is_core(&self, slot: usize) -> bool {
        self.mesh.as_ref().is_some_and(|mesh| mesh.is_core(slot))
    }

    /// The slots at which a part begins that is a tree to the open air.
    pub fn stems(&self) -> impl Iterator<Item = usize> + '_ {
        let candidates = if self.is_plain() { 1 } else { self.len() };
        (0..candidates).filter(|&slot| !self.is_core(slot) && (self.is_root(slot) || self.is_core(self.parent(slot))))
    }

    /// Whether it ends in open air, with a design flow.
    pub fn is_outlet(&self, slot: usize) -> bool {
        self.children(slot).is_empty() && self.parts[slot].tail == Tail::Outlet
    }

    pub(super) fn open_leaves(&self) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.open_leaves.iter().map(|&slot| slot as usize)
    }

    pub fn outlets(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.len()).filter(|&slot| self.is_outlet(slot))
    }

    pub fn is_open(&self, slot: usize) -> bool {
        self.open[slot]
    }

    pub fn open_outlets(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.open_outlets.iter().map(|&slot| slot as usize)
    }

    pub fn parts(&self, slot: usize) -> &Parts {
        &self.parts[slot]
    }

    pub fn design_flow(&self) -> Flow {
        self.design_flow
    }

    /// What the first fan does.
    pub fn source(&self) -> &Source {
        &self.fans[0].source
    }

    pub fn set_source(&mut self, source: Source) {
        self.fans[0].source = source;
    }

    pub fn has_one_fan(&self) -> bool {
        self.fans.len() == 1
    }

    /// The flow that a fan holds, unless it holds a pressure or has a curve.
    pub fn held_flow(&self, fan: usize) -> Option<Flow> {
        match self.fans[fan].source {
            Source::DesignFlow => Some(self.fans[fan].design),
            Source::Flow(flow) => Some(flow),
            Source::Pressure(_) | Source::Fan(_) => None,
        }
    }

    /// The first fan's [`Self::held_flow`].
    pub fn fixed_flow(&self) -> Option<Flow> {
        self.held_flow(0)
    }

    /// None for a fan without a curve.
    pub fn installed(&self, fan: usize) -> Option<InstalledFan<'_>> {
        let Drive { source: Source::Fan(fan), outlet, ducted, .. } = &self.fans[fan] else { return None };
        Some(InstalledFan { fan, air: self.air, outlet: *outlet, direction: *ducted })
    }

    /// A fan's pressure at a flow, wind included, and its slope. None where it holds the flow.
    pub fn drive(&self, fan: usize, flow: f64) -> Option<(f64, f64)> {
        let (pressure, slope) = match self.fans[fan].source {
            Source::Pressure(pressure) => (pressure, 0.0),
            _ => self.installed(fan)?.pressure(Flow(flow)),
        };
        Some(((pressure + self.wind).0, slope))
    }

    /// What a fan itself gives at a duty of the solution, in which the wind counts too.
    pub fn without_wind(&self, duty: FanPoint) -> FanPoint {
        FanPoint { pressure: duty.pressure - self.wind, ..duty }
    }

    /// A fan's total pressure where the ducts take `pressure`. One that blows into the open also pays for the air that
    /// leaves it, through an outlet as large as its duct.
    pub fn fan_total(&self, fan: usize, flow: Flow, pressure: Pressure) -> Pressure {
        match self.fans[fan].ducted {
            Direction::Supply => pressure,
            Direction::Exhaust => pressure + self.air.dynamic_pressure(flow / self.fans[fan].outlet),
        }
    }

    #[inline(always)]
    pub(super) fn element(&self, slot: usize) -> Element {
        self.batches[slot / BATCH].get(slot % BATCH)
    }

    #[inline]
    pub(super) fn pipe(&self, slot: usize) -> Pipe {
        self.batches[slot / BATCH].pipes.get(slot % BATCH)
    }

    #[cfg(test)]
    pub fn evaluate(&self, slot: usize, flows: &[f64]) -> super::element::Slopes {
        let (common, own) = (flows[self.parent(slot)], flows[slot]);
        self.element(slot).evaluate(&self.parts[slot], common, own, self.pipe(slot).friction(own))
    }

    /// Every slot's flow, given each open leaf's and what leaks.
    pub(super) fn gather_leaking(&self, leaf_flow: impl Fn(usize) -> f64, leaks: &[Leak]) -> Vec<f64> {
        let mut flows = vec![0.0; self.len()];
        self.open_leaves().for_each(|slot| flows[slot] = leaf_flow(slot));
        if leaks.is_empty() {
            self.sum_legs(&mut flows);
            return flows;
        }
        self.sum_leaking(&mut flows, leaks);
        flows
    }

    /// Makes the flow of each slot that has children what they take and what leaks on the way.
    pub(super) fn sum_leaking(&self, flows: &mut [f64], leaks: &[Leak]) {
        for slot in self.forks.iter().rev().map(|fork| fork.feeder as usize) {
            let taken: f64 = self.children(slot).map(|leg| self.inflow(flows, leaks, leg)).sum();
            flows[slot] = taken + self.leak_around(leaks, slot)[1];
        }
    }

    /// Makes the value of each slot that has children the sum of theirs.
    pub(super) fn sum_legs(&self, values: &mut [f64]) {
        for fork in self.forks.iter().rev() {
            values[fork.feeder as usize] = match values[fork.first_leg as usize..] {
                [branch, run, ..] if fork.is_tee => branch + run,
                _ => values[self.children(fork.feeder as usize)].iter().fold(0.0, |sum, value| sum + value),
            };
        }
    }

    /// For every slot, the sum of a value over the open outlets beyond it.
    pub fn gather(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        self.gather_leaking(|slot| if self.parts[slot].tail == Tail::Outlet { value(slot) } else { 0.0 }, &[])
    }

    /// Changes a section's parts. Call [`Self::find_open`] afterwards if that may shut or open it.
    pub fn alter(&mut self, slot: usize, change: impl FnOnce(&mut Parts)) {
        change(&mut self.parts[slot]);
        self.batches[slot / BATCH].set(slot % BATCH, Element::of(&self.parts[slot]));
    }

    pub fn find_open(&mut self) {
        for slot in 0..self.len() {
            let passes = match self.leaks() {
                true => self.parts[slot].is_two_ended || !self.parts[slot].is_shut(),
                false => self.element(slot).resistance.forward.is_finite(),
            };
            self.open[slot] = passes && (self.is_root(slot) || self.open[self.parent(slot)]);
        }
        self.open_leaves.clear();
        self.forks.clear();
        for slot in (0..self.len()).rev() {
            if !self.children(slot).is_empty() {
                let legs: &[bool] = &self.open[self.children(slot)];
                self.forks.push(Fork {
                    feeder: slot as u32,
                    first_leg: self.first_child[slot],
                    is_tee: legs == [true; 2] || (legs.len() == 2 && self.walls.is_some()),
                });
                self.open[slot] = legs.contains(&true);
            } else if self.open[slot] {
                self.open_leaves.push(slot as u32);
            }
        }
        self.open_leaves.reverse();
        self.forks.reverse();
        self.open_outlets.clone_from(&self.open_leaves);
        if self.has_other_leaves {
            self.open_outlets.retain(|&slot| self.parts[slot as usize].tail == Tail::Outlet);
        }
        if !self.is_plain() {
            let trees = self.trees();
            self.open[..trees].fill(true);
        }
        if let Some((_, walls)) = &self.walls {
            self.stretches_before =
                (0..self.len()).map(|slot| self.count_stretches_before(slot, &walls[slot])).collect();
            self.all_leaves = (0..self.len() as u32).filter(|&slot| self.children(slot as usize).is_empty()).collect();
        }
        self.throttles = self.find_throttles();
    }
}

impl Tip {
    /// Of a fan's tip: supply on its discharge side.
    pub(super) fn side(&self, circuit: &Circuit) -> Direction {
        let blows = self.rise_sign == circuit.parts[self.slot].direction.outward();
        if blows { Direction::Supply } else { Direction::Exhaust }
    }
}
