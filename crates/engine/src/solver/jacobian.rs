//! A circuit's equations, linearised and written out in full, for studies that need more than a step.

use super::circuit::Circuit;
use super::element::Slopes;
use super::mesh::Tip;
use super::parts::Tail;
use super::solution::Solution;
use super::sparse::Entries;

impl Circuit {
    /// A square matrix with its size. Its first columns are the slots' changes in flow, and its first rows equal the extra
    /// loss in each slot. Every other row equals zero. None for a plain tree, which needs no matrix.
    pub fn jacobian(&self, now: &Solution) -> Option<(usize, Entries)> {
        let (mesh, count) = (self.mesh.as_ref()?, self.len());
        let (bottom, root) = (|slot: usize| count + slot, |tree: usize| 2 * count + tree);
        let mut entries = Entries::default();
        for (slot, Slopes { by_common, by_own, .. }) in self.evaluate_regulated(now).into_iter().enumerate() {
            if !self.open[slot] {
                entries.add(slot, slot, 1.0);
                entries.add(bottom(slot), bottom(slot), 1.0);
                continue;
            }
            entries.add(slot, if self.is_root(slot) { root(slot) } else { bottom(self.parent(slot)) }, 1.0);
            entries.add(slot, bottom(slot), -1.0);
            entries.add(slot, self.parent(slot), -by_common);
            entries.add(slot, slot, -by_own - 1e-9);
            match self.parts[slot].tail {
                Tail::Outlet | Tail::Free => entries.add(bottom(slot), bottom(slot), 1.0),
                Tail::Tie => {}
                Tail::Junction => {
                    entries.add(bottom(slot), slot, 1.0);
                    self.children(slot).for_each(|leg| entries.add(bottom(slot), leg, -1.0));
                }
            }
        }
        let place = |tip: &Tip| if tip.is_top { root(tip.tree) } else { bottom(tip.slot) };
        for tie in &mesh.ties {
            let first = &tie.tips[0];
            match tie.fan.map_or(Some((0.0, 0.0)), |fan| self.drive(fan, now.duties[fan].flow.0)) {
                None => entries.add(place(first), first.slot, 1.0),
                Some((_, slope)) => {
                    tie.tips.iter().for_each(|tip| entries.add(place(first), place(tip), tip.rise_sign));
                    entries.add(place(first), first.slot, -slope * first.flow_sign);
                }
            }
            if let Some(second) = tie.tips.get(1) {
                entries.add(place(second), first.slot, first.flow_sign);
                entries.add(place(second), second.slot, -second.flow_sign);
            }
        }
        Some((root(self.trees()), entries))
    }
}
