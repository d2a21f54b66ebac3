//! Decimal digits by whole-number arithmetic, which is several times as quick as the general routines and gives the same.

/// The powers of ten that are exact.
pub(super) const POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
    1e21, 1e22,
];
/// A whole number of so many digits is exact, and so is its trip through a division by a power of ten.
pub(super) const EXACT_DIGITS: usize = 15;

/// The power of ten of a positive number's first digit.
#[inline]
pub(super) fn magnitude(size: f64) -> i32 {
    const LEAST: i32 = -9;
    const STEPS: [f64; 25] = [
        1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10,
        1e11, 1e12, 1e13, 1e14, 1e15,
    ];
    // 1233/4096 is log 2, so this is right or one too low.
    let low: i32 = (((size.to_bits() >> 52) as i32 - 1023) * 1233) >> 12;
    match STEPS.get((low + 1 - LEAST) as usize) {
        Some(&next) => low + i32::from(size >= next),
        None => size.log10().floor() as i32,
    }
}

/// The nearest whole number to one from 0 to 1e15. A half goes up.
#[inline]
pub(super) fn nearest(size: f64) -> i64 {
    let whole: i64 = size as i64;
    whole + i64::from(size - whole as f64 >= 0.5)
}

/// Appends `digits` with the point after the first `before` of them.
#[inline]
pub(super) fn push_pointed(out: &mut Vec<u8>, is_negative: bool, digits: &[u8], before: i32) {
    if is_negative {
        out.push(b'-');
    }
    if before <= 0 {
        out.extend(b"0.");
        out.resize(out.len() + before.unsigned_abs() as usize, b'0');
    }
    let point: usize = if before > 0 { before as usize } else { usize::MAX };
    out.reserve(digits.len() + 1);
    for (at, &digit) in digits.iter().enumerate() {
        if at == point {
            out.push(b'.');
        }
        out.push(digit);
    }
}
