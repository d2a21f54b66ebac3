//! A duct's friction near one flow, as a polynomial. It is far less work than Colebrook's equation.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use airsplit_model::physics::friction::{Friction, Pipe, Pipes};

/// Of the loss. A polynomial that misses by more is not used.
pub const FIT_ERROR: f64 = 5e-11;
const TERMS: usize = 10;
/// The largest [`NearbyFriction::offset`], which is from two thirds of the flow to one and a half times it.
const REACH: f64 = 0.2;
/// Chebyshev's, and then both ends, where a fit is at its worst.
static OFFSETS: LazyLock<[f64; TERMS + 2]> = LazyLock::new(|| {
    from_fn(|at| match at.checked_sub(TERMS) {
        // Rounded, since libraries differ in the last digit of a cosine.
        None => REACH * f64::from((PI * (at as f64 + 0.5) / TERMS as f64).cos() as f32),
        Some(end) => [-REACH, REACH][end],
    })
});

#[derive(Clone, Copy, Debug)]
pub struct NearbyFriction {
    /// NaN if no polynomial fits, as in a flow that is barely turbulent.
    centre: f64,
    /// Of the loss over the flow squared, by rising power of the offset.
    terms: [f64; TERMS],
}

/// The polynomial through these points, by divided differences.
fn through(places: &[f64], mut terms: [f64; TERMS]) -> [f64; TERMS] {
    for order in 1..TERMS {
        for at in (order..TERMS).rev() {
            terms[at] = (terms[at] - terms[at - 1]) / (places[at] - places[at - order]);
        }
    }
    for first in (0..TERMS - 1).rev() {
        for at in first..TERMS - 1 {
            terms[at] -= places[first] * terms[at + 1];
        }
    }
    terms
}

impl NearbyFriction {
    pub fn of(pipe: Pipe, centre: f64) -> Self {
        let flows: [f64; TERMS + 2] = OFFSETS.map(|offset| centre * (1.0 + offset) / (1.0 - offset));
        let (losses, _) = Pipes::all(pipe).friction(&flows);
        let fit = Self { centre, terms: through(&*OFFSETS, from_fn(|at| losses[at] / (flows[at] * flows[at]))) };
        let is_met = |at: usize| (fit.friction(flows[at]).loss - losses[at]).abs() <= FIT_ERROR * losses[at].abs();
        if (TERMS..TERMS + 2).all(is_met) { fit } else { Self { centre: f64::NAN, ..fit } }
    }

    #[inline(always)]
    fn offset(&self, flow: f64) -> f64 {
        (flow - self.centre) / (flow + self.centre)
    }

    #[inline(always)]
    pub fn covers(&self, flow: f64) -> bool {
        self.offset(flow).abs() <= REACH
    }

    /// The slope only steers Newton's method, so its first terms are enough.
    #[inline(always)]
    pub fn friction(&self, flow: f64) -> Friction {
        let (offset, terms) = (self.offset(flow), &self.terms);
        let (square, pair) = (offset * offset, |at: usize| terms[at] + terms[at + 1] * offset);
        let fourth = square * square;
        let resistance = pair(0) + square * pair(2) + fourth * (pair(4) + square * pair(6) + fourth * pair(8));
        let half_by_offset = 0.5 * terms[1] + terms[2] * offset + square * (1.5 * terms[3] + 2.0 * terms[4] * offset);
        Friction { loss: resistance * flow * flow, slope: flow * (2.0 * resistance + half_by_offset * (1.0 - square)) }
    }
}

#[cfg(test)]
mod tests {
    use airsplit_model::physics::air::Air;
    use airsplit_model::physics::friction::{Material, Pipe};
    use airsplit_model::physics::shape::Shape;
    use airsplit_model::units::Length;

    use strum::VariantArray;

    use super::{FIT_ERROR, NearbyFriction};

    #[test]
    fn a_flow_that_is_covered_loses_what_colebrook_says() {
        let (mut random, mut covered) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..4000 {
            let shape = Shape::round_mm(50.0 * 60f64.powf(random.f64()));
            let pipe = Pipe::new(shape, Length(3.0), Material::VARIANTS[random.usize(..4)].roughness(), Air::STANDARD);
            let centre =
                shape.area().0 * 0.05 * 600f64.powf(random.f64()) * if random.u8(..10) == 0 { -1.0 } else { 1.0 };
            let fit = NearbyFriction::of(pipe, centre);
            for flow in (-20..=20).map(|step| centre * f64::from(step) / 10.0).filter(|&flow| fit.covers(flow)) {
                let (near, exact) = (fit.friction(flow), pipe.friction(flow));
                assert!((near.loss / exact.loss - 1.0).abs() <= 2.0 * FIT_ERROR, "{shape:?} {centre} {flow}");
                assert!((near.slope / exact.slope - 1.0).abs() <= 5e-3, "{shape:?} {centre} {flow}");
                covered += 1;
            }
        }
        assert!(covered > 4000 * 4, "{covered}");
    }
}
