//! Finds a room's outline on the plan from its body.

use airsplit_model::network::Point;
use glam::DVec3;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;

use super::{Body, SweptShape};

/// In m². A face that covers less of the plan is a wall.
const MIN_FACE_AREA: f64 = 1e-6;

/// The plan's y axis points the other way than the model's.
pub fn on_plan(place: DVec3) -> Point {
    Point::new(place.x, -place.y).rounded()
}

/// The outline is empty if the body covers no area.
pub fn plan_outline(body: &Body) -> Vec<Point> {
    let mut corners = match &body.sweep {
        Some(SweptShape::Extrusion { outline, along }) if is_upright(*along) => {
            outline.iter().copied().map(on_plan).collect()
        }
        _ => outline_of_faces(&body.faces),
    };
    corners.dedup();
    if corners.first() == corners.last() {
        corners.pop();
    }
    if corners.len() < 3 { Vec::new() } else { corners }
}

fn is_upright(direction: DVec3) -> bool {
    direction.truncate().length() < 0.01 * direction.z.abs()
}

/// The outline of all that the faces cover, seen from above. If that is in several pieces, the largest piece counts.
fn outline_of_faces(faces: &[Vec<DVec3>]) -> Vec<Point> {
    let mut polygons = Vec::new();
    for face in faces {
        let mut polygon: Vec<[f64; 2]> =
            face.iter().map(|&corner| on_plan(corner)).map(|corner| [corner.x, corner.y]).collect();
        // A floor and its ceiling go opposite ways round, and would cancel each other.
        if signed_area(&polygon) < 0.0 {
            polygon.reverse();
        }
        if signed_area(&polygon) > MIN_FACE_AREA {
            polygons.push(polygon);
        }
    }
    if polygons.is_empty() {
        return Vec::new();
    }

    // Each piece of the union is its outer edge, followed by its holes.
    let pieces = polygons.simplify_shape_as::<i64>(FillRule::NonZero);
    let outer_edges = pieces.into_iter().filter_map(|piece| piece.into_iter().next());
    let largest = outer_edges.max_by(|a, b| signed_area(a).abs().total_cmp(&signed_area(b).abs()));
    largest.unwrap_or_default().into_iter().map(|[x, y]| Point::new(x, y).rounded()).collect()
}

/// The sign tells which way round the corners go.
fn signed_area(corners: &[[f64; 2]]) -> f64 {
    let Some(&[x0, y0]) = corners.first() else { return 0.0 };
    let mut twice_area = 0.0;
    for (&[x1, y1], &[x2, y2]) in corners.iter().zip(&corners[1..]) {
        twice_area += (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
    }
    twice_area / 2.0
}
