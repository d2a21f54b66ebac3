//! A room's outline on the plan, from its shape.

use airsplit_model::network::Point;
use glam::DVec3;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;

use super::body::{Body, Sweep};

/// In m². A smaller face is a wall seen from above.
const LEAST_AREA: f64 = 1e-6;

/// The plan has y downward.
pub fn on_plan(place: DVec3) -> Point {
    Point::new(place.x, -place.y).rounded()
}

/// Its sign tells which way round the corners go.
fn area(corners: &[[f64; 2]]) -> f64 {
    let Some(&[x, y]) = corners.first() else { return 0.0 };
    let triangle = |pair: &[[f64; 2]]| (pair[0][0] - x) * (pair[1][1] - y) - (pair[1][0] - x) * (pair[0][1] - y);
    corners.windows(2).map(triangle).sum::<f64>() / 2.0
}

/// Round all that its faces cover, seen from above. Of a room in several pieces, it is that of the largest.
fn shadow(faces: &[Vec<DVec3>]) -> Vec<Point> {
    let mut lying: Vec<Vec<[f64; 2]>> = Vec::new();
    for face in faces {
        let mut corners: Vec<[f64; 2]> = face.iter().map(|&corner| on_plan(corner)).map(|it| [it.x, it.y]).collect();
        // A floor and its ceiling go opposite ways round, and would cancel.
        if area(&corners) < 0.0 {
            corners.reverse();
        }
        if area(&corners) > LEAST_AREA {
            lying.push(corners);
        }
    }
    if lying.is_empty() {
        return Vec::new();
    }
    let pieces = lying.simplify_shape_as::<i64>(FillRule::NonZero);
    let outer = pieces.into_iter().filter_map(|piece| piece.into_iter().next());
    let largest = outer.max_by(|a, b| area(a).abs().total_cmp(&area(b).abs())).unwrap_or_default();
    largest.into_iter().map(|[x, y]| Point::new(x, y).rounded()).collect()
}

/// It is empty if the shape covers nothing.
pub fn outline(body: &Body) -> Vec<Point> {
    let mut corners: Vec<Point> = match &body.sweep {
        Some(Sweep::Straight { outline, along }) if along.truncate().length() < 0.01 * along.z.abs() => {
            outline.iter().copied().map(on_plan).collect()
        }
        _ => shadow(&body.faces),
    };
    corners.dedup();
    if corners.first() == corners.last() {
        corners.pop();
    }
    if corners.len() < 3 { Vec::new() } else { corners }
}
