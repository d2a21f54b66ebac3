//! Finds space for labels in a drawing, so that no label covers another label or a duct.

use super::bounds::Bounds;
use crate::network::Point;

/// The side of a cell of the search grid, in points.
const CELL: f64 = 48.0;
/// How many characters a long name keeps at each end.
const KEPT_AT_EACH_END: usize = 12;

/// The directions in which a label is tried, best first: below, above, to the right and to the left.
pub const LABEL_DIRECTIONS: [Point; 4] =
    [Point::new(0.0, 1.0), Point::new(0.0, -1.0), Point::EAST, Point::new(-1.0, 0.0)];

/// Shortens a name for a label. Long names mostly differ at their ends, so the middle is left out.
pub fn abridged(name: &str) -> String {
    let mut letters: Vec<char> = name.replace(char::is_control, " ").chars().collect();
    if letters.len() > 2 * KEPT_AT_EACH_END + 1 {
        letters.splice(KEPT_AT_EACH_END..letters.len() - KEPT_AT_EACH_END, ['…']);
    }
    letters.into_iter().collect()
}

/// The space for labels within a frame, and what is taken of it so far. Its unit is the point of the page or the
/// screen.
#[derive(Clone)]
pub struct LabelSpace {
    frame: Bounds,
    columns: usize,
    /// The frame is divided into cells, row by row. Each cell lists the taken rectangles that reach into it.
    cells: Vec<Vec<Bounds>>,
}

impl LabelSpace {
    pub fn new(frame: Bounds) -> Self {
        let [columns, rows] = [frame.size().x, frame.size().y].map(|side| (side / CELL) as usize + 1);
        Self { frame, columns, cells: vec![Vec::new(); columns * rows] }
    }

    /// The indices of the cells that a rectangle reaches into. A cast turns any negative coordinate into cell 0.
    fn cells_under(&self, bounds: Bounds) -> impl Iterator<Item = usize> + use<> {
        let from = bounds.min - self.frame.min;
        let to = bounds.max - self.frame.min;
        let span = |from: f64, to: f64, side: f64| (from / CELL) as usize..=(to.min(side) / CELL) as usize;
        let rows = span(from.y, to.y, self.frame.size().y);
        let columns = span(from.x, to.x, self.frame.size().x);

        let row_length = self.columns;
        rows.flat_map(move |row| columns.clone().map(move |column| row * row_length + column))
    }

    pub fn take(&mut self, bounds: Bounds) {
        for cell in self.cells_under(bounds) {
            self.cells[cell].push(bounds);
        }
    }

    /// Takes the space of a thick line. A slanted line is taken in pieces, so that the space beside it stays free.
    pub fn take_line(&mut self, from: Point, to: Point, width: f64) {
        let span = to - from;
        let half = span.heading().right() * (width / 2.0);
        let pieces = (span.x.abs().min(span.y.abs()) / 12.0).ceil().clamp(1.0, 40.0);
        for piece in 0..pieces as usize {
            let [start, end] = [piece, piece + 1].map(|index| from + span * (index as f64 / pieces));
            if let Some(bounds) = Bounds::of([start - half, start + half, end - half, end + half]) {
                self.take(bounds);
            }
        }
    }

    fn is_free(&self, bounds: Bounds) -> bool {
        self.frame.holds(bounds)
            && !self.cells_under(bounds).flat_map(|cell| &self.cells[cell]).any(|taken| taken.overlaps(bounds))
    }

    /// Takes a rectangle of this size at a `gap` from `anchor`, in the first of the `directions` in which it is free.
    pub fn place(&mut self, anchor: Point, directions: &[Point], gap: f64, size: Point) -> Option<Bounds> {
        for &direction in directions {
            let centre = anchor + direction * (gap + 0.5 * (direction.x.abs() * size.x + direction.y.abs() * size.y));
            let bounds = Bounds { min: centre - size * 0.5, max: centre + size * 0.5 };
            if self.is_free(bounds) {
                self.take(bounds);
                return Some(bounds);
            }
        }
        None
    }
}
