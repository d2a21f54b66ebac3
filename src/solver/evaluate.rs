//! The solver's inner loop: the elements of neighbouring slots, evaluated several at a time.

use super::circuit::Circuit;
use super::element::{Element, Slopes};
use super::passivity;
use crate::physics::friction::{BATCH, Friction, Lanes};

/// In Pa: what a regulator would take from twice its set flow. At 500 Pa it is then 0.005% over.
pub const FIRM: f64 = 1e7;
/// For sums at given flows, in which a regulator is only its least pressure drop.
pub const SLACK: f64 = 0.0;
/// In Pa per m³/s, of a shut duct that stays among the equations.
pub const SHUT: f64 = 1e11;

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
    let (mut largest, mut has_reversed): (Lanes, bool) = ([0.0; BATCH], false);
    for (index, (batch, slopes)) in circuit.batches.iter().zip(slopes.chunks_mut(BATCH)).enumerate() {
        let (first, count): (usize, usize) = (index * BATCH, slopes.len());
        let (parents, open): (&[u32], &[bool]) = (&circuit.parents[first..][..count], &circuit.open[first..][..count]);
        // A lane past the last slot holds an ordinary flow.
        let (mut own, mut common): (Lanes, Lanes) = ([1.0; BATCH], [1.0; BATCH]);
        match flows[first..].first_chunk() {
            Some(whole) => own = *whole,
            None => own[..count].copy_from_slice(&flows[first..]),
        }
        common.iter_mut().zip(parents).for_each(|(common, &parent)| *common = flows[parent as usize]);
        let (friction_losses, friction_slopes) = batch.pipes.friction(&own);
        let friction = |lane: usize| Friction { loss: friction_losses[lane], slope: friction_slopes[lane] };
        let (mut loss, mut by_own): (Lanes, Lanes) = ([0.0; BATCH], [0.0; BATCH]);
        let (mut by_common, mut is_unusual): (Lanes, bool) = ([0.0; BATCH], false);
        for lane in 0..BATCH {
            let element: Element = batch.get(lane);
            Slopes { loss: loss[lane], by_common: by_common[lane], by_own: by_own[lane] } =
                element.with_form(element.ordinary, common[lane], own[lane], friction(lane));
            is_unusual |= !element.is_ordinary(common[lane], own[lane]) | (own[lane] == 0.0);
        }
        if is_unusual {
            for lane in (0..count).filter(|&lane| !open[lane] || !batch.get(lane).is_ordinary(common[lane], own[lane]))
            {
                Slopes { loss: loss[lane], by_common: by_common[lane], by_own: by_own[lane] } = match open[lane] {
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

/// Every open slot's loss and slopes, and the sums along the paths, each less its tree's head.
pub fn evaluate(
    circuit: &Circuit,
    flows: &[f64],
    (heads, stiffness): (&[f64], f64),
    slopes: &mut [Slopes],
    paths: &mut [f64],
) -> Evaluated {
    let start = |paths: &mut [f64]| paths.iter_mut().zip(heads).for_each(|(path, head)| *path = 0.0 - head);
    start(paths);
    let (mut largest, has_reversed): (f64, bool) = evaluate_batches(circuit, flows, slopes, paths);
    // Unless some tees gain even in ordinary flow, only the junctions with a reversed leg may.
    let is_lifted: bool = if circuit.has_gaining_tees {
        passivity::correct(circuit, 0..circuit.len(), flows, slopes)
    } else {
        has_reversed && passivity::correct(circuit, circuit.reversed_junctions(flows).into_iter(), flows, slopes)
    };
    for &slot in &circuit.shut {
        slopes[slot].loss += SHUT * flows[slot];
        slopes[slot].by_own += SHUT;
    }
    for (slot, loss, slope) in circuit.throttles(flows, stiffness) {
        slopes[slot].loss += loss;
        slopes[slot].by_own += slope;
    }
    if is_lifted || !circuit.shut.is_empty() || !circuit.regulators.is_empty() {
        start(paths);
        for slot in 0..circuit.len() {
            paths[slot] = paths[circuit.parent(slot)] + slopes[slot].loss;
        }
        if !circuit.regulators.is_empty() {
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

    fn slopes_with(&self, flows: &[f64], stiffness: f64) -> Vec<Slopes> {
        let mut slopes: Vec<Slopes> = vec![Slopes::default(); self.len()];
        evaluate(self, flows, (&vec![0.0; self.trees()], stiffness), &mut slopes, &mut vec![0.0; self.len()]);
        slopes
    }

    /// Every slot's loss and slopes, with its regulator wide open. One that is not open gets zeros.
    pub fn evaluate_all(&self, flows: &[f64]) -> Vec<Slopes> {
        self.slopes_with(flows, SLACK)
    }

    /// The same at flows that really occur, with the regulators at work.
    pub fn evaluate_regulated(&self, flows: &[f64]) -> Vec<Slopes> {
        self.slopes_with(flows, FIRM)
    }

    /// Each regulator that holds air back: its slot, what it loses beyond its least drop, and the slope of that.
    pub(super) fn throttles<'a>(
        &'a self,
        flows: &'a [f64],
        stiffness: f64,
    ) -> impl Iterator<Item = (usize, f64, f64)> + 'a {
        self.regulators.iter().filter_map(move |&(slot, set)| {
            let sign: f64 = self.parts[slot].sign();
            let excess: f64 = sign * flows[slot] / set.0 - 1.0;
            (excess > 0.0 && self.open[slot]).then(|| (slot, sign * stiffness * excess, stiffness / set.0))
        })
    }
}
