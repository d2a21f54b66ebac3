//! The free controls as one step of the search sees them: each adds a loss in proportion to how far it moves.
//!
//! A move is scaled so that a move of 1 changes the flows by about their own size.

use airsplit_model::network::{ControlKind, Setting};
use airsplit_model::physics::damper;
use airsplit_model::physics::separator::Gate;
use airsplit_model::units::{Angle, Measure};

use super::free_controls::{FreeControls, SeparatorLegs};
use crate::solver::{Circuit, Solution};
use crate::study::flows::deviation::reference_flow;

/// The search never shuts a control, so it stops at this angle and at this share of the trunk's width.
const TIGHTEST_DAMPER: Angle = Angle(88.0);
const NARROWEST_GAP: f64 = 0.002;
/// The linear model is trusted for moves up to these sizes.
const LARGEST_DAMPER_MOVE: f64 = 3.0;
const LARGEST_PLATE_MOVE: f64 = 0.5;
/// The move on either side of a plate's setting from which the slopes of its losses are taken.
const DIFFERENCE_MOVE: f64 = 1e-4;
/// The moves are solved for at most this many times, while controls reach their bounds or leave them.
const MAX_BOUND_PASSES: usize = 8;

/// The loss in Pa that a move of 1 adds in one slot.
#[derive(Clone, Copy)]
pub struct LossPerMove {
    pub slot: usize,
    pub loss: f64,
}

pub struct LinearControl {
    pub kind: ControlKind,
    slot: usize,
    /// The damper's resistance, or the separator's gate, before the move.
    value: f64,
    value_per_move: f64,
    /// A damper acts on its own slot, and a separator on its branch and its run.
    pub effects: Vec<LossPerMove>,
    /// The bounds of the move. They always allow a move of 0, even if a bound came out as NaN.
    least_move: f64,
    most_move: f64,
    /// The bound at which the control is held, if any.
    pub held_at: Option<f64>,
    /// The move that the control makes if it is not held.
    free_move: f64,
}

/// Linearises every free control that air passes, at the flows of `solution`.
pub fn linearise_controls(circuit: &Circuit, free: &FreeControls, solution: &Solution) -> Vec<LinearControl> {
    let mut controls = Vec::new();
    for slot in (0..circuit.len()).filter(|&slot| circuit.is_open(slot)) {
        if free.has_damper(slot) {
            controls.push(LinearControl::damper(circuit, solution, slot));
        }
        if let Some(legs) = free.separator_after(circuit, slot) {
            controls.push(LinearControl::separator(circuit, solution, legs));
        }
    }
    controls
}

/// Chooses the move of each control, within its bounds. A move `m` costs `m² / (2·inverse_damping)` on top of the flow
/// errors.
///
/// `sensitivities` solves the linear model with some controls held at their bounds. For each slot, it returns how fast
/// the cost falls with extra loss there.
pub fn choose_moves(
    controls: &mut [LinearControl],
    inverse_damping: f64,
    sensitivities: impl Fn(&[LinearControl]) -> Vec<f64>,
) {
    for _ in 0..MAX_BOUND_PASSES {
        let sensitivities = sensitivities(controls);
        let mut has_changed = false;
        for control in controls.iter_mut() {
            let held_before = control.held_at;
            let gain: f64 = control.effects.iter().map(|effect| effect.loss * sensitivities[effect.slot]).sum();
            control.request_move(inverse_damping * gain);
            has_changed |= control.held_at != held_before;
        }
        if !has_changed {
            break;
        }
    }
}

impl LinearControl {
    fn damper(circuit: &Circuit, solution: &Solution, slot: usize) -> Self {
        let flow = solution.flows[slot];
        let resistance = circuit.parts(slot).damper;
        // Fans that work against each other may give no pressure between them.
        let pressure = solution.driving_pressure.0.abs().max(Measure::Pressure.resolution());
        let resistance_per_move = resistance + pressure / reference_flow(circuit, slot).max(flow.abs()).powi(2);
        let move_to = |angle: Angle| (circuit.damper_resistance(slot, angle) - resistance) / resistance_per_move;
        Self {
            kind: ControlKind::Damper,
            slot,
            value: resistance,
            value_per_move: resistance_per_move,
            effects: vec![LossPerMove { slot, loss: resistance_per_move * (flow * flow.abs()) }],
            least_move: move_to(damper::OPEN).min(0.0),
            most_move: move_to(TIGHTEST_DAMPER).clamp(0.0, LARGEST_DAMPER_MOVE).max(0.0),
            held_at: None,
            free_move: 0.0,
        }
    }

    fn separator(circuit: &Circuit, solution: &Solution, legs: SeparatorLegs) -> Self {
        let gate = circuit.parts(legs.branch).gate().map_or(0.5, |gate| gate.0);
        let gate_per_move = gate * (1.0 - gate);
        let below =
            legs.losses(circuit, Gate(gate - DIFFERENCE_MOVE * gate_per_move), &solution.flows, &solution.inflows);
        let above =
            legs.losses(circuit, Gate(gate + DIFFERENCE_MOVE * gate_per_move), &solution.flows, &solution.inflows);
        let widest = circuit.widest_gate(legs.branch).0.min(1.0 - NARROWEST_GAP);
        Self {
            kind: ControlKind::Separator,
            slot: legs.branch,
            value: gate,
            value_per_move: gate_per_move,
            effects: vec![
                LossPerMove { slot: legs.branch, loss: (above.branch - below.branch) / (2.0 * DIFFERENCE_MOVE) },
                LossPerMove { slot: legs.run, loss: (above.run - below.run) / (2.0 * DIFFERENCE_MOVE) },
            ],
            least_move: ((NARROWEST_GAP - gate) / gate_per_move).clamp(-LARGEST_PLATE_MOVE, 0.0).min(0.0),
            most_move: ((widest - gate) / gate_per_move).clamp(0.0, LARGEST_PLATE_MOVE).max(0.0),
            held_at: None,
            free_move: 0.0,
        }
    }

    /// Holds the control at a bound if the `wanted` move passes that bound, and otherwise releases it.
    fn request_move(&mut self, wanted: f64) {
        let allowed = wanted.clamp(self.least_move, self.most_move);
        let passed_bound = if allowed == wanted { None } else { Some(allowed) };
        self.free_move = wanted;
        match self.held_at {
            None => self.held_at = passed_bound,
            Some(bound) if passed_bound == Some(bound) => {}
            // A control is released where it stands. It may reach its other bound only in the next pass.
            Some(bound) => {
                self.held_at = None;
                self.free_move = bound;
            }
        }
    }

    /// Makes the chosen move in `circuit`. A singular model gives a move that is not finite, and the control then
    /// stays.
    pub fn make_move(&self, circuit: &mut Circuit) {
        let chosen = self.held_at.unwrap_or(self.free_move);
        let allowed = if chosen.is_finite() { chosen.clamp(self.least_move, self.most_move) } else { 0.0 };
        self.set_value(circuit, self.value + allowed * self.value_per_move);
    }

    pub fn undo_move(&self, circuit: &mut Circuit) {
        self.set_value(circuit, self.value);
    }

    fn set_value(&self, circuit: &mut Circuit, value: f64) {
        let setting = match self.kind {
            ControlKind::Damper => Setting::Blade(circuit.damper_angle(self.slot, value)),
            ControlKind::Separator => Setting::Gate(Gate(value)),
        };
        circuit.place(self.slot, setting);
    }
}
