//! The solver's inner loop: the elements of neighbouring slots, evaluated several at a time.

use super::circuit::Circuit;
use super::coefficient::BothWays;
use super::element::{Element, Slopes};
use super::passivity;
use crate::physics::form::Form;
use crate::physics::friction::{BATCH, Friction, Lanes, Pipes};

/// Slot i is lane `i % BATCH` of batch `i / BATCH`.
#[derive(Clone, Debug, Default)]
#[repr(align(64))]
pub struct Batch {
    pub pipes: Pipes,
    forward: Lanes,
    reversed: Lanes,
    common: Lanes,
    cross: Lanes,
    leg: Lanes,
    least_share: Lanes,
}

impl Batch {
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Element {
        Element {
            resistance: BothWays { forward: self.forward[lane], reversed: self.reversed[lane] },
            ordinary: Form { common: self.common[lane], cross: self.cross[lane], leg: self.leg[lane] },
            least_share: self.least_share[lane],
        }
    }

    pub fn set(&mut self, lane: usize, element: Element) {
        BothWays { forward: self.forward[lane], reversed: self.reversed[lane] } = element.resistance;
        Form { common: self.common[lane], cross: self.cross[lane], leg: self.leg[lane] } = element.ordinary;
        self.least_share[lane] = element.least_share;
    }
}

pub struct Evaluated {
    /// Of the sums along the paths.
    pub largest: f64,
    /// Whether [`passivity`] corrected a junction.
    pub is_lifted: bool,
}

/// Every open slot's loss and slopes, and the sums along the paths.
///
/// Every processor gives the same bits.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
pub fn evaluate(circuit: &Circuit, flows: &[f64], slopes: &mut [Slopes], paths: &mut [f64]) -> Evaluated {
    let (mut largest, mut may_gain) = (0.0, circuit.has_gaining_tees);
    paths[0] = 0.0;
    for (index, (batch, slopes)) in circuit.batches.iter().zip(slopes.chunks_mut(BATCH)).enumerate() {
        let (first, count): (usize, usize) = (index * BATCH, slopes.len());
        let (parents, open): (&[u32], &[bool]) = (&circuit.parents[first..][..count], &circuit.open[first..][..count]);
        // A lane past the last slot holds an ordinary flow.
        let (mut own, mut common): (Lanes, Lanes) = ([1.0; BATCH], [1.0; BATCH]);
        for lane in 0..count {
            (own[lane], common[lane]) = (flows[first + lane], flows[parents[lane] as usize]);
        }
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
                may_gain |= own[lane] < 0.0;
            }
        }
        for lane in 0..count {
            let path: f64 = paths[parents[lane] as usize] + loss[lane];
            largest = if path.abs() > largest { path.abs() } else { largest };
            paths[first + lane] = path;
            slopes[lane] = Slopes { loss: loss[lane], by_common: by_common[lane], by_own: by_own[lane] };
        }
    }
    let is_lifted: bool = may_gain && passivity::correct(circuit, flows, slopes);
    if is_lifted {
        for slot in 1..circuit.len() {
            paths[slot] = paths[circuit.parent(slot)] + slopes[slot].loss;
        }
    }
    Evaluated { largest, is_lifted }
}
