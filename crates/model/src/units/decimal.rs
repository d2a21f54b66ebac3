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
    let low = (((size.to_bits() >> 52) as i32 - 1023) * 1233) >> 12;
    match STEPS.get((low + 1 - LEAST) as usize) {
        Some(&next) => low + i32::from(size >= next),
        None => size.log10().floor() as i32,
    }
}

/// The nearest whole number to one from 0 to 1e15. A half goes up.
#[inline]
pub(super) fn nearest(size: f64) -> i64 {
    let whole = size as i64;
    whole + i64::from(size - whole as f64 >= 0.5)
}

/// The eight digits of a number below 1e8, a byte each, with the first in the lowest.
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - 10 * tens) << 8)
}

/// The sixteen digits of a whole number with its leading zeros, a byte each, of which the last `decimals` follow the point.
#[derive(Clone, Copy)]
pub(super) struct Digits {
    bytes: u128,
    decimals: usize,
}

impl Digits {
    const ZEROS: u128 = u128::from_le_bytes([b'0'; 16]);

    /// `size` times ten to the power of `decimals` must be below 1e15, and `decimals` at most 15.
    #[inline(always)]
    pub fn of(size: f64, decimals: usize) -> Self {
        let whole = nearest(size * POWERS[decimals]) as u64;
        let (high, low) = (whole / 100_000_000, eight_digits(whole % 100_000_000));
        let high = if high < 10 { high << 56 } else { eight_digits(high) };
        Self { bytes: u128::from(high) | (u128::from(low) << 64), decimals }
    }

    /// How many decimals it takes to show it whole, and with `least` significant digits.
    #[inline(always)]
    pub fn decimals_needed(self, least: usize) -> usize {
        let (first, end) = (self.bytes.trailing_zeros() as usize / 8, 16 - self.bytes.leading_zeros() as usize / 8);
        end.max(first + least).saturating_sub(16 - self.decimals)
    }

    /// With the first `shown` of its decimals. A zero gets no sign.
    #[inline(always)]
    pub fn push(self, out: &mut Vec<u8>, is_negative: bool, shown: usize) {
        let point = 16 - self.decimals;
        let first = (self.bytes.trailing_zeros() as usize / 8).min(point - 1);
        let sign = usize::from(is_negative && self.bytes != 0);
        let (start, before, text) = (out.len(), sign + point - first, self.bytes | Self::ZEROS);
        // Copies of a fixed length, cut back afterwards, need no call and no branch.
        out.extend_from_slice(&[b'-'; 34]);
        let room: &mut [u8] = &mut out[start..];
        room[sign..][..16].copy_from_slice(&(text >> (8 * first)).to_le_bytes());
        room[before] = b'.';
        room[before + 1..][..16].copy_from_slice(&text.wrapping_shr(8 * point as u32).to_le_bytes());
        out.truncate(start + before + shown + usize::from(shown > 0));
    }
}
