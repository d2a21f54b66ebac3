//! The walls of the ducts, and what leaks through them.
//!
//! The pressure falls steeply at a damper or a regulator. So each slot's wall is parted there into an upper and a lower
//! *stretch*, and each stretch leaks by its own mean static pressure. A slot still has only one flow, at which all its
//! losses are taken. [`FlowPlace`] says where along the slot that flow is.

use airsplit_model::physics::leakage::Tightness;
use airsplit_model::units::{Area, Flow, Pressure};

use super::Circuit;
use super::parts::{SlotBottom, SlotParts};
use crate::solver::losses::coefficient::BothWays;

/// What a slot's upper and lower stretch leak, in m³/s. A leak is positive if it takes air that the rooms should get.
pub type Leak = [f64; 2];

/// The wall of one slot.
#[derive(Clone, Copy, Debug)]
pub struct DuctWall {
    pub area: Area,
    /// Where the two stretches meet, as a share of the way from the slot's top.
    pub parting: f64,
    /// For each stretch, the mean share of the fittings' loss that is still to come.
    pub fittings_ahead: [f64; 2],
    pub has_regulator: bool,
}

/// Where along a slot its flow is taken.
#[derive(Clone, Copy, Debug)]
enum FlowPlace {
    Top,
    BetweenStretches,
    Bottom,
}

impl FlowPlace {
    /// The flow is taken where it matters most: at a shut control, a terminal or a regulator.
    fn of(parts: &SlotParts, wall: &DuctWall) -> Self {
        if parts.is_shut() {
            return Self::BetweenStretches;
        }
        match parts.bottom {
            SlotBottom::Junction | SlotBottom::CutEdge if wall.has_regulator => Self::BetweenStretches,
            SlotBottom::Junction => Self::Top,
            SlotBottom::Outlet | SlotBottom::FreeEnd | SlotBottom::CutEdge => Self::Bottom,
        }
    }
}

/// The walls of a circuit whose ducts leak.
#[derive(Clone, Debug)]
pub struct LeakingWalls {
    class: Tightness,
    by_slot: Vec<DuctWall>,
    flow_places: Vec<FlowPlace>,
}

impl LeakingWalls {
    pub fn new(class: Tightness) -> Self {
        Self { class, by_slot: Vec::new(), flow_places: Vec::new() }
    }

    /// Adds the wall of the next slot.
    pub fn push(&mut self, parts: &SlotParts, wall: DuctWall) {
        self.flow_places.push(FlowPlace::of(parts, &wall));
        self.by_slot.push(wall);
    }
}

/// A value for the wall on each side of the place of a slot's flow.
#[derive(Clone, Copy, Debug, Default)]
pub struct AroundFlow<T> {
    /// On the side toward the slot's top.
    pub above: T,
    pub below: T,
}

/// One stretch of a wall, at its slot's present flow.
#[derive(Clone, Copy)]
pub struct WallStretch {
    class: Tightness,
    area: Area,
    /// How far the stretch's mean static pressure, or suction, is above the head at the slot's bottom. The pressure
    /// that a throttle takes is not included.
    pub pressure_above_bottom: f64,
}

impl WallStretch {
    pub fn leak_at(self, pressure: f64) -> f64 {
        self.class.leak(self.area, Pressure(pressure)).0
    }

    /// The inverse of [`Self::leak_at`].
    pub fn pressure_for(self, leak: f64) -> f64 {
        self.class.pressure(self.area, Flow(leak)).0
    }

    /// The slope of the chord from the present leak to the leak at the present pressure.
    ///
    /// Far from a solution, the tangent at either of these two points would make Newton's step overshoot.
    pub fn chord_slope(self, leak: f64, pressure: f64) -> f64 {
        let pressure_gap = pressure - self.pressure_for(leak);
        if pressure_gap.abs() <= 1e-6 * pressure.abs() {
            return self.class.slope(self.area, Pressure(pressure));
        }
        (self.leak_at(pressure) - leak) / pressure_gap
    }
}

impl Circuit {
    /// Whether the ducts leak.
    pub fn leaks(&self) -> bool {
        self.walls.is_some()
    }

    /// Brings each [`FlowPlace`] into line with the controls, which may have been shut or opened.
    pub(super) fn place_flows_along_walls(&mut self) {
        let Some(walls) = &mut self.walls else { return };
        for (slot, parts) in self.parts.iter().enumerate() {
            walls.flow_places[slot] = FlowPlace::of(parts, &walls.by_slot[slot]);
        }
    }

    /// Adds up the values of a slot's two stretches on each side of the place of its flow.
    pub(crate) fn sum_around_flow<T>(&self, slot: usize, [upper, lower]: [T; 2]) -> AroundFlow<T>
    where
        T: Default + std::ops::Add<Output = T>,
    {
        let Some(walls) = &self.walls else { return AroundFlow::default() };
        match walls.flow_places[slot] {
            FlowPlace::Top => AroundFlow { above: T::default(), below: upper + lower },
            FlowPlace::BetweenStretches => AroundFlow { above: upper, below: lower },
            FlowPlace::Bottom => AroundFlow { above: upper + lower, below: T::default() },
        }
    }

    /// What a slot leaks on each side of the place of its flow. An empty list of `leaks` means that nothing leaks.
    pub(crate) fn leak_around_flow(&self, leaks: &[Leak], slot: usize) -> AroundFlow<f64> {
        match leaks.get(slot) {
            Some(&leak) => self.sum_around_flow(slot, leak),
            None => AroundFlow::default(),
        }
    }

    /// The upper and the lower stretch of a slot's wall. A stretch that has no area is None.
    pub(crate) fn wall_stretches(&self, slot: usize, flow: f64) -> [Option<WallStretch>; 2] {
        let Some(walls) = &self.walls else { return [None; 2] };
        let parts = &self.parts[slot];
        let wall = walls.by_slot[slot];
        let is_shut = parts.is_shut();

        // The whole wall lies behind a shut plate, and ahead of a shut terminal.
        let parting = if parts.junction.is_shut_by_plate() {
            0.0
        } else if parts.damper.is_finite() && parts.open_end.forward.is_infinite() {
            1.0
        } else {
            wall.parting
        };

        let loss_of = |resistance: BothWays| if is_shut { 0.0 } else { resistance.loss(flow) };
        let fittings = loss_of(parts.fittings);
        let damper = loss_of(BothWays::same(parts.damper));
        let open_end = loss_of(parts.open_end);
        let friction = self.straight_duct(slot).friction(flow).loss;
        let dynamic = parts.direction.outward() * self.air.dynamic_pressure(Flow(flow) / parts.area).0;

        let borders = [0.0, parting, 1.0];
        let damper_ahead = [damper, 0.0];
        let mut stretches = [None; 2];
        for (index, stretch) in stretches.iter_mut().enumerate() {
            let start = borders[index];
            let end = borders[index + 1];
            let area = Area(wall.area.0 * (end - start));
            if area.0 > 0.0 {
                let friction_ahead = friction * (1.0 - 0.5 * (start + end));
                let loss_ahead = friction_ahead + wall.fittings_ahead[index] * fittings + damper_ahead[index];
                let pressure_above_bottom = loss_ahead + open_end - dynamic;
                *stretch = Some(WallStretch { class: walls.class, area, pressure_above_bottom });
            }
        }
        stretches
    }

    /// What a slot leaks with this head at its bottom, while a throttle in the slot takes `throttle_loss`.
    pub(crate) fn leak_at(&self, slot: usize, flow: f64, bottom_head: f64, throttle_loss: f64) -> Leak {
        let heads = [bottom_head + throttle_loss, bottom_head];
        let mut leak = [0.0; 2];
        for (index, stretch) in self.wall_stretches(slot, flow).into_iter().enumerate() {
            if let Some(stretch) = stretch {
                leak[index] = stretch.leak_at(heads[index] + stretch.pressure_above_bottom);
            }
        }
        leak
    }
}
