//! A box round some points, which may be turned any way.

use glam::{DMat3, DVec3};

#[derive(Clone, Copy)]
pub struct OrientedBox {
    /// Its columns are of unit length and square to each other.
    pub axes: DMat3,
    pub centre: DVec3,
    /// Its length along each of its axes.
    pub sides: DVec3,
}

impl OrientedBox {
    /// The box whose x axis lies along `x_axis`, and whose y axis is as near as possible to `y_hint`. Returns `None` if
    /// there are no points, or if the two directions are parallel.
    pub fn aligned(points: &[DVec3], x_axis: DVec3, y_hint: DVec3) -> Option<Self> {
        let origin = *points.first()?;
        let x_axis = x_axis.try_normalize()?;
        let y_axis = y_hint.reject_from_normalized(x_axis);
        let y_axis = if y_axis.length() > 1e-6 { y_axis.normalize() } else { return None };
        let axes = DMat3::from_cols(x_axis, y_axis, x_axis.cross(y_axis));

        let mut min = DVec3::ZERO;
        let mut max = DVec3::ZERO;
        for &point in points {
            let local = axes.transpose() * (point - origin);
            min = min.min(local);
            max = max.max(local);
        }
        Some(Self { axes, centre: origin + axes * (min + max) / 2.0, sides: max - min })
    }

    /// The smallest of a few likely boxes. The box along the axes of `frame` is kept unless another is clearly smaller.
    pub fn tightest(points: &[DVec3], frame: DMat3) -> Option<Self> {
        let longest = principal_direction(points);
        let first_edges: Vec<DVec3> = points.windows(2).take(4).map(|pair| pair[1] - pair[0]).collect();

        let mut directions = vec![(frame.x_axis, frame.y_axis), (longest, DVec3::Z), (longest, frame.x_axis)];
        directions.extend(first_edges.windows(2).map(|pair| (pair[0], pair[1])));
        directions.extend(first_edges.iter().take(3).map(|&edge| (edge, DVec3::Z)));

        let boxes = directions.into_iter().filter_map(|(x_axis, y_hint)| Self::aligned(points, x_axis, y_hint));
        boxes.reduce(|best, other| if other.volume() < 0.98 * best.volume() { other } else { best })
    }

    pub fn volume(&self) -> f64 {
        self.sides.element_product()
    }

    /// The centres of the two faces that one of its axes passes through.
    pub fn face_centres(&self, axis: usize) -> [DVec3; 2] {
        [-0.5, 0.5].map(|side| self.centre + self.axes.col(axis) * (side * self.sides[axis]))
    }

    /// A point's coordinates along the box's axes, from its centre.
    pub fn local(&self, point: DVec3) -> DVec3 {
        self.axes.transpose() * (point - self.centre)
    }

    pub fn contains(&self, point: DVec3, margin: f64) -> bool {
        self.local(point).abs().cmple(self.sides / 2.0 + margin).all()
    }

    /// The least and the greatest corner of the box round this box whose axes are the world's.
    pub fn world_bounds(&self, margin: f64) -> [[f64; 3]; 2] {
        let reach = self.axes.abs() * self.sides / 2.0 + margin;
        [(self.centre - reach).to_array(), (self.centre + reach).to_array()]
    }
}

/// The direction in which the points spread most. It is not of unit length.
fn principal_direction(points: &[DVec3]) -> DVec3 {
    let mean = points.iter().sum::<DVec3>() / points.len() as f64;
    let mut scatter = DMat3::ZERO;
    for point in points {
        let offset = point - mean;
        scatter += DMat3::from_cols(offset * offset.x, offset * offset.y, offset * offset.z);
    }

    // This is the power method. Repeated squaring leaves only the largest eigenvector in the matrix, and nearly any
    // vector then picks it out.
    for _ in 0..12 {
        let squared_norm: f64 = scatter.to_cols_array().iter().map(|entry| entry * entry).sum();
        scatter = scatter * scatter / squared_norm;
    }
    scatter * DVec3::new(0.53, 0.61, 0.59)
}
