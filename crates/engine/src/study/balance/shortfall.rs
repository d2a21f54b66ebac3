//! A fan that cannot give the design flows.

use airsplit_model::network::{Source, System};
use airsplit_model::progress::Progress;
use airsplit_model::units::Fraction;

use super::freedom::{Freedom, reset};
use super::{Margin, exact, settle, worst};
use crate::solver::{Circuit, Solution, Solved, Solver};
use crate::study::deviation::{delivered_share, relative_error};
use crate::study::{Failure, Objection, check_fan};

/// No maker's curve can be read more closely than this share of the flow.
const CURVE_PRECISION: f64 = 0.01;
/// The outlets share a shortfall evenly unless other settings help the worst one by more than this.
const WORTH_UNEVENNESS: f64 = 0.005;

/// With one fan, whether the outlets get too little in all. With several, one fan may serve only one outlet.
fn is_short_of_air(solved: &Solved) -> bool {
    let (circuit, flows) = (&solved.circuit, &solved.solution.flows);
    if !circuit.has_one_fan() {
        return circuit.open_outlets().any(|slot| relative_error(circuit, flows, slot) < -CURVE_PRECISION);
    }
    delivered_share(solved).0 < 1.0 - CURVE_PRECISION
}

/// The fan that would have to run furthest past its top speed at the design flows, after `set` has moved the controls.
fn hardest_pressed(mut circuit: Circuit, set: impl FnOnce(&mut Circuit)) -> Option<(f64, Margin)> {
    for drive in &mut circuit.fans {
        if let Source::Fan(fan) = &mut drive.source {
            fan.speed = fan.top_speed;
        }
    }
    let fans = circuit.fans.clone();
    circuit.hold_design().ok()?;
    set(&mut circuit);
    let mut duties = Solver::default().solve(&circuit).ok()?.duties;
    circuit.fans = fans;
    circuit.share_in_series(&mut duties);
    let margins = (0..duties.len()).map(|fan| Margin::of(&circuit, fan, circuit.without_wind(duties[fan])));
    margins.filter_map(|margin| Some((margin.overspeed()?, margin))).max_by(|a, b| a.0.total_cmp(&b.0))
}

/// Objects to a fan whose top speed gives too little, both with the present settings and with the free controls at
/// their best. It makes no search, so that a drag can afford it.
pub fn beyond_reach(system: &System, solved: &Solved) -> Option<Objection> {
    let circuit = &solved.circuit;
    if (0..circuit.fans.len()).all(|fan| circuit.installed(fan).is_none()) || !is_short_of_air(solved) {
        return None;
    }
    let is_beyond = |&(overspeed, _): &(f64, Margin)| overspeed > 1.0 + CURVE_PRECISION;
    let as_set = hardest_pressed(circuit.clone(), |_| {}).filter(is_beyond)?;
    let at_best = hardest_pressed(circuit.clone(), |circuit| {
        let free = Freedom::of(system, circuit);
        reset(circuit, &free);
        exact::fit(circuit, &free, |parts, _| parts.design.0);
    });
    let least = at_best.filter(|at_best| at_best.0 < as_set.0).unwrap_or(as_set);
    least.1.objection().filter(|_| is_beyond(&least))
}

/// Gives every outlet the same share of its design flow. `settled` has the least squares of the flow errors, which
/// favour the outlets near the fan.
pub(super) fn share(
    circuit: &mut Circuit,
    free: &Freedom,
    settled: &Solution,
    tolerance: Fraction,
    progress: &Progress,
) -> Result<(), Failure> {
    let mut even = circuit.clone();
    reset(&mut even, free);
    even.hold_design()?;
    settle(&mut even, free, tolerance, progress)?;
    even.fans.clone_from(&circuit.fans);
    let Ok(mut solution) = Solver::default().solve(&even) else { return Ok(()) };
    // Friction does not quite go with the square of the flow, so the settings are found again at the flow that there is.
    if even.has_one_fan() && !even.has_regulators() && !even.leaks() {
        even.set_source(Source::Flow(solution.duties[0].flow));
        settle(&mut even, free, tolerance, progress)?;
        even.fans.clone_from(&circuit.fans);
        solution = Solver::default().solve(&even)?;
    }
    let (error, least) = (worst::error(&even, &solution), worst::error(circuit, settled));
    let loses_pass = least <= tolerance.0 && error > tolerance.0;
    if error <= least + WORTH_UNEVENNESS && !loses_pass && check_fan(&even, &solution).is_ok() {
        *circuit = even;
    }
    Ok(())
}
