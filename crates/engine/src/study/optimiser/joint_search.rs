//! Lowers the worst outlet of several cases together.
//!
//! The worst error has corners, so the search minimises the p-norm of all errors in its place, and doubles p until the
//! norm is nearly that error. Each step is Gauss and Newton's, damped, with slopes from trial solves.
//!
//! Throttling every outlet harder always steadies the flows a little more. So the cost has a price on the fans' power.

use crate::solver::CircuitFan;
use airsplit_model::network::{Setting, Source};
use airsplit_model::physics::{damper, restrictor};
use airsplit_model::progress::Progress;
use airsplit_model::units::Angle;
use rayon::prelude::*;

use crate::solver::{MatrixEntries, MatrixPattern, Solver};
use crate::study::Failure;
use crate::study::optimiser::JointCases;

const NORMS: [i32; 8] = [2, 4, 8, 16, 32, 64, 128, 256];
const MAX_STEPS_PER_NORM: usize = 15;
/// The limit on slots times solves. A system that is too large for one step at each norm is not searched.
const MAX_WORK: usize = 20_000_000;
/// The move by which a slope is found, and the largest move of a step, as shares of a control's travel.
const TRIAL_MOVE: f64 = 1e-3;
const LARGEST_MOVE: f64 = 0.15;
/// No damper is closed beyond the end of its table, and no plate comes nearer than this to a wall.
const MOST_CLOSED: Angle = Angle(70.0);
const LEAST_GAP: f64 = 0.02;
/// Rings are picked by this norm, which still sees the second-worst outlet.
const NORM_FOR_RINGS: i32 = 16;
/// The most open tube is tried with up to this many rings.
const RESTARTS: u8 = 8;
/// A ring is moved only for a gain of this share of an outlet's flow.
const LEAST_GAIN: f64 = 1e-4;

#[derive(Clone, Copy)]
enum Variable {
    /// A control by its place in [`JointCases::settings`], with the ends of its travel.
    Control { index: usize, least: f64, most: f64 },
    /// The logarithm of the speed of one case's fans.
    Speed { case: usize },
}

/// How the errors and the power change with one variable.
struct Slopes {
    variable: Variable,
    errors: Vec<f64>,
    power: f64,
}

fn norm(errors: &[f64], exponent: i32) -> f64 {
    let largest = errors.iter().map(|error| error.abs()).fold(f64::MIN_POSITIVE, f64::max);
    largest * errors.iter().map(|error| (error / largest).powi(exponent)).sum::<f64>().powf(1.0 / f64::from(exponent))
}

impl JointCases {
    /// Lowers the worst error. A doubling of the fans' power counts as much as an error of `price`.
    pub fn lower_worst_error(&mut self, price: f64, progress: &Progress) -> Result<(), Failure> {
        self.search(price, false, progress)
    }

    /// Gives each restrictor a whole number of rings, and then lets the other controls and the fans make up for that.
    pub fn pick_rings(&mut self, price: f64, progress: &Progress) -> Result<(), Failure> {
        let restrictors: Vec<usize> = (0..self.settings.len()).filter(|&index| self.is_restrictor(index)).collect();
        if restrictors.is_empty() {
            return Ok(());
        }
        let mut solver = Solver::default();
        for &index in &restrictors {
            self.add_rings(index, 0.0);
        }
        self.solve(&mut solver)?;

        // Without a price, every tube would get rings, since those make the other tubes' steps finer.
        let price_per_watt = price / self.avoidable_power().max(1e-9);
        let cost = |cases: &Self| norm(&cases.errors(), NORM_FOR_RINGS) + price_per_watt * cases.avoidable_power();
        let mut trials_left = MAX_WORK / self.size();
        self.move_single_rings(&restrictors, &cost, &mut trials_left, progress)?;

        // Single moves stop early, so the search starts afresh from each number of rings in the most open tube.
        let travel = |index: usize| self.settings[index].1.travel();
        let most_open = restrictors.iter().copied().min_by(|&a, &b| travel(a).total_cmp(&travel(b)));
        let others: Vec<usize> = restrictors.iter().copied().filter(|&index| Some(index) != most_open).collect();
        let mut start = self.clone();
        for rings in 0..=RESTARTS {
            let Some(index) = most_open.filter(|_| trials_left >= 2 * restrictors.len()) else { break };
            start.place(index, Setting::Blade(restrictor::STEP * f64::from(rings)));
            if start.solve(&mut solver).is_err() {
                break;
            }
            start.move_single_rings(&others, &cost, &mut trials_left, progress)?;
            if cost(&start) < cost(self) - LEAST_GAIN {
                self.clone_from(&start);
            }
        }
        self.search(price, true, progress)
    }

    /// Adds or takes out one ring at a time, while that lowers the cost.
    fn move_single_rings(
        &mut self,
        restrictors: &[usize],
        cost: &impl Fn(&Self) -> f64,
        trials_left: &mut usize,
        progress: &Progress,
    ) -> Result<(), Failure> {
        let mut solver = Solver::default();
        let mut has_improved = true;
        while has_improved && *trials_left >= 2 * restrictors.len() {
            progress.report(1.0)?;
            *trials_left -= 2 * restrictors.len();
            has_improved = false;
            for &index in restrictors {
                for rings in [-1.0, 1.0] {
                    let mut trial = self.clone();
                    trial.add_rings(index, rings);
                    if trial.solve(&mut solver).is_ok() && cost(&trial) < cost(self) - LEAST_GAIN {
                        *self = trial;
                        has_improved = true;
                    }
                }
            }
        }
        Ok(())
    }

    fn add_rings(&mut self, index: usize, more: f64) {
        let angle = damper::SHUT * self.settings[index].1.travel() + restrictor::STEP * more;
        self.place(index, Setting::Blade(restrictor::nearest(angle)));
    }

    fn search(&mut self, price: f64, keeps_rings: bool, progress: &Progress) -> Result<(), Failure> {
        let variables = self.variables(keeps_rings);
        let steps_per_norm = (MAX_WORK / NORMS.len() / self.size() / variables.len().max(1)).min(MAX_STEPS_PER_NORM);
        let price_per_watt = price / self.avoidable_power().max(1e-9);
        let score = |cases: &Self| cases.worst_error() + price_per_watt * cases.avoidable_power();

        let mut solver = Solver::default();
        let mut present = self.clone();
        for (stage, exponent) in NORMS.into_iter().enumerate() {
            for _ in 0..steps_per_norm {
                progress.report(stage as f64 / NORMS.len() as f64)?;
                let Some(better) = present.step(&variables, exponent, price_per_watt, &mut solver) else { break };
                present = better;
            }
            if score(&present) < score(self) {
                self.clone_from(&present);
            }
        }
        Ok(())
    }

    /// A control that shuts a duct stays as it is.
    fn variables(&self, keeps_rings: bool) -> Vec<Variable> {
        let mut variables = Vec::new();
        for (index, &(slot, setting)) in self.settings.iter().enumerate() {
            let (least, most) = match setting {
                _ if keeps_rings && self.is_restrictor(index) => continue,
                Setting::Blade(angle) if angle < damper::SHUT => (0.0, MOST_CLOSED / damper::SHUT),
                Setting::Gate(gate) if gate.0 > 0.0 && gate.0 < 1.0 => {
                    (LEAST_GAP, self.cases[0].circuit.widest_gate(slot).0.min(1.0 - LEAST_GAP))
                }
                Setting::Blade(_) | Setting::Gate(_) => continue,
            };
            let travel = setting.travel();
            variables.push(Variable::Control { index, least: least.min(travel), most: most.max(travel) });
        }
        let adjustable = (0..self.cases.len()).filter(|&case| self.cases[case].may_adjust_fans);
        variables.extend(adjustable.map(|case| Variable::Speed { case }));
        variables
    }

    fn shift(&mut self, variable: Variable, amount: f64) {
        match variable {
            Variable::Control { index, least, most } => {
                let setting = self.settings[index].1;
                self.place(index, setting.kind().setting((setting.travel() + amount).clamp(least, most)));
            }
            Variable::Speed { case } => self.cases[case].scale_fans(amount.exp()),
        }
    }

    /// Whether the variable can move no further that way.
    fn is_at_end(&self, variable: Variable, way: f64) -> bool {
        match variable {
            Variable::Control { index, least, most } => {
                let travel = self.settings[index].1.travel();
                if way > 0.0 { travel > most - TRIAL_MOVE } else { travel < least + 1e-9 }
            }
            Variable::Speed { case } => {
                let is_at_top = |fan: &CircuitFan| match &fan.source {
                    Source::Fan(fan) => fan.speed.0 > fan.top_speed.0 * (1.0 - TRIAL_MOVE),
                    _ => false,
                };
                way > 0.0 && self.cases[case].circuit.fans.iter().any(is_at_top)
            }
        }
    }

    fn slopes(&self, variable: Variable, errors: &[f64]) -> Option<Slopes> {
        let amount = if self.is_at_end(variable, 1.0) { -TRIAL_MOVE } else { TRIAL_MOVE };
        let mut trial = self.clone();
        trial.shift(variable, amount);
        match variable {
            Variable::Control { .. } => trial.solve(&mut Solver::default()).ok()?,
            Variable::Speed { case } => trial.cases[case].solve(&mut Solver::default()).ok()?,
        }
        // A flap that swings opens or shuts outlets, and there is no slope across that.
        let moved = Some(trial.errors()).filter(|moved| moved.len() == errors.len())?;
        Some(Slopes {
            variable,
            errors: moved.iter().zip(errors).map(|(moved, error)| (moved - error) / amount).collect(),
            power: (trial.avoidable_power() - self.avoidable_power()) / amount,
        })
    }

    /// The cases after one step, or None if no step lowers the cost noticeably.
    fn step(&self, variables: &[Variable], exponent: i32, price_per_watt: f64, solver: &mut Solver) -> Option<Self> {
        let cost = |cases: &Self| norm(&cases.errors(), exponent) + price_per_watt * cases.avoidable_power();
        let errors = self.errors();
        let size = norm(&errors, exponent).max(1e-6);
        let weights: Vec<f64> = errors.iter().map(|error| (error / size).powi(exponent - 2) / size).collect();
        let weighted =
            |a: &[f64], b: &[f64]| a.iter().zip(b).zip(&weights).map(|((a, b), weight)| a * b * weight).sum::<f64>();
        let descent = |slopes: &Slopes| -weighted(&slopes.errors, &errors) - price_per_watt * slopes.power;

        let mut slopes: Vec<Slopes> =
            variables.par_iter().filter_map(|&variable| self.slopes(variable, &errors)).collect();
        slopes.retain(|slopes| !self.is_at_end(slopes.variable, descent(slopes)));
        // The sparse solver needs at least two rows, so there are two spare ones.
        let rows = slopes.len() + 2;
        let mut curvature = MatrixEntries::default();
        for (row, first) in slopes.iter().enumerate() {
            for (column, second) in slopes.iter().enumerate() {
                curvature.add(row, column, f64::from(exponent - 1) * weighted(&first.errors, &second.errors));
            }
        }

        let mut damping = 1e-3;
        while damping < 1e4 {
            let mut matrix = curvature.clone();
            for row in 0..rows {
                matrix.add(row, row, damping);
            }
            let mut moves: Vec<f64> = slopes.iter().map(descent).collect();
            moves.resize(rows, 0.0);
            MatrixPattern::of(rows, &matrix).solve(&matrix, &mut moves).ok()?;
            damping *= 6.0;
            if moves.iter().any(|amount| amount.abs() > LARGEST_MOVE) {
                continue;
            }
            let mut trial = self.clone();
            for (slopes, amount) in slopes.iter().zip(moves) {
                trial.shift(slopes.variable, amount);
            }
            if trial.solve(solver).is_ok() && cost(&trial) < cost(self) - 1e-6 {
                return Some(trial);
            }
        }
        None
    }
}
