//! Colebrook's equation for the friction factor λ of turbulent flow:
//!
//! ```text
//! 1/√λ = −2·lg(ε/(3.7·D) + 2.51/(Re·√λ))          for Re from 4000, and ε/D from 0 to 1
//! ```
//!
//! It is the solver's inner loop. So it is solved for many ducts at once, to ten digits, in a fixed number of steps
//! with no branch and no library call, which lets the compiler use vector instructions. The functions are inlined into
//! the solver's loop for the same reason.
//!
//! The unknown is `root = ln 10 / (2√λ)`. With `rough = SCALE·Re·ε/(3.7·D)`, the equation then reads
//! `root + ln((rough + root)/(SCALE·Re)) = 0`. Two rough steps come within 0.01 of the root, and one fourth-order step
//! of Clamond's (2009) finishes.

use std::f64::consts::{LN_2, LN_10, SQRT_2};

const SCALE: f64 = LN_10 / 5.02;
/// The first guess, which is the root for λ = 0.022.
const USUAL_ROOT: f64 = 7.8;

/// The friction factor λ of one duct, with its slope.
#[derive(Clone, Copy, Debug)]
pub struct FrictionFactor {
    pub value: f64,
    /// `Re·dλ/dRe`.
    pub slope: f64,
}

pub fn friction_factor(reynolds: f64, relative_roughness: f64) -> FrictionFactor {
    let ([value], [slope]) = friction_factors(&[reynolds], &[relative_roughness]);
    FrictionFactor { value, slope }
}

/// Returns λ of each of N ducts, and then `Re·dλ/dRe` of each.
///
/// Each step is a loop of its own, since one long chain of dependent operations would leave the processor waiting.
#[inline(always)]
pub fn friction_factors<const N: usize>(reynolds: &[f64; N], relative_roughness: &[f64; N]) -> ([f64; N], [f64; N]) {
    let [mut inverse, mut rough, mut root, mut residual] = [[0.0; N]; 4];

    // The first rough step, from the usual root.
    for i in 0..N {
        inverse[i] = (SCALE * reynolds[i]).recip();
        rough[i] = (SCALE / 3.7) * reynolds[i] * relative_roughness[i];
        root[i] = -rough_ln((rough[i] + USUAL_ROOT) * inverse[i]);
    }

    // The second rough step, from a point between the guess and the first result.
    for i in 0..N {
        let nearer = root[i] + (USUAL_ROOT - root[i]) / (1.0 + rough[i] + 0.5 * (USUAL_ROOT + root[i]));
        root[i] = -rough_ln((rough[i] + nearer) * inverse[i]);
    }

    // Clamond's step.
    for i in 0..N {
        residual[i] = root[i] + precise_ln((rough[i] + root[i]) * inverse[i]);
    }
    for i in 0..N {
        let sum = rough[i] + root[i];
        let step = residual[i] / (1.0 + sum);
        root[i] -= (1.0 + sum + 0.5 * step) * step * sum / (1.0 + sum + step * (1.0 + step * (1.0 / 3.0)));
    }

    // λ = (ln 10 / (2·root))², and Re·dλ/dRe = −2λ/(1 + rough + root). One division serves both.
    let [mut factors, mut slopes] = [[0.0; N]; 2];
    for i in 0..N {
        let divisor = 1.0 + rough[i] + root[i];
        let quotient = (LN_10 * LN_10 / 4.0) / (root[i] * root[i] * divisor);
        factors[i] = quotient * divisor;
        slopes[i] = -2.0 * quotient;
    }
    (factors, slopes)
}

/// Writes a positive number as `2ⁿ·factor`, with the factor between 1/√2 and √2. Returns `ln 2ⁿ` and the factor.
#[inline(always)]
fn split_power_of_two(x: f64) -> (f64, f64) {
    // An `f64` has 52 bits of mantissa, and above them its exponent plus 1023.
    const TWO_TO_52: f64 = (1u64 << 52) as f64;
    let biased_exponent = (x * SQRT_2).to_bits() >> 52;
    // This turns the integer into a float by placing it in the mantissa of 2⁵², which every vector unit can do.
    let exponent = f64::from_bits(biased_exponent | TWO_TO_52.to_bits()) - (TWO_TO_52 + 1023.0);
    let factor = f64::from_bits(x.to_bits().wrapping_sub(biased_exponent << 52).wrapping_add(1023 << 52));
    (exponent * LN_2, factor)
}

/// The natural logarithm to within 0.002.
#[inline(always)]
fn rough_ln(x: f64) -> f64 {
    let (ln_of_power, factor) = split_power_of_two(x);
    let rest = factor - 1.0;
    ln_of_power + rest * (1.0 + rest * (-0.52 + rest * 0.31))
}

/// The natural logarithm to within 1e-13, by the series of `ln f = 2·artanh((f − 1)/(f + 1))`.
#[inline(always)]
fn precise_ln(x: f64) -> f64 {
    let (ln_of_power, factor) = split_power_of_two(x);
    let s = (factor - 1.0) / (factor + 1.0);
    let s2 = s * s;
    let s4 = s2 * s2;
    let low_terms = 2.0 + s2 * (2.0 / 3.0) + s4 * (2.0 / 5.0 + s2 * (2.0 / 7.0));
    let high_terms = 2.0 / 9.0 + s2 * (2.0 / 11.0) + s4 * (2.0 / 13.0 + s2 * (2.0 / 15.0));
    ln_of_power + s * (low_terms + s4 * s4 * high_terms)
}
