//! The part of a DXF's model space that becomes the sheet.

use airsplit_model::network::{Point, Underlay};
use airsplit_model::units::Length;
use hayro::kurbo;
use hayro::kurbo::Rect;

use super::sheet::Page;

/// The building is at least this share of a drawing's lines.
const LEAST_SHARE: f64 = 0.6;
/// A stray reaches this many times as far from the middle as anything nearer does, and at least this far.
const STRAY_FACTOR: f64 = 10.0;
const STRAY_DISTANCE: Length = Length(100.0);

/// The bounds of a line or a text, and how much it counts.
pub type Weighted = (Rect, f64);

fn median(marks: &[Weighted], place: fn(kurbo::Point) -> f64, total: f64) -> f64 {
    let mut places: Vec<(f64, f64)> = marks.iter().map(|&(bounds, weight)| (place(bounds.center()), weight)).collect();
    places.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut passed = 0.0;
    for (place, weight) in places {
        passed += weight;
        if passed >= total / 2.0 {
            return place;
        }
    }
    0.0
}

/// The bounds of the building, and the number of strays that lie far outside it. `unit` is the drawing's.
pub fn of_building(mut marks: Vec<Weighted>, unit: Length) -> Option<(Rect, usize)> {
    let total: f64 = marks.iter().map(|&(_, weight)| weight).sum();
    let (x, y) = (median(&marks, |it| it.x, total), median(&marks, |it| it.y, total));
    let reach = |it: &Rect| (x - it.x0).max(it.x1 - x).max(y - it.y0).max(it.y1 - y);
    marks.sort_unstable_by(|a, b| reach(&a.0).total_cmp(&reach(&b.0)));
    let (mut building, mut passed) = (marks.first()?.0, 0.0);
    for (index, &(bounds, weight)) in marks.iter().enumerate() {
        let is_far = reach(&bounds) > (STRAY_FACTOR * reach(&building)).max(STRAY_DISTANCE / unit);
        if is_far && passed >= LEAST_SHARE * total {
            return Some((building, marks.len() - index));
        }
        (building, passed) = (building.union(bounds), passed + weight);
    }
    Some((building, 0))
}

/// A project may hold a sheet of another size than `page`, cut from the same drawing. While that sheet lies at the
/// drawing's own coordinates, its place tells where it was cut, and the building stays under the ducts.
pub fn origin_under(underlay: &Underlay, page: Page) -> Point {
    let by_place = underlay.centre * underlay.unit.0.recip() - underlay.size * 0.5;
    let (shift, growth) = (by_place - page.origin, (underlay.size - page.size).length());
    let is_other_cut = growth > 1e-6 * page.size.length() && shift.length() <= 1.01 * growth;
    if is_other_cut { by_place } else { page.origin }
}
