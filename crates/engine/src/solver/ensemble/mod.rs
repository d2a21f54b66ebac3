//! Solves several variations of one plain tree in step, one in each lane of the processor's vectors.
//!
//! It is Newton's step of [`super::elimination`] to the same tolerance, from the tree's own solution, with no line search.
//! A lane that it leaves unsolved is for [`super::Solver`].

mod lanes;
mod nearby;
mod nominal;

use std::array::from_fn;
use std::collections::VecDeque;

pub use lanes::MEMBERS;
use lanes::{Each, Reduced, Triples, for_all};
use nearby::FIT_ERROR;
pub use nominal::Nominal;
use nominal::Varied;

use super::circuit::Circuit;
use super::coefficient::BothWays;
use super::elimination::{bent, is_mild};
use super::parts::{Junction, Variation};
use super::passivity::{Lift, weight};
use super::state::TOLERANCE;

/// In bytes.
const CACHE_LINE: usize = 64;
const MOST_STEPS: usize = 10;
/// In slots.
const FETCHED_AHEAD: usize = 24;
/// It leaves room for the error of [`nearby`]'s friction.
const PATH_TOLERANCE: f64 = TOLERANCE - 4.0 * FIT_ERROR;

pub struct Ensemble<'a> {
    circuit: &'a Circuit,
    nominal: &'a Nominal<'a>,
    /// By slot, as are its resistances to reversed flow.
    varied: Vec<Varied>,
    reversed: Vec<Each>,
    /// Of every open leg but the last at its junction, by falling slot.
    splits: Vec<Triples>,
    /// Of the junctions whose feeder has not been reached yet, by falling slot.
    waiting: VecDeque<Reduced>,
    /// Of the last junction that needed any, by member.
    lifts: [Option<Lift>; MEMBERS],
}

impl<'a> Ensemble<'a> {
    pub fn of(nominal: &'a Nominal<'a>) -> Self {
        let circuit = nominal.circuit;
        let resistances = (0..circuit.len()).map(|slot| circuit.element(slot).resistance);
        let varied = |it: BothWays| Varied {
            flows: [0.0; MEMBERS],
            junction_scales: [1.0; MEMBERS],
            forward: [it.forward; MEMBERS],
        };
        Self {
            circuit,
            nominal,
            varied: resistances.clone().map(varied).collect(),
            reversed: resistances.map(|it| [it.reversed; MEMBERS]).collect(),
            splits: Vec::with_capacity(circuit.open_leaves.len()),
            waiting: VecDeque::new(),
            lifts: [None; MEMBERS],
        }
    }

    /// It must shut or open nothing.
    #[inline]
    pub fn vary(&mut self, slot: usize, variations: &[Variation; MEMBERS]) {
        let (parts, varied) = (self.circuit.parts[slot], &mut self.varied[slot]);
        for ((member, &variation), reversed) in variations.iter().enumerate().zip(&mut self.reversed[slot]) {
            varied.junction_scales[member] = variation.junction_scale;
            BothWays { forward: varied.forward[member], reversed: *reversed } = parts.resistance_with(variation);
        }
    }

    /// Of an outlet, in each member.
    #[inline]
    pub fn flows(&self, slot: usize) -> &[f64; MEMBERS] {
        &self.varied[slot].flows
    }

    /// Returns which members converged.
    pub fn solve(&mut self) -> [bool; MEMBERS] {
        iterate(self)
    }

    /// Makes a slot's flow the sum of its legs'. Returns whether any of those is reversed.
    #[inline(always)]
    fn gather(&mut self, slot: usize) -> bool {
        let (mut sum, mut has_reversed): (Each, bool) = Default::default();
        for leg in &self.varied[self.circuit.children(slot)] {
            sum = from_fn(|it| sum[it] + leg.flows[it]);
            has_reversed |= !for_all(|it| leg.flows[it] >= 0.0);
        }
        self.varied[slot].flows = sum;
        has_reversed
    }

    /// Finds what [`super::passivity`] asks of the legs at the end of `slot`. Returns whether that is anything.
    #[inline(always)]
    fn find_lifts(&mut self, slot: usize) -> bool {
        let (circuit, common) = (self.circuit, *self.flows(slot));
        let (mut lost, mut weighted): (Each, Each) = Default::default();
        for leg in circuit.children(slot).filter(|&leg| circuit.open[leg]) {
            let (parts, element, own) = (&circuit.parts[leg], circuit.element(leg), self.flows(leg));
            if !matches!(parts.junction, Junction::Tee(_)) {
                return false;
            }
            let mut losses: Each = from_fn(|member| element.ordinary.at(common[member], own[member]));
            if !for_all(|it| element.is_ordinary(common[it], own[it])) {
                losses = from_fn(|it| element.form(parts, common[it], own[it]).at(common[it], own[it]));
            }
            for member in 0..MEMBERS {
                lost[member] += own[member] * self.varied[leg].junction_scales[member] * losses[member];
                weighted[member] += own[member] * weight(common[member], own[member]);
            }
        }
        let gains = !for_all(|it| lost[it] >= 0.0);
        if gains {
            self.lifts = from_fn(|it| Lift::making_up(common[it], lost[it], weighted[it]));
        }
        gains
    }

    #[inline(never)]
    fn raised(&self, slot: usize, mut slopes: Triples) -> Triples {
        for (member, lift) in self.lifts.iter().enumerate().filter_map(|(it, lift)| Some((it, (*lift)?))) {
            slopes.set_slopes(member, lift.raised(slopes.slopes(member), self.flows(slot)[member]));
        }
        slopes
    }

    /// A slot with all that it feeds.
    #[inline(always)]
    fn extended(&mut self, slot: usize, common: &Each, is_lifted: bool) -> Reduced {
        fetch_before(&self.varied, slot);
        fetch_before(&self.nominal.fixed, slot);
        let mut slopes = self.nominal.evaluate(slot, common, &self.varied[slot], &self.reversed);
        if is_lifted {
            slopes = self.raised(slot, slopes);
        }
        let beyond = self.waiting.front().filter(|_| !self.circuit.children(slot).is_empty());
        let Some(whole) = beyond.map(|beyond| beyond.fed_by(slopes)) else { return Reduced::leaf(slopes) };
        self.waiting.pop_front();
        whole
    }

    /// Evaluates the present flows, and reduces the whole tree.
    #[inline(always)]
    fn reduce(&mut self) -> Reduced {
        let circuit = self.circuit;
        self.splits.clear();
        for slot in circuit.forks.iter().rev().map(|fork| fork.feeder as usize).filter(|&slot| circuit.open[slot]) {
            let may_gain = self.gather(slot) || circuit.has_gaining_tees;
            let (common, is_lifted) = (*self.flows(slot), may_gain && self.find_lifts(slot));
            let mut legs = circuit.children(slot).rev().filter(|&leg| circuit.open[leg]);
            let Some(last) = legs.next() else { continue };
            let mut merged = self.extended(last, &common, is_lifted);
            for leg in legs {
                let own = self.extended(leg, &common, is_lifted);
                self.splits.push(merged.merge(&own));
            }
            self.waiting.push_back(merged);
        }
        let total = *self.flows(0);
        self.extended(0, &total, false)
    }

    #[inline(always)]
    fn advance(&mut self, slot: usize, steps: Each) {
        let flows = &mut self.varied[slot].flows;
        if !self.circuit.children(slot).is_empty() {
            *flows = steps;
            return;
        }
        for (flow, step) in flows.iter_mut().zip(steps) {
            let curved = bent(*flow, step);
            *flow = if is_mild(*flow, step) { curved } else { *flow + step };
        }
    }

    /// Shares the change in the total flow out to the outlets.
    #[inline(always)]
    fn substitute(&mut self, total: Each) {
        let circuit = self.circuit;
        self.advance(0, total);
        for slot in circuit.forks.iter().map(|fork| fork.feeder as usize).filter(|&slot| circuit.open[slot]) {
            let mut legs = circuit.children(slot).filter(|&leg| circuit.open[leg]);
            let Some(last) = legs.next_back() else { continue };
            let (common, mut shared) = (*self.flows(slot), *self.flows(slot));
            for leg in legs {
                let splits = self.splits.pop().unwrap_or_default();
                let steps = from_fn(|it| splits.split(it).step(common[it], shared[it]));
                shared = from_fn(|it| shared[it] - steps[it]);
                self.advance(leg, steps);
            }
            self.advance(last, shared);
        }
    }

    /// Whether a member has converged, and Newton's step in its total flow.
    fn judge(&self, whole: &Reduced, member: usize) -> (bool, f64) {
        let (slopes, total) = (whole.slopes.slopes(member), self.flows(0)[member]);
        let (least, most) = (whole.least[member], whole.most[member]);
        let allowed = if slopes.loss.is_finite() { PATH_TOLERANCE * least.abs().max(most.abs()) } else { -1.0 };
        if let Some(held) = self.circuit.fixed_flow() {
            return (most - least <= allowed && (held.0 - total).abs() <= TOLERANCE * total.abs(), held.0 - total);
        }
        let (pressure, slope) = self.circuit.drive(0, total).unwrap_or_default();
        ((most - pressure).max(pressure - least) <= allowed, (pressure - slopes.loss) / (slopes.by_own - slope))
    }
}

/// Asks for an item that a falling walk will soon reach, which the processor does not foresee.
#[inline(always)]
fn fetch_before<T>(items: &[T], at: usize) {
    let start: *const u8 = items.as_ptr().wrapping_add(at).wrapping_sub(FETCHED_AHEAD).cast();
    for line in 0..size_of::<T>().div_ceil(CACHE_LINE) {
        branches::prefetch_read_data::<u8, 0>(start.wrapping_add(line * CACHE_LINE));
    }
}

/// Every processor gives the same bits.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn iterate(ensemble: &mut Ensemble<'_>) -> [bool; MEMBERS] {
    for slot in ensemble.circuit.open_leaves() {
        ensemble.varied[slot].flows = [ensemble.nominal.base.flows[slot]; MEMBERS];
    }
    let mut steps_left = MOST_STEPS;
    loop {
        let whole = ensemble.reduce();
        let judged = from_fn(|member| ensemble.judge(&whole, member));
        if steps_left == 0 || judged.iter().all(|&(has_converged, _)| has_converged) {
            return judged.map(|(has_converged, _)| has_converged);
        }
        ensemble.substitute(judged.map(|(_, step)| step));
        steps_left -= 1;
    }
}
