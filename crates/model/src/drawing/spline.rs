//! Points on a rational B-spline, by de Boor's rule.

use glam::{DVec3, DVec4};

const STEPS_PER_SPAN: usize = 8;

/// Along the whole curve. `controls` have their weights. None if the degree and the counts do not agree.
pub fn points(degree: usize, knots: &[f64], controls: &[(DVec3, f64)]) -> Option<Vec<DVec3>> {
    if !(1..=11).contains(&degree) || controls.len() <= degree || knots.len() != controls.len() + degree + 1 {
        return None;
    }
    let at = |span: usize, step: usize| {
        let along = knots[span] + (knots[span + 1] - knots[span]) * step as f64 / STEPS_PER_SPAN as f64;
        let mut points: Vec<DVec4> =
            controls[span - degree..=span].iter().map(|&(at, weight)| at.extend(1.0) * weight).collect();
        for round in 1..=degree {
            for index in (round..=degree).rev() {
                let (from, to) = (knots[span + index - degree], knots[span + 1 + index - round]);
                points[index] = points[index - 1].lerp(points[index], (along - from) / (to - from));
            }
        }
        points[degree].truncate() / points[degree].w
    };
    let spans = (degree..controls.len()).filter(|&span| knots[span + 1] > knots[span]);
    let points: Vec<DVec3> = spans.flat_map(|span| (0..=STEPS_PER_SPAN).map(move |step| at(span, step))).collect();
    points.iter().all(|point| point.is_finite()).then_some(points)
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
