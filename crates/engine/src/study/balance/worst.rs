//! A system is judged on its worst outlet, which least squares may leave outside tolerance. This brings it in.

use airsplit_model::progress::Progress;
use airsplit_model::units::Fraction;

use super::aim::{Aim, target_scale};
use super::{Freedom, search};
use crate::solver::{Circuit, Solution, Solver};
use crate::study::deviation::relative_error;
use crate::study::{Failure, check_fan};

/// The search nears a limit from outside, so it aims this far inside.
const INSET: f64 = 1e-4;
const MOST_ROUNDS: usize = 10;
/// Where no settings pass, the other outlets give way only if the worst error falls to this share.
const WORTHWHILE: f64 = 0.95;

/// The largest error of any outlet that `circuit` leaves open, or that gets air.
pub fn error(circuit: &Circuit, solution: &Solution) -> f64 {
    let judged = circuit.outlets().filter(|&slot| circuit.is_open(slot) || solution.flows[slot] != 0.0);
    judged.map(|slot| relative_error(circuit, &solution.flows, slot).abs()).fold(0.0, f64::max)
}

/// Least squares with every outlet within `limit`, or as near to that as the controls come.
fn confine(
    circuit: &mut Circuit,
    free: &Freedom,
    limit: f64,
    mut best: Solution,
    progress: &Progress,
) -> Result<Solution, Failure> {
    let mut aim = Aim::within(limit - INSET, circuit);
    for round in 0..MOST_ROUNDS {
        let gap_before = error(circuit, &best) - limit + INSET;
        best = search::minimise(circuit, free, &aim, best, progress)?;
        let gap = error(circuit, &best) - limit + INSET;
        if gap <= INSET / 2.0 || (round > 3 && gap > 0.98 * gap_before) {
            break;
        }
        aim.tighten(circuit, &best.flows);
    }
    Ok(best)
}

/// The circuit with its controls where they stood before balancing.
fn as_found(circuit: &Circuit, free: &Freedom) -> Option<(Circuit, Solution)> {
    free.found.first()?;
    let mut found = circuit.clone();
    free.found.iter().for_each(|&(slot, setting)| found.place(slot, setting));
    found.find_open();
    let solution = Solver::default().solve(&found).ok()?;
    check_fan(&found, &solution).ok().map(|()| (found, solution))
}

/// Starts from the least squares in `circuit` and `best`. The worst outlet ends no worse than it was found.
pub fn lower(
    circuit: &mut Circuit,
    free: &Freedom,
    tolerance: Fraction,
    mut best: Solution,
    progress: &Progress,
) -> Result<Solution, Failure> {
    // A source that holds another total fails whatever is set, and then an even share is the best that can be had.
    if (target_scale(circuit) - 1.0).abs() > tolerance.0 {
        return Ok(best);
    }
    let found = as_found(circuit, free);
    let found_error = found.as_ref().map_or(f64::INFINITY, |(_, solution)| error(circuit, solution));
    let least_rms = (Aim::LEAST_SQUARES.cost(circuit, &best.flows) / circuit.open_outlets().len() as f64).sqrt();
    let out_of_reach = least_rms - (target_scale(circuit) - 1.0).abs();
    for limit in [tolerance.0, found_error + INSET] {
        if error(circuit, &best) <= limit || limit < out_of_reach {
            continue;
        }
        let mut trial = circuit.clone();
        let confined = confine(&mut trial, free, limit, best.clone(), progress)?;
        if error(circuit, &confined) <= limit.max(WORTHWHILE * error(circuit, &best)) {
            (*circuit, best) = (trial, confined);
        }
    }
    let bar = if found_error <= tolerance.0 { tolerance.0.min(found_error + INSET) } else { found_error + INSET };
    if let Some(found) = found.filter(|_| error(circuit, &best) > bar) {
        (*circuit, best) = found;
    }
    Ok(best)
}
