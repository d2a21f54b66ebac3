//! Steadies a fixed-point iteration that overshoots, by Aitken's relaxation as Irons and Tuck give it for vectors.

/// Each move goes at least this share of the way, so that the iteration does not stall.
const MIN_FACTOR: f64 = 0.02;

/// The present estimate of a fixed point.
pub struct Relaxation {
    pub values: Vec<f64>,
    /// The share of the way that the last move went.
    factor: f64,
    /// How far the values were from the iteration's result before the last move.
    last_gaps: Vec<f64>,
}

impl Relaxation {
    /// The first move goes `factor` of the way.
    pub fn starting_at(values: Vec<f64>, factor: f64) -> Self {
        Self { values, factor, last_gaps: Vec::new() }
    }

    /// Moves part of the way to `next`, which is what the iteration made of the present values.
    pub fn move_toward(&mut self, next: &[f64]) {
        let gaps: Vec<f64> = next.iter().zip(&self.values).map(|(next, now)| next - now).collect();

        let mut change_squared = 0.0;
        let mut change_along_last_gap = 0.0;
        for (gap, last_gap) in gaps.iter().zip(&self.last_gaps) {
            let change = gap - last_gap;
            change_squared += change * change;
            change_along_last_gap += last_gap * change;
        }
        if change_squared > 0.0 {
            self.factor = (-self.factor * change_along_last_gap / change_squared).clamp(MIN_FACTOR, 1.0);
        }

        for (value, gap) in self.values.iter_mut().zip(&gaps) {
            *value += self.factor * gap;
        }
        self.last_gaps = gaps;
    }
}
