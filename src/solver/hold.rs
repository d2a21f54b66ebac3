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

const BYPASS_ROUNDS: usize = 100;

/// Which fans give whatever pressure the hardest path needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Levelling {
    EveryFan,
    /// The others give their own.
    HeldFans,
    /// The same, where dampers can take up the surplus at the free ends too.
    HeldFansThrottlingFreeEnds,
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

    fn is_all_regulated(&self) -> bool {
        let mut is_regulated: Vec<bool> = vec![false; self.len()];
        self.regulators.iter().for_each(|&(slot, _)| is_regulated[slot] = true);
        (0..self.len()).for_each(|slot| is_regulated[slot] |= is_regulated[self.parent(slot)]);
        self.has_regulators() && self.open_outlets().all(|slot| is_regulated[slot])
    }

    /// Whether a further fan serves only some of the outlets on one side of the first. It is then part of their ducts.
    /// A fan beside a mixing box is no booster, since air both enters and leaves there.
    fn is_booster(&self, mesh: &Mesh, fan: usize) -> bool {
        let zones: Zones = mesh.zones(self.trees(), |_| true);
        let has = |tree: usize, side: Direction, tails: &[Tail]| {
            let mut ends = (0..self.len()).filter(|&slot| tails.contains(&self.parts[slot].tail));
            ends.any(|slot| self.parts[slot].direction == side && zones.of(self.tree(slot)) == zones.of(tree))
        };
        let serves_only = |tree: usize, side: Direction| {
            has(tree, side, &[Tail::Outlet]) && !has(tree, side.opposite(), &[Tail::Outlet, Tail::Free])
        };
        let trees: [usize; 2] = mesh.ties[fan].trees(self.trees());
        fan > 0
            && [Direction::Supply, Direction::Exhaust]
                .into_iter()
                .any(|side| trees.into_iter().all(|tree| serves_only(tree, side)))
    }

    /// By tree: whether its air goes on to an end where it leaves, without passing a fan.
    fn leads_out(&self, mesh: &Mesh) -> Vec<bool> {
        let mut upstream: Vec<Vec<usize>> = vec![Vec::new(); self.trees()];
        for tie in mesh.ties.iter().filter(|tie| tie.fan.is_none()) {
            if let [first, second] = tie.tips[..] {
                let (from, to) = if first.side(self) == Direction::Supply { (second, first) } else { (first, second) };
                upstream[to.tree].push(from.tree);
            }
        }
        let leaving = Solver::open_ends(self).filter(|&slot| self.parts[slot].direction == Direction::Supply);
        let mut pending: Vec<usize> = leaving.map(|slot| self.tree(slot)).collect();
        let mut leads_out: Vec<bool> = vec![false; self.trees()];
        while let Some(tree) = pending.pop() {
            leads_out[tree] = true;
            pending.append(&mut upstream[tree]);
        }
        leads_out
    }

    /// Whether a duct leads round the first fan.
    fn has_bypass(&self, mesh: &Mesh) -> bool {
        let (zones, [first, second]) = (mesh.zones(self.trees(), |_| true), mesh.ties[0].trees(self.trees()));
        zones.of(first) == zones.of(second)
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

    /// Makes each fan that can hold the flow that it has at design do so, unless it holds one already or is a booster.
    pub fn hold_design(&mut self) -> Result<(), NoConvergence> {
        if (0..self.fans.len()).all(|fan| self.held_flow(fan).is_some()) {
            return Ok(());
        }
        // Against a held flow only the leaks would settle the pressure. The regulators hold the flows anyway.
        if self.leaks() && self.is_all_regulated() {
            let duties = Solver::default().design(self)?.duties;
            for (drive, duty) in self.fans.iter_mut().zip(duties) {
                drive.source = Source::Pressure(duty.pressure - self.wind);
            }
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
                && !self.is_booster(&mesh, fan)
                && self
                    .can_hold(&mesh, wants, |tail| tail != Tail::Tie)
                    .iter()
                    .enumerate()
                    .all(|(other, &can)| can == wants(other))
            {
                holds[fan] = true;
                let flow: Flow = design.duties[fan].flow;
                // One fan makes up for the leaks, which change with the settings.
                if self.fans.iter().any(|drive| drive.source == Source::DesignFlow) {
                    self.fans[fan].source = Source::Flow(flow);
                    continue;
                }
                let delivered: Flow = flow - Flow(self.leak_served(&design.leaks, fan));
                let drive = &mut self.fans[fan];
                drive.source = Source::DesignFlow;
                if (delivered - drive.design).0.abs() > 1e-5 * flow.0.abs() {
                    drive.design = delivered;
                }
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
        let is_mixing: bool = levelling == Levelling::EveryFan && greatest.iter().any(|it| !it.contains(&None));
        let leads_out: Vec<bool> = if is_mixing { self.leads_out(mesh) } else { vec![false; self.trees()] };
        let shift = |tree: usize| match greatest[zones[tree]] {
            _ if zones[tree] == zones[self.trees()] => 0.0,
            [Some(supply), None] => supply,
            // Where air both leaves and enters between two fans, the duct from one part to the other takes any surplus.
            [Some(supply), Some(exhaust)] if leads_out[tree] => supply.max(-exhaust),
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
        let stated = |fan: usize| circuit.fans[fan].stated.filter(|_| levelling == Levelling::EveryFan);
        let wants = |fan: usize| circuit.held_flow(fan).or(stated(fan)).is_some();
        for (fan, can_hold) in circuit.can_hold(mesh, wants, |tail| tail == Tail::Free).into_iter().enumerate() {
            match (circuit.held_flow(fan), stated(fan)) {
                (Some(_), _) if !can_hold => self.modes[fan] = Mode::Gives(0.0),
                (None, Some(flow)) if can_hold => self.modes[fan] = Mode::Holds(flow.0),
                _ => {}
            }
        }
        let snap = |solver: &mut Self| {
            solver.flows =
                circuit.gather_leaking(|slot| solver.targets[slot].unwrap_or(solver.flows[slot]), &solver.leaks)
        };
        let mut found: Residuals = if self.flows.is_empty() {
            self.iterate_cold(circuit)?
        } else {
            snap(self);
            self.iterate_on(circuit)?
        };
        if levelling == Levelling::EveryFan && self.modes == [Mode::Pushes] && circuit.has_bypass(mesh) {
            found = self.match_bypassed_fan(circuit, mesh)?;
        }
        snap(self);
        self.evaluate(circuit);
        self.shift_heads(circuit, circuit.levelling(levelling, self.deficits(circuit)));
        if levelling == Levelling::EveryFan && !circuit.has_one_fan() {
            self.shift_heads(circuit, circuit.share_in_series(&mut self.duties(circuit, mesh)));
        }
        Ok(found)
    }

    fn shift_heads(&mut self, circuit: &Circuit, shifts: Vec<f64>) {
        self.heads.iter_mut().zip(shifts).for_each(|(head, shift)| *head += shift);
        self.evaluate(circuit);
    }

    /// What goes round such a fan depends on its pressure, so that is searched for.
    fn match_bypassed_fan(&mut self, circuit: &Circuit, mesh: &Mesh) -> Outcome {
        let mut found = Residuals::default();
        for _ in 0..BYPASS_ROUNDS {
            let on_side = |side: Direction| {
                self.deficits(circuit)
                    .filter(|&(slot, _)| circuit.parts[slot].direction == side)
                    .map(|(_, deficit)| deficit)
                    .reduce(f64::max)
                    .unwrap_or(0.0)
            };
            let (rise, lack) =
                (self.duties(circuit, mesh)[0].pressure.0, on_side(Direction::Supply) + on_side(Direction::Exhaust));
            if lack.abs() <= 1e-7 * rise.abs() {
                return Ok(found);
            }
            self.modes[0] = Mode::Gives(rise + lack);
            found = self.iterate_on(circuit)?;
        }
        Err(found)
    }
}
