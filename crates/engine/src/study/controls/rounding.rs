//! Rounds the controls to whole steps. Where the nearest step for each control would put an outlet outside tolerance,
//! the steps are chosen for all controls together.
//!
//! A *position* is a setting counted in steps.

use std::ops::RangeInclusive;

use airsplit_model::network::{Control, ControlKind, Lock, Setting, System};
use airsplit_model::physics::separator::Gate;
use airsplit_model::physics::{damper, restrictor};
use airsplit_model::units::{Angle, Fraction};

use crate::solver::{Circuit, Solution, Solver};
use crate::study::calculation::check_operating_points;
use crate::study::flows::deviation::{is_within, relative_error};

/// With up to this many controls, every way of rounding each of them up or down is tried.
const FEW_CONTROLS: usize = 10;
/// With up to this many controls, every combination of positions within two steps of the nearest is tried too.
const VERY_FEW_CONTROLS: usize = 5;
/// The limit on sections times trials, so that the search ends in about a second on a huge network.
const MAX_WORK: usize = 5_000_000;
const MIN_TRIALS: usize = 12;
const MAX_TRIALS: usize = 5000;

/// Rounds the free controls in `circuit`, which has the exact settings of `system`. Returns how many controls went to
/// another step than the nearest.
pub fn round_to_steps(system: &System, controls: &[Control], circuit: &mut Circuit) -> usize {
    let controls: Vec<SteppedControl> =
        controls.iter().filter_map(|&control| SteppedControl::of(system, circuit, control)).collect();
    let nearest: Vec<f64> = controls.iter().map(SteppedControl::nearest).collect();

    let mut solver = Solver::default();
    let chosen = match solver.solve(circuit) {
        Ok(exact) => {
            let mut search = RoundingSearch {
                trials_left: (MAX_WORK / circuit.len()).clamp(MIN_TRIALS, MAX_TRIALS),
                circuit,
                controls: &controls,
                solver,
                exact,
                tolerance: system.shared.tolerance,
                best_positions: nearest.clone(),
                best_score: RoundingScore::NO_SOLUTION,
            };
            search.run();
            search.best_positions
        }
        Err(_) => nearest.clone(),
    };

    for (control, &position) in controls.iter().zip(&chosen) {
        control.place(circuit, position);
    }
    circuit.find_open();
    chosen.iter().zip(&nearest).filter(|(chosen, nearest)| chosen != nearest).count()
}

/// A control that a hand sets in whole steps.
struct SteppedControl {
    slot: usize,
    kind: ControlKind,
    /// One step, in degrees for a damper and as a share of the trunk's width for a separator.
    step: f64,
    /// The position before rounding.
    exact: f64,
    /// The whole positions that the control may take. Rounding never takes it to an end that shuts a duct.
    allowed: RangeInclusive<f64>,
}

impl SteppedControl {
    /// Returns None for a control that is locked, that shuts a duct, or that has no whole step to stand on.
    fn of(system: &System, circuit: &Circuit, control: Control) -> Option<Self> {
        let (setting, lock) = system.network[control.section].control(control.kind)?;
        if lock == Lock::Locked {
            return None;
        }
        let slot = circuit.control_slot(control.section, control.kind);
        let kind = control.kind;

        let stepped = match setting {
            Setting::Blade(angle) if angle < damper::SHUT => {
                let step = if system.network[control.section].has_rings() {
                    restrictor::STEP.0
                } else {
                    system.shared.damper_step.0
                };
                let last = (damper::SHUT.0 / step - 1e-9).floor();
                Self { slot, kind, step, exact: angle.0 / step, allowed: 0.0..=last }
            }
            Setting::Gate(gate) if gate.0 > 0.0 && gate < Gate::FULL => {
                let step = system.shared.gate_step / system.trunk_width(control.section);
                let before_run_shuts = (1.0 / step - 1e-9).floor();
                let within_reach = (system.widest_gate(control.section).0 / step + 1e-9).floor();
                Self { slot, kind, step, exact: gate.0 / step, allowed: 1.0..=before_run_shuts.min(within_reach) }
            }
            Setting::Blade(_) | Setting::Gate(_) => return None,
        };
        if stepped.allowed.is_empty() { None } else { Some(stepped) }
    }

    /// A `bias` of 0 rounds down, 0.5 rounds to the nearest step, and nearly 1 rounds up.
    fn rounded(&self, bias: f64) -> f64 {
        (self.exact + bias + 1e-9).floor().clamp(*self.allowed.start(), *self.allowed.end())
    }

    fn nearest(&self) -> f64 {
        self.rounded(0.5)
    }

    fn below_and_above(&self) -> Vec<f64> {
        vec![self.rounded(0.0), self.rounded(1.0 - 1e-6)]
    }

    fn within_two_of_nearest(&self) -> Vec<f64> {
        let positions = [-2.0, -1.0, 0.0, 1.0, 2.0].map(|steps| self.nearest() + steps);
        positions.into_iter().filter(|position| self.allowed.contains(position)).collect()
    }

    fn place(&self, circuit: &mut Circuit, position: f64) {
        let setting = match self.kind {
            ControlKind::Separator => Setting::Gate(Gate(position * self.step)),
            ControlKind::Damper => Setting::Blade(Angle(position * self.step)),
        };
        circuit.place(self.slot, setting.storable());
    }
}

/// A lower score is better. The fields are compared in their order.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct RoundingScore {
    /// How far the outlets are outside tolerance, in all.
    beyond_tolerance: f64,
    squared_errors: f64,
}

impl RoundingScore {
    const NO_SOLUTION: Self = Self { beyond_tolerance: f64::INFINITY, squared_errors: f64::INFINITY };
}

struct RoundingSearch<'a> {
    circuit: &'a mut Circuit,
    controls: &'a [SteppedControl],
    solver: Solver,
    /// The solution with the exact settings.
    exact: Solution,
    tolerance: Fraction,
    trials_left: usize,
    best_positions: Vec<f64>,
    best_score: RoundingScore,
}

impl RoundingSearch<'_> {
    fn run(&mut self) {
        let controls = self.controls;
        self.try_positions(controls.iter().map(SteppedControl::nearest).collect());
        if self.passes() {
            return;
        }

        // The flows follow the differences between the controls, so rounding all the same way often does better.
        for tenths in 0..10 {
            self.try_positions(controls.iter().map(|control| control.rounded(f64::from(tenths) / 10.0)).collect());
        }
        if controls.len() <= FEW_CONTROLS {
            self.try_every_combination(SteppedControl::below_and_above);
        }
        if controls.len() <= VERY_FEW_CONTROLS && !self.passes() {
            self.try_every_combination(SteppedControl::within_two_of_nearest);
        }

        let mut has_improved = true;
        while has_improved && !self.passes() {
            has_improved = false;
            for direction in [-1.0, 1.0] {
                has_improved |= self.try_one_step(0..controls.len(), direction);
                for index in 0..controls.len() {
                    has_improved |= self.try_one_step([index], direction);
                }
            }
        }
    }

    fn passes(&self) -> bool {
        self.best_score.beyond_tolerance == 0.0
    }

    fn try_every_combination(&mut self, choices: fn(&SteppedControl) -> Vec<f64>) {
        let mut combinations = vec![Vec::new()];
        for control in self.controls {
            let mut longer = Vec::new();
            for position in choices(control) {
                for start in &combinations {
                    longer.push([start.as_slice(), &[position]].concat());
                }
            }
            combinations = longer;
        }
        for positions in combinations {
            self.try_positions(positions);
        }
    }

    /// Moves the controls with these `indices` one step from their best positions, as far as they stay within two steps
    /// of their exact settings. Returns whether that is the best so far.
    fn try_one_step(&mut self, indices: impl IntoIterator<Item = usize>, direction: f64) -> bool {
        if self.trials_left == 0 {
            return false;
        }
        let mut positions = self.best_positions.clone();
        for index in indices {
            let control = &self.controls[index];
            let position = positions[index] + direction;
            if control.allowed.contains(&position) && (position - control.exact).abs() <= 2.0 {
                positions[index] = position;
            }
        }
        positions != self.best_positions && self.try_positions(positions)
    }

    /// Returns whether these positions are the best so far.
    fn try_positions(&mut self, positions: Vec<f64>) -> bool {
        if self.trials_left == 0 {
            return false;
        }
        self.trials_left -= 1;
        for (control, &position) in self.controls.iter().zip(&positions) {
            control.place(self.circuit, position);
        }

        let score = self.score();
        let is_best = score < self.best_score;
        if is_best {
            self.best_score = score;
            self.best_positions = positions;
        }
        is_best
    }

    fn score(&mut self) -> RoundingScore {
        let circuit = &*self.circuit;
        let Ok(solution) = self.solver.solve_from(circuit, &self.exact) else { return RoundingScore::NO_SOLUTION };
        if check_operating_points(circuit, &solution).is_err() {
            return RoundingScore::NO_SOLUTION;
        }

        let mut score = RoundingScore { beyond_tolerance: 0.0, squared_errors: 0.0 };
        for slot in circuit.open_outlets() {
            // An outlet that fails with the exact settings is not the fault of the rounding, and does not count.
            if is_within(relative_error(circuit, &self.exact.flows, slot), self.tolerance) {
                let error = relative_error(circuit, &solution.flows, slot).abs();
                score.beyond_tolerance += (error - self.tolerance.0 - 1e-10).max(0.0);
                score.squared_errors += error * error;
            }
        }
        score
    }
}
