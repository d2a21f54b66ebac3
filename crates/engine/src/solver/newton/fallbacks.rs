//! The methods beside Newton's plain loop.
//!
//! - Where the line search stalls, *pseudo-transient continuation* follows the flows through time.
//! - Where the wakes of plates keep that from settling, they are held fixed, and corrected between solves.
//! - With regulators, the line search is left out, and the steps are taken whole.
//! - Where whole steps go round in a circle, the regulators start soft and are stiffened in stages.

use super::Iteration;
use super::check::{Residuals, sum_of_squares};
use crate::solver::circuit::throttles::FULL_STIFFNESS;
use crate::solver::design::relaxation::Relaxation;
use crate::solver::unknowns::Unknowns;

const MAX_WHOLE_STEPS: usize = 60;
/// The stiffness of the throttles at the first stage and at each later stage, in Pa.
const SOFTEST: f64 = 2e2;
const LATER_STIFFNESSES: [f64; 4] = [3e3, 1e5, 1e7, FULL_STIFFNESS];

const MAX_CONTINUATION_STEPS: usize = 500;
/// The most slots times steps in one attempt, so that a huge network gives up within seconds.
const MAX_CONTINUATION_WORK: usize = 60_000_000;

const MAX_WAKE_ROUNDS: usize = 200;
/// The most slots times steps in all those rounds.
const MAX_WAKE_WORK: usize = 5_000_000;

/// The settings of one attempt at continuation.
#[derive(Clone, Copy)]
struct ContinuationAttempt {
    first_inertia: f64,
    /// How far a step's result may stray from its linear forecast, as a share of the residuals before the step. An
    /// attempt with a leeway above 1 also takes steps from unstable flows.
    leeway: f64,
}

/// Each is tried in turn, until one converges.
const CONTINUATION_ATTEMPTS: [ContinuationAttempt; 4] = [
    ContinuationAttempt { first_inertia: 1.0, leeway: 0.7 },
    ContinuationAttempt { first_inertia: 4.0, leeway: 0.3 },
    ContinuationAttempt { first_inertia: 0.01, leeway: 1.5 },
    ContinuationAttempt { first_inertia: 0.1, leeway: 1.0 },
];

/// A step of continuation that was kept.
struct TimeStep {
    residuals: Residuals,
    /// What the inertia is multiplied by for the next step.
    inertia_factor: f64,
}

impl Iteration<'_> {
    /// Tries Newton's method, and then the fallbacks. Each attempt begins at `start`, or at the design flows if that
    /// is None.
    pub fn newton_with_fallbacks(&mut self, start: Option<&Unknowns>) -> Residuals {
        let residuals = self.newton_or_continuation(start);
        if residuals.are_small || !self.circuit.has_wakes() { residuals } else { self.settle_wakes(start) }
    }

    /// Solves with no wakes, and then with them held ever nearer to what the flows make of them, until the two agree.
    fn settle_wakes(&mut self, start: Option<&Unknowns>) -> Residuals {
        let mut residuals = self.restart(start);
        let mut wakes = Relaxation::starting_at(vec![0.0; self.losses.inflows.wake_values().len()], 0.1);
        let last_step = self.step_limit.min(self.steps_taken + MAX_WAKE_WORK / self.circuit.len());

        for _ in 0..MAX_WAKE_ROUNDS {
            if residuals.are_small || self.steps_taken > last_step {
                break;
            }
            self.losses.inflows.set_wake_values(&wakes.values);
            self.losses.holds_inflows = true;
            let before = self.unknowns.clone();
            let with_wakes_held = self.newton_or_continuation(Some(&before));
            self.losses.holds_inflows = false;

            residuals = self.check();
            if !with_wakes_held.are_small {
                break;
            }
            wakes.move_toward(&self.losses.inflows.wake_values());
        }
        residuals
    }

    fn newton_or_continuation(&mut self, start: Option<&Unknowns>) -> Residuals {
        let first = self.restart(start);
        let mut residuals = self.newton(first);
        for attempt in CONTINUATION_ATTEMPTS {
            if residuals.are_small {
                break;
            }
            let first = self.restart(start);
            let with_mass_kept = self.join_cut_ends(first);
            residuals = self.continuation(with_mass_kept, attempt);
        }
        residuals
    }

    /// Goes on from the present unknowns, after a change to the equations.
    pub fn solve_again(&mut self) -> Residuals {
        let start = self.unknowns.clone();
        self.newton_with_fallbacks(Some(&start))
    }

    fn restart(&mut self, start: Option<&Unknowns>) -> Residuals {
        let Some(start) = start else { return self.start_cold() };
        self.unknowns.clone_from(start);
        self.check()
    }

    /// Newton's method with no line search.
    ///
    /// Each step opens or closes every regulator that the last step showed to be wrong. The residuals may well rise
    /// until all regulators are right.
    pub(super) fn whole_steps(&mut self, mut residuals: Residuals) -> Residuals {
        for _ in 0..MAX_WHOLE_STEPS {
            if residuals.are_small {
                break;
            }
            let tangents = self.linearise(residuals);
            let Ok(step) = self.solve_linear(&tangents, residuals) else { break };
            self.unknowns.advance(&step.changes, 1.0);

            // A step may go so far astray that its rounding errors would lose air at the junctions.
            self.circuit.sum_flows(&mut self.unknowns.flows, &self.unknowns.leaks);
            residuals = self.check();
            if !residuals.sum_of_squares.is_finite() {
                break;
            }
        }
        residuals
    }

    /// Solves with soft throttles, and then again from each solution with stiffer ones.
    pub(super) fn stiffen_in_stages(&mut self) -> Residuals {
        self.stiffness_limit = SOFTEST;
        let mut residuals = self.newton_with_fallbacks(None);
        for stiffness in LATER_STIFFNESSES {
            if !residuals.are_small {
                break;
            }
            self.stiffness_limit = stiffness;
            residuals = self.solve_again();
        }
        residuals
    }

    /// Continuation needs flows that keep their mass. In a mesh, it takes one whole step to make the cut ends agree.
    fn join_cut_ends(&mut self, residuals: Residuals) -> Residuals {
        if !self.circuit.is_plain_tree() {
            let tangents = self.linearise(residuals);
            if let Ok(step) = self.solve_linear(&tangents, residuals) {
                self.unknowns.advance(&step.changes, 1.0);
            }
        }
        self.check()
    }

    /// Follows the flows through time, as if the air at each leaf had mass. The inertia falls while the steps go well,
    /// so the last steps are those of Newton's method.
    fn continuation(&mut self, mut residuals: Residuals, attempt: ContinuationAttempt) -> Residuals {
        let largest_pressure = residuals.pressure_scale.max(residuals.driving.abs());
        let top_speed = (2.0 * largest_pressure / self.circuit.air.density.0).sqrt();
        let mut inertia = attempt.first_inertia;

        for _ in 0..MAX_CONTINUATION_STEPS.min(MAX_CONTINUATION_WORK / self.circuit.len()) {
            if residuals.are_small || self.steps_taken > self.step_limit {
                break;
            }
            match self.try_time_step(residuals, inertia, top_speed, attempt.leeway) {
                Some(step) => {
                    residuals = step.residuals;
                    inertia *= step.inertia_factor;
                }
                None => {
                    self.evaluate_losses();
                    inertia = (3.0 * inertia).max(1e-6);
                }
            }
        }
        residuals
    }

    /// Takes one step of continuation. If the step is not to be trusted, the unknowns stay and the result is None.
    ///
    /// `top_speed` is the speed that the system's largest pressure could give to free air.
    fn try_time_step(&mut self, residuals: Residuals, inertia: f64, top_speed: f64, leeway: f64) -> Option<TimeStep> {
        let circuit = self.circuit;
        // The mass of the air acts as an extra slope, which resists any change in the flow.
        let mass_slope = |slot: usize| inertia * circuit.air.density.0 * top_speed / circuit.parts(slot).area.0;
        for leaf in circuit.open_leaves() {
            self.losses.slopes[leaf].by_own += mass_slope(leaf);
        }
        let tangents = self.linearise(residuals);
        let step = self.solve_linear(&tangents, residuals).ok()?;

        let flow_changes = &step.changes.flows;
        let is_short =
            circuit.open_leaves().all(|leaf| flow_changes[leaf].abs() <= top_speed * circuit.parts(leaf).area.0);
        let may_be_unstable = leeway > 1.0;
        if !is_short || !(step.is_stable || may_be_unstable) {
            return None;
        }
        self.unknowns.advance(&step.changes, 1.0);
        let next = self.check();
        if next.are_small {
            return Some(TimeStep { residuals: next, inertia_factor: 1.0 });
        }

        // On the way to a solution the residuals may well rise. So the step is judged by how well it was forecast:
        // with the pressure that moved the air's mass, the paths should close.
        let mut paths = self.losses.paths.clone();
        for &leaf in circuit.carrying_leaves() {
            paths[leaf] += mass_slope(leaf) * flow_changes[leaf];
        }
        let forecast_error = sum_of_squares(&self.path_gaps(&paths, self.driving_head(&paths)));
        let allowed_error = leeway * leeway * residuals.sum_of_squares;
        if forecast_error <= allowed_error {
            let inertia_factor = (forecast_error / allowed_error).sqrt().clamp(0.3, 0.9);
            return Some(TimeStep { residuals: next, inertia_factor });
        }
        self.unknowns.advance(&step.changes, -1.0);
        None
    }
}
