//! The architect's plan under a level: the file itself, and where its sheet lies in the drawing.

use std::fmt;
use std::sync::Arc;

use crate::network::{Lock, Point};
use crate::units::{Angle, Fraction, Length, Quantity};

/// The file of a plan. It is kept whole, so that it travels with the project.
#[derive(PartialEq, Eq)]
pub struct PlanFile {
    pub name: String,
    /// This is empty if the project's file had lost the plan.
    pub bytes: Vec<u8>,
}

impl fmt::Debug for PlanFile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} ({} bytes)", self.name, self.bytes.len())
    }
}

impl AsRef<[u8]> for PlanFile {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

/// How well a plan's scale is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calibration {
    /// The scale is good enough to show the plan, but not to draw on it.
    Guessed,
    Set,
}

/// One sheet of a plan, placed in the drawing.
///
/// A place on the sheet counts from its top left corner, in the sheet's own unit: a PDF's point, a pixel or a DXF's
/// unit.
#[derive(Clone, Debug, PartialEq)]
pub struct Underlay {
    pub file: Arc<PlanFile>,
    /// The page of the file, counted from 0.
    pub page: usize,
    /// The sheet's width and height, in its own unit.
    pub size: Point,
    /// The length in the building that one unit of the sheet stands for.
    pub unit: Length,
    /// What one unit measures on paper, if the file says.
    pub paper_unit: Option<Length>,
    pub calibration: Calibration,
    /// Where the middle of the sheet lies.
    pub centre: Point,
    /// How far the sheet is turned clockwise.
    pub turn: Angle,
    pub fade: Fraction,
    pub lock: Lock,
}

impl Underlay {
    pub const USUAL_FADE: Fraction = Fraction(0.45);

    /// A sheet with its top left corner at the origin.
    pub fn new(file: Arc<PlanFile>, page: usize, size: Point, unit: Length, calibration: Calibration) -> Self {
        let centre = (size * (unit.0 / 2.0)).rounded();
        Self {
            file,
            page,
            size,
            unit: unit.storable(),
            paper_unit: None,
            calibration,
            centre,
            turn: Angle(0.0),
            fade: Self::USUAL_FADE,
            lock: Lock::Locked,
        }
    }

    /// The direction of the sheet's top edge.
    pub fn heading(&self) -> Point {
        Point::toward(self.turn)
    }

    pub fn world_from_sheet(&self, sheet: Point) -> Point {
        let offset = (sheet - self.size * 0.5) * self.unit.0;
        self.centre + self.heading() * offset.x + self.heading().right() * offset.y
    }

    pub fn sheet_from_world(&self, world: Point) -> Point {
        let offset = (world - self.centre) * self.unit.0.recip();
        self.size * 0.5 + Point::new(offset.dot(self.heading()), offset.dot(self.heading().right()))
    }

    /// The sheet's corners in the drawing, clockwise from its top left corner.
    pub fn corners(&self) -> [Point; 4] {
        Point::default().rectangle_to(self.size).map(|corner| self.world_from_sheet(corner))
    }

    /// Makes the sheet `factor` times as large, with the point `fixed` staying where it is.
    pub fn rescale(&mut self, factor: f64, fixed: Point) {
        self.unit = (self.unit * factor).storable();
        self.centre = (fixed + (self.centre - fixed) * factor).rounded();
        self.calibration = Calibration::Set;
    }
}
