//! What a solve finds, or where it got stuck.

use airsplit_model::network::SectionId;
use airsplit_model::physics::fan::FanPoint;
use airsplit_model::units::{Flow, Pressure};

use super::circuit::Circuit;
use super::passivity::Lift;
use super::wall::Leak;

#[derive(Clone, Debug, Default)]
pub struct Solution {
    /// By slot.
    pub flows: Vec<f64>,
    /// By slot: all loss between its end and the fan on whose side it lies.
    pub paths: Vec<f64>,
    /// By slot. It is empty for tight ducts.
    pub leaks: Vec<Leak>,
    /// Each fan's flow, and the pressure that the ducts take from it and from the wind.
    pub duties: Vec<FanPoint>,
    /// What the fan moves, or with several all that passes through the system.
    pub total: Flow,
    /// What every path loses; in design sums, what the critical path loses. With several fans it is their air power over
    /// the total flow.
    pub driving: Pressure,
    pub iterations: usize,
    pub residual: Pressure,
    /// By tree: the head at its top, and the pressure or suction at the fan that its paths count from.
    pub(super) heads: Vec<(f64, f64)>,
    /// By rising slot of the section that feeds the junction.
    pub(super) lifts: Vec<(usize, Lift)>,
    /// By rising slot: what a regulator loses beyond its least drop.
    pub(super) throttles: Vec<(usize, f64)>,
    /// By rising slot: the pressure that is left for the branches which an index run does not list.
    pub(super) left_over: Vec<(usize, f64)>,
}

#[derive(Clone, Copy, Debug)]
pub struct NoConvergence {
    /// The outlet, or the duct on a ring, whose pressure is furthest from closing.
    pub worst: SectionId,
    pub residual: Pressure,
    pub iterations: usize,
}

#[inline]
fn of_slot(pressures: &[(usize, f64)], slot: usize) -> f64 {
    pressures.binary_search_by_key(&slot, |&(slot, _)| slot).map_or(0.0, |at| pressures[at].1)
}

impl Solution {
    pub fn head_after(&self, circuit: &Circuit, slot: usize) -> f64 {
        let Some(mesh) = &circuit.mesh else { return self.driving.0 - self.paths[slot] };
        let tree = mesh.tree_of[slot] as usize;
        (self.heads[tree].1 - self.paths[slot])
            * mesh.datums[tree].side.outward()
            * circuit.parts[slot].direction.outward()
    }

    pub fn head_before(&self, circuit: &Circuit, slot: usize) -> f64 {
        if circuit.is_root(slot) { self.heads[slot].0 } else { self.head_after(circuit, circuit.parent(slot)) }
    }

    /// The regulator that holds back the most pressure, by its slot.
    pub fn hardest_throttle(&self) -> Option<(usize, Pressure)> {
        self.throttles.iter().map(|&(slot, loss)| (slot, Pressure(loss.abs()))).max_by(|a, b| a.1.0.total_cmp(&b.1.0))
    }

    #[inline]
    pub(super) fn throttle(&self, slot: usize) -> f64 {
        of_slot(&self.throttles, slot)
    }

    #[inline]
    pub(super) fn left_over(&self, slot: usize) -> f64 {
        of_slot(&self.left_over, slot)
    }

    /// The flow of a section, in the way that its air is meant to move.
    #[inline]
    pub fn flow(&self, circuit: &Circuit, id: SectionId) -> Flow {
        let slot = circuit.slot(id);
        Flow(if circuit.is_plain() { self.flows[slot] } else { self.flows[slot] * circuit.parts[slot].sign() + 0.0 })
    }
}
