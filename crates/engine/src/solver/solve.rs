//! The calculations that a caller can ask for.

use airsplit_model::network::Source;
use airsplit_model::units::Flow;

use super::circuit::Circuit;
use super::design::levelling::Levelling;
use super::linear::tree::Elimination;
use super::newton::Iteration;
use super::results::solution::{NoConvergence, Solution};
use super::results::solved::Calculation;

/// See [`Solver::solve_trial`].
pub const MAX_TRIAL_STEPS: usize = 100;

/// Solves circuits. It keeps its largest work arrays for the next solve, but no result depends on an earlier solve.
#[derive(Default)]
pub struct Solver {
    elimination: Elimination,
}

impl Solver {
    /// Finds the flows that really occur.
    ///
    /// Near a stalled branch there can be several solutions. This method always starts from the design flows, so the
    /// same circuit always gives the same answer.
    pub fn solve(&mut self, circuit: &Circuit) -> Result<Solution, NoConvergence> {
        self.solve_within(circuit, circuit.source(), usize::MAX)
    }

    /// The same for the trial settings of a search. Flows among wakes that are slow to settle are nearly unstable, so
    /// such settings are given up early.
    pub fn solve_trial(&mut self, circuit: &Circuit) -> Result<Solution, NoConvergence> {
        let step_limit = if circuit.has_wakes() { MAX_TRIAL_STEPS } else { usize::MAX };
        self.solve_within(circuit, circuit.source(), step_limit)
    }

    /// Solves as if the first fan held this flow.
    pub fn solve_at(&mut self, circuit: &Circuit, total: Flow) -> Result<Solution, NoConvergence> {
        self.solve_within(circuit, &Source::Flow(total), usize::MAX)
    }

    /// Solves as if the first fan gave the outlets their design total.
    pub fn solve_at_design(&mut self, circuit: &Circuit) -> Result<Solution, NoConvergence> {
        self.solve_within(circuit, &Source::DesignFlow, usize::MAX)
    }

    /// Starts from the solution of nearly the same circuit, which saves steps. If that fails, it solves from the start.
    pub fn solve_from(&mut self, circuit: &Circuit, nearby: &Solution) -> Result<Solution, NoConvergence> {
        if circuit.is_open(0) && nearby.total.0 != 0.0 {
            let mut iteration = self.iteration(circuit, Calculation::Solve);
            let residuals = iteration.solve_warm(nearby);
            if residuals.are_small {
                return Ok(iteration.into_solution(residuals));
            }
        }
        self.solve(circuit)
    }

    /// Makes the design sums of the hand method, in which every open outlet has its design flow.
    ///
    /// An outlet gets less only where a regulator keeps the fan from making up for the leaks.
    pub fn design(&mut self, circuit: &Circuit) -> Result<Solution, NoConvergence> {
        if circuit.leaks() && circuit.has_regulators() && !circuit.is_switched_off() {
            let iteration = self.iteration(circuit, Calculation::Design);
            return iteration.design_sums(Levelling::EveryFan, |leaks| circuit.design_flows_less_leaks(leaks));
        }
        self.hold(circuit, Levelling::EveryFan, |slot| circuit.parts(slot).design.0)
    }

    /// Finds the losses with each open outlet held at the flow that `outlet_flow` gives for its slot. The paths need
    /// not balance.
    ///
    /// Where all the air must pass both the supply and the exhaust outlets, the exhaust flows are scaled to match.
    pub fn hold(
        &mut self,
        circuit: &Circuit,
        levelling: Levelling,
        outlet_flow: impl Fn(usize) -> f64,
    ) -> Result<Solution, NoConvergence> {
        // No flow can be held, and the solve says so at once.
        if circuit.is_switched_off() {
            return self.solve(circuit);
        }
        let mut flows = vec![0.0; circuit.len()];
        for slot in circuit.open_outlets() {
            flows[slot] = outlet_flow(slot);
        }
        self.iteration(circuit, Calculation::Design).design_sums(levelling, |_| flows.clone())
    }

    fn solve_within(
        &mut self,
        circuit: &Circuit,
        first_source: &Source,
        step_limit: usize,
    ) -> Result<Solution, NoConvergence> {
        let mut iteration = self.iteration(circuit, Calculation::Solve);
        iteration.step_limit = step_limit;
        iteration.set_fan_modes(first_source);
        let residuals = iteration.solve_cold();
        iteration.require_convergence(residuals)?;
        Ok(iteration.into_solution(residuals))
    }

    fn iteration<'a>(&'a mut self, circuit: &'a Circuit, calculation: Calculation) -> Iteration<'a> {
        Iteration::new(circuit, calculation, &mut self.elimination)
    }
}
