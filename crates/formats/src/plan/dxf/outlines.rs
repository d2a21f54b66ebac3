//! Gives the lines of a DXF's entities, seen from above.

use std::f64::consts::TAU;

use airsplit_model::drawing::spline;
use dxf::entities::{Ellipse, EntityType, LwPolyline, MLine, Polyline, Spline};
use glam::DVec3;
use hayro::kurbo::{Affine, Arc, BezPath, Point, Shape, Vec2};

/// How far the path of an arc may lie from the true arc, as a share of the radius.
const ARC_TOLERANCE: f64 = 1e-4;

/// Returns `None` for an entity that has no lines, and for a mesh. `elevation` is the entity's own z.
pub fn outline(entity: &EntityType, elevation: f64) -> Option<BezPath> {
    Some(match entity {
        EntityType::Line(line) => straight_lines([&line.p1, &line.p2].map(flat), LineEnds::Open),
        EntityType::Circle(circle) => {
            circle_placement(&circle.center, circle.radius, &circle.normal) * unit_arc(0.0, TAU)
        }
        EntityType::Arc(arc) => {
            let unit_arc = unit_arc(arc.start_angle.to_radians(), arc.end_angle.to_radians());
            circle_placement(&arc.center, arc.radius, &arc.normal) * unit_arc
        }
        EntityType::Ellipse(ellipse) => ellipse_outline(ellipse),
        EntityType::LwPolyline(polyline) => light_polyline_outline(polyline, elevation),
        EntityType::Polyline(polyline) => polyline_outline(polyline)?,
        EntityType::Spline(spline) => spline_outline(spline),
        EntityType::Leader(leader) => straight_lines(leader.vertices.iter().map(flat), LineEnds::Open),
        EntityType::MLine(multiline) => multiline_outline(multiline),
        EntityType::Face3D(face) => {
            let corners = [&face.first_corner, &face.second_corner, &face.third_corner, &face.fourth_corner];
            straight_lines(corners.map(flat), LineEnds::Closed)
        }
        EntityType::Solid(solid) => {
            let corners = [&solid.first_corner, &solid.second_corner, &solid.third_corner, &solid.fourth_corner];
            quadrilateral(corners, &solid.extrusion_direction)
        }
        EntityType::Trace(trace) => {
            let corners = [&trace.first_corner, &trace.second_corner, &trace.third_corner, &trace.fourth_corner];
            quadrilateral(corners, &trace.extrusion_direction)
        }
        _ => return None,
    })
}

/// The width of a polyline where it is narrowest. Any other entity has no width.
pub fn line_width(entity: &EntityType) -> f64 {
    let (constant_width, mut vertex_widths): (f64, Vec<f64>) = match entity {
        EntityType::LwPolyline(polyline) => (
            polyline.constant_width,
            polyline.vertices.iter().map(|vertex| vertex.starting_width.min(vertex.ending_width)).collect(),
        ),
        EntityType::Polyline(polyline) => (
            polyline.default_starting_width,
            polyline.vertices().map(|vertex| vertex.starting_width.min(vertex.ending_width)).collect(),
        ),
        _ => return 0.0,
    };
    // A vertex has the widths of the piece that starts there, and no piece starts at the end of an open line.
    vertex_widths.pop();
    constant_width.max(vertex_widths.into_iter().reduce(f64::min).unwrap_or(0.0))
}

pub fn flat(point: &dxf::Point) -> Point {
    Point::new(point.x, point.y)
}

/// The transformation from an entity's own coordinates to the plan, by the DXF reference's arbitrary axis algorithm.
/// `elevation` is the entity's own z.
pub fn object_axes(normal: &dxf::Vector, elevation: f64) -> Affine {
    let z_axis = unit_normal(normal);
    let is_nearly_upright = z_axis.x.abs().max(z_axis.y.abs()) < 1.0 / 64.0;
    let world_axis = if is_nearly_upright { DVec3::Y } else { DVec3::Z };
    let x_axis = world_axis.cross(z_axis).normalize();
    let y_axis = z_axis.cross(x_axis);
    Affine::new([x_axis.x, x_axis.y, y_axis.x, y_axis.y, z_axis.x * elevation, z_axis.y * elevation])
}

fn unit_normal(normal: &dxf::Vector) -> DVec3 {
    DVec3::new(normal.x, normal.y, normal.z).try_normalize().unwrap_or(DVec3::Z)
}

/// The arc of the unit circle that goes counterclockwise between two angles in radians.
fn unit_arc(start: f64, end: f64) -> BezPath {
    let sweep = (end - start).rem_euclid(TAU);
    // A whole turn is often written with few digits.
    let is_whole_turn = (end - start - TAU).abs() < 1e-3;
    let sweep = if sweep > 1e-9 && !is_whole_turn { sweep } else { TAU };
    Arc::new(Point::ORIGIN, (1.0, 1.0), start, sweep, 0.0).to_path(ARC_TOLERANCE)
}

/// The transformation from the unit circle to this circle.
fn circle_placement(centre: &dxf::Point, radius: f64, normal: &dxf::Vector) -> Affine {
    object_axes(normal, centre.z) * Affine::translate(flat(centre).to_vec2()) * Affine::scale(radius)
}

fn ellipse_outline(ellipse: &Ellipse) -> BezPath {
    let major = DVec3::new(ellipse.major_axis.x, ellipse.major_axis.y, ellipse.major_axis.z);
    let minor = unit_normal(&ellipse.normal).cross(major) * ellipse.minor_axis_ratio;
    let placement = Affine::new([major.x, major.y, minor.x, minor.y, ellipse.center.x, ellipse.center.y]);
    placement * unit_arc(ellipse.start_parameter, ellipse.end_parameter)
}

/// A SOLID and a TRACE list their corners in a zigzag.
fn quadrilateral([first, second, third, fourth]: [&dxf::Point; 4], normal: &dxf::Vector) -> BezPath {
    object_axes(normal, first.z) * straight_lines([first, second, fourth, third].map(flat), LineEnds::Closed)
}

fn light_polyline_outline(polyline: &LwPolyline, elevation: f64) -> BezPath {
    let vertices = polyline
        .vertices
        .iter()
        .map(|vertex| BulgedVertex { place: Point::new(vertex.x, vertex.y), bulge: vertex.bulge });
    let path = bulged_lines(vertices.collect(), LineEnds::closed_if(polyline.is_closed()));
    object_axes(&polyline.extrusion_direction, elevation) * path
}

/// Returns `None` for a mesh.
fn polyline_outline(polyline: &Polyline) -> Option<BezPath> {
    const MESH_FLAGS: i32 = 16 | 64;
    const SPLINE_CONTROL_POINT: i32 = 16;
    if polyline.flags & MESH_FLAGS != 0 {
        return None;
    }
    let on_line = polyline.vertices().filter(|vertex| vertex.flags & SPLINE_CONTROL_POINT == 0);
    let vertices = on_line.map(|vertex| BulgedVertex { place: flat(&vertex.location), bulge: vertex.bulge });
    let path = bulged_lines(vertices.collect(), LineEnds::closed_if(polyline.is_closed()));
    Some(object_axes(&polyline.normal, polyline.location.z) * path)
}

/// A spline without usable control points is drawn straight between the points that it passes.
fn spline_outline(curve: &Spline) -> BezPath {
    let mut controls = Vec::new();
    for (index, point) in curve.control_points.iter().enumerate() {
        controls.push((DVec3::new(point.x, point.y, 0.0), curve.weight_values.get(index).copied().unwrap_or(1.0)));
    }
    match spline::points(curve.degree_of_curve as usize, &curve.knot_values, &controls) {
        Some(points) => straight_lines(points.into_iter().map(|point| Point::new(point.x, point.y)), LineEnds::Open),
        None => straight_lines(curve.fit_points.iter().map(flat), LineEnds::closed_if(curve.is_closed())),
    }
}

/// An MLINE is several parallel lines, such as the faces of a wall. At each vertex, each line has some parameters, of
/// which the first is that line's distance along the vertex's mitre.
fn multiline_outline(multiline: &MLine) -> BezPath {
    const CLOSED: i32 = 2;
    let ends = LineEnds::closed_if(multiline.flags & CLOSED != 0);
    let line_count = multiline.style_element_count.max(0) as usize;
    let corner_count = line_count * multiline.vertices.len();

    // The dxf crate gives the parameters as one list, which can be split only if every corner has equally many.
    let parameters_per_corner = multiline.parameters.len().checked_div(corner_count).unwrap_or(0);
    if parameters_per_corner == 0 || parameters_per_corner * corner_count != multiline.parameters.len() {
        return straight_lines(multiline.vertices.iter().map(flat), ends);
    }

    let mut path = BezPath::new();
    for line in 0..line_count {
        let mut corners = Vec::new();
        for (index, (vertex, mitre)) in multiline.vertices.iter().zip(&multiline.miter_directions).enumerate() {
            let offset = multiline.parameters[(index * line_count + line) * parameters_per_corner];
            corners.push(flat(vertex) + Vec2::new(mitre.x, mitre.y) * offset);
        }
        path.extend(straight_lines(corners, ends));
    }
    path
}

#[derive(Clone, Copy, PartialEq)]
enum LineEnds {
    Open,
    Closed,
}

impl LineEnds {
    fn closed_if(is_closed: bool) -> Self {
        if is_closed { Self::Closed } else { Self::Open }
    }
}

#[derive(Clone, Copy)]
struct BulgedVertex {
    place: Point,
    /// The tangent of a quarter of the angle of the arc that starts here. It is zero for a straight piece.
    bulge: f64,
}

fn straight_lines(points: impl IntoIterator<Item = Point>, ends: LineEnds) -> BezPath {
    bulged_lines(points.into_iter().map(|place| BulgedVertex { place, bulge: 0.0 }).collect(), ends)
}

fn bulged_lines(mut vertices: Vec<BulgedVertex>, ends: LineEnds) -> BezPath {
    let mut path = BezPath::new();
    let Some(&first) = vertices.first() else { return path };
    if ends == LineEnds::Closed {
        vertices.push(first);
    }

    path.move_to(first.place);
    for (from, to) in vertices.iter().zip(&vertices[1..]) {
        if !(1e-6..1e6).contains(&from.bulge.abs()) {
            path.line_to(to.place);
            continue;
        }
        let chord = to.place - from.place;
        let centre_offset = (1.0 - from.bulge * from.bulge) / (4.0 * from.bulge);
        let centre = from.place.midpoint(to.place) + Vec2::new(-chord.y, chord.x) * centre_offset;
        let radius = from.place - centre;
        let placement = Affine::new([radius.x, radius.y, -radius.y, radius.x, centre.x, centre.y]);
        let arc = Arc::new(Point::ORIGIN, (1.0, 1.0), 0.0, 4.0 * from.bulge.atan(), 0.0);
        path.extend(arc.append_iter(ARC_TOLERANCE).map(|piece| placement * piece));
    }
    path
}
