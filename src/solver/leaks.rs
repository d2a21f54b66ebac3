//! What each duct leaks at the present pressures.

use super::circuit::Circuit;
use super::coefficient::BothWays;
use super::mesh::Tip;
use super::state::Solver;
use crate::units::{Area, Flow, Pressure};

impl Solver {
    /// By slot. `driving` is a plain tree's head. A duct leaks up to its shut damper, unless it is on a ring or no air moves at all.
    pub(super) fn leaks_at(&self, circuit: &Circuit, driving: f64) -> Vec<f64> {
        let Some((class, walls)) = &circuit.walls else { return Vec::new() };
        let mut throttles: Vec<f64> = vec![0.0; circuit.len()];
        circuit.throttles(&self.flows, self.stiffness).for_each(|(slot, loss, _)| throttles[slot] = loss);
        let mut is_cut_off: Vec<bool> = Vec::with_capacity(circuit.len());
        for slot in 0..circuit.len() {
            let parent: usize = circuit.parent(slot);
            is_cut_off.push(
                !circuit.open[slot] && (circuit.is_root(slot) || is_cut_off[parent] || circuit.parts[parent].is_shut()),
            );
        }
        let leak = |slot: usize| -> f64 {
            let (parts, wall, flow) = (&circuit.parts[slot], walls[slot], self.flows[slot]);
            if !circuit.open[slot] && !is_cut_off[slot] {
                let share: f64 = if parts.is_shut() { wall.cut * f64::from(parts.damper.is_infinite()) } else { 1.0 };
                return class.leak(Area(wall.area.0 * share), Pressure(driving - self.paths[slot])).0;
            } else if is_cut_off[slot] || parts.is_shut() {
                return 0.0;
            }
            let (friction, outward) = (circuit.pipe(slot).friction(flow).loss, parts.direction.outward());
            let at_end: f64 = driving - self.paths[slot] + parts.open_end.loss(flow);
            let dynamic: Pressure = circuit.air.dynamic_pressure(Flow(flow) / parts.area);
            let stretches =
                [(0.0, wall.cut, BothWays::same(parts.damper).loss(flow) + throttles[slot]), (wall.cut, 1.0, 0.0)];
            let through = |((from, to, held_back), ahead): ((f64, f64, f64), f64)| {
                let head: f64 =
                    at_end + held_back + friction * (1.0 - 0.5 * (from + to)) + ahead * parts.fittings.loss(flow);
                outward * class.leak(Area(wall.area.0 * (to - from)), Pressure(outward * head) - dynamic).0
            };
            stretches.into_iter().zip(wall.fittings_ahead).map(through).sum()
        };
        (0..circuit.len()).map(leak).collect()
    }
}

impl Circuit {
    /// What leaks between a fan and the outlets that it serves: those that it supplies, if it has some on both sides.
    pub(super) fn leak_served(&self, leaks: &[f64], fan: usize) -> f64 {
        let Some(mesh) = self.mesh.as_ref().filter(|_| !leaks.is_empty()) else {
            return leaks.iter().sum();
        };
        let zones: Vec<usize> = mesh.zones(self.trees(), |other| other == fan).into_labels();
        let is_beyond = |tip: &Tip, slot: usize| zones[self.tree(slot)] == zones[tip.tree];
        let serving = mesh.ties[fan].tips.iter().filter(|tip| self.open_outlets().any(|slot| is_beyond(tip, slot)));
        let Some(tip) = serving.min_by_key(|tip| tip.side(self) as u8) else { return 0.0 };
        let outward = |slot: usize| leaks[slot] * self.parts[slot].direction.outward();
        (0..self.len()).filter(|&slot| is_beyond(tip, slot)).map(outward).sum::<f64>() * tip.side(self).outward()
    }
}
