//! Colebrook's equation, solved to ten digits in a fixed number of steps with no branch or library call, so that it vectorises.
//!
//! In `root = ln 10 / (2√λ)` the equation reads `root + ln(ε/3.7D + root/(SCALE·Re)) = 0`. Two rough steps come within
//! 0.01 of the root, and one fourth-order step of Clamond's (2009) finishes.

use std::f64::consts::{LN_2, LN_10, SQRT_2};

const SCALE: f64 = LN_10 / 5.02;
/// The root for λ = 0.022.
const USUAL_ROOT: f64 = 7.8;

/// Splits a positive number into `exponent·ln 2` and a factor between 1/√2 and √2.
#[inline(always)]
fn split(x: f64) -> (f64, f64) {
    const TWO_TO_52: f64 = (1u64 << 52) as f64;
    let biased = (x * SQRT_2).to_bits() >> 52;
    let exponent = f64::from_bits(biased | TWO_TO_52.to_bits()) - (TWO_TO_52 + 1023.0);
    (exponent * LN_2, f64::from_bits(x.to_bits().wrapping_sub(biased << 52).wrapping_add(1023 << 52)))
}

/// To 0.002.
#[inline(always)]
fn rough_ln(x: f64) -> f64 {
    let (whole, factor) = split(x);
    let rest = factor - 1.0;
    whole + rest * (1.0 + rest * (-0.52 + rest * 0.31))
}

/// To 1e-13, by the series of 2·artanh.
#[inline(always)]
fn ln(x: f64) -> f64 {
    let (whole, factor) = split(x);
    let s = (factor - 1.0) / (factor + 1.0);
    let (s2, s4) = (s * s, s * s * (s * s));
    let low = 2.0 + s2 * (2.0 / 3.0) + s4 * (2.0 / 5.0 + s2 * (2.0 / 7.0));
    let high = 2.0 / 9.0 + s2 * (2.0 / 11.0) + s4 * (2.0 / 13.0 + s2 * (2.0 / 15.0));
    whole + s * (low + s4 * s4 * high)
}

/// λ and Re·dλ/dRe of each of N ducts, for Re from 4000 and ε/D from 0 to 1.
///
/// Each step is a loop of its own: one long chain of dependent operations would leave the processor waiting.
#[inline(always)]
pub fn factors_and_slopes<const N: usize>(reynolds: &[f64; N], relative_roughness: &[f64; N]) -> ([f64; N], [f64; N]) {
    let [mut inverse, mut rough, mut root, mut error] = [[0.0; N]; 4];
    for i in 0..N {
        inverse[i] = (SCALE * reynolds[i]).recip();
        rough[i] = (SCALE / 3.7) * reynolds[i] * relative_roughness[i];
        root[i] = -rough_ln((rough[i] + USUAL_ROOT) * inverse[i]);
    }
    for i in 0..N {
        let nearer = root[i] + (USUAL_ROOT - root[i]) / (1.0 + rough[i] + 0.5 * (USUAL_ROOT + root[i]));
        root[i] = -rough_ln((rough[i] + nearer) * inverse[i]);
    }
    for i in 0..N {
        error[i] = root[i] + ln((rough[i] + root[i]) * inverse[i]);
    }
    for i in 0..N {
        let sum = rough[i] + root[i];
        let step = error[i] / (1.0 + sum);
        root[i] -= (1.0 + sum + 0.5 * step) * step * sum / (1.0 + sum + step * (1.0 + step * (1.0 / 3.0)));
    }
    let [mut factors, mut slopes] = [[0.0; N]; 2];
    for i in 0..N {
        let spread = 1.0 + rough[i] + root[i];
        let shared = (LN_10 * LN_10 / 4.0) / (root[i] * root[i] * spread);
        (factors[i], slopes[i]) = (shared * spread, -2.0 * shared);
    }
    (factors, slopes)
}

pub fn factor_and_slope(reynolds: f64, relative_roughness: f64) -> (f64, f64) {
    let ([factor], [slope]) = factors_and_slopes(&[reynolds], &[relative_roughness]);
    (factor, slope)
}
