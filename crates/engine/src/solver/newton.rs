//! The iteration: Newton's method with a line search, and pseudo-transient continuation where that stalls.

use airsplit_model::units::{Flow, Pressure};

use super::circuit::Circuit;
use super::element::Slopes;
use super::elimination::bend;
use super::mesh::Mesh;
use super::parts::Tail;
use super::state::{Mode, Residuals, Solver};

const NEWTON_STEPS: usize = 40;
const WHOLE_STEPS: usize = 60;
/// Later steps are too short for [`bend`] to matter.
const BENT_STEPS: usize = 2;
const SHORTEST_STEP: f64 = 1.0 / 64.0;
/// Of each attempt at continuation: the first inertia, and how far a step may stray from its linear forecast.
const SCHEDULES: [(f64, f64); 4] = [(1.0, 0.7), (4.0, 0.3), (0.01, 1.5), (0.1, 1.0)];
const CONTINUATION_STEPS: usize = 500;
/// Sections times steps in one attempt, so that a huge network gives up in seconds.
const CONTINUATION_WORK: usize = 60_000_000;
/// A start for a system that has no design flow, in m/s.
const IDLE_VELOCITY: f64 = 3.0;

/// The residuals where an attempt ended, and whether they are small.
pub type Outcome = Result<Residuals, Residuals>;

impl Solver {
    /// From `start`, by every method in turn.
    fn iterate(&mut self, circuit: &Circuit, start: impl Fn(&mut Self) -> Outcome) -> Outcome {
        let mut outcome = start(self).or_else(|now| self.newton(circuit, now));
        for (inertia, leeway) in SCHEDULES {
            outcome = outcome
                .or_else(|_| start(self))
                .or_else(|now| self.meet_at_ties(circuit, now))
                .or_else(|now| self.continuation(circuit, now, inertia, leeway));
        }
        outcome
    }

    pub(super) fn iterate_cold(&mut self, circuit: &Circuit) -> Outcome {
        self.iterate(circuit, |solver| solver.start_cold(circuit))
    }

    /// From the present flows, after a change to the equations.
    pub(super) fn iterate_on(&mut self, circuit: &Circuit) -> Outcome {
        let start = (self.flows.clone(), self.heads.clone(), self.leaks.clone(), self.throttled.clone());
        self.iterate(circuit, |solver| {
            (solver.flows, solver.heads, solver.leaks, solver.throttled) = start.clone();
            solver.check(circuit)
        })
    }

    /// Continuation needs flows that keep their mass, which in a mesh takes one whole step.
    fn meet_at_ties(&mut self, circuit: &Circuit, now: Residuals) -> Outcome {
        if !circuit.is_plain() {
            self.find_step(circuit, now);
            self.advance(1.0);
        }
        self.check(circuit)
    }

    fn held(&self) -> Option<Flow> {
        if let Mode::Holds(flow) = self.modes[0] { Some(Flow(flow)) } else { None }
    }

    /// The design flows, or an even speed where there are none.
    fn first_flows(&self, circuit: &Circuit) -> Vec<f64> {
        let is_designed = circuit.open_leaves().any(|slot| circuit.parts[slot].design.0 > 0.0);
        if is_designed && circuit.is_plain() && !circuit.has_other_leaves && self.targets.is_empty() {
            return circuit.gather_leaking(|slot| circuit.parts[slot].design.0, &self.leaks);
        }
        let flow = |slot: usize| {
            let parts = &circuit.parts[slot];
            let is_known = is_designed && (parts.tail != Tail::Free || parts.design.0 > 0.0);
            self.targets
                .get(slot)
                .copied()
                .flatten()
                .unwrap_or(parts.sign() * if is_known { parts.design.0 } else { parts.area.0 * IDLE_VELOCITY })
        };
        circuit.gather_leaking(flow, &self.leaks)
    }

    /// What the only fan moves through ducts that need `needed` for `total`, by the square law.
    fn likely_total(circuit: &Circuit, total: f64, needed: f64) -> f64 {
        let system = |flow: Flow| -> Pressure { Pressure(needed * (flow.0 / total).powi(2)) - circuit.wind };
        match circuit.installed(0) {
            Some(fan) => fan.meets(system).map_or(total, |flow| flow.0.max(1e-6 * total)),
            None => circuit.drive(0, total).map_or(total, |(pressure, _)| match needed > 0.0 {
                true => total * (pressure / needed).sqrt(),
                false => total * f64::from(pressure > 0.0),
            }),
        }
    }

    /// Losses go nearly with the square of the flows, which is good enough for the first step.
    fn scale_losses(&mut self, factor: f64) {
        for slopes in &mut self.slopes {
            *slopes = Slopes {
                loss: slopes.loss * factor * factor,
                by_common: slopes.by_common * factor,
                by_own: slopes.by_own * factor,
            };
        }
    }

    fn start_mesh(&mut self, circuit: &Circuit, mesh: &Mesh) {
        self.heads.fill(0.0);
        self.evaluate(circuit);
        let is_square = self.targets.is_empty() && circuit.throttles.is_empty();
        if self.modes != [Mode::Pushes] || !is_square {
            return;
        }
        let total = self.tip_flow(circuit, &mesh.ties[0].tips[0]);
        let power: f64 = self.slopes.iter().zip(&self.flows).map(|(slopes, flow)| slopes.loss * flow).sum();
        let factor = Self::likely_total(circuit, total, power / total) / total;
        if total > 0.0 && factor > 0.0 {
            self.flows.iter_mut().for_each(|flow| *flow *= factor);
            self.paths.iter_mut().for_each(|path| *path *= factor * factor);
            self.scale_losses(factor);
        }
    }

    /// The design flows, scaled to what the source gives.
    pub(super) fn start_cold(&mut self, circuit: &Circuit) -> Outcome {
        self.leaks.fill([0.0; 2]);
        self.throttled.fill(0.0);
        for &fan in &self.making_up {
            self.modes[fan] = Mode::Holds(circuit.demand(fan, &self.leaks).flow);
        }
        self.flows = self.first_flows(circuit);
        if let Some(mesh) = &circuit.mesh {
            self.start_mesh(circuit, mesh);
            return Err(Residuals { merit: f64::INFINITY, ..Residuals::default() });
        }
        let total = self.flows[0];
        let wanted: f64 = match self.held() {
            _ if total == 0.0 => 0.0,
            Some(flow) => flow.0,
            None => {
                self.evaluate(circuit);
                let power: f64 = circuit.open_leaves().map(|slot| self.paths[slot] * self.flows[slot]).sum();
                Self::likely_total(circuit, total, power / total)
            }
        };
        let factor = if wanted == total { 1.0 } else { wanted / total };
        self.flows.iter_mut().for_each(|flow| *flow *= factor);
        if circuit.leaks() || !circuit.throttles.is_empty() {
            // With no leaks yet, and no pressure held back, the start is no measure for the first step.
            return self.check(circuit).map_err(|now| Residuals { merit: f64::INFINITY, ..now });
        }
        if factor == 0.0 || self.held().is_some() || !circuit.open[0] {
            return self.check(circuit);
        }
        self.scale_losses(factor);
        Err(Residuals { merit: f64::INFINITY, ..Residuals::default() })
    }

    pub(super) fn newton(&mut self, circuit: &Circuit, mut now: Residuals) -> Outcome {
        for count in 0..NEWTON_STEPS {
            self.find_step(circuit, now);
            if count < BENT_STEPS && circuit.is_plain() && !circuit.leaks() && circuit.throttles.is_empty() {
                bend(circuit, self.held(), &self.flows, &mut self.steps);
            }
            let mut share = 1.0;
            self.advance(share);
            now = loop {
                match self.check(circuit) {
                    Ok(done) => return Ok(done),
                    // A step that restores the total flow is taken whatever it does to the pressures.
                    Err(next) if next.merit < now.merit || next.flow_gap.abs() < 1e-6 * now.flow_gap.abs() - 1e-15 => {
                        break next;
                    }
                    Err(next) if share <= SHORTEST_STEP || !next.merit.is_finite() => return Err(next),
                    Err(_) => {
                        share *= 0.5;
                        self.advance(-share);
                    }
                }
            };
        }
        Err(now)
    }

    /// Newton's method with no line search. Each step opens or closes every regulator that the last one showed to be
    /// wrong, and the residuals may well rise until all are right.
    pub(super) fn whole_steps(&mut self, circuit: &Circuit, mut now: Residuals) -> Outcome {
        for _ in 0..WHOLE_STEPS {
            self.find_step(circuit, now);
            self.advance(1.0);
            // A step may go so far astray that its rounding errors would lose air at the junctions.
            circuit.sum_leaking(&mut self.flows, &self.leaks);
            now = match self.check(circuit) {
                Err(next) if next.merit.is_finite() => next,
                ended => return ended,
            };
        }
        Err(now)
    }

    /// Follows the flows through time as if each outlet's air had mass, with ever less of it.
    ///
    /// On the way to a solution the residual may well rise, so a step is judged by how well it was forecast.
    fn continuation(&mut self, circuit: &Circuit, mut now: Residuals, mut inertia: f64, leeway: f64) -> Outcome {
        // The speed that the system's largest pressure could give to free air.
        let speed = (2.0 * now.scale.max(now.driving.abs()) / circuit.air.density.0).sqrt();
        for _ in 0..CONTINUATION_STEPS.min(CONTINUATION_WORK / circuit.len()) {
            let mass =
                move |slot: usize| -> f64 { inertia * circuit.air.density.0 * speed / circuit.parts[slot].area.0 };
            circuit.open_leaves().for_each(|slot| self.slopes[slot].by_own += mass(slot));
            let is_stable = self.find_step(circuit, now);
            let is_small = |slot: usize| -> bool { self.steps[slot].abs() <= speed * circuit.parts[slot].area.0 };
            if (is_stable || leeway > 1.0) && circuit.open_leaves().all(is_small) {
                self.advance(1.0);
                let next = match self.check(circuit) {
                    Ok(done) => return Ok(done),
                    Err(next) => next,
                };
                let (_, stray, _) = self.spread(circuit, |slot| self.paths[slot] + mass(slot) * self.steps[slot]);
                let allowed = leeway * leeway * now.merit;
                if stray <= allowed {
                    inertia *= (stray / allowed).sqrt().clamp(0.3, 0.9);
                    now = next;
                    continue;
                }
                self.advance(-1.0);
            }
            self.evaluate(circuit);
            inertia = (3.0 * inertia).max(1e-6);
        }
        Err(now)
    }
}
