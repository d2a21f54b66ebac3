//! The lines of a DXF's entities, seen from above.

use std::f64::consts::TAU;

use dxf::entities::{EntityType, MLine, Spline};
use hayro::kurbo::{Affine, Arc, BezPath, Point, Shape, Vec2};

/// Of an arc's radius.
const TOLERANCE: f64 = 1e-4;
const STEPS_PER_SPAN: usize = 8;

pub fn flat(point: &dxf::Point) -> Point {
    Point::new(point.x, point.y)
}

/// An entity that was mirrored has its own axes, seen from below.
pub fn own_axes(normal: &dxf::Vector) -> Affine {
    if normal.z < 0.0 { Affine::FLIP_X } else { Affine::IDENTITY }
}

/// Of the unit circle, counterclockwise between two angles in radians.
fn sweep(start: f64, end: f64) -> BezPath {
    let angle = Some((end - start).rem_euclid(TAU)).filter(|&angle| angle > 1e-9).unwrap_or(TAU);
    Arc::new(Point::ORIGIN, (1.0, 1.0), start, angle, 0.0).to_path(TOLERANCE)
}

fn circular(centre: &dxf::Point, radius: f64, normal: &dxf::Vector) -> Affine {
    own_axes(normal) * Affine::translate(flat(centre).to_vec2()) * Affine::scale(radius)
}

/// Each corner has the bulge of the piece after it: the tangent of a quarter of that piece's angle.
fn polyline(mut corners: Vec<(Point, f64)>, is_closed: bool) -> BezPath {
    let mut path = BezPath::new();
    let Some(&first) = corners.first() else { return path };
    corners.extend(is_closed.then_some(first));
    path.move_to(first.0);
    for pair in corners.windows(2) {
        let [(from, bulge), (to, _)] = [pair[0], pair[1]];
        if !(1e-6..1e6).contains(&bulge.abs()) {
            path.line_to(to);
            continue;
        }
        let chord = to - from;
        let centre = from.midpoint(to) + Vec2::new(-chord.y, chord.x) * ((1.0 - bulge * bulge) / (4.0 * bulge));
        let arm = from - centre;
        let placing = Affine::new([arm.x, arm.y, -arm.y, arm.x, centre.x, centre.y]);
        let arc = Arc::new(Point::ORIGIN, (1.0, 1.0), 0.0, 4.0 * bulge.atan(), 0.0);
        path.extend(arc.append_iter(TOLERANCE).map(|piece| placing * piece));
    }
    path
}

fn straight(points: impl IntoIterator<Item = Point>, is_closed: bool) -> BezPath {
    polyline(points.into_iter().map(|point| (point, 0.0)).collect(), is_closed)
}

/// By de Boor's rule. One that has only the points that it passes goes straight between those.
fn spline(spline: &Spline) -> BezPath {
    let (degree, knots, controls) = (spline.degree_of_curve as usize, &spline.knot_values, &spline.control_points);
    if !(1..=11).contains(&degree) || controls.len() <= degree || knots.len() != controls.len() + degree + 1 {
        return straight(spline.fit_points.iter().map(flat), spline.is_closed());
    }
    let weighted = |index: usize| {
        let weight = spline.weight_values.get(index).copied().unwrap_or(1.0);
        (flat(&controls[index]).to_vec2() * weight, weight)
    };
    let at = |span: usize, step: usize| {
        let along = knots[span] + (knots[span + 1] - knots[span]) * step as f64 / STEPS_PER_SPAN as f64;
        let mut points: Vec<(Vec2, f64)> = (span - degree..=span).map(weighted).collect();
        for round in 1..=degree {
            for index in (round..=degree).rev() {
                let (from, to) = (knots[span + index - degree], knots[span + 1 + index - round]);
                let (share, (before, weight), own) = ((along - from) / (to - from), points[index - 1], points[index]);
                points[index] = (before.lerp(own.0, share), weight + (own.1 - weight) * share);
            }
        }
        (points[degree].0 / points[degree].1).to_point()
    };
    let spans = (degree..controls.len()).filter(|&span| knots[span + 1] > knots[span]);
    straight(
        spans.flat_map(|span| (0..=STEPS_PER_SPAN).map(move |step| (span, step))).map(|(span, step)| at(span, step)),
        false,
    )
}

/// Each line's first parameter at a corner is its distance along that corner's mitre.
fn parallels(wall: &MLine) -> BezPath {
    const CLOSED: i32 = 2;
    let (lines, is_closed) = (wall.style_element_count.max(0) as usize, wall.flags & CLOSED != 0);
    let each = wall.parameters.len().checked_div(lines * wall.vertices.len()).unwrap_or(0);
    if each == 0 || each * lines * wall.vertices.len() != wall.parameters.len() {
        return straight(wall.vertices.iter().map(flat), is_closed);
    }
    let line = |line: usize| {
        let corners = wall.vertices.iter().zip(&wall.miter_directions).enumerate();
        let aside = |index: usize| wall.parameters[(index * lines + line) * each];
        straight(
            corners.map(|(index, (corner, mitre))| flat(corner) + Vec2::new(mitre.x, mitre.y) * aside(index)),
            is_closed,
        )
    };
    (0..lines).flat_map(line).collect()
}

/// Of a polyline that is equally wide all along.
pub fn width(entity: &EntityType) -> f64 {
    match entity {
        EntityType::LwPolyline(it) => it.constant_width,
        EntityType::Polyline(it) => it.default_starting_width,
        _ => 0.0,
    }
}

/// None for an entity that is no line.
pub fn of(entity: &EntityType) -> Option<BezPath> {
    const MESHES: i32 = 16 | 64;
    const SPLINE_FRAME: i32 = 16;
    Some(match entity {
        EntityType::Line(it) => straight([flat(&it.p1), flat(&it.p2)], false),
        EntityType::Circle(it) => circular(&it.center, it.radius, &it.normal) * sweep(0.0, TAU),
        EntityType::Arc(it) => {
            circular(&it.center, it.radius, &it.normal) * sweep(it.start_angle.to_radians(), it.end_angle.to_radians())
        }
        EntityType::Ellipse(it) => {
            let (major, minor) = (&it.major_axis, it.minor_axis_ratio.copysign(it.normal.z));
            let placing = Affine::new([major.x, major.y, -major.y * minor, major.x * minor, it.center.x, it.center.y]);
            placing * sweep(it.start_parameter, it.end_parameter)
        }
        EntityType::LwPolyline(it) => {
            let corners = it.vertices.iter().map(|corner| (Point::new(corner.x, corner.y), corner.bulge));
            own_axes(&it.extrusion_direction) * polyline(corners.collect(), it.is_closed())
        }
        EntityType::Polyline(it) if it.flags & MESHES == 0 => {
            let corners = it.vertices().filter(|corner| corner.flags & SPLINE_FRAME == 0);
            own_axes(&it.normal)
                * polyline(corners.map(|corner| (flat(&corner.location), corner.bulge)).collect(), it.is_closed())
        }
        EntityType::Spline(it) => spline(it),
        EntityType::Leader(it) => straight(it.vertices.iter().map(flat), false),
        EntityType::MLine(it) => parallels(it),
        EntityType::Face3D(it) => {
            straight([&it.first_corner, &it.second_corner, &it.third_corner, &it.fourth_corner].map(flat), true)
        }
        EntityType::Solid(it) => {
            let corners = [&it.first_corner, &it.second_corner, &it.fourth_corner, &it.third_corner].map(flat);
            own_axes(&it.extrusion_direction) * straight(corners, true)
        }
        _ => return None,
    })
}
