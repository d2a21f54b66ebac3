//! Runs the stages of the optimiser: the exact settings, the searches where those fall short, and the least pressure.

use airsplit_model::network::Setting;
use airsplit_model::physics::separator::Gate;
use airsplit_model::progress::Progress;
use airsplit_model::units::Fraction;

use super::exact::{WakePrecision, design_flows, set_for_flows};
use super::free_controls::FreeControls;
use super::objective::{Objective, PERFECT_ERROR, is_perfect, target_share};
use super::search::minimise;
use super::worst_outlet::{improve_worst_outlet, worst_error};
use crate::solver::{Circuit, Solution, Solver};
use crate::study::calculation::Failure;

/// In leaking ducts, an outlet behind a regulator can be set only to within this share of its flow.
const ATTAINABLE_PRECISION: f64 = 0.005;
/// A regulator gives way a little when its pressure falls, so saving pressure may add this much to the errors.
const REGULATOR_ALLOWANCE: f64 = 2e-3;

/// Sets the free controls of `circuit` as well as its fans allow. Returns the solution with those settings.
pub fn optimise_settings(
    circuit: &mut Circuit,
    free: &FreeControls,
    tolerance: Fraction,
    progress: &Progress,
) -> Result<Solution, Failure> {
    let mut solver = Solver::default();
    free.reset(circuit);

    // The air that leaks behind a regulator cannot be made up, so the terminals there share what is left.
    let attainable = if circuit.has_regulators() && circuit.leaks() { solver.design(circuit).ok() } else { None };
    let mut wanted = match &attainable {
        Some(sums) => sums.flows.clone(),
        None => design_flows(circuit),
    };
    let share = target_share(circuit);
    for flow in &mut wanted {
        *flow *= share;
    }
    set_for_flows(circuit, free, &wanted, WakePrecision::EXACT);

    // If the exact settings have no solution, the search starts from open controls.
    let start = solver.solve(circuit).or_else(|_| {
        free.reset(circuit);
        solver.solve(circuit)
    })?;
    let is_finished = attainable.is_some_and(|sums| attains(circuit, &start, &sums))
        || is_perfect(circuit, squared_errors(circuit, &start));
    if is_finished || free.controls().next().is_none() {
        return Ok(start);
    }

    let start = calmer_start(circuit, free, &wanted, start);
    let least_squares = minimise(circuit, free, &Objective::LeastSquares, start, progress)?;
    let best = improve_worst_outlet(circuit, free, tolerance, least_squares, progress)?;
    Ok(save_pressure(circuit, free, best, &mut solver))
}

/// Among strong wakes, the exact settings can be unstable, so that the air takes quite another way. Plates that each
/// part the air at its wanted share leave the weakest wakes. The search starts from those if they come nearer.
fn calmer_start(circuit: &mut Circuit, free: &FreeControls, wanted: &[f64], start: Solution) -> Solution {
    if !circuit.has_wakes() {
        return start;
    }
    let flows = circuit.sum_over_outlets(|slot| wanted[slot]);
    let mut calm = circuit.clone();
    for tee in circuit.row_tees().iter().filter(|tee| !circuit.is_meshed(tee.trunk) && flows[tee.trunk] > 0.0) {
        if let Some(legs) = free.separator_after(circuit, tee.trunk) {
            let share = flows[legs.branch] / flows[tee.trunk];
            calm.place(legs.branch, Setting::Gate(Gate(share.min(circuit.widest_gate(legs.branch).0))));
        }
    }
    calm.find_open();
    match Solver::default().solve_trial(&calm) {
        Ok(solution) if squared_errors(&calm, &solution) < squared_errors(circuit, &start) => {
            *circuit = calm;
            solution
        }
        _ => start,
    }
}

fn squared_errors(circuit: &Circuit, solution: &Solution) -> f64 {
    Objective::LeastSquares.cost(circuit, &solution.flows)
}

fn attains(circuit: &Circuit, solution: &Solution, wanted: &Solution) -> bool {
    circuit
        .open_outlets()
        .all(|slot| (solution.flows[slot] - wanted.flows[slot]).abs() <= ATTAINABLE_PRECISION * wanted.flows[slot])
}

/// The search may throttle more than it has to. The exact settings for the flows of `best` throttle least, so they are
/// taken if they balance as well.
fn save_pressure(circuit: &mut Circuit, free: &FreeControls, best: Solution, solver: &mut Solver) -> Solution {
    let mut eased = circuit.clone();
    free.reset(&mut eased);
    set_for_flows(&mut eased, free, &best.flows, WakePrecision::EXACT);
    let Ok(solution) = solver.solve_trial(&eased) else { return best };

    let allowance = PERFECT_ERROR + if circuit.has_regulators() { REGULATOR_ALLOWANCE } else { 0.0 };
    let allowed_squares = squared_errors(circuit, &best) * (1.0 + allowance) + PERFECT_ERROR * PERFECT_ERROR;
    let allowed_worst = worst_error(circuit, &best) + allowance;
    if squared_errors(&eased, &solution) <= allowed_squares && worst_error(circuit, &solution) <= allowed_worst {
        *circuit = eased;
        return solution;
    }
    best
}
