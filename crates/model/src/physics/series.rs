//! The standard sizes of ducts.

use super::shape::{Profile, Shape};
use crate::units::{Quantity, Size, Unit};

/// The most times as wide as it is high that sizing makes a duct.
pub const MAX_ASPECT_RATIO: f64 = 4.0;

const ROUND_MM: [u16; 14] = [63, 80, 100, 125, 160, 200, 250, 315, 400, 500, 630, 800, 1000, 1250];
const ADDITIONAL_ROUND_MM: [u16; 8] = [150, 300, 355, 450, 560, 710, 900, 1120];
const SIDES_MM: [u16; 15] = [100, 150, 200, 250, 300, 400, 500, 600, 800, 1000, 1200, 1400, 1600, 1800, 2000];

/// A series of standard sizes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SizeSeries {
    /// EN 1506 for round ducts, and EN 1505 for rectangular ducts.
    Metric,
    /// The metric series with the additional round sizes of EN 1506.
    MetricExtended,
    /// Every inch from 4 to 10, and then every second inch up to 96.
    Inch,
}

impl SizeSeries {
    /// The diameters of round ducts, or else the lengths of one side.
    pub fn sizes(self, profile: Profile) -> Vec<Size> {
        let numbers = match (self, profile) {
            (Self::Inch, _) => (4..10).chain((10..=96).step_by(2)).collect(),
            (_, Profile::Rectangular | Profile::Oval) => SIDES_MM.to_vec(),
            (Self::Metric, Profile::Round) => ROUND_MM.to_vec(),
            (Self::MetricExtended, Profile::Round) => [&ROUND_MM[..], &ADDITIONAL_ROUND_MM].concat(),
        };
        let unit = if self == Self::Inch { Unit::Inch } else { Unit::Millimetre };
        numbers.into_iter().map(|number| Size::of(f64::from(number), unit)).collect()
    }

    /// The standard size nearest to `size`.
    pub fn nearest(self, profile: Profile, size: Size) -> Size {
        let distance = |standard: &Size| (standard.0 - size.0).abs();
        self.sizes(profile).into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(size)
    }

    /// Every standard cross-section, cheapest first. A duct costs by its perimeter, and of two that cost the same, the
    /// larger comes first.
    pub fn shapes(self, profile: Profile, max_height: Option<Size>) -> Vec<Shape> {
        let mut shapes = match profile {
            Profile::Round => self.sizes(profile).into_iter().map(|diameter| Shape::Round { diameter }).collect(),
            Profile::Rectangular => self.rectangles(),
            Profile::Oval => {
                let mut rectangles = self.shapes(Profile::Rectangular, max_height);
                rectangles.retain(|shape| shape.width() > shape.height());
                return rectangles.into_iter().map(Shape::to_oval).collect();
            }
        };
        if let Some(max_height) = max_height {
            shapes.retain(|shape| shape.height().0 <= max_height.0 + 1e-9);
        }

        // The cost is rounded, so that equal perimeters compare as equal.
        let cost = |shape: &Shape| ((shape.width() + shape.height()).0 * 1e5).round() as i64;
        shapes.sort_by(|a, b| cost(a).cmp(&cost(b)).then(b.area().0.total_cmp(&a.area().0)));
        shapes
    }

    fn rectangles(self) -> Vec<Shape> {
        let sides = self.sizes(Profile::Rectangular);
        let mut rectangles = Vec::new();
        for &width in &sides {
            for &height in &sides {
                if (1.0..=MAX_ASPECT_RATIO + 1e-9).contains(&(width / height)) {
                    rectangles.push(Shape::Rectangular { width, height });
                }
            }
        }
        rectangles
    }
}
