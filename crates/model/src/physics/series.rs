//! The standard sizes.

use crate::physics::shape::{Profile, Shape};
use crate::units::{Quantity, Size, Unit};

pub const MOST_ASPECT: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Series {
    /// EN 1506 round and EN 1505 rectangular.
    Metric,
    /// With EN 1506's additional round sizes.
    MetricExtended,
    Inch,
}

impl Series {
    pub fn sizes(self, profile: Profile) -> Vec<Size> {
        const ROUND: [u16; 14] = [63, 80, 100, 125, 160, 200, 250, 315, 400, 500, 630, 800, 1000, 1250];
        let (numbers, unit): (Vec<u16>, Unit) = match (self, profile) {
            (Self::Inch, _) => ((4..10).chain((10..=96).step_by(2)).collect(), Unit::Inch),
            (_, Profile::Rectangular | Profile::Oval) => (
                [100, 150, 200, 250, 300, 400, 500].into_iter().chain((600..=2000).step_by(200)).collect(),
                Unit::Millimetre,
            ),
            (Self::Metric, Profile::Round) => (ROUND.to_vec(), Unit::Millimetre),
            (Self::MetricExtended, Profile::Round) => {
                (ROUND.into_iter().chain([150, 300, 355, 450, 560, 710, 900, 1120]).collect(), Unit::Millimetre)
            }
        };
        numbers.into_iter().map(|number| Size::of(f64::from(number), unit)).collect()
    }

    /// The standard size nearest to `size`.
    pub fn nearest(self, profile: Profile, size: Size) -> Size {
        self.sizes(profile)
            .into_iter()
            .min_by(|a, b| (a.0 - size.0).abs().total_cmp(&(b.0 - size.0).abs()))
            .unwrap_or(size)
    }

    /// Cheapest first: a rectangle costs by its perimeter.
    pub fn shapes(self, profile: Profile, max_height: Option<Size>) -> Vec<Shape> {
        let sizes = self.sizes(profile);
        let mut shapes: Vec<Shape> = match profile {
            Profile::Round => sizes.iter().map(|&diameter| Shape::Round { diameter }).collect(),
            Profile::Oval => {
                let flat =
                    self.shapes(Profile::Rectangular, max_height).into_iter().filter(|it| it.width() > it.height());
                return flat.map(Shape::rounded_off).collect();
            }
            Profile::Rectangular => {
                let heights = |width: Size| {
                    sizes
                        .iter()
                        .filter(move |&&height| (1.0..=MOST_ASPECT + 1e-9).contains(&(width / height)))
                        .map(move |&height| Shape::Rectangular { width, height })
                };
                sizes.iter().copied().flat_map(heights).collect()
            }
        };
        shapes.retain(|shape| max_height.is_none_or(|most| shape.height().0 <= most.0 + 1e-9));
        let perimeter = |shape: &Shape| -> i64 { ((shape.width() + shape.height()).0 * 1e5).round() as i64 };
        shapes.sort_by(|a, b| perimeter(a).cmp(&perimeter(b)).then(b.area().0.total_cmp(&a.area().0)));

        shapes
    }
}
