//! Turns a system into a circuit, or says what the system still lacks.

use airsplit_model::network::{Problem, System};

use super::failure::{Failure, Unsuitability};
use crate::solver::{Circuit, Solver};

/// The design totals of a fan's two sides may differ by this share, since design flows are rounded figures.
const TOTALS_TOLERANCE: f64 = 0.01;

pub fn compile(system: &System) -> Result<Circuit, Failure> {
    refuse_gaps(system.gaps())?;
    let mut circuit = Circuit::compile(system).ok_or(Failure::NO_SECTIONS)?;
    // A study that only solves must find the fans and the flaps where they come to rest.
    if circuit.has_automatic_parts() {
        Solver::default().settle(&mut circuit, None)?;
    }
    Ok(circuit)
}

/// Compiles a system for a study that needs the design flows.
pub fn compile_designed(system: &System) -> Result<Circuit, Failure> {
    let circuit = compile(system)?;
    refuse_gaps(system.design_gaps())?;
    check_design_totals(&circuit)?;
    if circuit.outlets().next().is_none() {
        return Err(Failure::Unsuitable(Unsuitability::NoDesignFlows));
    }
    Ok(circuit)
}

/// Where the same air passes the supply outlets and the exhaust outlets, their design totals must agree.
pub fn check_design_totals(circuit: &Circuit) -> Result<(), Failure> {
    if let Some([supply, exhaust]) = circuit.coupled_design_totals()
        && (supply - exhaust).0.abs() > TOTALS_TOLERANCE * supply.0
    {
        return Err(Failure::UnequalTotals { supply, exhaust });
    }
    Ok(())
}

fn refuse_gaps(gaps: Vec<Problem>) -> Result<(), Failure> {
    let gap_count = gaps.len();
    match gaps.into_iter().next() {
        Some(first_gap) => Err(Failure::Unfinished { first_gap, gap_count }),
        None => Ok(()),
    }
}
