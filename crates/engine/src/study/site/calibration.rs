//! Finds the correction of each section with which the model gives the site readings.

use airsplit_model::network::{Section, Source, System};
use airsplit_model::progress::Progress;
use airsplit_model::units::{Fraction, Pressure, Zeta, round_significant};

use super::fan_strength;
use super::hidden_losses::{HiddenLossProblem, LossExpectation};
use super::outcome::{PressureBasis, SiteFit};
use super::screening::ScreenedReadings;
use crate::solver::{BothWays, Circuit, Levelling, Relaxation, Solution, Solver};
use crate::study::calculation::{Failure, Unsuitability, compile_designed};

const MAX_ROUNDS: usize = 60;
/// A correction is stored with at most this ζ, and as zero if it is under the least.
const LARGEST_CORRECTION: f64 = 1e8;
const MIN_CORRECTION: f64 = 1e-6;

/// Fits the system to its present readings. The new corrections are added to those that the system has, so that what an
/// earlier round found still counts for the outlets that were not read this time.
pub fn fit_round(system: &mut System, progress: &Progress) -> Result<SiteFit, Failure> {
    let mut drawn = compile_designed(system)?;
    let inferred_fan_share = fan_strength::from_high_readings(system, &mut drawn);
    let fan_by_curve = drawn.clone();
    let pressure_basis = if system.measured_pressure.is_some() {
        PressureBasis::Measured
    } else if drawn.fixed_flow().is_none() {
        PressureBasis::FromSource
    } else {
        PressureBasis::Inferred
    };

    let screened = ScreenedReadings::of(system, &mut drawn)?;
    let readings = screened.flows.iter().flatten().count().saturating_sub(screened.told_by_traverses);
    if readings == 0 {
        return Err(Failure::Unsuitable(Unsuitability::NoReadings));
    }
    if !drawn.has_one_fan() {
        fix_fan_pressures(&mut drawn)?;
    }

    let expectation = if system.has_corrections() { LossExpectation::NoBias } else { LossExpectation::MoreLoss };
    let (fitted, solution) = calibrate(&drawn, &screened, expectation, progress)?;
    let (worst_slot, misfit) = largest_misfit(&screened.flows, &solution);
    if misfit > system.shared.tolerance.0 {
        return Err(Failure::Misfit { outlet: drawn.id(worst_slot), error: Fraction(misfit) });
    }
    add_corrections(system, &drawn, &fitted);
    let measured_fan_share = fan_strength::from_measured_pressure(system, fan_by_curve, solution.duties[0].flow);

    Ok(SiteFit {
        readings,
        unread: drawn.open_outlets().len() - readings,
        common_ratio: screened.common_ratio,
        agreeing: screened.agreeing,
        left_out: screened.left_out,
        has_one_fan: drawn.has_one_fan(),
        total_flow: solution.total,
        fan_pressure: solution.driving_pressure - drawn.wind,
        pressure_basis,
        misfit: Fraction(misfit),
        worst: drawn.id(worst_slot),
        fan_share: measured_fan_share.or(inferred_fan_share),
        lesson: None,
    })
}

/// The readings cannot tell the pressures of several fans apart. So each fan that holds a flow is given the pressure
/// that it has in the model.
fn fix_fan_pressures(circuit: &mut Circuit) -> Result<(), Failure> {
    let duties = Solver::default().solve(circuit)?.duties;
    for (drive, duty) in circuit.fans.iter_mut().zip(duties) {
        if !drive.source.gives_pressure() {
            drive.source = Source::Pressure(duty.pressure);
        }
    }
    Ok(())
}

/// Returns the circuit with the hidden losses added, and its solution.
///
/// The flows of the unread outlets load the shared ducts, but are known only from the fit itself. So the fit is
/// repeated until they stand still.
fn calibrate(
    drawn: &Circuit,
    screened: &ScreenedReadings,
    expectation: LossExpectation,
    progress: &Progress,
) -> Result<(Circuit, Solution), Failure> {
    let readings = &screened.flows;
    let with_readings = |flows: &[f64]| drawn.sum_over_outlets(|slot| readings[slot].unwrap_or(flows[slot]));
    let unread_beyond = drawn.sum_over_outlets(|slot| f64::from(readings[slot].is_none()));
    let is_pressure_known = drawn.fixed_flow().is_none();

    let mut solver = Solver::default();
    let mut estimated_flows = Relaxation::starting_at(with_readings(&screened.likely_flows), 0.5);
    let mut fitted = drawn.clone();
    let mut solution = Solution::default();
    let mut misfit = f64::INFINITY;
    for round in 0..MAX_ROUNDS {
        progress.report(round as f64 / MAX_ROUNDS as f64)?;
        let sums = solver.hold(drawn, Levelling::HeldFans, |slot| estimated_flows.values[slot])?;

        // Against a known pressure, sharing anew would run away: more loss in a shared duct leaves less air for the
        // unread outlets, and so more pressure to explain. So the ducts that feed them keep their first share.
        let mut decided = vec![None; drawn.len()];
        if round > 0 && is_pressure_known {
            for slot in (0..drawn.len()).filter(|&slot| unread_beyond[slot] > 0.0) {
                decided[slot] =
                    Some(added_resistance(drawn, &fitted, slot) * sums.flows[slot].powi(2) * drawn.expansion(slot));
            }
        }

        let problem = HiddenLossProblem {
            circuit: drawn,
            sums: &sums,
            drawn_losses: drawn.losses_with_surroundings(&sums.flows, &sums.inflows, &sums.room_heads),
            readings,
            is_regulated: &screened.is_regulated,
            is_pressure_known,
            expectation,
            decided,
        };
        let hidden = problem.solve();
        for slot in (0..drawn.len()).filter(|&slot| sums.flows[slot] != 0.0) {
            let resistance = BothWays::same(hidden.losses[slot] / sums.flows[slot].powi(2) / drawn.expansion(slot));
            fitted.alter(slot, |parts| parts.fittings = drawn.parts(slot).fittings.plus(resistance));
        }
        // A fan with a curve keeps that curve, which steadies the total flow.
        if !is_pressure_known {
            fitted.set_source(Source::Pressure(Pressure(hidden.driving_pressure) - drawn.wind));
        }

        solution = solver.solve_from(&fitted, &sums)?;
        estimated_flows.move_toward(&with_readings(&solution.flows));
        let misfit_before = misfit;
        (_, misfit) = largest_misfit(readings, &solution);
        if misfit < 1e-7 || (misfit - misfit_before).abs() < 1e-9 {
            break;
        }
    }
    Ok((fitted, solution))
}

fn added_resistance(drawn: &Circuit, fitted: &Circuit, slot: usize) -> f64 {
    fitted.parts(slot).fittings.forward - drawn.parts(slot).fittings.forward
}

/// The slot whose reading `solution` misses most, and the error there as a share of the reading.
fn largest_misfit(readings: &[Option<f64>], solution: &Solution) -> (usize, f64) {
    let mut largest = (0, 0.0);
    for (slot, reading) in readings.iter().enumerate() {
        let Some(reading) = reading else { continue };
        let misfit = (solution.flows[slot] / reading - 1.0).abs();
        if misfit >= largest.1 {
            largest = (slot, misfit);
        }
    }
    largest
}

fn add_corrections(system: &mut System, drawn: &Circuit, fitted: &Circuit) {
    for slot in 0..drawn.len() {
        let parts = drawn.parts(slot);
        if !drawn.is_open(slot) || !drawn.is_main(slot) || parts.is_shut() {
            continue;
        }
        let added_zeta = added_resistance(drawn, fitted, slot) / drawn.air.dynamic_factor(parts.area);
        add_correction(&mut system.network[drawn.id(slot)], added_zeta);
    }
}

pub fn add_correction(section: &mut Section, added_zeta: f64) {
    let zeta = (section.correction.unwrap_or_default().0 + added_zeta).clamp(-LARGEST_CORRECTION, LARGEST_CORRECTION);
    section.correction = Some(Zeta::new(if zeta.abs() < MIN_CORRECTION { 0.0 } else { round_significant(zeta, 7) }));
}
