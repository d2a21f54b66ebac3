//! Finds the building in a DXF's model space. A drawing often has a few stray entities very far from the building,
//! which would make the page so large that the building is a dot.

use airsplit_model::units::Length;
use hayro::kurbo::{Point, Rect};

use super::paths::{InkedPath, PathPaint};

/// The building has at least this share of the weight of all paths.
const MIN_BUILDING_SHARE: f64 = 0.6;
/// A stray reaches this many times as far from the middle as everything nearer does, and at least this distance.
const STRAY_FACTOR: f64 = 10.0;
const STRAY_DISTANCE: Length = Length(100.0);

pub struct BuildingExtent {
    pub bounds: Rect,
    /// How many paths lie far outside the bounds.
    pub stray_count: usize,
}

/// `unit` is the length of the drawing's unit. Returns `None` if there are no paths.
pub fn of_building(paths: &[InkedPath], unit: Length) -> Option<BuildingExtent> {
    let total_weight: f64 = paths.iter().map(weight).sum();
    let middle = Point::new(
        weighted_median(paths, total_weight, |centre| centre.x)?,
        weighted_median(paths, total_weight, |centre| centre.y)?,
    );
    let mut nearest_first: Vec<&InkedPath> = paths.iter().collect();
    nearest_first.sort_by(|a, b| reach(a.bounds, middle).total_cmp(&reach(b.bounds, middle)));

    let mut bounds = nearest_first.first()?.bounds;
    let mut enclosed_weight = 0.0;
    for (index, path) in nearest_first.into_iter().enumerate() {
        let stray_reach = (STRAY_FACTOR * reach(bounds, middle)).max(STRAY_DISTANCE / unit);
        if reach(path.bounds, middle) > stray_reach && enclosed_weight >= MIN_BUILDING_SHARE * total_weight {
            return Some(BuildingExtent { bounds, stray_count: paths.len() - index });
        }
        bounds = bounds.union(path.bounds);
        enclosed_weight += weight(path);
    }
    Some(BuildingExtent { bounds, stray_count: 0 })
}

/// How much a path says of where the building is. A text or a long curve says no more than a few walls.
fn weight(inked: &InkedPath) -> f64 {
    match inked.paint {
        PathPaint::Line { .. } => inked.path.elements().len().min(8) as f64,
        PathPaint::Filled => 1.0,
    }
}

/// The median of one coordinate of the paths' centres.
fn weighted_median(paths: &[InkedPath], total_weight: f64, coordinate: fn(Point) -> f64) -> Option<f64> {
    let mut sorted: Vec<(f64, f64)> =
        paths.iter().map(|path| (coordinate(path.bounds.center()), weight(path))).collect();
    sorted.sort_by(|(a, _), (b, _)| a.total_cmp(b));

    let mut weight_so_far = 0.0;
    for (value, weight) in sorted {
        weight_so_far += weight;
        if weight_so_far >= total_weight / 2.0 {
            return Some(value);
        }
    }
    None
}

/// How far the bounds reach from the middle, along either axis.
fn reach(bounds: Rect, middle: Point) -> f64 {
    (middle.x - bounds.x0).max(bounds.x1 - middle.x).max(middle.y - bounds.y0).max(bounds.y1 - middle.y)
}
