//! A fan's curve through its user's points, scaled by the affinity laws.

use crate::units::{Flow, Fraction, Pressure};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FanPoint {
    pub flow: Flow,
    /// Total pressure.
    pub pressure: Pressure,
}

/// A cubic through each pair of points that never overshoots them (Fritsch and Carlson), straight beyond the ends.
#[derive(Clone, Debug, PartialEq)]
pub struct FanCurve {
    points: Vec<FanPoint>,
    slopes: Vec<f64>,
}

impl FanCurve {
    pub fn new(mut points: Vec<FanPoint>) -> Result<Self, &'static str> {
        points.sort_by(|a, b| a.flow.0.total_cmp(&b.flow.0));
        let is_sound =
            |point: &FanPoint| (0.0..=1e5).contains(&point.flow.0) && (0.0..=1e6).contains(&point.pressure.0);
        if !(2..=1000).contains(&points.len()) {
            return Err("a fan curve needs 2 to 1000 points");
        } else if !points.iter().all(is_sound) {
            return Err("a fan curve's flows and pressures must be zero or more, and of a size that a fan can reach");
        } else if points.windows(2).any(|pair| (pair[1].flow - pair[0].flow).0 < 1e-9) {
            return Err("a flow appears twice in the fan curve");
        }
        let width = |at: usize| -> f64 { (points[at + 1].flow - points[at].flow).0 };
        let chord = |at: usize| -> f64 { (points[at + 1].pressure - points[at].pressure).0 / width(at) };
        let last: usize = points.len() - 1;
        if chord(last - 1) >= 0.0 {
            return Err("a fan curve must end with its pressure falling as the flow rises");
        }
        // The slope of the parabola through three points, limited so that the cubic stays between its own two.
        let limited = |slope: f64, a: f64, b: f64| -> f64 {
            let agree: bool = a * b > 0.0 && slope * a > 0.0;
            if agree { slope.abs().min(3.0 * a.abs().min(b.abs())).copysign(a) } else { 0.0 }
        };
        let end = |near: usize, far: usize| -> f64 {
            let slope: f64 = chord(near) + (chord(near) - chord(far)) * width(near) / (width(near) + width(far));
            limited(slope, chord(near), chord(near))
        };
        let slope = |at: usize| -> f64 {
            match at {
                _ if last == 1 => chord(0),
                0 => end(0, 1),
                _ if at == last => end(last - 1, last - 2),
                _ => {
                    let mean: f64 =
                        (chord(at - 1) * width(at) + chord(at) * width(at - 1)) / (width(at - 1) + width(at));
                    limited(mean, chord(at - 1), chord(at))
                }
            }
        };
        let slopes: Vec<f64> = (0..=last).map(slope).collect();
        Ok(Self { points, slopes })
    }

    pub fn points(&self) -> &[FanPoint] {
        &self.points
    }

    fn at(&self, flow: f64) -> (f64, f64) {
        let above: usize = self.points.partition_point(|point| point.flow.0 <= flow);
        if above == 0 || above == self.points.len() {
            let end: usize = above.saturating_sub(1);
            return (
                self.points[end].pressure.0 + self.slopes[end] * (flow - self.points[end].flow.0),
                self.slopes[end],
            );
        }
        let (low, high): (FanPoint, FanPoint) = (self.points[above - 1], self.points[above]);
        let width: f64 = (high.flow - low.flow).0;
        let (from, to, chord): (f64, f64, f64) =
            (self.slopes[above - 1], self.slopes[above], (high.pressure - low.pressure).0 / width);
        let (square, cube): (f64, f64) = (3.0 * chord - 2.0 * from - to, from + to - 2.0 * chord);
        let t: f64 = (flow - low.flow.0) / width;
        (low.pressure.0 + width * t * (from + t * (square + t * cube)), from + t * (2.0 * square + 3.0 * t * cube))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fan {
    pub curve: FanCurve,
    /// Of the speed at which the curve was taken.
    pub speed: Fraction,
}

impl Fan {
    /// The pressure at `flow`, and its slope in Pa per m³/s.
    pub fn pressure(&self, flow: Flow) -> (Pressure, f64) {
        let speed: f64 = self.speed.0;
        let (pressure, slope): (f64, f64) = self.curve.at(flow.0 / speed);
        (Pressure(pressure * speed * speed), slope * speed)
    }

    fn scaled(&self, point: FanPoint) -> FanPoint {
        FanPoint { flow: point.flow * self.speed.0, pressure: point.pressure * self.speed.0.powi(2) }
    }

    /// The first and the last given point, at this speed.
    pub fn ends(&self) -> (FanPoint, FanPoint) {
        let points: &[FanPoint] = self.curve.points();
        (self.scaled(points[0]), self.scaled(points[points.len() - 1]))
    }

    /// The last peak of a curve that rises somewhere. At lower flows the fan stalls.
    pub fn stall_peak(&self) -> Option<FanPoint> {
        self.curve
            .points()
            .windows(2)
            .rfind(|pair| pair[1].pressure > pair[0].pressure)
            .map(|pair| self.scaled(pair[1]))
    }

    /// The highest flow among the given points at which the fan delivers `needed(flow)`.
    pub fn meets(&self, needed: impl Fn(Flow) -> Pressure) -> Option<Flow> {
        let spare = |flow: f64| -> f64 { (self.pressure(Flow(flow)).0 - needed(Flow(flow))).0 };
        let pair: &[FanPoint] =
            self.curve.points().windows(2).rfind(|pair| spare(self.scaled(pair[0]).flow.0) >= 0.0)?;
        let (mut low, mut high): (f64, f64) = (self.scaled(pair[0]).flow.0, self.scaled(pair[1]).flow.0);
        if spare(high) > 0.0 {
            return None;
        }
        for _ in 0..50 {
            let middle: f64 = 0.5 * (low + high);
            *(if spare(middle) >= 0.0 { &mut low } else { &mut high }) = middle;
        }
        Some(Flow(low))
    }

    /// The speed at which the curve passes through a duty point, if its given points reach that far.
    pub fn speed_for(&self, duty: FanPoint) -> Option<Fraction> {
        if duty.flow.0 <= 0.0 || duty.pressure.0 <= 0.0 {
            return None;
        }
        let similar: Flow = self.meets(|flow| duty.pressure * (flow / duty.flow).powi(2))?;
        (similar.0 > 0.0).then(|| self.speed * (duty.flow / similar))
    }
}
