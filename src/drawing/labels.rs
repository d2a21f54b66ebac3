//! Finds room for labels in a drawing, so that none covers another.

use std::collections::HashMap;

use super::layout::Bounds;
use crate::network::Point;

const CELL: f64 = 48.0;
/// Characters kept at each end of a long name.
const KEPT: usize = 12;

/// Where a label goes by choice: below, above, to the right, to the left.
pub const AROUND: [Point; 4] = [Point::new(0.0, 1.0), Point::new(0.0, -1.0), Point::EAST, Point::new(-1.0, 0.0)];

/// A name for a label. Long names mostly differ at their ends, so the middle goes.
pub fn abridged(name: &str) -> String {
    let all: Vec<char> = name.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
    match all.len() > 2 * KEPT + 1 {
        true => all[..KEPT].iter().chain(&['…']).chain(&all[all.len() - KEPT..]).collect(),
        false => all.into_iter().collect(),
    }
}

/// What is taken so far within `frame`. Units are those of the page or the screen.
#[derive(Clone)]
pub struct Room {
    frame: Bounds,
    cells: HashMap<(i32, i32), Vec<Bounds>>,
}

impl Room {
    pub fn new(frame: Bounds) -> Self {
        Self { frame, cells: HashMap::new() }
    }

    fn cells_under(&self, bounds: Bounds) -> impl Iterator<Item = (i32, i32)> + use<> {
        let span = |from: f64, to: f64, least: f64, most: f64| {
            (from.max(least) / CELL).floor() as i32..=(to.min(most) / CELL).floor() as i32
        };
        let rows = span(bounds.min.y, bounds.max.y, self.frame.min.y, self.frame.max.y);
        span(bounds.min.x, bounds.max.x, self.frame.min.x, self.frame.max.x)
            .flat_map(move |x| rows.clone().map(move |y| (x, y)))
    }

    pub fn take(&mut self, bounds: Bounds) {
        self.cells_under(bounds).for_each(|cell| self.cells.entry(cell).or_default().push(bounds));
    }

    /// Takes a thick line. A slanted one is taken in pieces, so that the room beside it stays free.
    pub fn take_line(&mut self, from: Point, to: Point, width: f64) {
        let span: Point = to - from;
        let half: Point = span.heading().right() * (width / 2.0);
        let pieces: f64 = (span.x.abs().min(span.y.abs()) / 12.0).ceil().clamp(1.0, 40.0);
        for piece in 0..pieces as usize {
            let ends: [Point; 2] = [piece, piece + 1].map(|at| from + span * (at as f64 / pieces));
            let corners =
                ends.into_iter().flat_map(|end| [end - half, end + half]).map(|corner| Bounds::around(corner, 0.0));
            corners.reduce(Bounds::union).into_iter().for_each(|bounds| self.take(bounds));
        }
    }

    /// Puts a box of `size` just beyond `anchor` in the first of `directions` where it fits.
    pub fn place(&mut self, anchor: Point, directions: &[Point], gap: f64, size: Point) -> Option<Bounds> {
        let beyond = |direction: &Point| -> Bounds {
            let centre: Point =
                anchor + *direction * (gap + 0.5 * (direction.x.abs() * size.x + direction.y.abs() * size.y));
            Bounds { min: centre - size * 0.5, max: centre + size * 0.5 }
        };
        let is_free = |bounds: &Bounds| -> bool {
            let Bounds { min, max } = self.frame;
            let is_inside: bool =
                bounds.min.x >= min.x && bounds.min.y >= min.y && bounds.max.x <= max.x && bounds.max.y <= max.y;
            is_inside
                && !self
                    .cells_under(*bounds)
                    .filter_map(|cell| self.cells.get(&cell))
                    .flatten()
                    .any(|taken| taken.overlaps(*bounds))
        };
        let found: Bounds = directions.iter().map(beyond).find(is_free)?;
        self.take(found);
        Some(found)
    }
}
