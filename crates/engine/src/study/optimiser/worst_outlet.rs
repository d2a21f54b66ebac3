//! A system is judged by its worst outlet, which least squares may leave outside tolerance. This brings that outlet in.

use airsplit_model::progress::Progress;
use airsplit_model::units::Fraction;

use super::free_controls::FreeControls;
use super::objective::{Objective, target_share};
use super::search::minimise;
use crate::solver::{Circuit, Solution, Solver};
use crate::study::calculation::{Failure, check_operating_points};
use crate::study::flows::deviation::relative_error;

/// The search nears a limit from outside, so it aims this far inside the limit.
const INSET: f64 = 1e-4;
const MAX_ROUNDS: usize = 10;
/// Where no settings pass, the other outlets are made worse only if the worst error falls to this share of what it was.
const WORTHWHILE_SHARE: f64 = 0.95;

/// The largest error, without its sign, of the outlets that are open or get air.
pub fn worst_error(circuit: &Circuit, solution: &Solution) -> f64 {
    let judged = circuit.outlets().filter(|&slot| circuit.is_open(slot) || solution.flows[slot] != 0.0);
    judged.map(|slot| relative_error(circuit, &solution.flows, slot).abs()).fold(0.0, f64::max)
}

/// Starts from the least-squares settings in `circuit`, whose solution is `best`. The worst outlet ends within
/// tolerance if the search can bring it there, and never ends worse than it was before balancing.
pub fn improve_worst_outlet(
    circuit: &mut Circuit,
    free: &FreeControls,
    tolerance: Fraction,
    mut best: Solution,
    progress: &Progress,
) -> Result<Solution, Failure> {
    // A fan that holds a wrong total fails whatever is set. An even share is then the best that can be had.
    let error_of_total = (target_share(circuit) - 1.0).abs();
    if error_of_total > tolerance.0 {
        return Ok(best);
    }

    let original = with_original_settings(circuit, free);
    let original_error = original.as_ref().map_or(f64::INFINITY, |(_, solution)| worst_error(circuit, solution));
    // No settings can bring the worst error below the least root mean square error.
    let mean_square = Objective::LeastSquares.cost(circuit, &best.flows) / circuit.open_outlets().len() as f64;
    let lowest_possible = mean_square.sqrt() - error_of_total;

    for limit in [tolerance.0, original_error + INSET] {
        let present_error = worst_error(circuit, &best);
        if present_error <= limit || limit < lowest_possible {
            continue;
        }
        let mut trial = circuit.clone();
        let confined = minimise_within(&mut trial, free, limit, best.clone(), progress)?;
        if worst_error(circuit, &confined) <= limit.max(WORTHWHILE_SHARE * present_error) {
            *circuit = trial;
            best = confined;
        }
    }

    let mut acceptable_error = original_error + INSET;
    if original_error <= tolerance.0 {
        acceptable_error = acceptable_error.min(tolerance.0);
    }
    if let Some((original_circuit, original_solution)) = original
        && worst_error(circuit, &best) > acceptable_error
    {
        *circuit = original_circuit;
        return Ok(original_solution);
    }
    Ok(best)
}

/// Finds the least squares with every outlet within `limit`, or as near to that limit as the controls come.
fn minimise_within(
    circuit: &mut Circuit,
    free: &FreeControls,
    limit: f64,
    mut best: Solution,
    progress: &Progress,
) -> Result<Solution, Failure> {
    let mut objective = Objective::within_band(limit - INSET, circuit);
    for round in 0..MAX_ROUNDS {
        let excess_before = worst_error(circuit, &best) - limit + INSET;
        best = minimise(circuit, free, &objective, best, progress)?;
        let excess = worst_error(circuit, &best) - limit + INSET;

        let has_stalled = round > 3 && excess > 0.98 * excess_before;
        if excess <= INSET / 2.0 || has_stalled {
            break;
        }
        objective.tighten(circuit, &best.flows);
    }
    Ok(best)
}

/// The circuit with the settings that it had before balancing, if it had any and they have a solution.
fn with_original_settings(circuit: &Circuit, free: &FreeControls) -> Option<(Circuit, Solution)> {
    if free.original_settings.is_empty() {
        return None;
    }
    let mut original = circuit.clone();
    for &(slot, setting) in &free.original_settings {
        original.place(slot, setting);
    }
    original.find_open();

    let solution = Solver::default().solve(&original).ok()?;
    check_operating_points(&original, &solution).ok()?;
    Some((original, solution))
}
