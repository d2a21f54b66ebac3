//! Solves several variations of one plain tree in step, one in each lane of the processor's vectors.
//!
//! It is Newton's step of [`super::elimination`] to the same tolerance, from the tree's own solution, with no line search.
//! A lane that it leaves unsolved is for [`super::Solver`].

use std::array::from_fn;
use std::collections::VecDeque;

use super::circuit::Circuit;
use super::coefficient::BothWays;
use super::element::{Element, Slopes};
use super::elimination::{Split, bent, is_mild};
use super::parts::{Junction, Parts, Variation};
use super::passivity::{Lift, weight};
use super::solution::Solution;
use super::state::TOLERANCE;
use crate::physics::form::Form;
use crate::physics::friction::{BATCH, Friction, Lanes, Pipe, Pipes};

/// Variations that are solved together.
pub const MEMBERS: usize = 8;
/// Slots whose friction is found together.
const GROUP: usize = BATCH / MEMBERS;
const MOST_STEPS: usize = 10;

/// One value for each member.
type Each = [f64; MEMBERS];

/// Three values for each member, with each in an array of its own.
#[derive(Clone, Copy, Default)]
struct Triples([Each; 3]);

impl Triples {
    #[inline(always)]
    fn slopes(&self, member: usize) -> Slopes {
        Slopes { loss: self.0[0][member], by_common: self.0[1][member], by_own: self.0[2][member] }
    }

    #[inline(always)]
    fn set_slopes(&mut self, member: usize, slopes: Slopes) {
        Slopes { loss: self.0[0][member], by_common: self.0[1][member], by_own: self.0[2][member] } = slopes;
    }

    #[inline(always)]
    fn split(&self, member: usize) -> Split {
        Split { constant: self.0[0][member], of_common: self.0[1][member], of_shared: self.0[2][member] }
    }

    #[inline(always)]
    fn set_split(&mut self, member: usize, split: Split) {
        Split { constant: self.0[0][member], of_common: self.0[1][member], of_shared: self.0[2][member] } = split;
    }
}

/// Some legs with all that they feed.
#[derive(Clone, Copy)]
struct Reduced {
    slopes: Triples,
    /// Of the losses along their paths.
    least: Each,
    most: Each,
}

/// All that a slot's evaluation reads in ordinary flow, side by side in memory.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Varied {
    junction_scales: Each,
    forward: Each,
    ordinary: Form,
    least_share: f64,
    pipe: Pipe,
}

impl Varied {
    #[inline(always)]
    fn element(&self, resistance: BothWays) -> Element {
        Element { resistance, ordinary: self.ordinary, least_share: self.least_share }
    }
}

/// The friction of the group of slots that was last asked for.
struct Frictions {
    group: usize,
    pipes: Pipes,
    losses: Lanes,
    slopes: Lanes,
}

impl Frictions {
    /// Its losses and its slopes.
    #[inline(always)]
    fn of(&mut self, varied: &[Varied], flows: &[Each], slot: usize) -> (Each, Each) {
        if slot / GROUP != self.group {
            self.group = slot / GROUP;
            let mut own: Lanes = [0.0; BATCH];
            for (at, slot) in (self.group * GROUP..).take(GROUP).enumerate() {
                let pipe = varied[slot.min(varied.len() - 1)].pipe;
                for member in 0..MEMBERS {
                    self.pipes.set(at * MEMBERS + member, pipe);
                }
                own[at * MEMBERS..][..MEMBERS].copy_from_slice(&flows[slot]);
            }
            (self.losses, self.slopes) = self.pipes.friction(&own);
        }
        let first: usize = slot % GROUP * MEMBERS;
        (from_fn(|member| self.losses[first + member]), from_fn(|member| self.slopes[first + member]))
    }
}

/// All arrays are by slot.
pub struct Ensemble<'a> {
    circuit: &'a Circuit,
    base: &'a Solution,
    varied: Vec<Varied>,
    reversed: Vec<Each>,
    /// Up to a whole group. On the way out, a slot that has children holds its change in flow.
    flows: Vec<Each>,
    /// Of every open leg but the last at its junction, by falling slot.
    splits: Vec<Triples>,
    /// Of the junctions whose feeder has not been reached yet, by falling slot.
    waiting: VecDeque<Reduced>,
}

impl<'a> Ensemble<'a> {
    /// None for a circuit with rings, several fans, leaks or regulators, or in which nothing flows.
    pub fn of(circuit: &'a Circuit, base: &'a Solution) -> Option<Self> {
        if !circuit.is_plain() || circuit.leaks() || circuit.has_regulators() || base.total.0 == 0.0 {
            return None;
        }
        let varied = |slot: usize| {
            let Element { resistance, ordinary, least_share } = circuit.element(slot);
            let pipe: Pipe = circuit.batches[slot / BATCH].pipes.get(slot % BATCH);
            Varied {
                junction_scales: [1.0; MEMBERS],
                forward: [resistance.forward; MEMBERS],
                ordinary,
                least_share,
                pipe,
            }
        };
        Some(Self {
            circuit,
            base,
            varied: (0..circuit.len()).map(varied).collect(),
            reversed: (0..circuit.len()).map(|slot| [circuit.element(slot).resistance.reversed; MEMBERS]).collect(),
            flows: vec![[1.0; MEMBERS]; circuit.len().next_multiple_of(GROUP)],
            splits: Vec::with_capacity(circuit.open_leaves.len()),
            waiting: VecDeque::new(),
        })
    }

    /// It must shut or open nothing.
    #[inline]
    pub fn vary(&mut self, slot: usize, variations: &[Variation; MEMBERS]) {
        let (parts, varied): (Parts, &mut Varied) = (self.circuit.parts[slot], &mut self.varied[slot]);
        for ((member, &variation), reversed) in variations.iter().enumerate().zip(&mut self.reversed[slot]) {
            varied.junction_scales[member] = variation.junction_scale;
            BothWays { forward: varied.forward[member], reversed: *reversed } = parts.resistance_with(variation);
        }
    }

    /// Of an outlet.
    #[inline]
    pub fn flow(&self, slot: usize, member: usize) -> f64 {
        self.flows[slot][member]
    }

    /// Returns which members converged.
    pub fn solve(&mut self) -> [bool; MEMBERS] {
        iterate(self)
    }

    /// Makes each flow the sum of its legs'. Returns whether any is reversed.
    #[inline(always)]
    fn gather(&mut self) -> bool {
        let mut has_reversed: bool = false;
        for slot in (0..self.circuit.len()).rev().filter(|&slot| !self.circuit.children(slot).is_empty()) {
            let mut sum: Each = [0.0; MEMBERS];
            for leg in &self.flows[self.circuit.children(slot)] {
                for member in 0..MEMBERS {
                    sum[member] += leg[member];
                    has_reversed |= leg[member] < 0.0;
                }
            }
            self.flows[slot] = sum;
        }
        has_reversed
    }

    /// What [`super::passivity`] asks of the legs at the end of `slot`, if anything.
    #[inline(always)]
    fn lifts(&self, slot: usize) -> Option<[Option<Lift>; MEMBERS]> {
        let (circuit, common) = (self.circuit, self.flows[slot]);
        let (mut lost, mut weighted): (Each, Each) = Default::default();
        for leg in circuit.children(slot).filter(|&leg| circuit.open[leg]) {
            let (parts, element, own) =
                (&circuit.parts[leg], self.varied[leg].element(BothWays::default()), self.flows[leg]);
            if !matches!(parts.junction, Junction::Tee(_)) {
                return None;
            }
            let mut losses: Each = from_fn(|member| element.ordinary.at(common[member], own[member]));
            if !is_ordinary(&element, &common, &own) {
                losses = from_fn(|it| element.form(parts, common[it], own[it]).at(common[it], own[it]));
            }
            for member in 0..MEMBERS {
                lost[member] += own[member] * self.varied[leg].junction_scales[member] * losses[member];
                weighted[member] += own[member] * weight(common[member], own[member]);
            }
        }
        lost.iter().any(|&lost| lost < 0.0).then(|| from_fn(|it| Lift::making_up(common[it], lost[it], weighted[it])))
    }

    /// A slot's own losses and slopes.
    #[inline(always)]
    fn evaluate(&self, slot: usize, common: &Each, (losses, by_flow): (Each, Each)) -> Triples {
        let (own, scales, forward) = (self.flows[slot], &self.varied[slot].junction_scales, &self.varied[slot].forward);
        let (parts, nominal) = (&self.circuit.parts[slot], self.varied[slot].element(BothWays::default()));
        let friction = |member: usize| Friction { loss: losses[member], slope: by_flow[member] };
        let mut slopes = Triples::default();
        if is_ordinary(&nominal, common, &own) {
            for it in 0..MEMBERS {
                let element = Element { resistance: BothWays::same(forward[it]), ..nominal };
                slopes.set_slopes(
                    it,
                    element.with_form(nominal.ordinary * scales[it], common[it], own[it], friction(it)),
                );
            }
            return slopes;
        }
        let reversed: Each = self.reversed[slot];
        let element =
            |it: usize| Element { resistance: BothWays { forward: forward[it], reversed: reversed[it] }, ..nominal };
        if let Junction::Passage(passage) = &parts.junction {
            for (it, plate) in passage.losses(common, &own).into_iter().enumerate() {
                slopes.set_slopes(it, element(it).with_plate(plate * scales[it], common[it], own[it], friction(it)));
            }
        } else {
            for it in 0..MEMBERS {
                let form = nominal.form(parts, common[it], own[it]) * scales[it];
                slopes.set_slopes(it, element(it).with_form(form, common[it], own[it], friction(it)));
            }
        }
        slopes
    }

    /// A slot with all that it feeds.
    #[inline(always)]
    fn extended(&mut self, slot: usize, mut slopes: Triples) -> Reduced {
        let losses: Each = slopes.0[0];
        let beyond = if self.circuit.children(slot).is_empty() { None } else { self.waiting.pop_front() };
        let Some(beyond) = beyond else { return Reduced { slopes, least: losses, most: losses } };
        for member in 0..MEMBERS {
            let mut whole: Slopes = slopes.slopes(member);
            whole.extend(beyond.slopes.slopes(member));
            slopes.set_slopes(member, whole);
        }
        Reduced {
            slopes,
            least: from_fn(|it| losses[it] + beyond.least[it]),
            most: from_fn(|it| losses[it] + beyond.most[it]),
        }
    }

    /// Evaluates the present flows, and reduces the whole tree.
    #[inline(always)]
    fn reduce(&mut self) -> Reduced {
        let circuit: &Circuit = self.circuit;
        let may_gain: bool = self.gather() || circuit.has_gaining_tees;
        let mut frictions =
            Frictions { group: usize::MAX, pipes: Pipes::default(), losses: [0.0; BATCH], slopes: [0.0; BATCH] };
        self.splits.clear();
        for slot in (0..circuit.len()).rev().filter(|&slot| circuit.open[slot] && !circuit.children(slot).is_empty()) {
            let (common, mut merged): (Each, Option<Reduced>) = (self.flows[slot], None);
            let lifts = if may_gain { self.lifts(slot) } else { None };
            for leg in circuit.children(slot).rev().filter(|&leg| circuit.open[leg]) {
                let mut slopes: Triples = self.evaluate(leg, &common, frictions.of(&self.varied, &self.flows, leg));
                for (member, lift) in lifts.iter().flatten().enumerate().filter_map(|(it, lift)| Some((it, (*lift)?))) {
                    slopes.set_slopes(member, lift.raised(slopes.slopes(member), self.flows[leg][member]));
                }
                let mut own: Reduced = self.extended(leg, slopes);
                if let Some(later) = &merged {
                    self.splits.push(own.merge(later));
                }
                merged = Some(own);
            }
            merged.into_iter().for_each(|merged| self.waiting.push_back(merged));
        }
        let root: Triples = self.evaluate(0, &self.flows[0], frictions.of(&self.varied, &self.flows, 0));
        self.extended(0, root)
    }

    #[inline(always)]
    fn advance(&mut self, slot: usize, steps: Each) {
        let flows: &mut Each = &mut self.flows[slot];
        if !self.circuit.children(slot).is_empty() {
            *flows = steps;
            return;
        }
        for (flow, step) in flows.iter_mut().zip(steps) {
            let curved: f64 = bent(*flow, step);
            *flow = if is_mild(*flow, step) { curved } else { *flow + step };
        }
    }

    /// Shares the change in the total flow out to the outlets.
    #[inline(always)]
    fn substitute(&mut self, total: Each) {
        let circuit: &Circuit = self.circuit;
        self.advance(0, total);
        for slot in (0..circuit.len()).filter(|&slot| circuit.open[slot]) {
            let mut legs = circuit.children(slot).filter(|&leg| circuit.open[leg]);
            let Some(last) = legs.next_back() else { continue };
            let (common, mut shared): (Each, Each) = (self.flows[slot], self.flows[slot]);
            for leg in legs {
                let splits: Triples = self.splits.pop().unwrap_or_default();
                let steps: Each = from_fn(|it| splits.split(it).step(common[it], shared[it]));
                shared = from_fn(|it| shared[it] - steps[it]);
                self.advance(leg, steps);
            }
            self.advance(last, shared);
        }
    }

    /// Whether a member has converged, and Newton's step in its total flow.
    fn judge(&self, whole: &Reduced, member: usize) -> (bool, f64) {
        let (slopes, total) = (whole.slopes.slopes(member), self.flows[0][member]);
        let (least, most) = (whole.least[member], whole.most[member]);
        let allowed: f64 = if slopes.loss.is_finite() { TOLERANCE * least.abs().max(most.abs()) } else { -1.0 };
        if let Some(held) = self.circuit.fixed_flow() {
            return (most - least <= allowed && (held.0 - total).abs() <= TOLERANCE * total.abs(), held.0 - total);
        }
        let (pressure, slope) = self.circuit.drive(0, total).unwrap_or_default();
        ((most - pressure).max(pressure - least) <= allowed, (pressure - slopes.loss) / (slopes.by_own - slope))
    }
}

impl Reduced {
    /// Takes in the legs after it, and returns its share of their flow.
    #[inline(always)]
    fn merge(&mut self, later: &Self) -> Triples {
        let mut splits = Triples::default();
        for it in 0..MEMBERS {
            let (split, both) = self.slopes.slopes(it).beside(later.slopes.slopes(it));
            splits.set_split(it, split);
            self.slopes.set_slopes(it, both);
            self.least[it] = if later.least[it] < self.least[it] { later.least[it] } else { self.least[it] };
            self.most[it] = if later.most[it] > self.most[it] { later.most[it] } else { self.most[it] };
        }
        splits
    }
}

#[inline(always)]
fn is_ordinary(element: &Element, common: &Each, own: &Each) -> bool {
    (0..MEMBERS).fold(true, |all, member| all & element.is_ordinary(common[member], own[member]))
}

/// Every processor gives the same bits.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn iterate(ensemble: &mut Ensemble<'_>) -> [bool; MEMBERS] {
    ensemble.flows.iter_mut().zip(&ensemble.base.flows).for_each(|(flows, &flow)| *flows = [flow; MEMBERS]);
    let mut steps_left: usize = MOST_STEPS;
    loop {
        let whole: Reduced = ensemble.reduce();
        let judged: [(bool, f64); MEMBERS] = from_fn(|member| ensemble.judge(&whole, member));
        if steps_left == 0 || judged.iter().all(|&(has_converged, _)| has_converged) {
            return judged.map(|(has_converged, _)| has_converged);
        }
        ensemble.substitute(judged.map(|(_, step)| step));
        steps_left -= 1;
    }
}
