//! The solver's inner loop: the elements of neighbouring slots, evaluated several at a time.

use airsplit_model::physics::friction::{BATCH, Friction};

use super::circuit::Circuit;
use super::element::Slopes;
use super::passivity;
use super::rules::{FIRM, Rule};
use super::solution::Solution;

pub struct Evaluated {
    /// Of the sums along the paths.
    pub largest: f64,
    /// Whether [`passivity`] corrected a junction.
    pub is_lifted: bool,
}

/// The elements alone. Returns the largest sum along a path, and whether any flow is reversed.
///
/// Every processor gives the same bits.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn evaluate_batches(circuit: &Circuit, flows: &[f64], slopes: &mut [Slopes], paths: &mut [f64]) -> (f64, bool) {
    let (mut largest, mut has_reversed) = ([0.0; BATCH], false);
    for (index, (batch, slopes)) in circuit.batches.iter().zip(slopes.chunks_mut(BATCH)).enumerate() {
        let (first, count) = (index * BATCH, slopes.len());
        let parents: &[u32] = &circuit.parents[first..][..count];
        let carries = |lane: usize| circuit.carries(first + lane);
        // A lane past the last slot holds an ordinary flow.
        let (mut own, mut common) = ([1.0; BATCH], [1.0; BATCH]);
        match flows[first..].first_chunk() {
            Some(whole) => own = *whole,
            None => own[..count].copy_from_slice(&flows[first..]),
        }
        common.iter_mut().zip(parents).for_each(|(common, &parent)| *common = flows[parent as usize]);
        let (friction_losses, friction_slopes) = batch.pipes.friction(&own);
        let friction = |lane: usize| Friction { loss: friction_losses[lane], slope: friction_slopes[lane] };
        let (mut loss, mut by_own) = ([0.0; BATCH], [0.0; BATCH]);
        let (mut by_common, mut is_unusual) = ([0.0; BATCH], false);
        for lane in 0..BATCH {
            let element = batch.get(lane);
            Slopes { loss: loss[lane], by_common: by_common[lane], by_own: by_own[lane] } =
                element.with_form(element.ordinary, common[lane], own[lane], friction(lane));
            is_unusual |= !element.is_ordinary(common[lane], own[lane]) | (own[lane] == 0.0);
        }
        if is_unusual {
            for lane in
                (0..count).filter(|&lane| !carries(lane) || !batch.get(lane).is_ordinary(common[lane], own[lane]))
            {
                Slopes { loss: loss[lane], by_common: by_common[lane], by_own: by_own[lane] } = match carries(lane) {
                    true => {
                        batch.get(lane).evaluate(&circuit.parts[first + lane], common[lane], own[lane], friction(lane))
                    }
                    false => Slopes::default(),
                };
                has_reversed |= own[lane] < 0.0;
            }
        }
        for (slopes, lane) in slopes.iter_mut().zip(0..BATCH) {
            *slopes = Slopes { loss: loss[lane], by_common: by_common[lane], by_own: by_own[lane] };
        }
        // Mostly no parent is in the same batch, and the sums then need not wait for each other.
        let (before, here) = paths.split_at_mut(first);
        if (parents[count - 1] as usize) < first && first >= circuit.trees() {
            for ((path, &parent), loss) in here.iter_mut().zip(parents).zip(&loss) {
                *path = before[parent as usize] + loss;
            }
        } else {
            for ((slot, &parent), loss) in (first..).zip(parents).zip(&loss) {
                paths[slot] = paths[parent as usize] + loss;
            }
        }
        for (largest, path) in largest.iter_mut().zip(&paths[first..][..count]) {
            *largest = if path.abs() > *largest { path.abs() } else { *largest };
        }
    }
    (largest.into_iter().fold(0.0, f64::max), has_reversed)
}

/// Every open slot's loss and slopes, and the sums along the paths, each less its tree's head. `throttled` is
/// by slot, or empty.
pub fn evaluate(
    circuit: &Circuit,
    flows: &[f64],
    (heads, throttled): (&[f64], &[f64]),
    slopes: &mut [Slopes],
    paths: &mut [f64],
) -> Evaluated {
    let start = |paths: &mut [f64]| paths.iter_mut().zip(heads).for_each(|(path, head)| *path = 0.0 - head);
    start(paths);
    let (mut largest, has_reversed) = evaluate_batches(circuit, flows, slopes, paths);
    // Unless some tees gain even in ordinary flow, only the junctions with a reversed leg may.
    let is_lifted = if circuit.has_gaining_tees {
        passivity::correct(circuit, 0..circuit.len(), flows, slopes)
    } else {
        has_reversed && passivity::correct(circuit, circuit.reversed_junctions(flows).into_iter(), flows, slopes)
    };
    for (slopes, throttled) in slopes.iter_mut().zip(throttled) {
        slopes.loss += throttled;
    }
    if is_lifted || !throttled.is_empty() {
        start(paths);
        for slot in 0..circuit.len() {
            paths[slot] = paths[circuit.parent(slot)] + slopes[slot].loss;
        }
        if !throttled.is_empty() {
            largest = paths.iter().fold(largest, |largest: f64, path| largest.max(path.abs()));
        }
    }
    Evaluated { largest, is_lifted }
}

impl Circuit {
    /// The slots that feed a leg whose flow is reversed.
    fn reversed_junctions(&self, flows: &[f64]) -> Vec<usize> {
        let reversed = (self.trees()..self.len()).filter(|&leg| flows[leg] < 0.0);
        let mut feeders: Vec<usize> = reversed.map(|leg| self.parent(leg)).collect();
        feeders.dedup();
        feeders
    }

    /// Every slot's loss and slopes, with its regulator wide open. One that carries no air gets zeros.
    pub fn evaluate_all(&self, flows: &[f64]) -> Vec<Slopes> {
        let mut slopes = vec![Slopes::default(); self.len()];
        evaluate(self, flows, (&vec![0.0; self.trees()], &[]), &mut slopes, &mut vec![0.0; self.len()]);
        slopes
    }

    /// The same for a solution, with its throttles at work.
    pub fn evaluate_regulated(&self, now: &Solution) -> Vec<Slopes> {
        let mut slopes = self.evaluate_all(&now.flows);
        for throttle in &self.throttles {
            let loss = now.throttle(throttle.slot);
            if loss != 0.0 || !matches!(throttle.rule, Rule::AtMost(_)) {
                slopes[throttle.slot].include(Slopes { loss, ..throttle.slopes(self, FIRM) });
            }
        }
        slopes
    }
}
