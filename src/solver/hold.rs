//! Sums at given outlet flows, as the hand method makes them. Rings still share their air so that their pressures close.

use super::circuit::Circuit;
use super::evaluate::SLACK;
use super::mesh::Mesh;
use super::newton::Outcome;
use super::parts::Tail;
use super::solution::{NoConvergence, Solution};
use super::state::{Mode, Residuals, Solver};
use crate::network::{Source, Zones};
use crate::physics::tee::Direction;
use crate::units::Flow;

/// Which fans give whatever pressure the hardest path needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Levelling {
    EveryFan,
    /// The others give their own.
    HeldFans,
}

impl Circuit {
    /// Trees joined by all but the fans that `holds`, and to the open air at the leaves that pass `is_vent`.
    fn vented_zones(&self, mesh: &Mesh, holds: impl Fn(usize) -> bool, is_vent: impl Fn(Tail) -> bool) -> Zones {
        let mut zones: Zones = mesh.zones(self.trees(), holds);
        self.open_leaves()
            .filter(|&slot| is_vent(self.parts[slot].tail))
            .for_each(|slot| zones.join(mesh.tree_of[slot] as usize, self.trees()));
        zones
    }

    /// Of the fans that `wants`, those that can hold a flow without another, or the outlets, holding it too. Earlier ones
    /// come first.
    fn can_hold(&self, mesh: &Mesh, wants: impl Fn(usize) -> bool, is_vent: impl Fn(Tail) -> bool) -> Vec<bool> {
        let (mut zones, mut holds) = (self.vented_zones(mesh, &wants, is_vent), vec![false; self.fans.len()]);
        for fan in (0..self.fans.len()).rev().filter(|&fan| wants(fan)) {
            let [first, second] = mesh.ties[fan].trees(self.trees());
            holds[fan] = zones.of(first) == zones.of(second);
            zones.join(first, second);
        }
        holds
    }

    /// The design totals of supply and exhaust, if no free end lets them differ.
    pub fn bound_totals(&self) -> Option<[Flow; 2]> {
        let mesh = self.mesh.as_ref()?;
        if self.has_free_ends() || mesh.ties.iter().any(|tie| tie.tips.len() == 1) {
            return None;
        }
        let total = |direction: Direction| {
            self.outlets()
                .map(|slot| &self.parts[slot])
                .filter(|parts| parts.direction == direction)
                .map(|parts| parts.design)
                .sum()
        };
        Some([Direction::Supply, Direction::Exhaust].map(total))
    }

    /// Makes each fan that can hold the flow that it has at design do so, unless it holds one already.
    pub fn hold_design(&mut self) -> Result<(), NoConvergence> {
        if (0..self.fans.len()).all(|fan| self.held_flow(fan).is_some()) {
            return Ok(());
        }
        let Some(mesh) = self.mesh.clone() else {
            self.set_source(Source::DesignFlow);
            return Ok(());
        };
        let design: Solution = Solver::default().design(self)?;
        let mut holds: Vec<bool> = (0..self.fans.len()).map(|fan| self.held_flow(fan).is_some()).collect();
        for fan in 0..self.fans.len() {
            let wants = |other: usize| other == fan || holds[other];
            if !holds[fan]
                && self
                    .can_hold(&mesh, wants, |tail| tail != Tail::Tie)
                    .iter()
                    .enumerate()
                    .all(|(other, &can)| can == wants(other))
            {
                holds[fan] = true;
                // Where a ring leads round the fan, the outlets do not settle its flow.
                let is_settled: bool = self.has_one_fan()
                    && mesh.ties[0].tips.iter().all(|tip| mesh.datums[tip.tree].tip.slot == tip.slot);
                self.fans[fan].source =
                    if is_settled { Source::DesignFlow } else { Source::Flow(design.duties[fan].flow) };
            }
        }
        Ok(())
    }

    /// By tree: what to add to its head, so that the slot with the greatest deficit has none.
    pub fn levelling(&self, levelling: Levelling, deficits: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
        let is_levelled = |fan: usize| levelling == Levelling::EveryFan || self.held_flow(fan).is_some();
        let Some(mesh) = &self.mesh else {
            return vec![
                deficits.map(|(_, deficit)| deficit).reduce(f64::max).filter(|_| is_levelled(0)).unwrap_or(0.0),
            ];
        };
        let zones: Vec<usize> = self
            .vented_zones(mesh, is_levelled, |tail| tail == Tail::Free && levelling == Levelling::HeldFans)
            .into_labels();
        let mut greatest: Vec<[Option<f64>; 2]> = vec![[None; 2]; zones.len()];
        for (slot, deficit) in deficits {
            let known = &mut greatest[zones[mesh.tree_of[slot] as usize]][self.parts[slot].direction as usize];
            *known = Some(known.map_or(deficit, |known| known.max(deficit)));
        }
        let shift = |tree: usize| match greatest[zones[tree]] {
            _ if zones[tree] == zones[self.trees()] => 0.0,
            [Some(supply), None] => supply,
            // Air both enters and leaves between two fans, so neither way can be eased.
            [Some(_), Some(_)] if levelling == Levelling::EveryFan => 0.0,
            [_, Some(exhaust)] => -exhaust,
            [None, None] => 0.0,
        };
        (0..self.trees()).map(|tree| shift(tree) * self.parts[tree].direction.outward()).collect()
    }

    pub fn tree(&self, slot: usize) -> usize {
        self.mesh.as_ref().map_or(0, |mesh| mesh.tree_of[slot] as usize)
    }
}

impl Solver {
    /// The hand method: every open outlet has its design flow.
    pub fn design(&mut self, circuit: &Circuit) -> Result<Solution, NoConvergence> {
        self.hold(circuit, Levelling::EveryFan, |slot| circuit.parts[slot].design.0)
    }

    /// The losses with each open outlet at `flow`, which need not balance. Where all of the air must pass both supply and
    /// exhaust outlets, the latter are scaled to match.
    pub fn hold(
        &mut self,
        circuit: &Circuit,
        levelling: Levelling,
        flow: impl Fn(usize) -> f64,
    ) -> Result<Solution, NoConvergence> {
        self.prepare(circuit);
        self.stiffness = SLACK;
        let sum = |solver: &mut Self| match &circuit.mesh {
            Some(mesh) => solver.hold_mesh(circuit, mesh, levelling, &flow),
            None => Ok(solver.hold_tree(circuit, levelling, &flow)),
        };
        self.flows.clear();
        let outcome: Outcome = sum(self).and_then(|now| self.follow_leaks(circuit, now, sum));
        outcome.map(|residuals| self.take(circuit, residuals)).map_err(|residuals| self.stuck(circuit, residuals))
    }

    fn deficits<'a>(&'a self, circuit: &'a Circuit) -> impl Iterator<Item = (usize, f64)> + 'a {
        Self::open_ends(circuit).filter(|&slot| self.flows[slot] != 0.0).map(|slot| (slot, self.paths[slot]))
    }

    fn hold_tree(&mut self, circuit: &Circuit, levelling: Levelling, flow: impl Fn(usize) -> f64) -> Residuals {
        self.flows = circuit.gather_leaking(|slot| if circuit.is_outlet(slot) { flow(slot) } else { 0.0 }, &self.leaks);
        self.evaluate(circuit);
        let given: Option<f64> = circuit
            .drive(0, self.intake(circuit, 0))
            .filter(|_| levelling == Levelling::HeldFans)
            .map(|(pressure, _)| pressure);
        Residuals {
            driving: given.unwrap_or_else(|| circuit.levelling(Levelling::EveryFan, self.deficits(circuit))[0]),
            ..Residuals::default()
        }
    }

    fn set_targets(&mut self, circuit: &Circuit, flow: impl Fn(usize) -> f64) {
        self.targets.resize(circuit.len(), None);
        let outward = |slot: usize| circuit.parts[slot].direction.outward();
        let total =
            |sign: f64| -> f64 { circuit.open_outlets().filter(|&slot| outward(slot) == sign).map(&flow).sum() };
        let leaked: f64 = self.leaks.iter().enumerate().map(|(slot, leak)| leak * outward(slot)).sum();
        let matching: f64 = circuit
            .bound_totals()
            .map(|_| (total(1.0) + leaked) / total(-1.0))
            .filter(|scale| scale.is_finite())
            .unwrap_or(1.0);
        circuit
            .open_outlets()
            .for_each(|slot| self.targets[slot] = Some(flow(slot) * if outward(slot) < 0.0 { matching } else { 1.0 }));
    }

    fn hold_mesh(
        &mut self,
        circuit: &Circuit,
        mesh: &Mesh,
        levelling: Levelling,
        flow: impl Fn(usize) -> f64,
    ) -> Outcome {
        self.set_targets(circuit, flow);
        self.set_modes(circuit, None);
        let holds: Vec<bool> =
            circuit.can_hold(mesh, |fan| circuit.held_flow(fan).is_some(), |tail| tail == Tail::Free);
        (0..holds.len())
            .filter(|&fan| !holds[fan] && circuit.held_flow(fan).is_some())
            .for_each(|fan| self.modes[fan] = Mode::Idles);
        let snap = |solver: &mut Self| {
            solver.flows =
                circuit.gather_leaking(|slot| solver.targets[slot].unwrap_or(solver.flows[slot]), &solver.leaks)
        };
        let found: Residuals = if self.flows.is_empty() {
            self.iterate_cold(circuit)?
        } else {
            snap(self);
            self.iterate_on(circuit)?
        };
        snap(self);
        self.evaluate(circuit);
        let shifts: Vec<f64> = circuit.levelling(levelling, self.deficits(circuit));
        self.heads.iter_mut().zip(shifts).for_each(|(head, shift)| *head += shift);
        self.evaluate(circuit);
        Ok(found)
    }
}
