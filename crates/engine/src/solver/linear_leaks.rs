//! The leaks' part in Newton's linear step.

use super::circuit::Circuit;
use super::element::Slopes;
use super::response::Response;
use super::wall::Leak;

/// The change in a leak. Its `of_top` goes with the change in its slot's flow, and its `of_head` with the new head at the
/// slot's end.
pub type Tangent = Response;

/// What the step needs to know of one slot that leaks.
#[derive(Clone, Copy, Default)]
pub struct Leaking {
    pub tangents: [Tangent; 2],
    /// The change in its flow, and the new head at its end, as they follow from the change in flow at its top.
    flow: Response,
    head: Response,
}

/// The leaks in one linear step. It is empty where they stay as they are.
#[derive(Default)]
pub struct LinearLeaks(pub Vec<Leaking>);

impl LinearLeaks {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Goes up through a slot. `beyond` is the head needed at its end, by the change in flow there. Returns the head
    /// needed at its top and the change in flow at its end, both by the change in flow at its top.
    #[inline]
    pub fn climb(&mut self, circuit: &Circuit, slot: usize, own: Slopes, beyond: Response) -> [Response; 2] {
        let through = Response { constant: own.loss, of_top: own.by_own, of_head: 0.0 };
        let Some(leaking) = self.0.get_mut(slot) else { return [through + beyond, Response::SAME] };
        let (before, after) = leaking.tangents.split_at(circuit.stretches_before[slot].into());
        let [before, after] = [before, after].map(|leaks| leaks.iter().fold(Tangent::default(), |sum, &it| sum + it));
        // First by the slot's own flow. What leaks after it depends on the head that it helps to set.
        let passed = Response { constant: -after.constant, of_top: 1.0 - after.of_top, of_head: 0.0 };
        let head = beyond.of(passed) * (1.0 + beyond.of_top * after.of_head).recip();
        let outflow = passed + head * -after.of_head;
        let inflow = Response { of_top: 1.0 + before.of_top, of_head: 0.0, ..before } + head * before.of_head;
        let flow = inflow.inverse();
        (leaking.flow, leaking.head) = (flow, head.of(flow));
        [(through + head).of(flow), outflow.of(flow)]
    }

    /// Takes in all that lies beyond the end of a slot, in a tree to the open air.
    #[inline(always)]
    pub fn extend(&mut self, circuit: &Circuit, slot: usize, own: &mut Slopes, beyond: Slopes) {
        if self.is_empty() {
            return own.extend(beyond);
        }
        let beyond = Response { constant: beyond.loss, of_top: beyond.by_common + beyond.by_own, of_head: 0.0 };
        let [need, _] = self.climb(circuit, slot, *own, beyond);
        (own.loss, own.by_own) = (need.constant, need.of_top);
    }

    /// Goes down through a slot: finds the changes in its leaks, and turns its step from that at its top into that at its
    /// end. `head_step` is the one at the bottom of its span.
    #[inline(always)]
    pub fn descend(&self, slot: usize, head_step: f64, steps: &mut [f64], leak_steps: &mut [Leak]) {
        let Some(leaking) = self.0.get(slot) else { return };
        let [flow, head] = [leaking.flow, leaking.head].map(|it| it.at(steps[slot], head_step));
        leak_steps[slot] = leaking.tangents.map(|tangent| tangent.at(flow, head));
        steps[slot] -= leak_steps[slot][0] + leak_steps[slot][1];
    }

    /// The slots with nothing beyond them, if they need a turn of their own.
    pub fn leaves<'a>(&self, circuit: &'a Circuit) -> impl Iterator<Item = usize> + use<'a> {
        circuit.leaves().take(self.0.len())
    }

    /// After every slot's descent: moves each step to the place of its slot's flow.
    pub fn finish(&self, circuit: &Circuit, steps: &mut [f64], leak_steps: &[Leak]) {
        for (slot, step) in steps.iter_mut().enumerate().take(self.0.len()) {
            *step += circuit.leak_around(leak_steps, slot)[1];
        }
    }
}
