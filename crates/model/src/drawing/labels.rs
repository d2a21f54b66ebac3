//! Finds room for labels in a drawing, so that none covers another.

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
    columns: usize,
    /// For each cell, row by row: the last entry that lies in it.
    lasts: Vec<Option<u32>>,
    /// Each with the entry before it in its cell. Flat lists, since a frame copies the whole room to try a wording.
    entries: Vec<(Bounds, Option<u32>)>,
}

impl Room {
    pub fn new(frame: Bounds) -> Self {
        let [columns, rows] = [frame.size().x, frame.size().y].map(|side| (side / CELL) as usize + 1);
        Self { frame, columns, lasts: vec![None; columns * rows], entries: Vec::new() }
    }

    fn cells_under(&self, bounds: Bounds) -> impl Iterator<Item = usize> + use<> {
        let (from, to, size) = (bounds.min - self.frame.min, bounds.max - self.frame.min, self.frame.size());
        let span = |from: f64, to: f64, most: f64| (from / CELL) as usize..=(to.min(most) / CELL) as usize;
        let (across, columns) = (span(from.x, to.x, size.x), self.columns);
        span(from.y, to.y, size.y).flat_map(move |row| across.clone().map(move |column| row * columns + column))
    }

    pub fn take(&mut self, bounds: Bounds) {
        for cell in self.cells_under(bounds) {
            let before = self.lasts[cell].replace(self.entries.len() as u32);
            self.entries.push((bounds, before));
        }
    }

    fn taken_in(&self, cell: usize) -> impl Iterator<Item = Bounds> + '_ {
        let entry = |index: Option<u32>| Some(self.entries[index? as usize]);
        std::iter::successors(entry(self.lasts[cell]), move |&(_, before)| entry(before)).map(|(bounds, _)| bounds)
    }

    /// Takes a thick line. A slanted one is taken in pieces, so that the room beside it stays free.
    pub fn take_line(&mut self, from: Point, to: Point, width: f64) {
        let span = to - from;
        let half = span.heading().right() * (width / 2.0);
        let pieces = (span.x.abs().min(span.y.abs()) / 12.0).ceil().clamp(1.0, 40.0);
        for piece in 0..pieces as usize {
            let ends = [piece, piece + 1].map(|at| from + span * (at as f64 / pieces));
            let corners = ends.into_iter().flat_map(|end| [end - half, end + half]);
            Bounds::of(corners).into_iter().for_each(|bounds| self.take(bounds));
        }
    }

    /// Puts a box of `size` just beyond `anchor` in the first of `directions` where it fits.
    pub fn place(&mut self, anchor: Point, directions: &[Point], gap: f64, size: Point) -> Option<Bounds> {
        let beyond = |direction: &Point| -> Bounds {
            let centre = anchor + *direction * (gap + 0.5 * (direction.x.abs() * size.x + direction.y.abs() * size.y));
            Bounds { min: centre - size * 0.5, max: centre + size * 0.5 }
        };
        let is_free = |bounds: &Bounds| -> bool {
            self.frame.holds(*bounds)
                && !self.cells_under(*bounds).flat_map(|cell| self.taken_in(cell)).any(|taken| taken.overlaps(*bounds))
        };
        let found = directions.iter().map(beyond).find(is_free)?;
        self.take(found);
        Some(found)
    }
}
