//! The pressure that the dampers of several outlets all throttle, and that one damper further upstream could take.

use airsplit_model::network::SectionId;
use airsplit_model::units::Pressure;

use crate::solver::Solved;

/// A duct further upstream is the better place while it can still take this share.
const WORTH_MOVING: f64 = 0.5;

pub struct Surplus<'a> {
    solved: &'a Solved,
    /// By slot: the least that the dampers beyond it take on any way to an open end.
    shared: Vec<f64>,
    /// By slot: the one furthest upstream that has much of that.
    tops: Vec<u32>,
}

impl<'a> Surplus<'a> {
    pub fn of(solved: &'a Solved) -> Self {
        let circuit = &solved.circuit;
        let mut shared = vec![0.0; circuit.len()];
        for slot in (0..circuit.len()).rev().filter(|&slot| !circuit.is_core(slot)) {
            let legs = circuit.children(slot).filter(|&leg| circuit.is_open(leg));
            shared[slot] = legs.map(|leg| shared[leg] + solved.damped(leg).0).reduce(f64::min).unwrap_or(0.0);
        }
        let mut tops: Vec<u32> = Vec::with_capacity(circuit.len());
        for slot in 0..circuit.len() {
            let above = tops.get(circuit.parent(slot)).copied();
            tops.push(above.filter(|&top| shared[top as usize] >= WORTH_MOVING * shared[slot]).unwrap_or(slot as u32));
        }
        Self { solved, shared, tops }
    }

    fn is_fork(&self, slot: usize) -> bool {
        self.solved.circuit.children(slot).filter(|&leg| self.solved.circuit.is_open(leg)).nth(1).is_some()
    }

    fn at_top_of(&self, slot: usize) -> (SectionId, Pressure) {
        let top = self.tops[slot] as usize;
        (self.solved.circuit.id(top), Pressure(self.shared[top]))
    }

    /// The duct upstream of a damper that serves other outlets too, and what a damper there could take.
    pub fn above(&self, damper: SectionId) -> Option<(SectionId, Pressure)> {
        let circuit = &self.solved.circuit;
        let up = |&slot: &usize| (!circuit.is_root(slot)).then(|| circuit.parent(slot));
        let fork = std::iter::successors(Some(circuit.slot(damper)), up).skip(1).find(|&it| self.is_fork(it))?;
        Some(self.at_top_of(fork))
    }

    pub fn largest(&self) -> Option<(SectionId, Pressure)> {
        let forks = (0..self.shared.len()).filter(|&slot| self.shared[slot] > 0.0 && self.is_fork(slot));
        forks.map(|slot| self.at_top_of(slot)).max_by(|a, b| a.1.0.total_cmp(&b.1.0))
    }
}
