//! Balances a circuit for the fans that it has.

use airsplit_model::progress::Progress;
use airsplit_model::units::Fraction;

use super::aim::{Aim, PERFECT, is_perfect, target_scale};
use super::freedom::{Freedom, reset};
use super::{exact, search, worst};
use crate::solver::{Circuit, Solution, Solver};
use crate::study::Failure;

/// Of its flow: how closely an outlet behind a regulator in leaking ducts can be set.
const ATTAINED: f64 = 0.005;

/// Confirms the settings by solving with them.
pub fn settle(
    circuit: &mut Circuit,
    free: &Freedom,
    tolerance: Fraction,
    progress: &Progress,
) -> Result<Solution, Failure> {
    let mut solver = Solver::default();
    reset(circuit, free);
    let scale = target_scale(circuit);
    // What leaks behind a regulator cannot be made up, so its terminals share what is left.
    let is_limited = circuit.has_regulators() && circuit.leaks();
    let attainable = if is_limited { solver.design(circuit).ok() } else { None };
    exact::fit(circuit, free, |parts, slot| scale * attainable.as_ref().map_or(parts.design.0, |it| it.flows[slot]));
    let start = solver.solve(circuit).or_else(|_| {
        reset(circuit, free);
        solver.solve(circuit)
    })?;
    let cost = |circuit: &Circuit, solution: &Solution| -> f64 { Aim::LEAST_SQUARES.cost(circuit, &solution.flows) };
    let is_attained = attainable.is_some_and(|wanted| {
        circuit
            .open_outlets()
            .all(|slot| (start.flows[slot] - wanted.flows[slot]).abs() <= ATTAINED * wanted.flows[slot])
    });
    if is_attained || is_perfect(circuit, cost(circuit, &start)) || free.controls().next().is_none() {
        return Ok(start);
    }
    let best = search::minimise(circuit, free, &Aim::LEAST_SQUARES, start, progress)?;
    let best = worst::lower(circuit, free, tolerance, best, progress)?;
    // The same flows may need less pressure with other settings.
    let mut eased = circuit.clone();
    reset(&mut eased, free);
    exact::fit(&mut eased, free, |_, slot| best.flows[slot]);
    // A regulator gives way a little to the pressure that is saved.
    let give = if circuit.has_regulators() { 2e-3 } else { 0.0 };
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
