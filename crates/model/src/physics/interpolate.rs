//! Straight lines through tabulated points.

/// The value at `x` on the straight lines through the points `(xs[index], y(index))`. The `xs` must rise. Beyond the
/// first and the last point, the value stays level.
pub fn along(xs: &[f64], y: impl Fn(usize) -> f64, x: f64) -> f64 {
    match xs.partition_point(|&known| known <= x) {
        0 => y(0),
        above if above == xs.len() => y(above - 1),
        above => {
            let share = (x - xs[above - 1]) / (xs[above] - xs[above - 1]);
            y(above - 1) * (1.0 - share) + y(above) * share
        }
    }
}

/// Like [`along`], for a table that is written out.
pub fn linear<const N: usize>(xs: &[f64; N], ys: &[f64; N], x: f64) -> f64 {
    along(xs, |index| ys[index], x)
}
