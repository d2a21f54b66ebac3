//! The two basic calculations.

use airsplit_model::network::{Problem, SectionId, System};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Pressure;

use super::Failure;
use crate::solver::{Calculation, Circuit, Solution, Solved, Solver};

/// How far the design totals of a fan's two sides may differ, and still be one figure rounded.
const ROUNDING: f64 = 0.01;
/// No regulator holds back this much, and no fan drives this much through a duct that is open.
const CHOKED: [Pressure; 2] = [Pressure(5e3), Pressure(1e7)];

pub(super) fn refuse(gaps: Vec<Problem>) -> Result<(), Failure> {
    let count = gaps.len();
    gaps.into_iter().next().map_or(Ok(()), |first| Err(Failure::Unfinished(first, count)))
}

pub fn compile(system: &System) -> Result<Circuit, Failure> {
    refuse(system.gaps())?;
    Circuit::compile(system).ok_or(Failure::EMPTY)
}

pub(super) fn check_totals(circuit: &Circuit) -> Result<(), Failure> {
    match circuit.bound_totals() {
        Some(totals @ [supply, exhaust]) if (supply - exhaust).0.abs() > ROUNDING * supply.0 => {
            Err(Failure::Unequal(totals))
        }
        _ => Ok(()),
    }
}

/// For a study that needs the design flows.
pub fn compile_designed(system: &System) -> Result<Circuit, Failure> {
    let circuit = compile(system)?;
    refuse(system.design_gaps())?;
    check_totals(&circuit)?;
    if circuit.outlets().next().is_none() {
        return Err(Failure::Unsuitable("The system has no outlet with a design flow."));
    }
    Ok(circuit)
}

pub fn design(system: &System) -> Result<Solved, Failure> {
    let circuit = compile_designed(system)?;
    Ok(Solved { solution: Solver::default().design(&circuit)?, circuit, calculation: Calculation::Design })
}

/// On each side of the fan, of the open ends that pass air at design flows, the one whose path loses most. The side
/// with more design flows comes first.
pub fn critical_outlets(system: &System, circuit: &Circuit) -> Vec<SectionId> {
    let Some(design) = circuit.outlets().next().and_then(|_| Solver::default().design(circuit).ok()) else {
        return Vec::new();
    };
    // After a balance all paths lose the same, and the critical one is the one that is throttled least.
    let mut unthrottled: Vec<f64> = Vec::with_capacity(circuit.len());
    for slot in 0..circuit.len() {
        let parts = circuit.parts(slot);
        let own =
            if circuit.is_open(slot) && !parts.is_shut() { parts.damper * design.flows[slot].powi(2) } else { 0.0 };
        unthrottled.push(own + unthrottled.get(circuit.parent(slot)).copied().unwrap_or(0.0));
    }
    let rank = |slot: usize| {
        -design.head_after(circuit, slot) - 1e-3 * unthrottled[slot]
            + 1e-6 * design.driving.0.abs() * slot as f64 / circuit.len() as f64
    };
    let on_side = |side: Direction| {
        let ends =
            system.network.outlets().filter(|&id| system.network.direction(id) == side).map(|id| circuit.slot(id));
        let order = |&slot: &usize| (design.flows[slot] > 0.0, rank(slot));
        ends.max_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(std::cmp::Ordering::Equal))
            .map(|slot| circuit.id(slot))
    };
    [system.kind(), system.kind().opposite()].into_iter().filter_map(on_side).collect()
}

pub fn solve(system: &System) -> Result<Solved, Failure> {
    solve_circuit(compile(system)?)
}

pub fn solve_circuit(circuit: Circuit) -> Result<Solved, Failure> {
    let solution = Solver::default().solve(&circuit)?;
    check_fan(&circuit, &solution)?;
    Ok(Solved { circuit, solution, calculation: Calculation::Solve })
}

/// Why a fan cannot hold the flow that a solve gave it, if it cannot.
pub(super) fn choke(circuit: &Circuit, solution: &Solution, fan: usize) -> Option<Failure> {
    if let Some((slot, _)) = solution.hardest_throttle().filter(|&(_, loss)| loss > CHOKED[0]) {
        return Some(Failure::Choked(circuit.id(slot)));
    }
    let duty = solution.duties[fan];
    let leaked: f64 = solution.leaks.as_flattened().iter().map(|leak| leak.abs()).sum();
    let is_through_walls = leaked > 0.5 * duty.flow.0.abs() && duty.pressure > CHOKED[0];
    let is_forced = circuit.has_shut_ways() && (duty.pressure > CHOKED[1] || is_through_walls);
    is_forced.then_some(Failure::Choked(circuit.fans[fan].section))
}

/// An operating point off a given curve would be a guess, and a flow forced through a shut way is none, so neither is a
/// result. A fan that another drives backward, or past free delivery, is a result, with a warning.
pub fn check_fan(circuit: &Circuit, solution: &Solution) -> Result<(), Failure> {
    if !circuit.is_open(0) && solution.total.0 == 0.0 {
        return Ok(());
    }
    for (index, (drive, duty)) in circuit.fans.iter().zip(&solution.duties).enumerate() {
        if !drive.source.gives_pressure()
            && let Some(failure) = choke(circuit, solution, index)
        {
            return Err(failure);
        }
        let Some(fan) = circuit.installed(index).filter(|fan| duty.flow.0 >= 0.0 && !fan.covers(duty.flow)) else {
            continue;
        };
        if !circuit.has_one_fan() && fan.is_overrun(duty.flow) {
            continue;
        }
        let (first, last) = fan.ends();
        return Err(if duty.flow > last.flow {
            Failure::BeyondFanCurve(drive.section, last)
        } else {
            Failure::BeforeFanCurve(drive.section, first)
        });
    }
    Ok(())
}
