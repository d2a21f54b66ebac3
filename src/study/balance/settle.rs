//! Balances a circuit for the fans that it has.

use super::aim::{Aim, PERFECT, is_perfect, target_scale};
use super::freedom::{Freedom, reset};
use super::{exact, search, worst};
use crate::solver::{Circuit, Solution, Solver};
use crate::study::{Failure, Progress};
use crate::units::Fraction;

/// Confirms the settings by solving with them.
pub fn settle(
    circuit: &mut Circuit,
    free: &Freedom,
    tolerance: Fraction,
    progress: &Progress,
) -> Result<Solution, Failure> {
    let mut solver: Solver = Solver::default();
    reset(circuit, free);
    let scale: f64 = target_scale(circuit);
    exact::fit(circuit, free, |parts, _| parts.design.0 * scale);
    let start: Solution = solver.solve(circuit).or_else(|_| {
        reset(circuit, free);
        solver.solve(circuit)
    })?;
    let cost = |circuit: &Circuit, solution: &Solution| -> f64 { Aim::LEAST_SQUARES.cost(circuit, &solution.flows) };
    if is_perfect(circuit, cost(circuit, &start)) || free.controls().next().is_none() {
        return Ok(start);
    }
    let best: Solution = search::minimise(circuit, free, &Aim::LEAST_SQUARES, start, progress)?;
    let best: Solution = worst::lower(circuit, free, tolerance, best, progress)?;
    // The same flows may need less pressure with other settings.
    let mut eased: Circuit = circuit.clone();
    reset(&mut eased, free);
    exact::fit(&mut eased, free, |_, slot| best.flows[slot]);
    // A regulator gives way a little to the pressure that is saved.
    let give: f64 = if circuit.has_regulators() { 2e-3 } else { 0.0 };
    match solver.solve(&eased) {
        Ok(solution)
            if cost(&eased, &solution) <= cost(circuit, &best) * (1.0 + PERFECT + give) + PERFECT * PERFECT
                && worst::error(circuit, &solution) <= worst::error(circuit, &best) + PERFECT + give =>
        {
            *circuit = eased;
            Ok(solution)
        }
        _ => Ok(best),
    }
}
