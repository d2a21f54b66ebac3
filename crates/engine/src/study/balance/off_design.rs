//! Where the controls cannot even the outlets out, they may still all pass at a little more or less than the design total.

use airsplit_model::network::Source;
use airsplit_model::physics::fan::FanPoint;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Flow, Fraction};

use super::{Freedom, Margin, settle, worst};
use crate::solver::{Circuit, Solution, Solver};
use crate::study::deviation::{is_within, relative_error};
use crate::study::{Failure, check_fan};

/// The source at which the highest outlet is as far above design as the lowest is below.
fn centred(circuit: &Circuit, solution: &Solution) -> Option<Source> {
    let errors = || circuit.open_outlets().map(|slot| relative_error(circuit, &solution.flows, slot));
    let middle = (errors().reduce(f64::min)? + errors().reduce(f64::max)?) / 2.0;
    let flow = Some(Flow(solution.total.0 / (1.0 + middle))).filter(|flow| flow.0.is_finite() && flow.0 > 0.0)?;

    let needed = Solver::default().solve_at(circuit, flow).ok()?.driving - circuit.wind;
    let mut adjusted = circuit.clone();
    Margin::of(circuit, 0, FanPoint { flow, pressure: needed }).adjust(&mut adjusted);
    Some(adjusted.source().clone())
}

/// None if `circuit` passes as it is, or with no other source either. `given` is the source before any adjusting.
pub fn passing(
    circuit: &Circuit,
    free: &Freedom,
    given: Source,
    tolerance: Fraction,
    progress: &Progress,
) -> Result<Option<Circuit>, Failure> {
    let passes = |circuit: &Circuit, solution: &Solution| is_within(worst::error(circuit, solution), tolerance);
    let Some(failing) = Solver::default().solve(circuit).ok().filter(|solution| !passes(circuit, solution)) else {
        return Ok(None);
    };
    let is_allowed = |source: &Source| !matches!(source, Source::Fan(fan) if !fan.can_run_at(fan.speed));
    for source in
        centred(circuit, &failing).into_iter().chain([given]).filter(|it| is_allowed(it) && it != circuit.source())
    {
        let mut trial = circuit.clone();
        trial.set_source(source);
        match settle(&mut trial, free, tolerance, progress) {
            Ok(solution) if passes(&trial, &solution) && check_fan(&trial, &solution).is_ok() => {
                return Ok(Some(trial));
            }
            Err(Failure::Cancelled) => return Err(Failure::Cancelled),
            _ => {}
        }
    }
    Ok(None)
}
