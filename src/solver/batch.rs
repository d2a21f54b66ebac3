//! The solver's inner loop: the elements of neighbouring slots, evaluated several at a time.

use super::circuit::Circuit;
use super::coefficient::BothWays;
use super::element::{Element, Slopes};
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

/// [`Circuit::evaluate`] for every open slot, and the sums along the paths. Returns the largest of those.
///
/// Every processor gives the same bits.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
pub fn evaluate(circuit: &Circuit, flows: &[f64], slopes: &mut [Slopes], paths: &mut [f64]) -> f64 {
    let mut largest: f64 = 0.0;
    paths[0] = 0.0;
    for (index, (batch, slopes)) in circuit.batches.iter().zip(slopes.chunks_mut(BATCH)).enumerate() {
        let (first, count): (usize, usize) = (index * BATCH, slopes.len());
        let (parents, open): (&[u32], &[bool]) = (&circuit.parents[first..][..count], &circuit.open[first..][..count]);
        // A lane past the last slot holds an ordinary flow.
        let (mut own, mut common): (Lanes, Lanes) = ([1.0; BATCH], [1.0; BATCH]);
        for lane in 0..count {
            (own[lane], common[lane]) = (flows[first + lane], flows[parents[lane] as usize]);
        }
        let (mut loss, mut by_own): (Lanes, Lanes) = batch.pipes.friction(&own);
        let (mut by_common, mut is_unusual): (Lanes, bool) = ([0.0; BATCH], false);
        for lane in 0..BATCH {
            let (element, friction): (Element, Friction) =
                (batch.get(lane), Friction { loss: loss[lane], slope: by_own[lane] });
            Slopes { loss: loss[lane], by_common: by_common[lane], by_own: by_own[lane] } =
                element.with_form(element.ordinary, common[lane], own[lane], friction);
            is_unusual |= !element.is_ordinary(common[lane], own[lane]) | (own[lane] == 0.0);
        }
        if is_unusual {
            for lane in (0..count).filter(|&lane| !open[lane] || !batch.get(lane).is_ordinary(common[lane], own[lane]))
            {
                Slopes { loss: loss[lane], by_common: by_common[lane], by_own: by_own[lane] } =
                    if open[lane] { circuit.evaluate(first + lane, flows) } else { Slopes::default() };
            }
        }
        for lane in 0..count {
            let path: f64 = paths[parents[lane] as usize] + loss[lane];
            largest = if path.abs() > largest { path.abs() } else { largest };
            paths[first + lane] = path;
            slopes[lane] = Slopes { loss: loss[lane], by_common: by_common[lane], by_own: by_own[lane] };
        }
    }
    largest
}
