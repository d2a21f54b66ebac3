//! Numbers as text.

pub fn round_significant(value: f64, digits: i32) -> f64 {
    if value == 0.0 || !value.is_finite() {
        return value;
    }
    let shift: i32 = digits - 1 - value.abs().log10().floor() as i32;
    // Powers of ten are exact up to 1e22; beyond that only the text route rounds correctly.
    match shift {
        0..=22 => (value * 10f64.powi(shift)).round() / 10f64.powi(shift),
        _ => format!("{value:.*e}", digits as usize - 1).parse().unwrap_or(value),
    }
}

/// With a set number of decimals, and never "-0.0".
pub fn fixed(value: f64, decimals: usize) -> String {
    if value.abs() >= 1e12 {
        return format!("{value:.3e}");
    }
    let text: String = format!("{value:.decimals$}");
    match text.strip_prefix('-') {
        Some(rest) if rest.bytes().all(|byte| matches!(byte, b'0' | b'.')) => rest.to_owned(),
        _ => text,
    }
}

/// With at most `digits` significant digits and no trailing zeros. Whole numbers stay whole.
pub fn trimmed(value: f64, digits: i32) -> String {
    let rounded: f64 = match value.abs() >= 10f64.powi(digits) {
        true => value.round(),
        false => round_significant(value, digits),
    };
    if rounded == 0.0 || (1e-6..1e15).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

/// With between `least` and `most` significant digits.
pub fn significant(value: f64, least: usize, most: i32) -> String {
    let mut text: String = trimmed(value, most);
    if value == 0.0 || text.contains('e') {
        return text;
    }
    let digits: usize = text.trim_start_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count();
    if digits < least && !text.contains('.') {
        text.push('.');
    }
    text.extend(std::iter::repeat_n('0', least.saturating_sub(digits)));
    text
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `rough`: a pitch for an axis.
pub fn round_step(rough: f64) -> f64 {
    let power: f64 = 10f64.powf(rough.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|&factor| factor * power >= rough).unwrap_or(10.0)
}

/// "1 outlet", "5 outlets".
pub fn count_of(count: usize, noun: &str) -> String {
    match count {
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}
