//! All linear equations of a mesh, written out in full. Balancing needs them, because it solves for the controls too.

use super::loops::MIN_SLOPE;
use super::sparse::MatrixEntries;
use crate::solver::circuit::Circuit;
use crate::solver::circuit::mesh::{CutEdge, CutEnd};
use crate::solver::circuit::parts::SlotBottom;
use crate::solver::losses::element::LinearisedLoss;
use crate::solver::results::solution::Solution;

impl Circuit {
    /// The size and the entries of the square matrix of the equations, linearised at a solution. None for a plain
    /// tree, which needs no matrix.
    ///
    /// The columns are the changes in each slot's flow, then in the head at each slot's bottom, and then in each
    /// tree's head. The row of a slot's flow equals any extra loss in that slot. Every other row equals zero.
    pub fn jacobian(&self, solution: &Solution) -> Option<(usize, MatrixEntries)> {
        let mesh = self.mesh.as_ref()?;
        let mut jacobian = Jacobian { circuit: self, entries: MatrixEntries::default() };
        for (slot, slopes) in self.evaluate_regulated(solution).into_iter().enumerate() {
            jacobian.add_slot(slot, slopes);
        }
        for edge in &mesh.cut_edges {
            jacobian.add_cut_edge(edge, solution);
        }
        Some((jacobian.tree_column(self.tree_count()), jacobian.entries))
    }
}

struct Jacobian<'a> {
    circuit: &'a Circuit,
    entries: MatrixEntries,
}

impl Jacobian<'_> {
    fn bottom_column(&self, slot: usize) -> usize {
        self.circuit.len() + slot
    }

    fn tree_column(&self, tree: usize) -> usize {
        2 * self.circuit.len() + tree
    }

    fn end_column(&self, end: CutEnd) -> usize {
        if end.is_top { self.tree_column(end.tree) } else { self.bottom_column(end.slot) }
    }

    fn add_slot(&mut self, slot: usize, slopes: LinearisedLoss) {
        let circuit = self.circuit;
        let bottom = self.bottom_column(slot);
        if !circuit.is_open(slot) {
            self.entries.add(slot, slot, 1.0);
            self.entries.add(bottom, bottom, 1.0);
            return;
        }

        // The head falls along the slot by the slot's loss.
        let parent = circuit.parent(slot);
        let top = if circuit.is_root(slot) { self.tree_column(slot) } else { self.bottom_column(parent) };
        self.entries.add(slot, top, 1.0);
        self.entries.add(slot, bottom, -1.0);
        self.entries.add(slot, parent, -slopes.by_common);
        self.entries.add(slot, slot, -slopes.by_own - MIN_SLOPE);

        match circuit.parts(slot).bottom {
            // The head in the open air does not change.
            SlotBottom::Outlet | SlotBottom::FreeEnd => self.entries.add(bottom, bottom, 1.0),
            // The cut edge fills this row.
            SlotBottom::CutEdge => {}
            // Mass is kept.
            SlotBottom::Junction => {
                self.entries.add(bottom, slot, 1.0);
                for leg in circuit.children(slot) {
                    self.entries.add(bottom, leg, -1.0);
                }
            }
        }
    }

    fn add_cut_edge(&mut self, edge: &CutEdge, solution: &Solution) {
        let first = edge.first;
        let row = self.end_column(first);
        let rise_slope = match edge.fan {
            Some(fan) => self.circuit.fan_pressure_and_slope(fan, solution.duties[fan].flow.0).map(|(_, slope)| slope),
            None => Some(0.0),
        };
        match rise_slope {
            Some(slope) => {
                for end in edge.ends() {
                    self.entries.add(row, self.end_column(end), end.rise_sign);
                }
                self.entries.add(row, first.slot, -slope * first.flow_sign);
            }
            // The fan holds its flow.
            None => self.entries.add(row, first.slot, 1.0),
        }

        // Both ends have the same flow.
        if let Some(second) = edge.second {
            let row = self.end_column(second);
            self.entries.add(row, first.slot, first.flow_sign);
            self.entries.add(row, second.slot, -second.flow_sign);
        }
    }
}
