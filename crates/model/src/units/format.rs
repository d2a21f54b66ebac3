//! Rounding numbers, and writing them as text.

/// An `f64` holds the powers of ten exactly up to this exponent.
const LARGEST_EXACT_EXPONENT: i32 = 22;

/// The power of ten of a positive number's first digit: 2 for 250, and -2 for 0.025.
pub(super) fn decimal_exponent(value: f64) -> i32 {
    value.log10().floor() as i32
}

/// Rounds to a number of significant digits, of which there may be 15. The result is the `f64` that those digits
/// would be read as, so it survives being written to a file.
pub fn round_significant(value: f64, digits: i32) -> f64 {
    if value == 0.0 || !value.is_finite() {
        return value;
    }

    let decimals = digits - 1 - decimal_exponent(value.abs());
    if (0..=LARGEST_EXACT_EXPONENT).contains(&decimals) {
        // This rounds a half away from zero, as people do by hand. Formatting would round it to an even digit.
        let power = 10f64.powi(decimals);
        (value * power).round() / power
    } else {
        format!("{value:.*e}", digits as usize - 1).parse().unwrap_or(value)
    }
}

/// Writes a number with a set number of decimals. A value that rounds to zero has no minus sign.
pub fn fixed(value: f64, decimals: usize) -> String {
    if value.abs() >= 1e12 {
        return format!("{value:.3e}");
    }

    let text = format!("{value:.decimals$}");
    match text.strip_prefix('-') {
        Some(digits) if digits.trim_matches(['0', '.']).is_empty() => digits.to_owned(),
        _ => text,
    }
}

/// Writes a number with at most `digits` significant digits and no trailing zeros. No digit before the decimal point
/// is rounded away.
pub fn trimmed(value: f64, digits: i32) -> String {
    let rounded = if value.abs() >= 10f64.powi(digits) { value.round() } else { round_significant(value, digits) };
    if rounded == 0.0 {
        "0".to_owned()
    } else if (1e-6..1e15).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// Writes a number with at most `most` significant digits, and adds trailing zeros until it has `least`.
pub fn significant(value: f64, least: usize, most: i32) -> String {
    let mut text = trimmed(value, most);
    if value == 0.0 || text.contains('e') {
        return text;
    }

    let digits = text.trim_start_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count();
    if digits < least {
        if !text.contains('.') {
            text.push('.');
        }
        text.push_str(&"0".repeat(least - digits));
    }
    text
}

/// A step for the marks of an axis: the smallest of 1, 2 or 5 times a power of ten that is at least `rough`.
pub fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|&factor| factor * power >= rough).unwrap_or(10.0)
}

/// A count with its noun, such as "1 outlet" or "5 outlets".
pub fn count_of(count: usize, noun: &str) -> String {
    match count {
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}
