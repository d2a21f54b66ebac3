//! Points on a rational B-spline, by de Boor's rule.

use glam::{DVec3, DVec4};

const STEPS_PER_SPAN: usize = 8;

/// Points along the whole curve. Each control point comes with its weight. Returns `None` if the degree does not agree
/// with the numbers of knots and control points, or if the curve is not finite.
pub fn points(degree: usize, knots: &[f64], controls: &[(DVec3, f64)]) -> Option<Vec<DVec3>> {
    if !(1..=11).contains(&degree) || controls.len() <= degree || knots.len() != controls.len() + degree + 1 {
        return None;
    }

    let mut points = Vec::new();
    for span in (degree..controls.len()).filter(|&span| knots[span + 1] > knots[span]) {
        for step in 0..=STEPS_PER_SPAN {
            let parameter = knots[span] + (knots[span + 1] - knots[span]) * step as f64 / STEPS_PER_SPAN as f64;
            points.push(de_boor(degree, knots, controls, span, parameter));
        }
    }
    if points.iter().all(|point| point.is_finite()) { Some(points) } else { None }
}

/// The point at a `parameter` that lies between the knots `span` and `span + 1`.
fn de_boor(degree: usize, knots: &[f64], controls: &[(DVec3, f64)], span: usize, parameter: f64) -> DVec3 {
    // The fourth coordinate carries the weight.
    let mut points: Vec<DVec4> =
        controls[span - degree..=span].iter().map(|&(point, weight)| point.extend(1.0) * weight).collect();
    for round in 1..=degree {
        for index in (round..=degree).rev() {
            let from = knots[span + index - degree];
            let to = knots[span + 1 + index - round];
            points[index] = points[index - 1].lerp(points[index], (parameter - from) / (to - from));
        }
    }
    points[degree].truncate() / points[degree].w
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weighted_corner_gives_a_quarter_circle() {
        let controls = [(DVec3::X, 1.0), (DVec3::X + DVec3::Y, 0.5_f64.sqrt()), (DVec3::Y, 1.0)];
        let found = points(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0], &controls).unwrap();
        assert!(found.len() > 3 && found.iter().all(|point| (point.length() - 1.0).abs() < 1e-12));
        assert_eq!(points(2, &[0.0, 1.0], &controls), None);
    }
}
