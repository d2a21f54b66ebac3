//! Finishes a search among rows of plates, by trying small moves of one control at a time.
//!
//! The search's linear model holds the wakes fixed, so it stops a little short of the least cost. A trial is a whole
//! solve, and so sees what a move does to the wakes too.

use airsplit_model::progress::Progress;

use super::free_controls::FreeControls;
use super::linear_control::linearise_controls;
use super::objective::{Objective, is_perfect};
use super::search::Candidate;
use crate::solver::{Circuit, Solver};
use crate::study::calculation::Failure;

/// The limit on sections times trials. A system that is too large for one pass over its controls gets no trials.
const MAX_WORK: usize = 100_000;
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
    if circuit.row_tees().iter().all(|tee| tee.next.is_none_or(|next| next.wake_left == 0.0)) {
        return Ok(best);
    }
    let trials_per_pass = 2 * free.controls().count().max(1);
    let passes = MAX_WORK / circuit.len() / trials_per_pass;
    let mut solver = Solver::default();
    let mut size = FIRST_MOVE;

    for _ in 0..passes {
        progress.report(1.0)?;
        if size < LEAST_MOVE || is_perfect(circuit, best.cost) {
            break;
        }
        let cost_before = best.cost;
        for mut control in linearise_controls(circuit, free, &best.solution) {
            for signed_size in [size, -size] {
                control.held_at = Some(signed_size);
                control.make_move(circuit);
                let trial = solver.solve(circuit).map(|solution| Candidate::new(circuit, objective, solution));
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
