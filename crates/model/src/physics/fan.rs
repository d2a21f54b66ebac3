//! A fan's curve through its user's points, scaled by the fan laws for speed and density.

use super::air::Air;
use super::interpolate::along;
use super::tee::Direction;
use crate::units::{Area, Flow, Fraction, Power, Pressure};

/// The speed at which a curve was taken.
pub const FULL_SPEED: Fraction = Fraction(1.0);

/// Assumed: the share of the power drawn that reaches a fan's shaft.
pub const MOTOR_EFFICIENCY: Fraction = Fraction(0.85);

/// Of the first point's pressure: a curve that ends this low has reached free delivery.
const NEARLY_FREE: f64 = 0.1;

/// AMCA 210: a fan's static pressure is its total pressure less the dynamic pressure in its outlet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PressureKind {
    #[default]
    Total,
    Static,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FanPoint {
    pub flow: Flow,
    pub pressure: Pressure,
}

/// A cubic through each pair of points that never overshoots them (Fritsch and Carlson), straight beyond the ends.
/// It holds in standard air.
#[derive(Clone, Debug, PartialEq)]
pub struct FanCurve {
    points: Vec<FanPoint>,
    slopes: Vec<f64>,
    /// What the fan draws at each point, or empty.
    powers: Vec<Power>,
    pub kind: PressureKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CurveError {
    #[error("a fan curve needs a power of zero or more at every point, or at none")]
    Power,
    #[error("a fan curve needs 2 to 1000 points")]
    Count,
    #[error("a fan curve's flows and pressures must be zero or more, and of a size that a fan can reach")]
    Range,
    #[error("a flow appears twice in the fan curve")]
    RepeatedFlow,
    #[error("a fan curve must end with its pressure falling as the flow rises")]
    RisingEnd,
}

impl FanCurve {
    /// The power may be given at every point or at none.
    pub fn new(mut rows: Vec<(FanPoint, Option<Power>)>, kind: PressureKind) -> Result<Self, CurveError> {
        rows.sort_by(|a, b| a.0.flow.0.total_cmp(&b.0.flow.0));
        let points: Vec<FanPoint> = rows.iter().map(|&(point, _)| point).collect();
        let powers: Vec<Power> = rows.iter().filter_map(|&(_, power)| power).collect();
        if !powers.is_empty() && (powers.len() < points.len() || !powers.iter().all(|it| (0.0..=1e9).contains(&it.0))) {
            return Err(CurveError::Power);
        }
        // Past free delivery a fan resists the air, which only another fan can drive through it.
        let least = if points.first().is_some_and(|first| first.pressure.0 > 0.0) { -1e6 } else { 0.0 };
        let is_sound =
            |point: &FanPoint| (0.0..=1e5).contains(&point.flow.0) && (least..=1e6).contains(&point.pressure.0);
        if !(2..=1000).contains(&points.len()) {
            return Err(CurveError::Count);
        } else if !points.iter().all(is_sound) {
            return Err(CurveError::Range);
        } else if points.windows(2).any(|pair| (pair[1].flow - pair[0].flow).0 < 1e-9) {
            return Err(CurveError::RepeatedFlow);
        }
        let width = |at: usize| -> f64 { (points[at + 1].flow - points[at].flow).0 };
        let chord = |at: usize| -> f64 { (points[at + 1].pressure - points[at].pressure).0 / width(at) };
        let last = points.len() - 1;
        if chord(last - 1) >= 0.0 {
            return Err(CurveError::RisingEnd);
        }
        // The slope of the parabola through three points, limited so that the cubic stays between its own two.
        let limited = |slope: f64, a: f64, b: f64| -> f64 {
            let agree = a * b > 0.0 && slope * a > 0.0;
            if agree { slope.abs().min(3.0 * a.abs().min(b.abs())).copysign(a) } else { 0.0 }
        };
        let end = |near: usize, far: usize| -> f64 {
            let slope = chord(near) + (chord(near) - chord(far)) * width(near) / (width(near) + width(far));
            limited(slope, chord(near), chord(near))
        };
        let slope = |at: usize| -> f64 {
            match at {
                _ if last == 1 => chord(0),
                0 => end(0, 1),
                _ if at == last => end(last - 1, last - 2),
                _ => {
                    let mean = (chord(at - 1) * width(at) + chord(at) * width(at - 1)) / (width(at - 1) + width(at));
                    limited(mean, chord(at - 1), chord(at))
                }
            }
        };
        let slopes: Vec<f64> = (0..=last).map(slope).collect();
        Ok(Self { points, slopes, powers, kind })
    }

    pub fn rows(&self) -> impl Iterator<Item = (FanPoint, Option<Power>)> + '_ {
        self.points.iter().enumerate().map(|(at, &point)| (point, self.powers.get(at).copied()))
    }

    /// Assumed: air that is forced back through a fan meets a resistance that would take the curve's highest pressure at
    /// its last flow.
    fn backward(&self, flow: f64) -> (f64, f64) {
        let highest = self.points.iter().map(|point| point.pressure.0).fold(0.0, f64::max);
        let resistance = highest / self.points[self.points.len() - 1].flow.0.powi(2);
        (self.at(0.0).0 + resistance * flow * flow, 2.0 * resistance * flow)
    }

    fn at(&self, flow: f64) -> (f64, f64) {
        let above = self.points.partition_point(|point| point.flow.0 <= flow);
        if above == 0 || above == self.points.len() {
            let end = above.saturating_sub(1);
            return (
                self.points[end].pressure.0 + self.slopes[end] * (flow - self.points[end].flow.0),
                self.slopes[end],
            );
        }
        let (low, high) = (self.points[above - 1], self.points[above]);
        let width = (high.flow - low.flow).0;
        let (from, to, chord) = (self.slopes[above - 1], self.slopes[above], (high.pressure - low.pressure).0 / width);
        let (square, cube) = (3.0 * chord - 2.0 * from - to, from + to - 2.0 * chord);
        let t = (flow - low.flow.0) / width;
        (low.pressure.0 + width * t * (from + t * (square + t * cube)), from + t * (2.0 * square + 3.0 * t * cube))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fan {
    pub curve: FanCurve,
    /// Of the speed at which the curve was taken, as is the top speed.
    pub speed: Fraction,
    pub top_speed: Fraction,
}

impl Fan {
    pub fn new(curve: FanCurve) -> Self {
        Self { curve, speed: FULL_SPEED, top_speed: FULL_SPEED }
    }

    pub fn can_run_at(&self, speed: Fraction) -> bool {
        speed.0 <= self.top_speed.0 * (1.0 + 1e-9)
    }
}

/// The speed at which a fan comes nearest to a duty within its curve's given points.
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

/// A fan as the ducts feel it: in the project's air, and with an outlet as large as the first duct.
#[derive(Clone, Copy, Debug)]
pub struct InstalledFan<'a> {
    pub fan: &'a Fan,
    pub air: Air,
    pub outlet: Area,
    /// Exhaust if no duct follows it.
    pub direction: Direction,
}

impl InstalledFan<'_> {
    fn thinning(&self) -> f64 {
        self.air.density / Air::STANDARD.density
    }

    /// The pressure that drives `flow` through the ducts, and its slope in Pa per m³/s.
    ///
    /// Supply ducts get the fan's total pressure. Exhaust ducts get its static pressure, since the air that leaves the
    /// fan takes its dynamic pressure along.
    pub fn pressure(&self, flow: Flow) -> (Pressure, f64) {
        let speed = self.fan.speed.0;
        let (pressure, slope) =
            if flow.0 < 0.0 { self.fan.curve.backward(flow.0 / speed) } else { self.fan.curve.at(flow.0 / speed) };
        let dynamic_pressures = match (self.fan.curve.kind, self.direction) {
            (PressureKind::Static, Direction::Supply) => 1.0,
            (PressureKind::Total, Direction::Exhaust) => -1.0,
            _ => 0.0,
        };
        let per_flow = dynamic_pressures * self.air.dynamic_factor(self.outlet) * flow.0.abs();
        let scale = self.thinning() * speed;
        (Pressure(pressure * scale * speed + per_flow * flow.0), slope * scale + 2.0 * per_flow)
    }

    /// What the fan draws at `flow` and `speed`, if its curve says.
    pub fn power(&self, flow: Flow, speed: Fraction) -> Option<Power> {
        let curve = &self.fan.curve;
        curve.powers.first()?;
        let flows: Vec<f64> = curve.points.iter().map(|point| point.flow.0).collect();
        Some(Power(along(&flows, |at| curve.powers[at].0, flow.0 / speed.0) * speed.0.powi(3) * self.thinning()))
    }

    /// What it draws at the speed that gives this duty. Beyond its curve, it is assumed to be as efficient as at the
    /// nearest end.
    pub fn power_for(&self, duty: FanPoint) -> Option<Power> {
        let (found, (first, last)) = (self.speed_for(duty)?, self.ends());
        let share = |end: FanPoint| duty.pressure / end.pressure * (end.flow / duty.flow).powi(2);
        let share = match found {
            SpeedMatch::Exact(_) => 1.0,
            SpeedMatch::CurveEnds(_) => share(last),
            SpeedMatch::CurveStarts(_) => share(first),
        };
        Some(self.power(duty.flow, found.speed())? * share).filter(|power| power.0.is_finite() && power.0 >= 0.0)
    }

    /// The given point at which it is most efficient, if its curve has powers.
    pub fn best_flow(&self) -> Option<Flow> {
        let efficiency = |(point, power): (FanPoint, Option<Power>)| {
            Some((point.pressure * point.flow / power.filter(|power| power.0 > 0.0)?, point.flow))
        };
        let (_, flow) = self.fan.curve.rows().filter_map(efficiency).max_by(|a, b| a.0.total_cmp(&b.0))?;
        (flow.0 > 0.0).then_some(flow * self.fan.speed.0)
    }

    /// From its first given point to its last, closely enough to be drawn.
    pub fn traced(&self) -> Vec<FanPoint> {
        const STEPS: u8 = 80;
        let (first, last) = self.ends();
        let flows =
            (0..=STEPS).map(|step| first.flow + (last.flow - first.flow) * (f64::from(step) / f64::from(STEPS)));
        flows.map(|flow| FanPoint { flow, pressure: self.pressure(flow).0 }).collect()
    }

    fn scaled(&self, point: FanPoint) -> FanPoint {
        let flow = point.flow * self.fan.speed.0;
        FanPoint { flow, pressure: self.pressure(flow).0 }
    }

    /// The first and the last given point, at this speed.
    pub fn ends(&self) -> (FanPoint, FanPoint) {
        let points: &[FanPoint] = &self.fan.curve.points;
        (self.scaled(points[0]), self.scaled(points[points.len() - 1]))
    }

    pub fn covers(&self, flow: Flow) -> bool {
        let (first, last) = self.ends();
        first.flow * 0.999_999 <= flow && flow <= last.flow * 1.000_001
    }

    /// Whether the flow lies beyond a curve that is given all but up to free delivery.
    pub fn is_overrun(&self, flow: Flow) -> bool {
        let points: &[FanPoint] = &self.fan.curve.points;
        flow > self.ends().1.flow * 1.000_001 && points[points.len() - 1].pressure <= points[0].pressure * NEARLY_FREE
    }

    /// The flow at the last peak of a curve that rises somewhere. At lower flows the fan stalls.
    pub fn stall_peak(&self) -> Option<Flow> {
        let rise = self.fan.curve.points.windows(2).rfind(|pair| pair[1].pressure > pair[0].pressure)?;
        Some(self.scaled(rise[1]).flow)
    }

    /// The highest flow among the given points at which the fan delivers `needed(flow)`.
    pub fn meets(&self, needed: impl Fn(Flow) -> Pressure) -> Option<Flow> {
        let spare = |flow: f64| -> f64 { (self.pressure(Flow(flow)).0 - needed(Flow(flow))).0 };
        let pair = self.fan.curve.points.windows(2).rfind(|pair| spare(self.scaled(pair[0]).flow.0) >= 0.0)?;
        let (mut low, mut high) = (self.scaled(pair[0]).flow.0, self.scaled(pair[1]).flow.0);
        if spare(high) > 0.0 {
            return None;
        }
        for _ in 0..50 {
            let middle = 0.5 * (low + high);
            *(if spare(middle) >= 0.0 { &mut low } else { &mut high }) = middle;
        }
        Some(Flow(low))
    }

    /// It takes no heed of the top speed.
    pub fn speed_for(&self, duty: FanPoint) -> Option<SpeedMatch> {
        if duty.flow.0 <= 0.0 || duty.pressure.0 <= 0.0 {
            return None;
        }
        let similar = |flow: Flow| -> Pressure { duty.pressure * (flow / duty.flow).powi(2) };
        let (first, last) = self.ends();
        let (kind, flow): (fn(Fraction) -> SpeedMatch, Flow) = match self.meets(similar) {
            Some(flow) => (SpeedMatch::Exact, flow),
            None if last.pressure > similar(last.flow) => (SpeedMatch::CurveEnds, last.flow),
            None => (SpeedMatch::CurveStarts, first.flow),
        };
        (flow.0 > 0.0).then(|| kind(self.fan.speed * (duty.flow / flow)))
    }
}
