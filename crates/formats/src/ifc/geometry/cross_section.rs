//! Measures a duct's cross-section from the points of a body.

use std::ops::RangeInclusive;

use airsplit_model::physics::shape::Shape;
use airsplit_model::units::{Quantity, Size};
use glam::{DVec2, DVec3};

use super::OrientedBox;

/// In metres. A point that is nearer to a plane than this lies in the plane.
const PLANE_TOLERANCE: f64 = 0.002;
/// In metres. No duct is narrower or wider.
const DUCT_SIDES: RangeInclusive<f64> = 0.02..=20.0;

#[derive(Clone, Copy, Debug)]
pub struct CrossSection {
    pub shape: Shape,
    /// The direction in which the width is measured, if that is known.
    pub width_direction: Option<DVec3>,
}

impl CrossSection {
    /// Measures the rim that the points form round `centre`, in the plane that is square to `axis`. One side of the rim
    /// may lie along `side_hint`. Returns `None` if the body has no such rim.
    pub fn measure(points: &[DVec3], centre: DVec3, axis: DVec3, side_hint: Option<DVec3>) -> Option<Self> {
        let is_in_plane = |point: &DVec3| (point - centre).dot(axis).abs() < PLANE_TOLERANCE;
        let rim: Vec<DVec3> = points.iter().copied().filter(is_in_plane).collect();
        let bounds = box_round_rim(&rim, axis, side_hint)?;
        let sides = DVec2::new(bounds.sides.y, bounds.sides.z);
        if bounds.centre.distance(centre) > 0.25 * sides.min_element() {
            return None;
        }

        let width = duct_side(sides.x)?;
        let height = duct_side(sides.y)?;
        // By symmetry, each point is folded into the first quadrant.
        let offsets: Vec<DVec2> =
            rim.iter().map(|&point| bounds.local(point)).map(|local| DVec2::new(local.y, local.z).abs()).collect();
        let has_corner = offsets.iter().any(|offset| offset.distance(sides / 2.0) < 0.1 * sides.min_element());

        let shape = if has_corner {
            Shape::Rectangular { width, height }
        } else if sides.max_element() < 1.12 * sides.min_element() {
            // The polygon that stands for a circle has its corners on that circle.
            let radius = offsets.iter().map(|offset| offset.length()).fold(0.0, f64::max);
            Shape::Round { diameter: duct_side(2.0 * radius)? }
        } else {
            Shape::Oval { width, height }
        };
        Some(Self { shape, width_direction: Some(bounds.axes.y_axis) })
    }

    /// Whether the area differs from that of `other` by more than this share.
    pub fn differs_from(self, other: Self, share: f64) -> bool {
        (self.shape.area() / other.shape.area() - 1.0).abs() > share
    }
}

/// The box's x axis is `axis`, and its y axis is the width. A level width is kept unless another gives a clearly
/// smaller area.
fn box_round_rim(rim: &[DVec3], axis: DVec3, side_hint: Option<DVec3>) -> Option<OrientedBox> {
    let mut width_directions = vec![axis.cross(DVec3::Z)];
    if let Some(hint) = side_hint {
        width_directions.push(hint);
    }
    width_directions.push(DVec3::X);
    width_directions.extend(rim.windows(2).take(4).map(|pair| pair[1] - pair[0]));

    let area = |bounds: &OrientedBox| bounds.sides.y * bounds.sides.z;
    let boxes = width_directions.into_iter().filter_map(|direction| OrientedBox::aligned(rim, axis, direction));
    boxes.reduce(|best, other| if area(&other) < 0.9 * area(&best) { other } else { best })
}

/// Rounds to a tenth of a millimetre, which keeps sizes in inches whole. Returns `None` for a size that no duct has.
pub fn duct_side(metres: f64) -> Option<Size> {
    if DUCT_SIDES.contains(&metres) { Some(Size((metres * 1e4).round() / 1e4).storable()) } else { None }
}
