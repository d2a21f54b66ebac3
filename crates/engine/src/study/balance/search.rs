//! Least squares over the free controls, by Levenberg and Marquardt's method with bounds.

use airsplit_model::network::Setting;
use airsplit_model::physics::damper;
use airsplit_model::physics::regulator::MOST_DROP;
use airsplit_model::physics::separator::Gate;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Angle, Measure};

use super::Freedom;
use super::aim::{Aim, is_perfect};
use super::lever::{Lever, pull};
use super::step::Linearised;
use super::tied_step::Tied;
use crate::solver::{Circuit, Solution, Solver};
use crate::study::Failure;
use crate::study::deviation::yardstick;

const MOST_STEPS: usize = 150;
/// Sections times steps, so that a huge network ends in reasonable time.
const MOST_WORK: usize = 20_000_000;
/// A step in a mesh factors a matrix, and costs about this many times as much.
const TIED_COST: usize = 25;
const TIGHTEST_DAMPER: Angle = Angle(88.0);
const NARROWEST_GAP: f64 = 0.002;
/// Behind regulators, a step that doubles the pressure must lower the cost by this share.
const PRICE_OF_PRESSURE: f64 = 0.05;

/// A lever of the linear model, with the setting that each of its positions stands for.
enum Handle {
    Damper { slot: usize, resistance: f64, per_step: f64 },
    Gate { branch: usize, gate: f64, per_step: f64 },
}

impl Handle {
    fn place(&self, circuit: &mut Circuit, step: f64) {
        match *self {
            Self::Damper { slot, resistance, per_step } => {
                circuit.place(slot, Setting::Blade(circuit.damper_angle(slot, resistance + step * per_step)));
            }
            Self::Gate { branch, gate, per_step } => circuit.place(branch, Setting::Gate(Gate(gate + step * per_step))),
        }
    }
}

/// One step of any lever changes flows by about their own size.
fn levers(circuit: &Circuit, free: &Freedom, now: &Solution) -> (Vec<Handle>, Vec<Lever>) {
    let squared = |slot: usize| -> f64 { now.flows[slot] * now.flows[slot].abs() };
    // Fans that work against each other may give none between them.
    let pressure = now.driving.0.abs().max(Measure::Pressure.resolution());
    let mut found: (Vec<Handle>, Vec<Lever>) = (Vec::new(), Vec::new());
    for slot in (0..circuit.len()).filter(|&slot| circuit.is_open(slot)) {
        if free.dampers[slot] {
            let resistance = circuit.parts(slot).damper;
            let per_step = resistance + pressure / yardstick(circuit, slot).max(now.flows[slot].abs()).powi(2);
            let travel = |angle: Angle| -> f64 { (circuit.damper_resistance(slot, angle) - resistance) / per_step };
            found.0.push(Handle::Damper { slot, resistance, per_step });
            found.1.push(Lever::damper(
                slot,
                per_step * squared(slot),
                (travel(damper::OPEN), travel(TIGHTEST_DAMPER).clamp(0.0, 3.0)),
            ));
        }
        if let Some((branch, run)) = free.gate_after(circuit, slot) {
            let gate = circuit.parts(branch).gate().map_or(0.5, |gate| gate.0);
            let per_step = gate * (1.0 - gate);
            let [below, above] = [-1e-4, 1e-4]
                .map(|step: f64| circuit.plate_losses((branch, run), Gate(gate + step * per_step), &now.flows));
            let effects = [(above.0 - below.0) / 2e-4, (above.1 - below.1) / 2e-4];
            let widest = circuit.widest_gate(branch).0.min(1.0 - NARROWEST_GAP);
            let range =
                (((NARROWEST_GAP - gate) / per_step).clamp(-0.5, 0.0), ((widest - gate) / per_step).clamp(0.0, 0.5));
            found.0.push(Handle::Gate { branch, gate, per_step });
            found.1.push(Lever::gate(slot, effects, range));
        }
    }
    found
}

fn strain(solution: &Solution) -> f64 {
    solution.hardest_throttle().map_or(0.0, |(_, loss)| loss.0)
}

/// Each solution comes with its cost.
fn is_better(circuit: &Circuit, (cost, new): (f64, &Solution), (least, best): (f64, &Solution)) -> bool {
    if !circuit.has_regulators() {
        return cost <= least;
    }
    // Enough pressure forces a trace more air through a regulator, which is no way to balance.
    let more_pressure = (new.driving.0 / best.driving.0 - 1.0).max(0.0);
    cost <= least * (1.0 - PRICE_OF_PRESSURE * more_pressure) && strain(new) <= strain(best).max(MOST_DROP.0)
}

/// Leaves the best settings in `circuit`, and returns their solution.
pub fn minimise(
    circuit: &mut Circuit,
    free: &Freedom,
    aim: &Aim,
    start: Solution,
    progress: &Progress,
) -> Result<Solution, Failure> {
    let mut solver = Solver::default();
    let (mut least, mut best) = (aim.cost(circuit, &start.flows), start);
    // The inverse of the damping: how far a step may go.
    let (mut reach, mut idle_steps): (f64, usize) = (30.0, 0);
    let steps = MOST_STEPS.min(MOST_WORK / circuit.len() / if circuit.is_plain() { 1 } else { TIED_COST }).max(1);
    for step in 0..steps {
        progress.reach(step as f64 / steps as f64)?;
        if is_perfect(circuit, least) || reach < 1e-7 || idle_steps == 3 {
            break;
        }
        let (handles, mut levers) = levers(circuit, free, &best);
        match Tied::at(circuit, &best, aim, &levers) {
            Some(tied) => pull(circuit, &mut levers, reach, |levers| tied.forces(levers, reach)),
            None => {
                let tree = Linearised::at(circuit, &best, aim);
                pull(circuit, &mut levers, reach, |levers| tree.forces(levers, reach));
            }
        }
        handles.iter().zip(&levers).for_each(|(handle, lever)| handle.place(circuit, lever.step()));
        match solver.solve(circuit).map(|solution| (aim.cost(circuit, &solution.flows), solution)) {
            Ok((lower, solution)) if is_better(circuit, (lower, &solution), (least, &best)) => {
                idle_steps = if lower > least * (1.0 - 1e-7) { idle_steps + 1 } else { 0 };
                (least, best) = (lower, solution);
                reach = (reach * 5.0).min(1e8);
            }
            _ => {
                handles.iter().for_each(|handle| handle.place(circuit, 0.0));
                reach /= 8.0;
            }
        }
    }
    Ok(best)
}
