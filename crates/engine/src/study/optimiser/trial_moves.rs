//! Finishes a search among rows of plates, by trying small moves of one control at a time.
//!
//! The search's linear model holds the wakes fixed, so it stops a little short of the least cost. A trial is a whole
//! solve, and so sees what a move does to the wakes too.

use airsplit_model::progress::Progress;

use super::free_controls::FreeControls;
use super::linear_control::linearise_controls;
use super::objective::{Objective, is_perfect};
use super::search::Candidate;
use crate::solver::{Circuit, MAX_TRIAL_STEPS, Solver};
use crate::study::calculation::Failure;

/// The limit on sections times the solver's steps. A system that is too large for one pass gets no trials.
const MAX_WORK: usize = 1_000_000;
/// A trial takes about this many steps of the solver.
const USUAL_STEPS: usize = 10;
const FIRST_MOVE: f64 = 0.05;
const LEAST_MOVE: f64 = 2e-3;
/// A move is kept if it lowers the cost by this share.
const LEAST_GAIN: f64 = 1e-4;

/// Starts from the settings in `circuit`, which gave `best`, and leaves the best settings there.
pub fn try_small_moves(
    circuit: &mut Circuit,
    free: &FreeControls,
    objective: &Objective,
    mut best: Candidate,
    progress: &Progress,
) -> Result<Candidate, Failure> {
    let steps_per_pass = 2 * USUAL_STEPS * free.controls().count().max(1);
    let mut steps_left = if circuit.has_wakes() { MAX_WORK / circuit.len() } else { 0 };
    let mut solver = Solver::default();
    let mut size = FIRST_MOVE;

    while steps_left >= steps_per_pass && size >= LEAST_MOVE && !is_perfect(circuit, best.cost) {
        progress.report(1.0)?;
        let cost_before = best.cost;
        for mut control in linearise_controls(circuit, free, &best.solution) {
            for signed_size in [size, -size] {
                control.held_at = Some(signed_size);
                control.make_move(circuit);
                let trial = solver.solve_trial(circuit).map(|solution| Candidate::new(circuit, objective, solution));
                steps_left = steps_left
                    .saturating_sub(trial.as_ref().map_or(MAX_TRIAL_STEPS, |trial| trial.solution.iterations));
                if let Ok(trial) = trial
                    && trial.cost < best.cost * (1.0 - LEAST_GAIN)
                    && trial.improves_on(&best, circuit)
                {
                    best = trial;
                    break;
                }
                control.undo_move(circuit);
            }
        }
        if best.cost == cost_before {
            size /= 3.0;
        }
    }
    Ok(best)
}
