//! Solves a circuit many times over with its coefficients changed, on every core.

use std::array::from_fn;
use std::cell::LazyCell;
use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use airsplit_model::threads::Threads;

use super::uncertain::Uncertain;
use crate::solver::{Circuit, Ensemble, MEMBERS, Nominal, Solution, Solver, Variation};
use crate::study::Failure;

/// Is told the share that is done, and may stop the work.
pub type Watcher<'a> = &'a (dyn Fn(f64) -> Result<(), Failure> + Sync);

pub struct Trials<'a> {
    pub nominal: &'a Circuit,
    /// Every trial starts from it, so none depends on which came before.
    pub base: &'a Solution,
    /// The same for ensembles, if they can solve it.
    pub together: Option<Nominal<'a>>,
    /// By slot.
    pub uncertain: &'a [Uncertain],
    /// The slots whose flows are wanted.
    pub outlets: &'a [usize],
    pub threads: Threads,
}

impl Trials<'_> {
    /// Each uncertain slot's variation in N trials. Each of `offsets` is asked for every coefficient in turn, by its place.
    #[inline(always)]
    fn vary<const N: usize>(
        &self,
        mut offsets: [impl FnMut(usize) -> f64; N],
        mut set: impl FnMut(usize, &[Variation; N]),
    ) {
        let mut place: usize = 0;
        for group in self.uncertain.chunk_by(|a, b| a.slot == b.slot) {
            let mut variations: [Variation; N] = [self.nominal.parts(group[0].slot).variation(); N];
            for coefficient in group {
                coefficient.apply(&mut variations, from_fn(|trial| offsets[trial](place)));
                place += 1;
            }
            set(group[0].slot, &variations);
        }
    }

    fn solve_together(&self, ensemble: &mut Ensemble<'_>) -> [Option<Vec<f64>>; MEMBERS] {
        let mut found =
            ensemble.solve().map(|has_converged| has_converged.then(|| Vec::with_capacity(self.outlets.len())));
        for &slot in self.outlets {
            for (flows, &flow) in found.iter_mut().zip(ensemble.flows(slot)) {
                flows.iter_mut().for_each(|flows| flows.push(flow));
            }
        }
        found
    }

    fn solve_alone(
        &self,
        (circuit, solver): &mut (Circuit, Solver),
        offsets: impl FnMut(usize) -> f64,
    ) -> Option<Vec<f64>> {
        self.vary([offsets], |slot, &[variation]| circuit.alter(slot, |parts| parts.vary(variation)));
        let solution = solver.solve_from(circuit, self.base).ok()?;
        Some(self.outlets.iter().map(|&slot| solution.flows[slot]).collect())
    }

    /// What `read` makes of the outlets' flows in each trial, or None where it does not converge.
    ///
    /// A trial's `offsets` say how far each coefficient is off, from -1 to 1 times its spread.
    pub fn run<Offsets: FnMut(usize) -> f64, T: Send>(
        &self,
        count: usize,
        offsets: impl Fn(usize) -> Offsets + Sync,
        read: impl Fn(Vec<f64>) -> T + Sync,
        watcher: Watcher<'_>,
    ) -> Result<Vec<Option<T>>, Failure> {
        let begun = AtomicUsize::new(0);
        let tools =
            || (self.together.as_ref().map(Ensemble::of), LazyCell::new(|| (self.nominal.clone(), Solver::default())));
        let blocks = self.threads.map_with(0..count, MEMBERS, tools, |(ensemble, alone), trials: Range<usize>| {
            watcher(begun.fetch_add(trials.len(), Relaxed) as f64 / count as f64)?;
            let mut solved: [Option<Vec<f64>>; MEMBERS] = Default::default();
            if let Some(ensemble) = ensemble {
                let members = from_fn(|member| offsets((trials.start + member).min(count - 1)));
                self.vary(members, |slot, variations| ensemble.vary(slot, variations));
                solved = self.solve_together(ensemble);
            }
            let flows =
                |(trial, solved): (usize, Option<Vec<f64>>)| solved.or_else(|| self.solve_alone(alone, offsets(trial)));
            Ok(trials.zip(solved).map(flows).map(|flows| flows.map(&read)).collect())
        });
        Ok(blocks.into_iter().collect::<Result<Vec<Vec<Option<T>>>, Failure>>()?.into_iter().flatten().collect())
    }
}
