//! Measures a shape from its corners: the box round it, and the opening that lies in a plane.

use airsplit_model::physics::shape::Shape;
use airsplit_model::units::{Quantity, Size};
use glam::{DMat3, DVec2, DVec3};

/// In metres: how far from a plane a corner may lie, and still be in it.
const IN_PLANE: f64 = 0.002;
/// In metres. No duct is narrower or wider.
const SIDES: std::ops::RangeInclusive<f64> = 0.02..=20.0;

/// A duct's size, with the way that its width lies.
#[derive(Clone, Copy, Debug)]
pub struct Opening {
    pub shape: Shape,
    pub across: Option<DVec3>,
}

/// To a tenth of a millimetre, which keeps inches whole.
pub fn side(metres: f64) -> Option<Size> {
    SIDES.contains(&metres).then(|| Size((metres * 1e4).round() / 1e4).storable())
}

#[derive(Clone, Copy)]
pub struct Hull {
    /// Square to each other.
    pub axes: DMat3,
    pub centre: DVec3,
    pub sides: DVec3,
}

impl Hull {
    /// The box that has one axis along `first`, and one as near as may be to `second`.
    pub fn along(points: &[DVec3], first: DVec3, second: DVec3) -> Option<Self> {
        let x = first.try_normalize()?;
        let y = Some(second.reject_from_normalized(x)).filter(|y| y.length() > 1e-6)?.normalize();
        let (axes, origin) = (DMat3::from_cols(x, y, x.cross(y)), *points.first()?);
        let own = points.iter().map(|&point| axes.transpose() * (point - origin));
        let (min, max) = own.fold((DVec3::ZERO, DVec3::ZERO), |(min, max), point| (min.min(point), max.max(point)));
        Some(Self { axes, centre: origin + axes * (min + max) / 2.0, sides: max - min })
    }

    /// The smallest of a few likely boxes, one of which has the axes of `frame`.
    pub fn round(points: &[DVec3], frame: DMat3) -> Option<Self> {
        let mean = points.iter().sum::<DVec3>() / points.len() as f64;
        let spread = |point: &DVec3| {
            let offset = point - mean;
            DMat3::from_cols(offset * offset.x, offset * offset.y, offset * offset.z)
        };
        // Squaring the matrix of spreads again and again leaves only the way in which the points spread most.
        let squared = |matrix: DMat3| matrix * matrix / matrix.to_cols_array().iter().map(|it| it * it).sum::<f64>();
        let most: DMat3 = (0..12).fold(points.iter().map(spread).sum(), |matrix, _| squared(matrix));
        let longest = most * DVec3::new(0.53, 0.61, 0.59);
        let edge = |at: usize| Some(points.get(at + 1)? - points.get(at)?);
        let of_edges = (0..3).filter_map(|at| Some((edge(at)?, edge(at + 1)?)));
        let level = (0..3).filter_map(|at| Some((edge(at)?, DVec3::Z)));
        let tried = [(frame.x_axis, frame.y_axis), (longest, DVec3::Z), (longest, frame.x_axis)];
        let boxes = tried.into_iter().chain(of_edges).chain(level).filter_map(|(x, y)| Self::along(points, x, y));
        boxes.reduce(|best, other| if other.volume() < 0.98 * best.volume() { other } else { best })
    }

    pub fn volume(&self) -> f64 {
        self.sides.element_product()
    }

    /// The middles of the two faces across one axis.
    pub fn ends(&self, axis: usize) -> [DVec3; 2] {
        [-0.5, 0.5].map(|side| self.centre + self.axes.col(axis) * (side * self.sides[axis]))
    }

    pub fn holds(&self, point: DVec3, margin: f64) -> bool {
        (self.axes.transpose() * (point - self.centre)).abs().cmple(self.sides / 2.0 + margin).all()
    }

    /// The least and the greatest corner of the upright box round it.
    pub fn bounds(&self, margin: f64) -> [[f64; 3]; 2] {
        let reach = self.axes.abs() * self.sides / 2.0 + margin;
        [(self.centre - reach).to_array(), (self.centre + reach).to_array()]
    }
}

/// The opening round `centre` whose plane is square to `axis`. `hint` may be the way that one of its sides lies.
pub fn opening(points: &[DVec3], centre: DVec3, axis: DVec3, hint: Option<DVec3>) -> Option<Opening> {
    let rim: Vec<DVec3> = points.iter().copied().filter(|&it| (it - centre).dot(axis).abs() < IN_PLANE).collect();
    let edges = rim.windows(2).take(4).map(|pair| pair[1] - pair[0]);
    let tried = [axis.cross(DVec3::Z)].into_iter().chain(hint).chain([DVec3::X]).chain(edges);
    let area = |hull: &Hull| hull.sides.y * hull.sides.z;
    let boxes = tried.filter_map(|across| Hull::along(&rim, axis, across));
    let hull = boxes.reduce(|best, other| if area(&other) < 0.9 * area(&best) { other } else { best })?;
    let sides = DVec2::new(hull.sides.y, hull.sides.z);
    if hull.centre.distance(centre) > 0.25 * sides.min_element() {
        return None;
    }
    let offsets = || {
        rim.iter().map(|&point| hull.axes.transpose() * (point - hull.centre)).map(|it| DVec2::new(it.y, it.z).abs())
    };
    let (width, height, across) = (side(sides.x)?, side(sides.y)?, Some(hull.axes.y_axis));
    let shape = if offsets().any(|offset| offset.distance(sides / 2.0) < 0.1 * sides.min_element()) {
        Shape::Rectangular { width, height }
    } else if sides.max_element() < 1.12 * sides.min_element() {
        Shape::Round { diameter: side(2.0 * offsets().map(DVec2::length).fold(0.0, f64::max))? }
    } else {
        Shape::Oval { width, height }
    };
    Some(Opening { shape, across })
}
