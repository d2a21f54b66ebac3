//! The flows and heads of a solve under way: how far they are from a solution, and Newton's step from them.

use airsplit_model::physics::fan::FanPoint;
use airsplit_model::units::{Flow, Pressure};

use super::circuit::Circuit;
use super::element::Slopes;
use super::elimination::{reduce, substitute};
use super::evaluate::evaluate;
use super::knots::{Knots, Law, Point};
use super::linear_leaks::LinearLeaks;
use super::mesh::{Mesh, Tie, Tip};
use super::parts::Tail;
use super::wall::Leak;

/// Every path must lose the source's pressure to this share of the largest pressure in the system.
pub const TOLERANCE: f64 = 1e-9;
/// In Pa and m³/s: what counts as the system's size where nothing moves.
const LEAST_SCALES: (f64, f64) = (1e-3, 1e-3);
/// In Pa: what it would take to double the flow of an outlet that is held.
const HOLDING: f64 = 1e9;

/// What a fan does in one solve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Holds(f64),
    /// It gives its own pressure.
    Pushes,
    /// It gives this pressure, since held outlets decide its flow.
    Gives(f64),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Residuals {
    pub driving: f64,
    pub worst: f64,
    /// Sum of the squares, which the line search lowers.
    pub merit: f64,
    /// The largest pressure in the system.
    pub scale: f64,
    pub flow_gap: f64,
}

/// Work arrays, kept between solves.
#[derive(Default)]
pub struct Solver {
    pub(super) flows: Vec<f64>,
    /// By slot: the sum of the losses from its root, less its tree's head.
    pub(super) paths: Vec<f64>,
    pub(super) steps: Vec<f64>,
    /// Finding a step uses them up.
    pub(super) slopes: Vec<Slopes>,
    /// By tree. A plain tree's stays zero, since its source gives it.
    pub(super) heads: Vec<f64>,
    pub(super) head_steps: Vec<f64>,
    pub(super) knots: Knots,
    /// By slot, or empty.
    pub(super) leaks: Vec<Leak>,
    pub(super) leak_steps: Vec<Leak>,
    /// By slot, or empty: the pressure that its throttle takes.
    pub(super) throttled: Vec<f64>,
    pub(super) throttle_steps: Vec<f64>,
    /// Whether the outlets' flows are given.
    pub(super) is_summing: bool,
    /// By slot, or empty: the flows at which outlets are held.
    pub(super) targets: Vec<Option<f64>>,
    /// By fan.
    pub(super) modes: Vec<Mode>,
    /// The fans whose held flows follow the leaks, since they give the outlets their design total.
    pub(super) making_up: Vec<usize>,
    /// The most that a throttle may have.
    pub(super) stiffness: f64,
    pub(super) iterations: usize,
    /// Whether the last evaluation lifted a junction's losses.
    pub(super) is_lifted: bool,
}

impl Solver {
    /// Returns the largest pressure in the system.
    pub(super) fn evaluate(&mut self, circuit: &Circuit) -> f64 {
        let evaluated =
            evaluate(circuit, &self.flows, (&self.heads, &self.throttled), &mut self.slopes, &mut self.paths);
        self.is_lifted = evaluated.is_lifted;
        self.heads.iter().fold(evaluated.largest.max(LEAST_SCALES.0), |largest, head| largest.max(head.abs()))
    }

    /// The flow at a root's top, before any leak.
    pub(super) fn intake(&self, circuit: &Circuit, root: usize) -> f64 {
        circuit.inflow(&self.flows, &self.leaks, root)
    }

    pub(super) fn tip_flow(&self, circuit: &Circuit, tip: &Tip) -> f64 {
        let flow = if tip.is_top {
            self.intake(circuit, tip.slot)
        } else {
            circuit.outflow(&self.flows, &self.leaks, tip.slot)
        };
        tip.flow_sign * flow
    }

    pub(super) fn tip_head(&self, tip: &Tip, path: impl Fn(usize) -> f64) -> f64 {
        if tip.is_top { self.heads[tip.tree] } else { -path(tip.slot) }
    }

    pub(super) fn rise(&self, tie: &Tie, path: impl Fn(usize) -> f64) -> f64 {
        tie.tips.iter().map(|tip| tip.rise_sign * self.tip_head(tip, &path)).sum()
    }

    pub(super) fn duties(&self, circuit: &Circuit, mesh: &Mesh) -> Vec<FanPoint> {
        let duty = |tie: &Tie| FanPoint {
            flow: Flow(self.tip_flow(circuit, &tie.tips[0]) + 0.0),
            pressure: Pressure(self.rise(tie, |slot| self.paths[slot])),
        };
        mesh.ties[..circuit.fans.len()].iter().map(duty).collect()
    }

    /// `about` is the flow at which to take a fan's tangent, if not at its present one.
    fn law(
        &self,
        circuit: &Circuit,
        tie: &Tie,
        path: impl Fn(usize) -> f64,
        about: impl Fn(usize) -> Option<f64>,
    ) -> (Law, f64) {
        let flow = self.tip_flow(circuit, &tie.tips[0]);
        let law = match tie.fan.map(|fan| (fan, self.modes[fan])) {
            Some((_, Mode::Holds(held))) => Law::Holds(held - flow),
            Some((fan, Mode::Pushes)) => {
                let at = about(fan).unwrap_or(flow);
                let (pressure, slope) = circuit.drive(fan, at).unwrap_or_default();
                Law::Rises(pressure + slope * (flow - at) - self.rise(tie, path), slope)
            }
            Some((_, Mode::Gives(pressure))) => Law::Rises(pressure - self.rise(tie, path), 0.0),
            None => Law::Rises(-self.rise(tie, path), 0.0),
        };
        (law, tie.tips.get(1).map_or(0.0, |second| flow - self.tip_flow(circuit, second)))
    }

    pub(super) fn is_held(&self, slot: usize) -> bool {
        self.targets.get(slot).is_some_and(Option::is_some)
    }

    /// Each pressure that does not close in a mesh, with a slot that it belongs to.
    pub(super) fn gaps<'a>(
        &'a self,
        circuit: &'a Circuit,
        mesh: &'a Mesh,
        path: impl Fn(usize) -> f64 + Copy + 'a,
    ) -> impl Iterator<Item = (usize, f64)> + 'a {
        let ends = circuit
            .leaves()
            .filter(move |&slot| !mesh.core[slot] && !self.is_held(slot))
            .map(move |slot| (slot, path(slot)));
        ends.chain(mesh.ties.iter().map(move |tie| match self.law(circuit, tie, path, |_| None).0 {
            Law::Rises(more, _) => (tie.tips[0].slot, more),
            Law::Holds(_) => (tie.tips[0].slot, 0.0),
        }))
    }

    /// A plain tree's driving pressure at the present total flow, and its slope. None where the flow is held.
    pub(super) fn drive(&self, circuit: &Circuit) -> Option<(f64, f64)> {
        circuit.drive(0, self.intake(circuit, 0)).filter(|_| self.modes[0] == Mode::Pushes)
    }

    /// The pressure that a plain tree's paths should all lose, the sum of the squared gaps, and the largest gap.
    pub(super) fn spread(&self, circuit: &Circuit, path: impl Fn(usize) -> f64 + Copy) -> (f64, f64, f64) {
        let add = |(driving, merit, worst): (f64, f64, f64), gap: f64| {
            (driving, merit + gap * gap, if gap.abs() > worst { gap.abs() } else { worst })
        };
        if let Some(mesh) = &circuit.mesh {
            return self.gaps(circuit, mesh, path).map(|(_, gap)| gap).fold((0.0, 0.0, 0.0), add);
        }
        let paths = || circuit.leaves().map(path);
        let driving = match self.drive(circuit) {
            Some((pressure, _)) => pressure,
            None => paths().sum::<f64>() / paths().len().max(1) as f64,
        };
        paths().map(|path| path - driving).fold((driving, 0.0, 0.0), add)
    }

    /// How far the flows are from what is held and from meeting at the ties, and a flow to measure that against.
    fn flow_gap(&self, circuit: &Circuit) -> (f64, f64) {
        match (&circuit.mesh, self.modes[0]) {
            (None, Mode::Holds(held)) if circuit.carries(0) => {
                (held - self.intake(circuit, 0), self.intake(circuit, 0).abs())
            }
            (None, _) => (0.0, 0.0),
            (Some(mesh), _) => {
                let gap = |tie: &Tie| match self.law(circuit, tie, |_| 0.0, |_| None) {
                    (Law::Holds(change), mismatch) => change.abs() + mismatch.abs(),
                    (_, mismatch) => mismatch.abs(),
                };
                let largest = mesh.ties[..circuit.fans.len()]
                    .iter()
                    .map(|tie| self.tip_flow(circuit, &tie.tips[0]).abs())
                    .fold(LEAST_SCALES.1, f64::max);
                (mesh.ties.iter().map(gap).fold(0.0, f64::max), largest)
            }
        }
    }

    /// Evaluates the present flows. `Ok` means that both the pressure and the flow residuals are small.
    pub(super) fn check(&mut self, circuit: &Circuit) -> Result<Residuals, Residuals> {
        let scale = self.evaluate(circuit);
        let (driving, mut merit, mut worst) = self.spread(circuit, |slot| self.paths[slot]);
        for (_, gap) in self.throttle_gaps(circuit).chain(self.leak_gaps(circuit, driving)) {
            merit += gap * gap;
            worst = worst.max(gap.abs());
        }
        for &fan in &self.making_up {
            self.modes[fan] = Mode::Holds(circuit.demand(fan, &self.leaks).flow);
        }
        let (flow_gap, flow) = self.flow_gap(circuit);
        let residuals = Residuals { driving, worst, merit, scale, flow_gap };
        let allowed = TOLERANCE * scale + self.rounding_behind_shut_ducts(circuit);
        let converged = merit.is_finite() && worst <= allowed && flow_gap.abs() <= TOLERANCE * flow;
        if converged { Ok(residuals) } else { Err(residuals) }
    }

    fn find_mesh_step(&mut self, circuit: &Circuit, mesh: &Mesh, leaks: &mut LinearLeaks, is_first: bool) -> bool {
        for (slot, target) in self.targets.iter().enumerate().filter_map(|(slot, target)| Some((slot, (*target)?))) {
            let stiffness = HOLDING / target.abs().max(1e-3 * circuit.parts[slot].area.0);
            self.slopes[slot].loss += stiffness * (self.flows[slot] - target);
            self.slopes[slot].by_own += stiffness;
        }
        // Starting from the falling part of each curve keeps a fan out of a stall that it need not be in.
        let about = |fan: usize| {
            circuit
                .installed(fan)
                .filter(|_| is_first && !circuit.has_one_fan())
                .map(|fan| 0.25 * fan.ends().0.flow.0 + 0.75 * fan.ends().1.flow.0)
        };
        let ties: Vec<(Law, f64)> =
            mesh.ties.iter().map(|tie| self.law(circuit, tie, |slot| self.paths[slot], about)).collect();
        let now = Point { flows: &self.flows, paths: &self.paths, heads: &self.heads, ties: &ties };
        let steps = (&mut self.steps[..], &mut self.head_steps[..], &mut self.leak_steps[..]);
        self.knots.step(circuit, mesh, &now, (&mut self.slopes, leaks), steps)
    }

    /// Solves the linear equations, which uses up the slopes. Returns whether the flows are stable.
    fn eliminate(&mut self, circuit: &Circuit, leaks: &mut LinearLeaks, now: Residuals) -> bool {
        if let Some(mesh) = &circuit.mesh {
            return self.find_mesh_step(circuit, mesh, leaks, now.merit.is_infinite());
        }
        let mut is_stable = reduce(circuit, &mut self.slopes, leaks);
        let whole = self.slopes[0];
        let total = match self.drive(circuit) {
            Some((pressure, slope)) => {
                is_stable &= whole.by_own >= slope;
                (pressure - whole.loss) / (whole.by_own - slope)
            }
            None => self.flow_gap(circuit).0,
        };
        substitute(circuit, (&self.slopes, leaks), total, (&mut self.steps, &mut self.leak_steps));
        is_stable
    }

    /// Makes a fan hold its outlets' design total and what the ducts will leak after the step. The step is linear in the
    /// fan's flow, so two trials tell that flow.
    fn foresee_leaks(&mut self, circuit: &Circuit, fan: usize, leaks: &mut LinearLeaks, now: Residuals) {
        let (demand, slopes) = (circuit.demand(fan, &self.leaks), self.slopes.clone());
        let trial = 0.01 * demand.flow.abs().max(LEAST_SCALES.1);
        let [lack, lack_after_trial] = [0.0, trial].map(|more| {
            self.modes[fan] = Mode::Holds(demand.flow + more);
            self.eliminate(circuit, leaks, now);
            self.slopes.copy_from_slice(&slopes);
            demand.growth(circuit, &self.leak_steps) - more
        });
        self.modes[fan] = Mode::Holds(demand.flow + trial * lack / (lack - lack_after_trial));
    }

    /// Returns whether the flows are stable.
    pub(super) fn find_step(&mut self, circuit: &Circuit, now: Residuals) -> bool {
        self.iterations += 1;
        let throttles = self.throttle_tangents(circuit);
        for (slopes, &tangent) in self.slopes.iter_mut().zip(&throttles) {
            slopes.include(tangent);
        }
        let mut leaks = self.linear_leaks(circuit, now.driving, &throttles);
        for fan in self.making_up.clone() {
            self.foresee_leaks(circuit, fan, &mut leaks, now);
        }
        let is_stable = self.eliminate(circuit, &mut leaks, now);
        self.find_throttle_steps(circuit, &throttles);
        is_stable
    }

    pub(super) fn advance(&mut self, share: f64) {
        let unknowns = [
            (&mut self.flows[..], &self.steps[..]),
            (&mut self.heads[..], &self.head_steps[..]),
            (self.leaks.as_flattened_mut(), self.leak_steps.as_flattened()),
            (&mut self.throttled[..], &self.throttle_steps[..]),
        ];
        for (values, steps) in unknowns {
            for (value, step) in values.iter_mut().zip(steps) {
                *value += share * step;
            }
        }
    }

    /// The open leaves that end in the open air.
    pub(super) fn open_ends<'a>(circuit: &'a Circuit) -> impl Iterator<Item = usize> + 'a {
        circuit.open_leaves().filter(|&slot| circuit.parts[slot].tail != Tail::Tie)
    }
}
