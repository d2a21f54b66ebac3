//! Numbers as text.

use super::decimal::{Digits, EXACT_DIGITS, POWERS, magnitude, nearest};

/// To at most 15 digits.
#[inline(always)]
pub fn round_significant(value: f64, digits: i32) -> f64 {
    if value == 0.0 || !value.is_finite() {
        return value;
    }
    match POWERS.get((digits - 1 - magnitude(value.abs())) as usize) {
        Some(power) => (nearest(value.abs() * power) as f64 / power).copysign(value),
        None => round_as_text(value, digits),
    }
}

/// Where the power of ten is not exact, only this rounds correctly.
#[cold]
fn round_as_text(value: f64, digits: i32) -> f64 {
    format!("{value:.*e}", digits as usize - 1).parse().unwrap_or(value)
}

/// With a set number of decimals, and never "-0.0".
pub fn fixed(value: f64, decimals: usize) -> String {
    let mut bytes: Vec<u8> = Vec::new();
    push_fixed(&mut bytes, value, decimals);
    String::from_utf8(bytes).unwrap_or_default()
}

/// Appends [`fixed`].
pub fn push_fixed(out: &mut Vec<u8>, value: f64, decimals: usize) {
    let scaled = value.abs() * POWERS[..=EXACT_DIGITS].get(decimals).unwrap_or(&f64::INFINITY);
    // Close to a half, the product's own rounding could tip the last digit.
    if scaled < 1e12 && (nearest(scaled) as f64 - scaled).abs() < 0.499 {
        return Digits::of(value.abs(), decimals).push(out, value < 0.0, decimals);
    }
    let text = if value.abs() >= 1e12 { format!("{value:.3e}") } else { format!("{value:.decimals$}") };
    let zero = text.strip_prefix('-').filter(|rest| rest.bytes().all(|byte| matches!(byte, b'0' | b'.')));
    out.extend(zero.unwrap_or(&text).as_bytes());
}

/// With at most `digits` significant digits and no trailing zeros. Whole numbers stay whole.
pub fn trimmed(value: f64, digits: i32) -> String {
    let rounded = match value.abs() >= 10f64.powi(digits) {
        true => value.round(),
        false => round_significant(value, digits),
    };
    if rounded == 0.0 || (1e-6..1e15).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

/// Appends a number with between `least` and `most` significant digits, of which there may be 14.
#[inline]
pub fn push_significant(out: &mut Vec<u8>, value: f64, least: usize, most: i32) {
    if value == 0.0 {
        return out.push(b'0');
    }
    let decimals = (most - 1).saturating_sub(magnitude(value.abs())) as usize;
    if decimals < EXACT_DIGITS && (1e-6..1e14).contains(&value.abs()) {
        let digits = Digits::of(value.abs(), decimals);
        digits.push(out, value < 0.0, digits.decimals_needed(least));
    } else {
        out.extend(padded(value, least, most).as_bytes());
    }
}

/// [`trimmed`], with zeros added up to `least` digits.
pub(super) fn padded(value: f64, least: usize, most: i32) -> String {
    let mut text = trimmed(value, most);
    if value == 0.0 || text.contains('e') {
        return text;
    }
    let digits = text.trim_start_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count();
    if digits < least && !text.contains('.') {
        text.push('.');
    }
    text.extend(std::iter::repeat_n('0', least.saturating_sub(digits)));
    text
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `rough`: a pitch for an axis.
pub fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|&factor| factor * power >= rough).unwrap_or(10.0)
}

/// "1 outlet", "5 outlets".
pub fn count_of(count: usize, noun: &str) -> String {
    match count {
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}
