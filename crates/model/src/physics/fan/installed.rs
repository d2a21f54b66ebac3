//! A fan in its ducts: its pressure and power at any flow, and the speed that gives a duty.

use super::{Fan, FanPoint, PressureKind};
use crate::physics::air::Air;
use crate::physics::interpolate::along;
use crate::physics::tee::Direction;
use crate::units::{Area, Flow, Fraction, Power, Pressure};

/// A curve has reached free delivery if it ends at this share of its first point's pressure.
const NEARLY_FREE: f64 = 0.1;

/// The speed at which a fan comes nearest to a duty, within its curve's given points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SpeedMatch {
    Exact(Fraction),
    /// The duty lies beyond the last point. At this speed, the lowest that is known, the fan gives too much pressure.
    CurveEnds(Fraction),
    /// The duty lies before the first point. At this speed, the highest that is known, the fan gives too little.
    CurveStarts(Fraction),
}

impl SpeedMatch {
    pub fn speed(self) -> Fraction {
        match self {
            Self::Exact(speed) | Self::CurveEnds(speed) | Self::CurveStarts(speed) => speed,
        }
    }
}

/// A fan in the project's air, with an outlet as large as its duct.
#[derive(Clone, Copy, Debug)]
pub struct InstalledFan<'a> {
    pub fan: &'a Fan,
    pub air: Air,
    /// The volume of the air that the fan really moves, over its volume at the project's density. Flows count at that
    /// density.
    pub expansion: f64,
    /// The built fan works as its curve would at this share of the speed that is set.
    pub speed_share: f64,
    pub outlet: Area,
    /// It is `Exhaust` if the fan blows straight into the open.
    pub direction: Direction,
}

impl InstalledFan<'_> {
    fn relative_density(&self) -> f64 {
        self.air.density / Air::STANDARD.density / self.expansion
    }

    /// The pressure that drives `flow` through the ducts, and its slope in Pa per m³/s.
    ///
    /// Supply ducts get the fan's total pressure. Exhaust ducts get its static pressure, since the air that leaves the
    /// fan takes its dynamic pressure along.
    pub fn pressure(&self, flow: Flow) -> (Pressure, f64) {
        let speed = self.fan.speed.0 * self.speed_share;
        let (pressure, slope) = self.fan.curve.pressure_and_slope(flow.0 * self.expansion / speed);
        let scale = self.relative_density() * speed;

        let added_dynamic_pressures = match (self.fan.curve.kind, self.direction) {
            (PressureKind::Static, Direction::Supply) => 1.0,
            (PressureKind::Total, Direction::Exhaust) => -1.0,
            (PressureKind::Total, Direction::Supply) | (PressureKind::Static, Direction::Exhaust) => 0.0,
        };
        let added_per_flow =
            added_dynamic_pressures * self.air.dynamic_factor(self.outlet) * self.expansion * flow.0.abs();
        (
            Pressure(pressure * scale * speed + added_per_flow * flow.0),
            slope * scale * self.expansion + 2.0 * added_per_flow,
        )
    }

    fn point_at(&self, flow: Flow) -> FanPoint {
        let (pressure, _) = self.pressure(flow);
        FanPoint { flow, pressure }
    }

    /// The flow to which a point of the curve moves at the fan's speed.
    fn flow_at_speed(&self, point: FanPoint) -> Flow {
        point.flow * (self.fan.speed.0 * self.speed_share / self.expansion)
    }

    /// The power that the fan draws at `flow` and `speed`, if its curve has powers.
    pub fn power(&self, flow: Flow, speed: Fraction) -> Option<Power> {
        let curve = &self.fan.curve;
        if curve.powers.is_empty() {
            return None;
        }
        let speed = speed * self.speed_share;
        let flows: Vec<f64> = curve.points.iter().map(|point| point.flow.0).collect();
        let on_curve = along(&flows, |index| curve.powers[index].0, flow.0 * self.expansion / speed.0);
        Some(Power(on_curve * speed.0.powi(3) * self.relative_density()))
    }

    /// The power that the fan draws at the speed that gives this duty. Beyond its curve, the fan is assumed to be as
    /// efficient as at the curve's nearest end.
    pub fn power_for(&self, duty: FanPoint) -> Option<Power> {
        let speed_match = self.speed_for(duty)?;
        let (first, last) = self.ends();
        // The duty's pressure, as a share of what this end of the curve gives at the speed that has the duty's flow.
        let pressure_share = |end: FanPoint| duty.pressure / end.pressure * (end.flow / duty.flow).powi(2);
        let share = match speed_match {
            SpeedMatch::Exact(_) => 1.0,
            SpeedMatch::CurveEnds(_) => pressure_share(last),
            SpeedMatch::CurveStarts(_) => pressure_share(first),
        };

        let power = self.power(duty.flow, speed_match.speed())? * share;
        if power.0.is_finite() && power.0 >= 0.0 { Some(power) } else { None }
    }

    /// The flow of the given point at which the fan is most efficient, if its curve has powers.
    pub fn best_flow(&self) -> Option<Flow> {
        let curve = &self.fan.curve;
        let efficiency = |index: usize| curve.points[index].pressure * curve.points[index].flow / curve.powers[index];
        let with_power = (0..curve.powers.len()).filter(|&index| curve.powers[index].0 > 0.0);
        let best = curve.points[with_power.max_by(|&a, &b| efficiency(a).total_cmp(&efficiency(b)))?];
        if best.flow.0 > 0.0 { Some(self.flow_at_speed(best)) } else { None }
    }

    /// Points from the curve's first flow to its last, close enough together to be drawn.
    pub fn points_to_draw(&self) -> Vec<FanPoint> {
        const STEPS: u8 = 80;
        let (first, last) = self.ends();
        let shares = (0..=STEPS).map(|step| f64::from(step) / f64::from(STEPS));
        shares.map(|share| self.point_at(first.flow + (last.flow - first.flow) * share)).collect()
    }

    /// The first and the last given point, at the fan's speed.
    pub fn ends(&self) -> (FanPoint, FanPoint) {
        let curve = &self.fan.curve;
        (self.point_at(self.flow_at_speed(curve.first())), self.point_at(self.flow_at_speed(curve.last())))
    }

    /// Whether the flow lies between the first and the last given point.
    pub fn covers(&self, flow: Flow) -> bool {
        let (first, last) = self.ends();
        first.flow * 0.999_999 <= flow && flow <= last.flow * 1.000_001
    }

    /// Whether the flow lies beyond the end of a curve that is given almost up to free delivery.
    pub fn is_overrun(&self, flow: Flow) -> bool {
        let curve = &self.fan.curve;
        let reaches_free_delivery = curve.last().pressure <= curve.first().pressure * NEARLY_FREE;
        reaches_free_delivery && flow > self.flow_at_speed(curve.last()) * 1.000_001
    }

    /// The flow at the last peak of a curve that rises somewhere. At lower flows the fan stalls.
    pub fn stall_peak(&self) -> Option<Flow> {
        let rise = self.fan.curve.points.windows(2).rfind(|pair| pair[1].pressure > pair[0].pressure)?;
        Some(self.flow_at_speed(rise[1]))
    }

    /// The highest flow, within the given points, at which the fan's curve meets the system curve `needed`.
    pub fn meets(&self, needed: impl Fn(Flow) -> Pressure) -> Option<Flow> {
        let surplus = |flow: Flow| (self.point_at(flow).pressure - needed(flow)).0;
        let pair = self.fan.curve.points.windows(2).rfind(|pair| surplus(self.flow_at_speed(pair[0])) >= 0.0)?;
        let mut low = self.flow_at_speed(pair[0]);
        let mut high = self.flow_at_speed(pair[1]);
        if surplus(high) > 0.0 {
            return None;
        }

        // Fifty halvings reach the precision of an `f64`.
        for _ in 0..50 {
            let middle = (low + high) * 0.5;
            if surplus(middle) >= 0.0 {
                low = middle;
            } else {
                high = middle;
            }
        }
        Some(low)
    }

    /// The speed that gives this duty. It may be above the fan's top speed.
    pub fn speed_for(&self, duty: FanPoint) -> Option<SpeedMatch> {
        if duty.flow.0 <= 0.0 || duty.pressure.0 <= 0.0 {
            return None;
        }

        // A change of speed moves a point along the parabola through it, so find where the duty's meets the curve.
        let parabola = |flow: Flow| duty.pressure * (flow / duty.flow).powi(2);
        let speed_from = |flow: Flow| if flow.0 > 0.0 { Some(self.fan.speed * (duty.flow / flow)) } else { None };
        let (first, last) = self.ends();
        match self.meets(parabola) {
            Some(flow) => speed_from(flow).map(SpeedMatch::Exact),
            None if last.pressure > parabola(last.flow) => speed_from(last.flow).map(SpeedMatch::CurveEnds),
            None => speed_from(first.flow).map(SpeedMatch::CurveStarts),
        }
    }
}
