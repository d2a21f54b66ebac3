//! What all variations of a tree have in common, and a slot's losses in each of them.

use std::array::from_fn;

use airsplit_model::physics::form::Form;
use airsplit_model::physics::friction::{Friction, Pipes};
use airsplit_model::physics::plate::Passage;

use super::lanes::{Each, MEMBERS, Triples, for_all};
use super::nearby::NearbyFriction;
use crate::solver::circuit::Circuit;
use crate::solver::coefficient::BothWays;
use crate::solver::element::Element;
use crate::solver::parts::Junction;
use crate::solver::solution::Solution;

/// A junction's loss in ordinary flow.
#[derive(Clone, Copy)]
enum Law {
    Form { ordinary: Form, least_share: f64 },
    Plate(Passage),
}

/// All that a slot's evaluation reads in ordinary flow, side by side in memory.
#[derive(Clone, Copy)]
pub struct Fixed {
    friction: NearbyFriction,
    law: Law,
}

/// One slot in each member.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Varied {
    /// On the way out, a slot that has children holds its change in flow.
    pub flows: Each,
    pub junction_scales: Each,
    pub forward: Each,
}

/// A solved plain tree, made ready for [`super::Ensemble`]s.
pub struct Nominal<'a> {
    pub(super) circuit: &'a Circuit,
    pub(super) base: &'a Solution,
    /// By slot.
    pub(super) fixed: Vec<Fixed>,
}

impl<'a> Nominal<'a> {
    /// None for a circuit with rings, several fans, leaks or throttles, or in which nothing flows.
    pub fn of(circuit: &'a Circuit, base: &'a Solution) -> Option<Self> {
        if !circuit.is_plain() || circuit.leaks() || !circuit.throttles.is_empty() || base.total.0 == 0.0 {
            return None;
        }
        let fixed = |slot: usize| {
            let Element { ordinary, least_share, .. } = circuit.element(slot);
            let law = match circuit.parts[slot].junction {
                Junction::Passage(passage) => Law::Plate(passage),
                _ => Law::Form { ordinary, least_share },
            };
            Fixed { friction: NearbyFriction::of(circuit.pipe(slot), base.flows[slot]), law }
        };
        Some(Self { circuit, base, fixed: (0..circuit.len()).map(fixed).collect() })
    }

    /// A slot's own losses and slopes. `reversed` holds every slot's resistances to reversed flow.
    #[inline(always)]
    pub(super) fn evaluate(&self, slot: usize, common: &Each, varied: &Varied, reversed: &[Each]) -> Triples {
        let (Fixed { friction: nearby, law }, Varied { flows: own, junction_scales: scales, forward }) =
            (&self.fixed[slot], varied);
        let (mut losses, mut by_flow): (Each, Each) = Default::default();
        for it in 0..MEMBERS {
            Friction { loss: losses[it], slope: by_flow[it] } = nearby.friction(own[it]);
        }
        if !for_all(|it| nearby.covers(own[it])) {
            (losses, by_flow) = Pipes::all(self.circuit.pipe(slot)).friction(own);
        }
        let friction = |it: usize| Friction { loss: losses[it], slope: by_flow[it] };
        let element = |it: usize, least_share: f64| Element {
            resistance: BothWays::same(forward[it]),
            ordinary: Form::default(),
            least_share,
        };
        let is_ordinary = |least_share: f64| for_all(|it| element(it, least_share).is_ordinary(common[it], own[it]));
        let mut slopes = Triples::default();
        match *law {
            Law::Form { ordinary, least_share } if is_ordinary(least_share) => {
                for it in 0..MEMBERS {
                    let form = ordinary * scales[it];
                    slopes.set_slopes(it, element(it, least_share).with_form(form, common[it], own[it], friction(it)));
                }
            }
            Law::Plate(passage) if is_ordinary(0.0) => {
                let plates = passage.ordinary_losses(common, own);
                for it in 0..MEMBERS {
                    let plate = plates(it) * scales[it];
                    slopes.set_slopes(it, element(it, 0.0).with_plate(plate, common[it], own[it], friction(it)));
                }
            }
            _ => slopes = self.evaluate_unusual(slot, common, varied, &reversed[slot], from_fn(friction)),
        }
        slopes
    }

    #[inline(never)]
    fn evaluate_unusual(
        &self,
        slot: usize,
        common: &Each,
        varied: &Varied,
        reversed: &Each,
        frictions: [Friction; MEMBERS],
    ) -> Triples {
        let (mut parts, nominal, mut slopes) =
            (self.circuit.parts[slot], self.circuit.element(slot), Triples::default());
        for (it, friction) in frictions.into_iter().enumerate() {
            parts.junction_scale = varied.junction_scales[it];
            let resistance = BothWays { forward: varied.forward[it], reversed: reversed[it] };
            let element = Element { resistance, ordinary: nominal.ordinary * parts.junction_scale, ..nominal };
            slopes.set_slopes(it, element.evaluate(&parts, common[it], varied.flows[it], friction));
        }
        slopes
    }
}
