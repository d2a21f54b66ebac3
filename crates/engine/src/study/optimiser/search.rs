//! Minimises an objective over the free controls, by Levenberg and Marquardt's method with bounds.

use airsplit_model::physics::regulator::MAX_PRESSURE_DROP;
use airsplit_model::progress::Progress;

use super::free_controls::FreeControls;
use super::linear_control::{LinearControl, choose_moves, linearise_controls};
use super::mesh_step::LinearMesh;
use super::objective::{Objective, is_perfect};
use super::tree_step::LinearTree;
use super::trial_moves::try_small_moves;
use crate::solver::{Circuit, Solution, Solver};
use crate::study::calculation::Failure;

const MAX_STEPS: usize = 150;
/// The limit on sections times steps, so that the search ends in reasonable time on a huge network.
const MAX_WORK: usize = 20_000_000;
/// A step on a mesh factors a matrix, and takes about this many times as long as a step on a tree.
const MESH_STEP_COST: usize = 25;
/// The search ends after this many steps in a row that gain next to nothing.
const MAX_IDLE_STEPS: usize = 3;
/// In a system with regulators, a step that doubles the fan's pressure must lower the cost by this share.
const PRICE_OF_PRESSURE: f64 = 0.05;

/// The inverse of the damping says how far a step may go. It grows after a good step, and shrinks after a bad step.
const FIRST_INVERSE_DAMPING: f64 = 30.0;
const MIN_INVERSE_DAMPING: f64 = 1e-7;
const MAX_INVERSE_DAMPING: f64 = 1e8;

/// The solution for one set of settings, with its cost.
pub struct Candidate {
    pub cost: f64,
    pub solution: Solution,
}

impl Candidate {
    pub fn new(circuit: &Circuit, objective: &Objective, solution: Solution) -> Self {
        Self { cost: objective.cost(circuit, &solution.flows), solution }
    }

    fn largest_regulator_loss(&self) -> f64 {
        self.solution.hardest_regulator().map_or(0.0, |(_, loss)| loss.0)
    }

    pub fn improves_on(&self, best: &Self, circuit: &Circuit) -> bool {
        if !circuit.has_regulators() {
            return self.cost <= best.cost;
        }
        // Enough pressure forces a trace more air through a regulator, but that is no way to balance a system.
        let added_pressure = (self.solution.driving_pressure.0 / best.solution.driving_pressure.0 - 1.0).max(0.0);
        self.cost <= best.cost * (1.0 - PRICE_OF_PRESSURE * added_pressure)
            && self.largest_regulator_loss() <= best.largest_regulator_loss().max(MAX_PRESSURE_DROP.0)
    }
}

/// Searches from the settings in `circuit`, whose solution is `start`. Leaves the best settings in `circuit`, and
/// returns their solution.
pub fn minimise(
    circuit: &mut Circuit,
    free: &FreeControls,
    objective: &Objective,
    start: Solution,
    progress: &Progress,
) -> Result<Solution, Failure> {
    let step_cost = if circuit.is_plain_tree() { 1 } else { MESH_STEP_COST };
    let most_steps = (MAX_WORK / circuit.len() / step_cost).clamp(1, MAX_STEPS);
    let mut solver = Solver::default();
    let mut best = Candidate::new(circuit, objective, start);
    let mut inverse_damping = FIRST_INVERSE_DAMPING;
    let mut idle_steps = 0;

    for step in 0..most_steps {
        progress.report(step as f64 / most_steps as f64)?;
        if is_perfect(circuit, best.cost) || inverse_damping < MIN_INVERSE_DAMPING || idle_steps == MAX_IDLE_STEPS {
            break;
        }

        let controls = plan_step(circuit, free, objective, &best.solution, inverse_damping);
        for control in &controls {
            control.make_move(circuit);
        }

        match solver.solve_trial(circuit).map(|solution| Candidate::new(circuit, objective, solution)) {
            Ok(candidate) if candidate.improves_on(&best, circuit) => {
                let is_idle = candidate.cost > best.cost * (1.0 - 1e-7);
                idle_steps = if is_idle { idle_steps + 1 } else { 0 };
                best = candidate;
                inverse_damping = (inverse_damping * 5.0).min(MAX_INVERSE_DAMPING);
            }
            _ => {
                for control in &controls {
                    control.undo_move(circuit);
                }
                inverse_damping /= 8.0;
            }
        }
    }
    Ok(try_small_moves(circuit, free, objective, best, progress)?.solution)
}

/// Linearises the circuit at `solution`, and returns the free controls with the moves that one step gives them.
fn plan_step(
    circuit: &Circuit,
    free: &FreeControls,
    objective: &Objective,
    solution: &Solution,
    inverse_damping: f64,
) -> Vec<LinearControl> {
    let mut controls = linearise_controls(circuit, free, solution);
    if let Some(mesh) = LinearMesh::at(circuit, solution, objective, &controls) {
        choose_moves(&mut controls, inverse_damping, |controls| mesh.sensitivities(controls, inverse_damping));
    } else {
        let tree = LinearTree::at(circuit, solution, objective);
        choose_moves(&mut controls, inverse_damping, |controls| tree.sensitivities(controls, inverse_damping));
    }
    controls
}
