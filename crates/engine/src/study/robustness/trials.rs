//! Solves a circuit many times over with its coefficients changed, on every core.

use std::sync::atomic::{AtomicUsize, Ordering};

use airsplit_model::progress::{Cancelled, Progress};
use rayon::prelude::*;

use super::uncertain::UncertainCoefficient;
use crate::solver::{Circuit, Solution, Solver, Variation};

/// Each task copies the circuit, so it should have at least this many trials to solve.
const MIN_TRIALS_PER_TASK: usize = 16;

/// One of several equal parts of a study's progress.
#[derive(Clone, Copy)]
pub struct ProgressPart<'a> {
    pub progress: &'a Progress,
    pub index: usize,
    pub parts: usize,
}

impl ProgressPart<'_> {
    /// `share` is how much of this part is done.
    pub fn reach(&self, share: f64) -> Result<(), Cancelled> {
        self.progress.report((self.index as f64 + share) / self.parts as f64)
    }
}

/// A solved circuit, with the coefficients that the trials change.
pub struct Trials<'a> {
    /// The circuit with every coefficient at its nominal value.
    pub circuit: &'a Circuit,
    /// Every trial starts from this solution, so no trial depends on those before it.
    pub nominal: &'a Solution,
    /// By rising slot.
    pub coefficients: Vec<UncertainCoefficient>,
    /// The slots of the outlets, in rising order.
    pub outlets: Vec<usize>,
}

impl Trials<'_> {
    /// Runs `count` trials, and returns what `summarise` makes of the outlets' flows in each. A trial that does not
    /// converge gives None.
    ///
    /// `offsets` gives a trial's error in each coefficient, from −1 to 1 times that coefficient's spread.
    /// `report` is told the share of the trials that has begun, and may stop the work.
    pub fn run<T: Send>(
        &self,
        count: usize,
        offsets: impl Fn(usize) -> Vec<f64> + Sync,
        summarise: impl Fn(&[f64]) -> T + Sync,
        report: impl Fn(f64) -> Result<(), Cancelled> + Sync,
    ) -> Result<Vec<Option<T>>, Cancelled> {
        let begun = AtomicUsize::new(0);
        let new_tools = || (self.circuit.clone(), Solver::default());
        let run_trial = |(circuit, solver): &mut (Circuit, Solver), trial: usize| {
            report(begun.fetch_add(1, Ordering::Relaxed) as f64 / count as f64)?;
            self.set_coefficients(circuit, &offsets(trial));
            let Ok(solution) = solver.solve_from(circuit, self.nominal) else { return Ok(None) };
            let flows: Vec<f64> = self.outlets.iter().map(|&slot| solution.flows[slot]).collect();
            Ok(Some(summarise(&flows)))
        };
        (0..count).into_par_iter().with_min_len(MIN_TRIALS_PER_TASK).map_init(new_tools, run_trial).collect()
    }

    /// Gives a copy of the circuit the coefficients of one trial, whatever an earlier trial left in it.
    fn set_coefficients(&self, copy: &mut Circuit, offsets: &[f64]) {
        let mut offsets = offsets.iter();
        for in_one_slot in self.coefficients.chunk_by(|a, b| a.slot == b.slot) {
            let slot = in_one_slot[0].slot;
            let nominal = self.circuit.parts(slot);
            let mut variation = Variation { junction_scale: nominal.junction_scale, fittings: nominal.fittings };
            for (coefficient, &offset) in in_one_slot.iter().zip(&mut offsets) {
                coefficient.add_error(&mut variation, offset);
            }
            copy.vary(slot, variation);
        }
    }
}
