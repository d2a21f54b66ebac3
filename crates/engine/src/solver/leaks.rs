//! What each duct leaks, and how that goes with its pressure.
//!
//! A slot's wall has two stretches, each with its leak as an unknown of the iteration. A slot has one flow, at which all
//! its losses are taken. An outlet's is at its terminal, that of any other duct with a regulator or a shut control is
//! there, and the rest have theirs at their tops.

use airsplit_model::physics::leakage::Tightness;
use airsplit_model::units::{Area, Flow, Pressure};

use super::circuit::Circuit;
use super::coefficient::BothWays;
use super::element::Slopes;
use super::linear_leaks::{Leaking, LinearLeaks, Tangent};
use super::parts::{Junction, Tail};
use super::state::Solver;
use super::wall::{Leak, Wall};

/// One stretch of a wall, at its slot's present flow.
#[derive(Clone, Copy)]
struct Stretch {
    class: Tightness,
    area: Area,
    /// Its mean static pressure, or suction, above the head at the slot's end and apart from any throttle.
    above_end: f64,
}

impl Stretch {
    fn leak(self, pressure: f64) -> f64 {
        self.class.leak(self.area, Pressure(pressure)).0
    }

    /// The pressure at which it would leak this much.
    fn needs(self, leak: f64) -> f64 {
        self.class.pressure(self.area, Flow(leak)).0
    }

    /// The slope of the chord from the present leak to that of the present pressure. Far from a solution the tangent at
    /// either point would overshoot.
    fn chord(self, leak: f64, pressure: f64) -> f64 {
        let gap = pressure - self.needs(leak);
        if gap.abs() <= 1e-6 * pressure.abs() {
            return self.class.slope(self.area, Pressure(pressure));
        }
        (self.leak(pressure) - leak) / gap
    }
}

impl Circuit {
    /// How many of a slot's stretches lie before the place of its flow.
    pub(super) fn count_stretches_before(&self, slot: usize, wall: &Wall) -> u8 {
        match self.parts[slot].tail {
            _ if self.parts[slot].is_shut() => 1,
            Tail::Junction | Tail::Tie if wall.has_regulator => 1,
            Tail::Junction => 0,
            Tail::Outlet | Tail::Free | Tail::Tie => 2,
        }
    }

    /// What a slot leaks before the place of its flow, and after it.
    pub(super) fn leak_around(&self, leaks: &[Leak], slot: usize) -> [f64; 2] {
        let Some(&[first, second]) = leaks.get(slot) else { return [0.0; 2] };
        match self.stretches_before[slot] {
            0 => [0.0, first + second],
            1 => [first, second],
            _ => [first + second, 0.0],
        }
    }

    /// The flow at a slot's top.
    pub(super) fn inflow(&self, flows: &[f64], leaks: &[Leak], slot: usize) -> f64 {
        flows[slot] + self.leak_around(leaks, slot)[0]
    }

    /// The flow at a slot's end.
    pub(super) fn outflow(&self, flows: &[f64], leaks: &[Leak], slot: usize) -> f64 {
        flows[slot] - self.leak_around(leaks, slot)[1]
    }

    /// None for one with no area.
    fn stretches(&self, slot: usize, flow: f64) -> [Option<Stretch>; 2] {
        let Some((class, walls)) = &self.walls else { return [None; 2] };
        let (parts, wall) = (&self.parts[slot], walls[slot]);
        let is_shut = parts.is_shut();
        let cut = match parts.junction {
            Junction::Plate(resistance) if resistance.is_infinite() => 0.0,
            _ if is_shut && parts.damper.is_finite() && parts.open_end.forward.is_infinite() => 1.0,
            _ => wall.cut,
        };
        let loss = |resistance: BothWays| if is_shut { 0.0 } else { resistance.loss(flow) };
        let friction = self.pipe(slot).friction(flow).loss;
        let dynamic = parts.direction.outward() * self.air.dynamic_pressure(Flow(flow) / parts.area).0;
        let stretch = |from: f64, to: f64, fittings_ahead: f64, damper: f64| {
            let ahead = friction * (1.0 - 0.5 * (from + to)) + fittings_ahead * loss(parts.fittings) + damper;
            let area = Area(wall.area.0 * (to - from));
            (area.0 > 0.0).then_some(Stretch { class: *class, area, above_end: ahead + loss(parts.open_end) - dynamic })
        };
        [
            stretch(0.0, cut, wall.fittings_ahead[0], loss(BothWays::same(parts.damper))),
            stretch(cut, 1.0, wall.fittings_ahead[1], 0.0),
        ]
    }

    /// What a slot leaks with this head at its end, where a throttle in it takes `throttled`.
    pub(super) fn leak_at(&self, slot: usize, flow: f64, head: f64, throttled: f64) -> Leak {
        let [first, second] = self.stretches(slot, flow);
        [(first, head + throttled), (second, head)]
            .map(|(stretch, head)| stretch.map_or(0.0, |it| it.leak(head + it.above_end)))
    }
}

impl Solver {
    /// How many slots have leaks among the unknowns. Sums at given flows find theirs in rounds.
    fn leaking_slots(&self) -> usize {
        if self.is_summing { 0 } else { self.leaks.len() }
    }

    /// The head that each of a slot's stretches counts from. `driving` is a plain tree's head.
    fn heads_behind(&self, slot: usize, driving: f64) -> [f64; 2] {
        let head = driving - self.paths[slot];
        [head + self.throttled.get(slot).unwrap_or(&0.0), head]
    }

    /// With their slots: how far each stretch's pressure is from that which its leak needs.
    pub(super) fn leak_gaps<'a>(
        &'a self,
        circuit: &'a Circuit,
        driving: f64,
    ) -> impl Iterator<Item = (usize, f64)> + 'a {
        (0..self.leaking_slots()).flat_map(move |slot| {
            let (stretches, heads) = (circuit.stretches(slot, self.flows[slot]), self.heads_behind(slot, driving));
            let gap =
                |at: usize| Some(heads[at] + stretches[at]?.above_end - stretches[at]?.needs(self.leaks[slot][at]));
            [0, 1].map(|at| (slot, gap(at).unwrap_or(0.0)))
        })
    }

    /// `throttles` are the tangents of those.
    pub(super) fn linear_leaks(&self, circuit: &Circuit, driving: f64, throttles: &[Slopes]) -> LinearLeaks {
        let mut all = vec![Leaking::default(); self.leaking_slots()];
        for (slot, leaking) in all.iter_mut().enumerate() {
            let (flow, heads) = (self.flows[slot], self.heads_behind(slot, driving));
            let throttles = [throttles.get(slot).copied().unwrap_or_default(), Slopes::default()];
            for (at, stretch) in circuit.stretches(slot, flow).into_iter().enumerate() {
                let Some(stretch) = stretch else { continue };
                let (leak, pressure) = (self.leaks[slot][at], heads[at] + stretch.above_end);
                let slope = stretch.chord(leak, pressure);
                // The slot's own losses go nearly with the square of its flow.
                let by_flow = if flow == 0.0 { 0.0 } else { 2.0 * stretch.above_end / flow };
                leaking.tangents[at] = Tangent {
                    constant: stretch.leak(pressure) - leak + slope * (throttles[at].loss - heads[1]),
                    of_top: slope * (by_flow + throttles[at].by_own),
                    of_head: slope,
                };
            }
        }
        LinearLeaks(all)
    }
}
