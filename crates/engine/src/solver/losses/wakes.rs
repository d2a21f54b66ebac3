//! Carries each plate's wake along its row, and gives the losses of the row's tees.
//!
//! A wake depends on flows that lie further upstream than a slot's slopes can express. So the slopes hold the wake
//! fixed, as a share of the trunk's velocity, and each evaluation works it out anew. Newton's method then takes a few
//! more steps.

use airsplit_model::physics::slopes::DualNumber;
use airsplit_model::physics::wake::{Inflow, Wake};

use super::element::LinearisedLoss;
use crate::solver::circuit::Circuit;
use crate::solver::circuit::parts::Junction;
use crate::solver::circuit::rows::RowTee;

/// The flow that reaches the tee at the bottom of each slot. The list is empty if the circuit has no rows.
#[derive(Clone, Debug, Default)]
pub struct Inflows(Vec<Inflow>);

impl Inflows {
    pub fn at(&self, trunk: usize) -> Inflow {
        self.0.get(trunk).copied().unwrap_or_default()
    }

    /// The parts that depend on the plates, as one list for an iteration.
    pub(crate) fn wake_values(&self) -> Vec<f64> {
        self.0.iter().flat_map(|inflow| [inflow.skew, inflow.stir]).collect()
    }

    /// The inverse of [`Self::wake_values`].
    pub(crate) fn set_wake_values(&mut self, values: &[f64]) {
        for (inflow, &[skew, stir]) in self.0.iter_mut().zip(values.as_chunks().0) {
            *inflow = Inflow { skew, stir, ..*inflow };
        }
    }
}

impl Circuit {
    /// What reaches each tee at these flows, with the plates as they stand.
    pub fn inflows(&self, flows: &[f64]) -> Inflows {
        if self.row_tees.is_empty() {
            return Inflows::default();
        }
        let mut wakes = vec![Wake::default(); self.len()];
        let mut inflows = vec![Inflow::default(); self.len()];
        for tee in &self.row_tees {
            let wake = wakes[tee.trunk];
            let inflow = wake.meeting(tee.wall, tee.next.map_or(0.0, |next| next.wake_left));
            inflows[tee.trunk] = inflow;
            if let Some(next) = tee.next {
                let leaving = match self.dead_zone(tee, flows, inflow) {
                    Some(dead_zone) => wake.past_plate(tee.wall, dead_zone),
                    None => wake.past_plain_tee(),
                };
                wakes[next.trunk] = leaving * next.wake_left;
            }
        }
        Inflows(inflows)
    }

    /// The share of the run's width that lies in the lee of a tee's plate. None if no air can pass a plate there.
    pub fn dead_zone(&self, tee: &RowTee, flows: &[f64], inflow: Inflow) -> Option<f64> {
        let run = tee.run?;
        let Junction::SeparatorByPlateLaw(passage) = &self.parts[run].junction else { return None };
        Some(passage.dead_zone(flows[tee.trunk], flows[run], inflow))
    }

    /// The junction's loss by its formulas alone, without any passivity correction.
    pub fn junction_loss(&self, slot: usize, flows: &[f64], inflows: &Inflows) -> f64 {
        let trunk = self.parent(slot);
        self.parts[slot].settled_junction_loss(flows[trunk], flows[slot]) + self.row_loss(slot, flows, inflows).value
    }

    /// The part of a junction's loss that the slot's element leaves out: all of the plate law, or what a wake adds to
    /// any other tee.
    pub(super) fn row_loss(&self, slot: usize, flows: &[f64], inflows: &Inflows) -> DualNumber {
        let trunk = self.parent(slot);
        let Some(&inflow) = inflows.0.get(trunk) else { return DualNumber::default() };
        let parts = &self.parts[slot];
        let dynamic_factor = || self.air.dynamic_factor(self.parts[trunk].area);
        let loss = match &parts.junction {
            Junction::SeparatorByPlateLaw(passage) => passage.loss(flows[trunk], flows[slot], inflow),
            Junction::Tee(tee) if self.children(trunk).len() == 2 => {
                inflow.added_at_plain_tee(tee.leg, flows[trunk], flows[slot]) * dynamic_factor()
            }
            junction if junction.is_shut_by_plate() => DualNumber::default(),
            _ => inflow.added_at_cap(flows[trunk]) * dynamic_factor(),
        };
        loss * parts.junction_scale
    }
}

pub fn add_row_losses(circuit: &Circuit, flows: &[f64], inflows: &Inflows, slopes: &mut [LinearisedLoss]) {
    for tee in &circuit.row_tees {
        for leg in tee.legs().filter(|&leg| circuit.carries_air(leg)) {
            let loss = circuit.row_loss(leg, flows, inflows);
            slopes[leg] += LinearisedLoss { loss: loss.value, by_common: loss.by_common, by_own: loss.by_leg };
        }
    }
}
