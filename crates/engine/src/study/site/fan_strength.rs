//! Finds how far the only fan is from its curve. That is kept as the speed at which the curve gives what the fan does.
//!
//! A factor on the speed suits the whole curve. A factor on the pressure, found near free delivery where the pressure is
//! small, would be far out once the dampers are closed.

use std::ops::RangeInclusive;

use airsplit_model::network::System;
use airsplit_model::physics::fan::{FanPoint, SpeedMatch};
use airsplit_model::units::{Flow, Fraction, round_significant};

use crate::solver::{Circuit, Solved};
use crate::study::calculation::solve_circuit;

/// Beyond these shares of its speed, a fan is not the one that the curve describes.
const LIKELY_SHARES: RangeInclusive<f64> = 0.3..=3.0;
/// Readings up to this ratio to the model are left to the corrections.
const LEAST_SURPLUS: f64 = 1.02;
const LEAST_READINGS: usize = 3;
/// The assumed standard deviations of a fan's speed, of the ducts' losses, and of what the dampers throttle.
const SPEED_DEVIATION: f64 = 0.05;
const DUCT_DEVIATION: f64 = 0.1;
const THROTTLING_DEVIATION: f64 = 0.5;

fn has_one_set_curve(circuit: &Circuit) -> bool {
    circuit.has_one_fan() && circuit.installed_fan(0).is_some() && !circuit.fans[0].control.is_automatic()
}

/// Makes the fan of both the system and its circuit this much stronger. Returns the new share of its speed.
fn strengthen(system: &mut System, circuit: &mut Circuit, factor: f64) -> Option<Fraction> {
    let fan = &mut circuit.fans[0];
    let share = round_significant(fan.speed_share * factor, 6);
    if !LIKELY_SHARES.contains(&share) {
        return None;
    }
    fan.speed_share = share;
    system.network[fan.section].change_learnt_laws(|laws| laws.fan_speed = Some(Fraction(share)));
    Some(Fraction(share))
}

/// Gives the fan the strength with which it moves this flow at the measured pressure.
pub fn from_measured_pressure(system: &mut System, mut circuit: Circuit, flow: Flow) -> Option<Fraction> {
    let pressure = system.measured_pressure.filter(|_| has_one_set_curve(&circuit))?;
    let installed = circuit.installed_fan(0)?;
    let SpeedMatch::Exact(speed) = installed.speed_for(FanPoint { flow, pressure })? else { return None };
    let factor = speed / installed.fan.speed;
    strengthen(system, &mut circuit, factor)
}

/// Built ducts seldom lose less than drawn ones. So where the first readings are high on the whole, the fan gets its share
/// of the blame. It gets nearly all of it on the steep end of its curve, where no change in the ducts gives more air.
pub fn from_high_readings(system: &mut System, circuit: &mut Circuit) -> Option<Fraction> {
    if system.measured_pressure.is_some() || system.has_corrections() || !has_one_set_curve(circuit) {
        return None;
    }
    let solved = solve_circuit(circuit.clone()).ok()?;
    let ratio = ratio_of_readings(system, &solved).filter(|&ratio| ratio > LEAST_SURPLUS)?;

    let FanPoint { flow, pressure } = solved.solution.duties[0];
    let (_, slope) = circuit.fan_pressure_and_slope(0, flow.0)?;
    let throttled_power: f64 =
        (0..circuit.len()).map(|slot| solved.damper_throttling(slot).0 * solved.solution.flows[slot]).sum();
    let loss_deviation = DUCT_DEVIATION * pressure.0 + THROTTLING_DEVIATION * throttled_power / flow.0;
    let flow_deviation = loss_deviation / (2.0 * pressure.0 - slope * flow.0);

    let blame = SPEED_DEVIATION.powi(2) / (SPEED_DEVIATION.powi(2) + flow_deviation.powi(2));
    strengthen(system, circuit, ratio.powf(blame))
}

/// The sum of the readings, over that of the model's flows at the same outlets. Regulators hide what the fan does.
fn ratio_of_readings(system: &System, solved: &Solved) -> Option<f64> {
    let outlets = solved.circuit.open_outlets().map(|slot| solved.circuit.id(slot));
    let pairs: Vec<(Flow, Flow)> =
        outlets.filter_map(|id| Some((system.network[id].outlet.measured?, solved.flow(id)))).collect();
    if pairs.len() < LEAST_READINGS.min(solved.circuit.open_outlets().len()) || solved.circuit.has_regulators() {
        return None;
    }
    Some(pairs.iter().map(|&(read, _)| read).sum::<Flow>() / pairs.iter().map(|&(_, model)| model).sum::<Flow>())
}
