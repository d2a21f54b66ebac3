//! The equations of the leaks. What each stretch of wall leaks is an unknown, beside the flows.
//!
//! In this file `driving` is the head at the root of a plain tree, and zero in a mesh.

use super::Iteration;
use super::check::PressureGap;
use crate::solver::linear::expression::LinearExpression;
use crate::solver::linear::leaks::LeakTangents;
use crate::solver::losses::element::LinearisedLoss;

impl Iteration<'_> {
    /// The heads from which the pressures of a slot's two stretches count. A throttle lies between the stretches.
    fn stretch_heads(&self, slot: usize, driving: f64) -> [f64; 2] {
        let bottom_head = driving - self.losses.paths[slot];
        [bottom_head + self.unknowns.throttle_loss(slot), bottom_head]
    }

    /// How far the pressure in each stretch is from the pressure that its present leak needs.
    pub(super) fn leak_gaps(&self, driving: f64) -> Vec<PressureGap> {
        let mut gaps = Vec::new();
        if !self.solves_for_leaks() {
            return gaps;
        }
        for (slot, leak) in self.unknowns.leaks.iter().enumerate() {
            let heads = self.stretch_heads(slot, driving);
            let stretches = self.circuit.wall_stretches(slot, self.unknowns.flows[slot]);
            for (index, stretch) in stretches.into_iter().enumerate() {
                let Some(stretch) = stretch else { continue };
                let pressure = heads[index] + stretch.pressure_above_bottom - stretch.pressure_for(leak[index]);
                gaps.push(PressureGap { slot, pressure });
            }
        }
        gaps
    }

    /// The linearised leaks of each slot. The list is empty if the leaks are not among the unknowns.
    pub(super) fn leak_tangents(&self, driving: f64, throttle_tangents: &[LinearisedLoss]) -> Vec<LeakTangents> {
        if !self.solves_for_leaks() {
            return Vec::new();
        }
        let of_slot = |slot: usize| {
            let throttle = throttle_tangents.get(slot).copied().unwrap_or_default();
            self.slot_leak_tangents(slot, driving, throttle)
        };
        (0..self.circuit.len()).map(of_slot).collect()
    }

    fn slot_leak_tangents(&self, slot: usize, driving: f64, throttle: LinearisedLoss) -> LeakTangents {
        let flow = self.unknowns.flows[slot];
        let heads @ [_, bottom_head] = self.stretch_heads(slot, driving);
        // Only the upper stretch lies ahead of the throttle.
        let throttles_ahead = [throttle, LinearisedLoss::default()];

        let mut tangents = LeakTangents::default();
        for (index, stretch) in self.circuit.wall_stretches(slot, flow).into_iter().enumerate() {
            let Some(stretch) = stretch else { continue };
            let leak = self.unknowns.leaks[slot][index];
            let pressure = heads[index] + stretch.pressure_above_bottom;
            let leak_by_pressure = stretch.chord_slope(leak, pressure);
            // The slot's own losses go nearly with the square of its flow.
            let pressure_by_flow = if flow == 0.0 { 0.0 } else { 2.0 * stretch.pressure_above_bottom / flow };
            let throttle = throttles_ahead[index];
            tangents[index] = LinearExpression {
                constant: stretch.leak_at(pressure) - leak + leak_by_pressure * (throttle.loss - bottom_head),
                by_flow: leak_by_pressure * (pressure_by_flow + throttle.by_own),
                by_head: leak_by_pressure,
            };
        }
        tangents
    }
}
