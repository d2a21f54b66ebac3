//! One damped Gauss-Newton step for all the controls of a system that is no plain tree.
//!
//! The least cost under the circuit's linearised equations `J·x = B·u` is one sparse system, whose multipliers λ are the
//! forces on the levers:
//!
//! ```text
//! | H   Jᵀ           | |x|   | −gradient |
//! | J   −reach·B·Bᵀ  | |λ| = | B·u, held |
//! ```

use super::aim::Aim;
use super::lever::Lever;
use crate::solver::{Circuit, Entries, Ordered, Solution};

pub struct Tied<'a> {
    circuit: &'a Circuit,
    /// Of J.
    size: usize,
    /// All that does not depend on the levers.
    entries: Entries,
    sides: Vec<f64>,
    ordered: Ordered,
}

impl<'a> Tied<'a> {
    /// None for a plain tree.
    pub fn at(circuit: &'a Circuit, now: &Solution, aim: &Aim, levers: &[Lever]) -> Option<Self> {
        let (size, Entries(jacobian)) = circuit.jacobian(now)?;
        let mut tied = Self {
            circuit,
            size,
            entries: Entries::default(),
            sides: vec![0.0; 2 * size],
            ordered: Ordered::default(),
        };
        for (row, column, value) in jacobian {
            tied.entries.add(size + row as usize, column as usize, value);
            tied.entries.add(column as usize, size + row as usize, value);
        }
        for slot in circuit.open_outlets() {
            let (slope, curvature) = aim.derivatives(circuit, &now.flows, slot);
            tied.entries.add(slot, slot, curvature);
            tied.sides[slot] = -slope;
        }
        tied.ordered = Ordered::of(2 * size, &tied.with_levers(levers, 1.0).0);
        Some(tied)
    }

    fn with_levers(&self, levers: &[Lever], reach: f64) -> (Entries, Vec<f64>) {
        let (mut entries, mut sides) = (self.entries.clone(), self.sides.clone());
        for lever in levers {
            let give = if lever.held.is_some() { 0.0 } else { reach };
            for (slot, effect) in lever.legs(self.circuit) {
                sides[self.size + slot] += effect * lever.held.unwrap_or(0.0);
                lever
                    .legs(self.circuit)
                    .for_each(|(other, its)| entries.add(self.size + slot, self.size + other, -give * effect * its));
            }
        }
        (entries, sides)
    }

    pub fn forces(&self, levers: &[Lever], reach: f64) -> Vec<f64> {
        let (entries, mut sides) = self.with_levers(levers, reach);
        self.ordered.solve(&entries, &mut sides);
        sides.split_off(self.size)
    }
}
