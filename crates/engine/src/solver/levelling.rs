//! Which fans can hold a flow, and the pressures that they must give so that no outlet lacks any.

use airsplit_model::network::{Source, Zones};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Flow;

use super::circuit::Circuit;
use super::mesh::Mesh;
use super::parts::Tail;
use super::solution::NoConvergence;
use super::state::Solver;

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
        let mut zones = mesh.zones(self.trees(), holds);
        self.open_leaves()
            .filter(|&slot| is_vent(self.parts[slot].tail))
            .for_each(|slot| zones.join(mesh.tree_of[slot] as usize, self.trees()));
        zones
    }

    /// Of the fans that `wants`, those that can hold a flow without another, or the outlets, holding it too. Earlier ones
    /// come first.
    pub(super) fn can_hold(
        &self,
        mesh: &Mesh,
        wants: impl Fn(usize) -> bool,
        is_vent: impl Fn(Tail) -> bool,
    ) -> Vec<bool> {
        let (mut zones, mut holds) = (self.vented_zones(mesh, &wants, is_vent), vec![false; self.fans.len()]);
        for fan in (0..self.fans.len()).rev().filter(|&fan| wants(fan)) {
            let [first, second] = mesh.ties[fan].trees(self.trees());
            holds[fan] = zones.of(first) == zones.of(second);
            zones.join(first, second);
        }
        holds
    }

    /// Whether a further fan serves only some of the outlets on one side of the first. It is then part of their ducts.
    /// A fan beside a mixing box is no booster, since air both enters and leaves there.
    fn is_booster(&self, mesh: &Mesh, fan: usize) -> bool {
        let zones = mesh.zones(self.trees(), |_| true);
        let has = |tree: usize, side: Direction, tails: &[Tail]| {
            let mut ends = (0..self.len()).filter(|&slot| tails.contains(&self.parts[slot].tail));
            ends.any(|slot| self.parts[slot].direction == side && zones.of(self.tree(slot)) == zones.of(tree))
        };
        let serves_only = |tree: usize, side: Direction| {
            has(tree, side, &[Tail::Outlet]) && !has(tree, side.opposite(), &[Tail::Outlet, Tail::Free])
        };
        let trees = mesh.ties[fan].trees(self.trees());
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
        let mut leads_out = vec![false; self.trees()];
        while let Some(tree) = pending.pop() {
            leads_out[tree] = true;
            pending.append(&mut upstream[tree]);
        }
        leads_out
    }

    /// Whether a duct leads round the first fan.
    pub(super) fn has_bypass(&self, mesh: &Mesh) -> bool {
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
        let Some(mesh) = self.mesh.clone() else {
            self.set_source(Source::DesignFlow);
            return Ok(());
        };
        let design = Solver::default().design(self)?;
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
                let flow = design.duties[fan].flow;
                // One fan makes up for the leaks, which change with the settings.
                if self.fans.iter().any(|drive| drive.source == Source::DesignFlow) {
                    self.fans[fan].source = Source::Flow(flow);
                    continue;
                }
                let more = flow - Flow(self.demand(fan, &design.leaks).flow);
                let drive = &mut self.fans[fan];
                drive.source = Source::DesignFlow;
                if more.0.abs() > 1e-5 * flow.0.abs() {
                    drive.design = drive.design + more;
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
        let zones = self
            .vented_zones(mesh, is_levelled, |tail| tail == Tail::Free && levelling == Levelling::HeldFans)
            .into_labels();
        let mut greatest: Vec<[Option<f64>; 2]> = vec![[None; 2]; zones.len()];
        for (slot, deficit) in deficits {
            let known = &mut greatest[zones[mesh.tree_of[slot] as usize]][self.parts[slot].direction as usize];
            *known = Some(known.map_or(deficit, |known| known.max(deficit)));
        }
        let is_mixing = levelling == Levelling::EveryFan && greatest.iter().any(|it| !it.contains(&None));
        let leads_out = if is_mixing { self.leads_out(mesh) } else { vec![false; self.trees()] };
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
