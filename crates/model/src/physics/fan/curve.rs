//! A fan's curve in standard air, and the interpolation between its points.

use crate::units::{Flow, Power, Pressure};

/// Which pressure a curve gives. By AMCA 210, a fan's static pressure is its total pressure less the dynamic pressure
/// in its outlet.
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

/// A cubic through each pair of points that never overshoots them (Fritsch and Carlson). Beyond the first and the last
/// point, the curve goes straight on.
#[derive(Clone, Debug, PartialEq)]
pub struct FanCurve {
    /// At least two, sorted by flow.
    pub(super) points: Vec<FanPoint>,
    /// The slope at each point, in Pa per m³/s.
    slopes: Vec<f64>,
    /// The power that the fan draws at each point. It is empty if the maker gives none.
    pub(super) powers: Vec<Power>,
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
    /// The rows may come in any order. The power must be given at every point or at none.
    pub fn new(mut rows: Vec<(FanPoint, Option<Power>)>, kind: PressureKind) -> Result<Self, CurveError> {
        rows.sort_by(|(a, _), (b, _)| a.flow.0.total_cmp(&b.flow.0));
        let points: Vec<FanPoint> = rows.iter().map(|&(point, _)| point).collect();
        let powers: Vec<Power> = rows.iter().filter_map(|&(_, power)| power).collect();

        let lacks_some_powers = !powers.is_empty() && powers.len() < points.len();
        if lacks_some_powers || !powers.iter().all(|power| (0.0..=1e9).contains(&power.0)) {
            return Err(CurveError::Power);
        }
        check_points(&points)?;

        let slopes = slopes_at(&points);
        Ok(Self { points, slopes, powers, kind })
    }

    pub fn rows(&self) -> impl Iterator<Item = (FanPoint, Option<Power>)> + '_ {
        self.points.iter().enumerate().map(|(index, &point)| (point, self.powers.get(index).copied()))
    }

    pub(super) fn first(&self) -> FanPoint {
        self.points[0]
    }

    pub(super) fn last(&self) -> FanPoint {
        self.points[self.points.len() - 1]
    }

    /// The pressure in Pa at a flow in m³/s, and its slope.
    pub(super) fn pressure_and_slope(&self, flow: f64) -> (f64, f64) {
        if flow < 0.0 {
            return self.pressure_against_backflow(flow);
        }

        let above = self.points.partition_point(|point| point.flow.0 <= flow);
        if above == 0 || above == self.points.len() {
            let end = above.saturating_sub(1);
            let slope = self.slopes[end];
            return (self.points[end].pressure.0 + slope * (flow - self.points[end].flow.0), slope);
        }

        let low = self.points[above - 1];
        let chord = Chord::between(low, self.points[above]);
        let start_slope = self.slopes[above - 1];
        let end_slope = self.slopes[above];
        let square = 3.0 * chord.slope - 2.0 * start_slope - end_slope;
        let cube = start_slope + end_slope - 2.0 * chord.slope;

        let t = (flow - low.flow.0) / chord.width;
        let pressure = low.pressure.0 + chord.width * t * (start_slope + t * (square + t * cube));
        (pressure, start_slope + t * (2.0 * square + 3.0 * t * cube))
    }

    /// Air that is forced back through a fan is assumed to meet a resistance which would take the curve's highest
    /// pressure at the curve's last flow.
    fn pressure_against_backflow(&self, flow: f64) -> (f64, f64) {
        let highest = self.points.iter().map(|point| point.pressure.0).fold(0.0, f64::max);
        let resistance = highest / self.last().flow.0.powi(2);
        let (at_no_flow, _) = self.pressure_and_slope(0.0);
        (at_no_flow + resistance * flow * flow, 2.0 * resistance * flow)
    }
}

/// The points must be sorted by flow.
fn check_points(points: &[FanPoint]) -> Result<(), CurveError> {
    if !(2..=1000).contains(&points.len()) {
        return Err(CurveError::Count);
    }

    // A curve may go on past free delivery. There the fan resists the air that another fan drives through it.
    let least_pressure = if points[0].pressure.0 > 0.0 { -1e6 } else { 0.0 };
    for point in points {
        if !(0.0..=1e5).contains(&point.flow.0) || !(least_pressure..=1e6).contains(&point.pressure.0) {
            return Err(CurveError::Range);
        }
    }

    if points.windows(2).any(|pair| (pair[1].flow - pair[0].flow).0 < 1e-9) {
        return Err(CurveError::RepeatedFlow);
    }
    if points[points.len() - 1].pressure >= points[points.len() - 2].pressure {
        return Err(CurveError::RisingEnd);
    }
    Ok(())
}

/// The straight line from one point to the next.
#[derive(Clone, Copy)]
struct Chord {
    /// In m³/s.
    width: f64,
    slope: f64,
}

impl Chord {
    fn between(low: FanPoint, high: FanPoint) -> Self {
        let width = (high.flow - low.flow).0;
        Self { width, slope: (high.pressure - low.pressure).0 / width }
    }
}

/// The curve's slope at each point: that of the parabola through the nearest three points, limited so that no cubic
/// overshoots.
fn slopes_at(points: &[FanPoint]) -> Vec<f64> {
    let chords: Vec<Chord> = points.windows(2).map(|pair| Chord::between(pair[0], pair[1])).collect();
    if let [only] = chords[..] {
        return vec![only.slope; 2];
    }

    let mut slopes = vec![slope_at_end(chords[0], chords[1])];
    for &[before, after] in chords.array_windows() {
        let slope = (before.slope * after.width + after.slope * before.width) / (before.width + after.width);
        slopes.push(limit_slope(slope, before.slope, after.slope));
    }
    slopes.push(slope_at_end(chords[chords.len() - 1], chords[chords.len() - 2]));
    slopes
}

fn slope_at_end(outer: Chord, inner: Chord) -> f64 {
    let slope = outer.slope + (outer.slope - inner.slope) * outer.width / (outer.width + inner.width);
    limit_slope(slope, outer.slope, outer.slope)
}

/// Fritsch and Carlson's limit, from the slopes of the chords on either side of a point. At a peak the curve is level.
fn limit_slope(slope: f64, before: f64, after: f64) -> f64 {
    let signs_agree = before * after > 0.0 && slope * before > 0.0;
    if signs_agree { slope.abs().min(3.0 * before.abs().min(after.abs())).copysign(before) } else { 0.0 }
}
