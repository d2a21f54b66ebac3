//! The lines of a DXF's entities, seen from above.

use std::f64::consts::TAU;

use airsplit_model::drawing::spline;
use dxf::entities::{EntityType, MLine, Spline};
use glam::DVec3;
use hayro::kurbo::{Affine, Arc, BezPath, Point, Shape, Vec2};

/// Of an arc's radius.
const TOLERANCE: f64 = 1e-4;

pub fn flat(point: &dxf::Point) -> Point {
    Point::new(point.x, point.y)
}

/// From an entity's own axes, by DXF's arbitrary-axis rule. `elevation` is its own z.
pub fn own_axes(normal: &dxf::Vector, elevation: f64) -> Affine {
    let z = DVec3::new(normal.x, normal.y, normal.z).try_normalize().unwrap_or(DVec3::Z);
    let x = if z.x.abs().max(z.y.abs()) < 1.0 / 64.0 { DVec3::Y } else { DVec3::Z }.cross(z).normalize();
    let y = z.cross(x);
    Affine::new([x.x, x.y, y.x, y.y, z.x * elevation, z.y * elevation])
}

/// Of the unit circle, counterclockwise between two angles in radians.
fn sweep(start: f64, end: f64) -> BezPath {
    // A whole turn is often written with few digits.
    let is_whole = (end - start - TAU).abs() < 1e-3;
    let angle = Some((end - start).rem_euclid(TAU)).filter(|&angle| angle > 1e-9 && !is_whole).unwrap_or(TAU);
    Arc::new(Point::ORIGIN, (1.0, 1.0), start, angle, 0.0).to_path(TOLERANCE)
}

fn circular(centre: &dxf::Point, radius: f64, normal: &dxf::Vector) -> Affine {
    own_axes(normal, centre.z) * Affine::translate(flat(centre).to_vec2()) * Affine::scale(radius)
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

/// One that has only the points that it passes goes straight between those.
fn spline(curve: &Spline) -> BezPath {
    let weights = curve.weight_values.iter().copied().chain(std::iter::repeat(1.0));
    let controls: Vec<(DVec3, f64)> =
        curve.control_points.iter().map(|it| DVec3::new(it.x, it.y, 0.0)).zip(weights).collect();
    match spline::points(curve.degree_of_curve as usize, &curve.knot_values, &controls) {
        Some(points) => straight(points.into_iter().map(|it| Point::new(it.x, it.y)), false),
        None => straight(curve.fit_points.iter().map(flat), curve.is_closed()),
    }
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

/// Of a polyline, where it is narrowest.
pub fn width(entity: &EntityType) -> f64 {
    // The last corner starts no piece of an open line.
    let least = |widths: Vec<f64>| widths.into_iter().rev().skip(1).reduce(f64::min).unwrap_or(0.0);
    match entity {
        EntityType::LwPolyline(it) => {
            let widths = it.vertices.iter().map(|corner| corner.starting_width.min(corner.ending_width));
            it.constant_width.max(least(widths.collect()))
        }
        EntityType::Polyline(it) => {
            let widths = it.vertices().map(|corner| corner.starting_width.min(corner.ending_width));
            it.default_starting_width.max(least(widths.collect()))
        }
        _ => 0.0,
    }
}

/// None for an entity that is no line.
pub fn of(entity: &EntityType, elevation: f64) -> Option<BezPath> {
    const MESHES: i32 = 16 | 64;
    const SPLINE_FRAME: i32 = 16;
    Some(match entity {
        EntityType::Line(it) => straight([flat(&it.p1), flat(&it.p2)], false),
        EntityType::Circle(it) => circular(&it.center, it.radius, &it.normal) * sweep(0.0, TAU),
        EntityType::Arc(it) => {
            circular(&it.center, it.radius, &it.normal) * sweep(it.start_angle.to_radians(), it.end_angle.to_radians())
        }
        EntityType::Ellipse(it) => {
            let [major, normal] = [&it.major_axis, &it.normal].map(|it| DVec3::new(it.x, it.y, it.z));
            let minor = normal.try_normalize().unwrap_or(DVec3::Z).cross(major) * it.minor_axis_ratio;
            let placing = Affine::new([major.x, major.y, minor.x, minor.y, it.center.x, it.center.y]);
            placing * sweep(it.start_parameter, it.end_parameter)
        }
        EntityType::LwPolyline(it) => {
            let corners = it.vertices.iter().map(|corner| (Point::new(corner.x, corner.y), corner.bulge));
            own_axes(&it.extrusion_direction, elevation) * polyline(corners.collect(), it.is_closed())
        }
        EntityType::Polyline(it) if it.flags & MESHES == 0 => {
            let corners = it.vertices().filter(|corner| corner.flags & SPLINE_FRAME == 0);
            own_axes(&it.normal, it.location.z)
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
            own_axes(&it.extrusion_direction, it.first_corner.z) * straight(corners, true)
        }
        EntityType::Trace(it) => {
            let corners = [&it.first_corner, &it.second_corner, &it.fourth_corner, &it.third_corner].map(flat);
            own_axes(&it.extrusion_direction, it.first_corner.z) * straight(corners, true)
        }
        _ => return None,
    })
}
