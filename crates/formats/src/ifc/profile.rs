//! Curves, and the outlines that solids are swept from, as points.

use std::f64::consts::TAU;
use std::iter;

use airsplit_model::drawing::spline;
use glam::{DAffine3, DVec3};
use ifc_lite_core::Token;

use super::placement::{coordinates, frame, vector};
use super::step::{Entity, Step, members, number};

const DEEPEST: usize = 16;
/// The pieces that an arc or a circle is drawn in.
const STEPS: u32 = 16;

pub fn circle(radius: f64) -> Vec<DVec3> {
    (0..STEPS).map(|step| on_circle(radius, TAU * f64::from(step) / f64::from(STEPS))).collect()
}

fn on_circle(radius: f64, angle: f64) -> DVec3 {
    DVec3::new(angle.cos(), angle.sin(), 0.0) * radius
}

fn placed(frame: DAffine3, points: Vec<DVec3>) -> Vec<DVec3> {
    points.into_iter().map(|point| frame.transform_point3(point)).collect()
}

/// From the first point through the second to the third. None if they lie in a line.
fn arc([start, middle, end]: [DVec3; 3]) -> Option<Vec<DVec3>> {
    let (first, second) = (middle - start, end - start);
    let normal = first.cross(second);
    let axis = normal.try_normalize().filter(|_| normal.length() > 1e-6 * second.length_squared())?;
    let radius = normal.cross(first * second.length_squared() - second * first.length_squared())
        / (-2.0 * normal.length_squared());
    let (centre, across) = (start - radius, axis.cross(radius));
    let sweep = (end - centre).dot(across).atan2((end - centre).dot(radius)).rem_euclid(TAU);
    let at = |step: u32| on_circle(1.0, sweep * f64::from(step) / f64::from(STEPS));
    Some((0..=STEPS).map(at).map(|it| centre + radius * it.x + across * it.y).collect())
}

pub struct Outlines<'a> {
    pub step: &'a Step<'a>,
    /// The model's unit of angle, in radians.
    pub angle: f64,
}

impl Outlines<'_> {
    pub fn point_list(&self, entity: &Entity<'_>, index: usize) -> Option<Vec<DVec3>> {
        Some(self.step.follow(entity, index)?.list(0).iter().filter_map(coordinates).collect())
    }

    fn trim_point(&self, trimmed: &Entity<'_>, index: usize) -> Option<DVec3> {
        coordinates(self.step.follow(trimmed, index)?.values.first()?)
    }

    fn trimmed(&self, curve: &Entity<'_>) -> Option<Vec<DVec3>> {
        let basis = self.step.follow(curve, 0)?;
        if basis.class != "CIRCLE" {
            let on_line = |index: usize| {
                let way = self.step.follow(&basis, 1).filter(|_| basis.class == "LINE")?;
                let along = vector(self.step, &way, 0)?.try_normalize()? * way.number(1)?;
                Some(vector(self.step, &basis, 0)? + along * curve.list(index).iter().find_map(number)?)
            };
            return [1, 2].into_iter().map(|index| self.trim_point(curve, index).or_else(|| on_line(index))).collect();
        }
        let (frame, radius) = (frame(self.step, &basis, 0)?, basis.number(1)?);
        let angle = |index: usize| match self.trim_point(curve, index) {
            Some(point) => Some(frame.inverse().transform_point3(point).truncate().to_angle()),
            None => Some(curve.list(index).iter().find_map(number)? * self.angle),
        };
        let (from, to, sense) = (angle(1)?, angle(2)?, if curve.word(3) == "F" { -1.0 } else { 1.0 });
        let sweep = sense * (TAU - (sense * (from - to)).rem_euclid(TAU));
        let at = |step: u32| on_circle(radius, from + sweep * f64::from(step) / f64::from(STEPS));
        Some(placed(frame, (0..=STEPS).map(at).collect()))
    }

    /// Its control points lie off the curve.
    fn spline(&self, curve: &Entity<'_>) -> Option<Vec<DVec3>> {
        let numbers = |index: usize| curve.list(index).iter().filter_map(number);
        let places = curve.references(1).map(|id| coordinates(self.step.get(id)?.values.first()?));
        let weighted = places.zip(numbers(8).chain(iter::repeat(1.0))).map(|(place, weight)| Some((place?, weight)));
        let controls: Vec<(DVec3, f64)> = weighted.collect::<Option<_>>()?;
        let knots = numbers(6).zip(numbers(5)).flat_map(|(knot, times)| iter::repeat_n(knot, times as usize));
        spline::points(curve.number(0)? as usize, &knots.take(2 * controls.len() + 1).collect::<Vec<f64>>(), &controls)
    }

    fn indexed(&self, curve: &Entity<'_>) -> Option<Vec<DVec3>> {
        let points = self.point_list(curve, 0)?;
        if !matches!(curve.values.get(1), Some(Token::List(_))) {
            return Some(points);
        }
        let mut all: Vec<DVec3> = Vec::new();
        for segment in curve.list(1) {
            let point = |token: &Token<'_>| points.get((number(token)? as usize).checked_sub(1)?).copied();
            let own: Vec<DVec3> = members(segment).iter().map(point).collect::<Option<_>>()?;
            let is_arc = matches!(segment, Token::TypedValue(name, _) if name.eq_ignore_ascii_case(b"IFCARCINDEX"));
            all.extend(own[..].try_into().ok().filter(|_| is_arc).and_then(arc).unwrap_or(own));
        }
        Some(all)
    }

    fn curve_within(&self, curve: &Entity<'_>, depth: usize) -> Option<Vec<DVec3>> {
        if depth > DEEPEST {
            self.step.refuse_cycle(curve.id);
        }
        match &*curve.class {
            "POLYLINE" => curve.references(0).map(|id| coordinates(self.step.get(id)?.values.first()?)).collect(),
            "INDEXEDPOLYCURVE" => self.indexed(curve),
            "CIRCLE" => Some(placed(frame(self.step, curve, 0)?, circle(curve.number(1)?))),
            "BSPLINECURVEWITHKNOTS" | "RATIONALBSPLINECURVEWITHKNOTS" => self.spline(curve),
            "TRIMMEDCURVE" => self.trimmed(curve),
            "COMPOSITECURVE" => {
                let mut points: Vec<DVec3> = Vec::new();
                for segment in curve.references(0) {
                    let segment = self.step.get(segment)?;
                    let mut piece = self.curve_within(&self.step.follow(&segment, 2)?, depth + 1)?;
                    if segment.word(1) == "F" {
                        piece.reverse();
                    }
                    points.append(&mut piece);
                }
                Some(points)
            }
            _ => None,
        }
    }

    pub fn curve(&self, curve: &Entity<'_>) -> Option<Vec<DVec3>> {
        self.curve_within(curve, 0)
    }

    fn profile_within(&self, profile: &Entity<'_>, depth: usize) -> Option<Vec<DVec3>> {
        let own: Vec<DVec3> = match &*profile.class {
            _ if depth > DEEPEST => {
                self.step.refuse_cycle(profile.id);
                return None;
            }
            "ARBITRARYCLOSEDPROFILEDEF" | "ARBITRARYPROFILEDEFWITHVOIDS" => {
                return self.curve(&self.step.follow(profile, 2)?);
            }
            "DERIVEDPROFILEDEF" => {
                let parent = self.profile_within(&self.step.follow(profile, 2)?, depth + 1)?;
                return Some(placed(frame(self.step, profile, 3)?, parent));
            }
            "CIRCLEPROFILEDEF" | "CIRCLEHOLLOWPROFILEDEF" => circle(profile.number(3)?),
            "ELLIPSEPROFILEDEF" => {
                let radii = DVec3::new(profile.number(3)?, profile.number(4)?, 0.0);
                circle(1.0).into_iter().map(|point| point * radii).collect()
            }
            "RECTANGLEPROFILEDEF" | "RECTANGLEHOLLOWPROFILEDEF" | "ROUNDEDRECTANGLEPROFILEDEF" => {
                let half = DVec3::new(profile.number(3)?, profile.number(4)?, 0.0) / 2.0;
                let rounding = profile.number(if profile.class.starts_with("ROUNDED") { 5 } else { 7 }).unwrap_or(0.0);
                let inner = half - DVec3::new(rounding, rounding, 0.0);
                let corner = |quarter: u32| {
                    let middle = inner * on_circle(1.0, TAU * (f64::from(quarter) + 0.5) / 4.0).signum();
                    [0.0, 0.5, 1.0].map(|share| middle + on_circle(rounding, TAU * (f64::from(quarter) + share) / 4.0))
                };
                let mut corners: Vec<DVec3> = (0..4).flat_map(corner).collect();
                corners.dedup();
                corners
            }
            _ => return None,
        };
        Some(placed(frame(self.step, profile, 2)?, own))
    }

    /// Its outer edge, in order.
    pub fn profile(&self, profile: &Entity<'_>) -> Option<Vec<DVec3>> {
        self.profile_within(profile, 0)
    }
}
