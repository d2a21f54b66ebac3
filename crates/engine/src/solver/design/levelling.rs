//! Raises or lowers the heads of whole trees, until the hardest path gets just the pressure that it needs.

use airsplit_model::physics::tee::Direction;

use crate::solver::circuit::Circuit;
use crate::solver::circuit::mesh::Mesh;
use crate::solver::circuit::parts::SlotBottom;

/// Which fans give whatever pressure the hardest path needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Levelling {
    EveryFan,
    /// Only the fans that hold a flow. The others give their own pressure.
    HeldFans,
    /// The same fans, where dampers can take up the surplus pressure at the free ends too.
    HeldFansThrottlingFreeEnds,
}

/// The greatest lack of head among the open ends of one zone, for each direction that the zone has.
#[derive(Clone, Copy, Default)]
struct ZoneDeficits {
    supply: Option<f64>,
    exhaust: Option<f64>,
}

impl ZoneDeficits {
    fn include(&mut self, direction: Direction, deficit: f64) {
        let greatest = match direction {
            Direction::Supply => &mut self.supply,
            Direction::Exhaust => &mut self.exhaust,
        };
        *greatest = Some(greatest.map_or(deficit, |known| known.max(deficit)));
    }

    /// Whether air both leaves and enters the zone, as in a mixing box.
    fn is_mixing(&self) -> bool {
        self.supply.is_some() && self.exhaust.is_some()
    }
}

impl Circuit {
    /// What to add to the head of each tree, so that the slot with the greatest deficit has none.
    ///
    /// `deficits` are slots, each with the head that it lacks.
    pub fn levelling_rises(&self, levelling: Levelling, deficits: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
        let is_levelled = |fan: usize| levelling == Levelling::EveryFan || self.held_flow(fan).is_some();
        let Some(mesh) = &self.mesh else {
            let greatest = deficits.map(|(_, deficit)| deficit).reduce(f64::max).unwrap_or(0.0);
            return vec![if is_levelled(0) { greatest } else { 0.0 }];
        };

        // A zone that is joined to the open air keeps its level. Every other zone moves as a whole.
        let vents: &[SlotBottom] = if levelling == Levelling::HeldFans { &[SlotBottom::FreeEnd] } else { &[] };
        let zones = self.vented_zones(mesh, is_levelled, vents).into_labels();
        let mut by_zone = vec![ZoneDeficits::default(); zones.len()];
        for (slot, deficit) in deficits {
            by_zone[zones[self.tree(slot)]].include(self.parts(slot).direction, deficit);
        }

        let has_mixing_zone = levelling == Levelling::EveryFan && by_zone.iter().any(ZoneDeficits::is_mixing);
        let leads_out = if has_mixing_zone { self.trees_leading_out(mesh) } else { vec![false; self.tree_count()] };

        let mut rises = Vec::new();
        for tree in 0..self.tree_count() {
            let ZoneDeficits { supply, exhaust } = by_zone[zones[tree]];
            let pressure_rise = match (supply, exhaust) {
                _ if zones[tree] == zones[mesh.open_air()] => 0.0,
                (Some(supply), None) => supply,
                // In a mixing zone, the duct from the exhaust part to the supply part takes any surplus.
                (Some(supply), Some(exhaust)) if leads_out[tree] => supply.max(-exhaust),
                (_, Some(exhaust)) => -exhaust,
                (None, None) => 0.0,
            };
            rises.push(pressure_rise * self.outward(tree));
        }
        rises
    }

    /// For each tree, whether its air goes on to an open end where it leaves, without passing a fan.
    fn trees_leading_out(&self, mesh: &Mesh) -> Vec<bool> {
        let mut upstream_trees = vec![Vec::new(); self.tree_count()];
        for edge in mesh.cut_edges.iter().filter(|edge| edge.fan.is_none()) {
            let Some(second) = edge.second else { continue };
            if edge.first.side == Direction::Supply {
                upstream_trees[edge.first.tree].push(second.tree);
            } else {
                upstream_trees[second.tree].push(edge.first.tree);
            }
        }

        let leaving_ends = self.open_ends().filter(|&slot| self.parts(slot).direction == Direction::Supply);
        let mut pending: Vec<usize> = leaving_ends.map(|slot| self.tree(slot)).collect();
        let mut leads_out = vec![false; self.tree_count()];
        while let Some(tree) = pending.pop() {
            leads_out[tree] = true;
            // This empties the tree's list, so the search ends even on a ring.
            pending.append(&mut upstream_trees[tree]);
        }
        leads_out
    }
}
