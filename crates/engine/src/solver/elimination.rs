//! Newton's linear step on a tree, in O(n) and with no matrix.
//!
//! Going inward, each subtree becomes "pressure needed = loss + slope × change in flow". The legs of a junction are
//! merged two at a time, so that a leg with no slope of its own divides nothing by zero.

use airsplit_model::units::Flow;

use super::circuit::{Circuit, Fork};
use super::element::Slopes;
use super::linear_leaks::LinearLeaks;
use super::wall::Leak;

/// A leg's change in flow, from the change in the common flow and in the flow that it shares with the later legs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Split {
    pub constant: f64,
    pub of_common: f64,
    pub of_shared: f64,
}

impl Split {
    /// A leg's slopes are done with once it is merged, so its split is kept in their place.
    #[inline(always)]
    fn stowed(self) -> Slopes {
        Slopes { loss: self.constant, by_common: self.of_common, by_own: self.of_shared }
    }

    #[inline(always)]
    fn stowed_in(slopes: Slopes) -> Self {
        Self { constant: slopes.loss, of_common: slopes.by_common, of_shared: slopes.by_own }
    }

    #[inline(always)]
    pub fn step(self, common: f64, shared: f64) -> f64 {
        self.constant + self.of_common * common + self.of_shared * shared
    }
}

/// A slope this small stands for none, so that a split between lossless legs divides nothing by zero.
#[inline(always)]
pub fn yielding(stiffness: f64) -> f64 {
    if stiffness.abs() > 1e-30 { stiffness.recip() } else { 1e9 }
}

/// The legs of one junction as one, last leg first, each left as its split. Clears `is_stable` if moving air from one leg to another makes that
/// one easier.
#[inline(always)]
pub fn merge(mut legs: impl Iterator<Item = usize>, slopes: &mut [Slopes], is_stable: &mut bool) -> Option<Slopes> {
    let last = legs.next()?;
    let mut merged = slopes[last];
    slopes[last] = Split { constant: 0.0, of_common: 0.0, of_shared: 1.0 }.stowed();
    for leg in legs {
        *is_stable &= slopes[leg].by_own + merged.by_own >= 0.0;
        let (split, both) = slopes[leg].beside(merged);
        (slopes[leg], merged) = (split.stowed(), both);
    }
    Some(merged)
}

impl Slopes {
    /// A leg's share, and the leg as one with those after it.
    #[inline(always)]
    pub fn beside(self, later: Self) -> (Split, Self) {
        let inverse = yielding(self.by_own + later.by_own);
        let split = Split {
            constant: (later.loss - self.loss) * inverse,
            of_common: (later.by_common - self.by_common) * inverse,
            of_shared: later.by_own * inverse,
        };
        let both = Self {
            loss: self.loss + self.by_own * split.constant,
            by_common: self.by_common + self.by_own * split.of_common,
            by_own: self.by_own * split.of_shared,
        };
        (split, both)
    }

    /// Takes in another loss in the same slot.
    pub fn include(&mut self, other: Self) {
        self.loss += other.loss;
        self.by_common += other.by_common;
        self.by_own += other.by_own;
    }

    /// Takes in all that lies beyond its end.
    #[inline(always)]
    pub fn extend(&mut self, beyond: Self) {
        self.loss += beyond.loss;
        self.by_own += beyond.by_common + beyond.by_own;
    }
}

/// [`merge`] for all the open legs of a fork.
#[inline(always)]
pub fn merge_fork(circuit: &Circuit, fork: &Fork, slopes: &mut [Slopes], is_stable: &mut bool) -> Option<Slopes> {
    match &mut slopes[fork.first_leg as usize..] {
        [branch, run, ..] if fork.is_tee => {
            *is_stable &= branch.by_own + run.by_own >= 0.0;
            let (split, both) = branch.beside(*run);
            *branch = split.stowed();
            Some(both)
        }
        _ => merge(circuit.children(fork.feeder as usize).rev().filter(|&leg| circuit.carries(leg)), slopes, is_stable),
    }
}

/// Turns the root's own slopes into those of the whole tree, and all others into splits. Returns whether every split is stable.
pub fn reduce(circuit: &Circuit, slopes: &mut [Slopes], leaks: &mut LinearLeaks) -> bool {
    let mut is_stable = true;
    for leaf in leaks.leaves(circuit) {
        leaks.extend(circuit, leaf, &mut slopes[leaf], Slopes::default());
    }
    for fork in circuit.forks.iter().rev() {
        if let Some(merged) = merge_fork(circuit, fork, slopes, &mut is_stable) {
            let slot = fork.feeder as usize;
            leaks.extend(circuit, slot, &mut slopes[slot], merged);
        }
    }
    is_stable
}

/// Shares a change in flow among merged legs, first leg first.
#[inline(always)]
pub fn share(
    circuit: &Circuit,
    legs: impl Iterator<Item = usize>,
    (common, mut shared): (f64, f64),
    splits: &[Slopes],
    steps: &mut [f64],
) {
    for leg in legs {
        let step = if circuit.carries(leg) { Split::stowed_in(splits[leg]).step(common, shared) } else { 0.0 };
        steps[leg] = step;
        shared -= step;
    }
}

/// [`share`] for legs that [`merge_fork`] merged.
#[inline(always)]
pub fn share_fork(circuit: &Circuit, fork: &Fork, splits: &[Slopes], steps: &mut [f64]) {
    let (slot, first) = (fork.feeder as usize, fork.first_leg as usize);
    let common = steps[slot];
    match &mut steps[first..] {
        [branch, run, ..] if fork.is_tee => {
            *branch = Split::stowed_in(splits[first]).step(common, common);
            *run = common - *branch;
        }
        _ => share(circuit, circuit.children(slot), (common, common), splits, steps),
    }
}

/// Shares the change in the total flow out to every section.
pub fn substitute(
    circuit: &Circuit,
    (splits, leaks): (&[Slopes], &LinearLeaks),
    total: f64,
    (steps, leak_steps): (&mut [f64], &mut [Leak]),
) {
    steps[0] = total;
    for fork in &circuit.forks {
        leaks.descend(fork.feeder as usize, 0.0, steps, leak_steps);
        share_fork(circuit, fork, splits, steps);
    }
    for leaf in leaks.leaves(circuit) {
        leaks.descend(leaf, 0.0, steps, leak_steps);
    }
    leaks.finish(circuit, steps, leak_steps);
}

/// Near a stall the square law does not hold.
#[inline(always)]
pub fn is_mild(flow: f64, step: f64) -> bool {
    (flow > 0.0) & (step > -0.45 * flow)
}

/// The flow whose square changes as much as the linear step takes it to.
#[inline(always)]
pub fn bent(flow: f64, step: f64) -> f64 {
    (flow * (flow + 2.0 * step)).sqrt()
}

/// Corrects a step for losses going with the square of the flow, which saves about one iteration in four.
///
/// The linear step is right about each outlet's change in pressure, so that is kept, and the flows follow from it.
pub fn bend(circuit: &Circuit, held: Option<Flow>, flows: &[f64], steps: &mut [f64]) {
    if !circuit.open_leaves().all(|slot| is_mild(flows[slot], steps[slot])) {
        return;
    }
    let total = || circuit.open_leaves().map(|slot| bent(flows[slot], steps[slot])).sum::<f64>();
    let scale = if held.is_some() { (flows[0] + steps[0]) / total() } else { 1.0 };
    circuit.open_leaves().for_each(|slot| steps[slot] = scale * bent(flows[slot], steps[slot]) - flows[slot]);
    circuit.sum_legs(steps);
}
