//! Turns curves into points, in the model's own unit of length.

use std::f64::consts::TAU;
use std::iter::repeat_n;

use airsplit_model::drawing::spline;
use glam::DVec3;
use ifc_lite_core::Token;

use super::placement::{coordinates, frame_at, transformed, vector, vector_at};
use crate::ifc::step::{Entity, StepFile, members, number};

/// Curves or profiles that nest more deeply than this are taken as a cycle.
pub const MAX_DEPTH: usize = 16;
/// An arc or a circle is drawn in this many straight pieces.
const ARC_PIECES: u32 = 16;

#[derive(Clone, Copy)]
pub struct CurveReader<'a> {
    pub file: &'a StepFile<'a>,
    /// The model's unit of angle.
    pub radians_per_unit: f64,
}

impl CurveReader<'_> {
    /// Returns `None` for a curve that is damaged or of an unknown class.
    pub fn curve(&self, curve: &Entity) -> Option<Vec<DVec3>> {
        self.nested_curve(curve, 0)
    }

    /// The points of the IfcCartesianPointList that an attribute refers to.
    pub fn point_list_at(&self, entity: &Entity, index: usize) -> Option<Vec<DVec3>> {
        Some(self.file.follow(entity, index)?.list(0).iter().filter_map(coordinates).collect())
    }

    /// The points that an attribute lists, unless one of them is damaged.
    fn points_at(&self, entity: &Entity, index: usize) -> Option<Vec<DVec3>> {
        entity.references(index).map(|id| vector(&self.file.get(id)?)).collect()
    }

    fn nested_curve(&self, curve: &Entity, depth: usize) -> Option<Vec<DVec3>> {
        if depth > MAX_DEPTH {
            self.file.report_cycle(curve.id);
            return None;
        }
        match &*curve.class {
            "POLYLINE" => self.points_at(curve, 0),
            "INDEXEDPOLYCURVE" => self.indexed_curve(curve),
            "CIRCLE" => {
                // IfcCircle(Position, Radius)
                let frame = frame_at(self.file, curve, 0)?;
                Some(transformed(&circle(curve.number(1)?), frame))
            }
            "BSPLINECURVEWITHKNOTS" | "RATIONALBSPLINECURVEWITHKNOTS" => self.spline(curve),
            "TRIMMEDCURVE" => self.trimmed_curve(curve),
            "COMPOSITECURVE" => self.composite_curve(curve, depth),
            _ => None,
        }
    }

    fn composite_curve(&self, curve: &Entity, depth: usize) -> Option<Vec<DVec3>> {
        let mut points = Vec::new();
        for id in curve.references(0) {
            // IfcCompositeCurveSegment(Transition, SameSense, ParentCurve)
            let segment = self.file.get(id)?;
            let mut piece = self.nested_curve(&self.file.follow(&segment, 2)?, depth + 1)?;
            if segment.is_false(1) {
                piece.reverse();
            }
            points.append(&mut piece);
        }
        Some(points)
    }

    /// Reads an IfcIndexedPolyCurve(Points, Segments). Without segments, the points are joined by straight lines.
    fn indexed_curve(&self, curve: &Entity) -> Option<Vec<DVec3>> {
        let listed = self.point_list_at(curve, 0)?;
        let Some(Token::List(segments)) = curve.attributes.get(1) else { return Some(listed) };

        let mut points = Vec::new();
        for segment in segments {
            let mut corners = Vec::new();
            for index in members(segment) {
                corners.push(*listed.get(list_index(index)?)?);
            }
            let is_arc = matches!(segment, Token::TypedValue(name, _) if name.eq_ignore_ascii_case(b"IFCARCINDEX"));
            match corners[..] {
                [start, middle, end] if is_arc => points.extend(arc_through(start, middle, end).unwrap_or(corners)),
                _ => points.extend(corners),
            }
        }
        Some(points)
    }

    /// Reads an IfcRationalBSplineCurveWithKnots(Degree, ControlPointsList, CurveForm, ClosedCurve, SelfIntersect,
    /// KnotMultiplicities, Knots, KnotSpec, WeightsData), or the same without weights.
    fn spline(&self, curve: &Entity) -> Option<Vec<DVec3>> {
        let mut weights = curve.numbers(8);
        let mut controls = Vec::new();
        for point in self.points_at(curve, 1)? {
            controls.push((point, weights.next().unwrap_or(1.0)));
        }

        // No valid spline has more knots. A damaged multiplicity could otherwise fill the memory.
        let max_knots = 2 * controls.len() + 1;
        let repeated = curve.numbers(6).zip(curve.numbers(5)).flat_map(|(knot, times)| repeat_n(knot, times as usize));
        let knots: Vec<f64> = repeated.take(max_knots).collect();
        spline::points(curve.number(0)? as usize, &knots, &controls)
    }

    /// Reads an IfcTrimmedCurve(BasisCurve, Trim1, Trim2, SenseAgreement). A trim is a point, a parameter or both.
    fn trimmed_curve(&self, curve: &Entity) -> Option<Vec<DVec3>> {
        let basis = self.file.follow(curve, 0)?;
        if basis.class == "CIRCLE" {
            return self.trimmed_circle(curve, &basis);
        }
        Some(vec![self.trim_point(curve, 1, &basis)?, self.trim_point(curve, 2, &basis)?])
    }

    fn trim_point(&self, curve: &Entity, trim: usize, basis: &Entity) -> Option<DVec3> {
        if let Some(point) = vector_at(self.file, curve, trim) {
            return Some(point);
        }
        if basis.class != "LINE" {
            return None;
        }
        // IfcLine(Pnt, Dir), whose Dir is an IfcVector(Orientation, Magnitude).
        let direction = self.file.follow(basis, 1)?;
        let per_parameter = vector_at(self.file, &direction, 0)?.try_normalize()? * direction.number(1)?;
        Some(vector_at(self.file, basis, 0)? + per_parameter * curve.numbers(trim).next()?)
    }

    fn trimmed_circle(&self, curve: &Entity, circle: &Entity) -> Option<Vec<DVec3>> {
        let frame = frame_at(self.file, circle, 0)?;
        let radius = circle.number(1)?;
        let trim_angle = |trim: usize| match vector_at(self.file, curve, trim) {
            Some(point) => Some(frame.inverse().transform_point3(point).truncate().to_angle()),
            None => Some(curve.numbers(trim).next()? * self.radians_per_unit),
        };
        let start = trim_angle(1)?;
        let end = trim_angle(2)?;

        // Equal trims give the whole circle.
        let sense = if curve.is_false(3) { -1.0 } else { 1.0 };
        let sweep = sense * (TAU - (sense * (start - end)).rem_euclid(TAU));
        let points: Vec<DVec3> = arc_angles(sweep).map(|angle| on_circle(radius, start + angle)).collect();
        Some(transformed(&points, frame))
    }
}

/// Reads an index into a list. IFC counts from 1, and the result counts from 0.
pub fn list_index(token: &Token) -> Option<usize> {
    (number(token)? as usize).checked_sub(1)
}

/// A circle round the origin, in the xy plane. Its first point is not repeated at its end.
pub fn circle(radius: f64) -> Vec<DVec3> {
    arc_angles(TAU).take(ARC_PIECES as usize).map(|angle| on_circle(radius, angle)).collect()
}

pub fn on_circle(radius: f64, angle: f64) -> DVec3 {
    DVec3::new(angle.cos(), angle.sin(), 0.0) * radius
}

/// Equal steps from zero to `sweep`, with both ends.
fn arc_angles(sweep: f64) -> impl Iterator<Item = f64> {
    (0..=ARC_PIECES).map(move |piece| sweep * f64::from(piece) / f64::from(ARC_PIECES))
}

/// Returns `None` if the three points lie on a straight line.
fn arc_through(start: DVec3, middle: DVec3, end: DVec3) -> Option<Vec<DVec3>> {
    let to_middle = middle - start;
    let to_end = end - start;
    let normal = to_middle.cross(to_end);
    if normal.length() <= 1e-6 * to_end.length_squared() {
        return None;
    }

    // The centre is the circumcentre of the triangle. Both radii lie in its plane, a quarter turn apart.
    let first_radius = normal.cross(to_middle * to_end.length_squared() - to_end * to_middle.length_squared())
        / (-2.0 * normal.length_squared());
    let second_radius = normal.try_normalize()?.cross(first_radius);
    let centre = start - first_radius;

    let sweep = (end - centre).dot(second_radius).atan2((end - centre).dot(first_radius)).rem_euclid(TAU);
    Some(arc_angles(sweep).map(|angle| centre + first_radius * angle.cos() + second_radius * angle.sin()).collect())
}
