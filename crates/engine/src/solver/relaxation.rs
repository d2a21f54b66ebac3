//! Steadies a fixed-point iteration that overshoots, by Aitken's relaxation as Irons and Tuck give it for vectors.

const LEAST_FACTOR: f64 = 0.02;

pub struct Relaxation {
    pub values: Vec<f64>,
    factor: f64,
    last_gaps: Vec<f64>,
}

impl Relaxation {
    /// The first move goes `factor` of the way.
    pub fn starting_at(values: Vec<f64>, factor: f64) -> Self {
        Self { values, factor, last_gaps: Vec::new() }
    }

    /// Moves part of the way to what the iteration made of the present values.
    pub fn move_toward(&mut self, next: &[f64]) {
        let gaps: Vec<f64> = next.iter().zip(&self.values).map(|(next, now)| next - now).collect();
        let changes = || gaps.iter().zip(&self.last_gaps).map(|(now, last)| (last, now - last));
        let squares: f64 = changes().map(|(_, change)| change * change).sum();
        if squares > 0.0 {
            let along: f64 = changes().map(|(last, change)| last * change).sum();
            self.factor = (-self.factor * along / squares).clamp(LEAST_FACTOR, 1.0);
        }
        self.values.iter_mut().zip(&gaps).for_each(|(value, gap)| *value += self.factor * gap);
        self.last_gaps = gaps;
    }
}
