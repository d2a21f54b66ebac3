//! The iteration: Newton's method with a line search, and pseudo-transient continuation where that stalls.

use super::batch::{self, Evaluated};
use super::circuit::Circuit;
use super::element::Slopes;
use super::elimination::{Split, bend, reduce, substitute};
use super::passivity::Lift;
use crate::network::SectionId;
use crate::units::{Flow, Pressure};

/// Every path must lose the source's pressure to this share of the largest pressure in the system.
const TOLERANCE: f64 = 1e-9;
const NEWTON_STEPS: usize = 40;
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

#[derive(Clone, Debug, Default)]
pub struct Solution {
    /// By slot.
    pub flows: Vec<f64>,
    /// All loss from the source to each section's end, by slot.
    pub paths: Vec<f64>,
    /// What every path loses; in design sums, what the critical path loses.
    pub driving: Pressure,
    pub iterations: usize,
    pub residual: Pressure,
    /// By rising slot of the section that feeds the junction.
    pub(super) lifts: Vec<(usize, Lift)>,
}

#[derive(Clone, Copy, Debug)]
pub struct NoConvergence {
    /// The outlet whose path is furthest from the source's pressure.
    pub worst: SectionId,
    pub residual: Pressure,
    pub iterations: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Residuals {
    driving: f64,
    worst: f64,
    /// Sum of the squares, which the line search lowers.
    merit: f64,
    /// The largest pressure in the system.
    scale: f64,
    flow_gap: f64,
}

/// Work arrays, kept between solves.
#[derive(Default)]
pub struct Solver {
    flows: Vec<f64>,
    paths: Vec<f64>,
    steps: Vec<f64>,
    slopes: Vec<Slopes>,
    splits: Vec<Split>,
    iterations: usize,
    /// The total flow, where that is given.
    held: Option<Flow>,
    /// Whether the last evaluation lifted a junction's losses.
    is_lifted: bool,
}

impl Solver {
    /// From the design flows, so the same circuit always gives the same answer.
    pub fn solve(&mut self, circuit: &Circuit) -> Result<Solution, NoConvergence> {
        self.solve_holding(circuit, circuit.fixed_flow())
    }

    /// The same for a total flow, in place of the circuit's source.
    pub fn solve_at(&mut self, circuit: &Circuit, total: Flow) -> Result<Solution, NoConvergence> {
        self.solve_holding(circuit, Some(total))
    }

    fn solve_holding(&mut self, circuit: &Circuit, held: Option<Flow>) -> Result<Solution, NoConvergence> {
        self.prepare(circuit);
        self.held = held;
        let mut outcome: Result<Residuals, Residuals> =
            self.start_cold(circuit).or_else(|now| self.newton(circuit, now));
        for (inertia, leeway) in SCHEDULES {
            outcome = outcome
                .or_else(|_| self.start_cold(circuit))
                .or_else(|_| self.check(circuit))
                .or_else(|now| self.continuation(circuit, now, inertia, leeway));
        }
        match outcome {
            Ok(residuals) => Ok(self.finish(circuit, residuals)),
            Err(residuals) => {
                let distance = |slot: usize| -> f64 { (self.paths[slot] - residuals.driving).abs() };
                let worst: usize =
                    circuit.open_outlets().max_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
                Err(NoConvergence {
                    worst: circuit.id(worst),
                    residual: Pressure(residuals.worst),
                    iterations: self.iterations,
                })
            }
        }
    }

    /// From a solution of nearly the same circuit.
    pub fn solve_from(&mut self, circuit: &Circuit, near: &Solution) -> Result<Solution, NoConvergence> {
        if !circuit.is_open(0) || near.flows[0] == 0.0 {
            return self.solve(circuit);
        }
        self.prepare(circuit);
        self.held = circuit.fixed_flow();
        self.flows = circuit.gather(|slot| near.flows[slot]);
        match self.check(circuit).or_else(|now| self.newton(circuit, now)) {
            Ok(residuals) => Ok(self.finish(circuit, residuals)),
            Err(_) => self.solve(circuit),
        }
    }

    /// The losses at given flows, which need not balance.
    pub fn sum_losses(&mut self, circuit: &Circuit, flows: Vec<f64>) -> Solution {
        self.prepare(circuit);
        self.flows = flows;
        self.evaluate(circuit);
        let served = circuit.open_outlets().filter(|&slot| self.flows[slot] != 0.0);
        let critical: f64 = served.map(|slot| self.paths[slot]).reduce(f64::max).unwrap_or(0.0);
        self.take(circuit, Residuals { driving: critical, ..Residuals::default() })
    }

    /// The hand method: every open outlet has its design flow.
    pub fn design(&mut self, circuit: &Circuit) -> Solution {
        self.sum_losses(circuit, circuit.gather(|slot| circuit.parts[slot].design.0))
    }

    fn prepare(&mut self, circuit: &Circuit) {
        let count: usize = circuit.len();
        self.iterations = 0;
        self.paths.resize(count, 0.0);
        self.steps.resize(count, 0.0);
        self.slopes.resize(count, Slopes::default());
        self.splits.resize(count, Split::default());
    }

    fn take(&mut self, circuit: &Circuit, residuals: Residuals) -> Solution {
        let junctions = 0..if self.is_lifted { circuit.len() } else { 0 };
        Solution {
            lifts: junctions.filter_map(|slot| Some((slot, Lift::at(circuit, &self.flows, slot)?))).collect(),
            flows: std::mem::take(&mut self.flows),
            paths: std::mem::take(&mut self.paths),
            driving: Pressure(residuals.driving),
            iterations: self.iterations,
            residual: Pressure(residuals.worst),
        }
    }

    /// A shut control holds back all the pressure that reaches it.
    fn finish(&mut self, circuit: &Circuit, residuals: Residuals) -> Solution {
        for slot in (0..circuit.len()).filter(|&slot| !circuit.open[slot]) {
            let before: f64 = if slot == 0 { 0.0 } else { self.paths[circuit.parent(slot)] };
            self.paths[slot] = if circuit.parts[slot].is_shut() { residuals.driving } else { before };
        }
        self.take(circuit, residuals)
    }

    /// The design flows, scaled to what the source gives.
    fn start_cold(&mut self, circuit: &Circuit) -> Result<Residuals, Residuals> {
        self.flows = circuit.gather(|slot| circuit.parts[slot].design.0);
        if self.flows[0] == 0.0 {
            self.flows = circuit.gather(|slot| circuit.parts[slot].area.0 * IDLE_VELOCITY);
        }
        let total: f64 = self.flows[0];
        let wanted: f64 = match self.held {
            _ if total == 0.0 => 0.0,
            Some(flow) => flow.0,
            None => {
                self.evaluate(circuit);
                let needed: f64 =
                    circuit.open_outlets().map(|slot| self.paths[slot] * self.flows[slot]).sum::<f64>() / total;
                let system = |flow: Flow| -> Pressure { Pressure(needed * (flow.0 / total).powi(2)) - circuit.wind };
                match circuit.fan() {
                    Some(fan) => fan.meets(system).map_or(total, |flow| flow.0.max(1e-6 * total)),
                    None => circuit.drive(total).map_or(total, |(pressure, _)| match needed > 0.0 {
                        true => total * (pressure / needed).sqrt(),
                        false => total * f64::from(pressure > 0.0),
                    }),
                }
            }
        };
        let factor: f64 = if wanted == total { 1.0 } else { wanted / total };
        self.flows.iter_mut().for_each(|flow| *flow *= factor);
        if factor == 0.0 || self.held.is_some() || !circuit.open[0] {
            return self.check(circuit);
        }
        // Losses go nearly with the square of the flows, which is good enough for the first step.
        for slopes in &mut self.slopes {
            *slopes = Slopes {
                loss: slopes.loss * factor * factor,
                by_common: slopes.by_common * factor,
                by_own: slopes.by_own * factor,
            };
        }
        Err(Residuals { merit: f64::INFINITY, ..Residuals::default() })
    }

    /// Returns the largest pressure in the system.
    fn evaluate(&mut self, circuit: &Circuit) -> f64 {
        let evaluated: Evaluated = batch::evaluate(circuit, &self.flows, &mut self.slopes, &mut self.paths);
        self.is_lifted = evaluated.is_lifted;
        evaluated.largest
    }

    /// The driving pressure at the present total flow, and its slope. None where the flow is held.
    fn drive(&self, circuit: &Circuit) -> Option<(f64, f64)> {
        circuit.drive(self.flows[0]).filter(|_| self.held.is_none())
    }

    /// The pressure that the outlets' paths should all lose, their squared gaps from it, and the largest gap.
    fn spread(&self, circuit: &Circuit, path: impl Fn(usize) -> f64) -> (f64, f64, f64) {
        let paths = || circuit.open_outlets().map(&path);
        let driving: f64 = match self.drive(circuit) {
            Some((pressure, _)) => pressure,
            None => paths().sum::<f64>() / paths().len().max(1) as f64,
        };
        paths().fold((driving, 0.0, 0.0), |(_, merit, worst): (f64, f64, f64), path| {
            let gap: f64 = (path - driving).abs();
            (driving, merit + gap * gap, if gap > worst { gap } else { worst })
        })
    }

    /// Evaluates the present flows. `Ok` means that both the pressure and the flow residuals are small.
    fn check(&mut self, circuit: &Circuit) -> Result<Residuals, Residuals> {
        let scale: f64 = self.evaluate(circuit);
        let (driving, merit, worst): (f64, f64, f64) = self.spread(circuit, |slot| self.paths[slot]);
        let flow_gap: f64 = self.held.filter(|_| circuit.open[0]).map_or(0.0, |flow| flow.0 - self.flows[0]);
        let residuals: Residuals = Residuals { driving, worst, merit, scale, flow_gap };
        let converged: bool =
            merit.is_finite() && worst <= TOLERANCE * scale && flow_gap.abs() <= TOLERANCE * self.flows[0].abs();
        if converged { Ok(residuals) } else { Err(residuals) }
    }

    /// Returns whether the flows are stable.
    fn find_step(&mut self, circuit: &Circuit, now: Residuals) -> bool {
        self.iterations += 1;
        let mut is_stable: bool = reduce(circuit, &mut self.slopes, &mut self.splits);
        let whole: Slopes = self.slopes[0];
        let total: f64 = match self.drive(circuit) {
            Some((pressure, slope)) => {
                is_stable &= whole.by_own >= slope;
                (pressure - whole.loss) / (whole.by_own - slope)
            }
            None => now.flow_gap,
        };
        substitute(circuit, &self.splits, total, &mut self.steps);
        is_stable
    }

    fn advance(&mut self, share: f64) {
        self.flows.iter_mut().zip(&self.steps).for_each(|(flow, step)| *flow += share * step);
    }

    fn newton(&mut self, circuit: &Circuit, mut now: Residuals) -> Result<Residuals, Residuals> {
        for count in 0..NEWTON_STEPS {
            self.find_step(circuit, now);
            if count < BENT_STEPS {
                bend(circuit, self.held, &self.flows, &mut self.steps);
            }
            let mut share: f64 = 1.0;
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

    /// Follows the flows through time as if each outlet's air had mass, with ever less of it.
    ///
    /// On the way to a solution the residual may well rise, so a step is judged by how well it was forecast.
    fn continuation(
        &mut self,
        circuit: &Circuit,
        mut now: Residuals,
        mut inertia: f64,
        leeway: f64,
    ) -> Result<Residuals, Residuals> {
        // The speed that the system's largest pressure could give to free air.
        let speed: f64 = (2.0 * now.scale.max(now.driving.abs()) / circuit.air.density.0).sqrt();
        for _ in 0..CONTINUATION_STEPS.min(CONTINUATION_WORK / circuit.len()) {
            let mass =
                move |slot: usize| -> f64 { inertia * circuit.air.density.0 * speed / circuit.parts[slot].area.0 };
            circuit.open_outlets().for_each(|slot| self.slopes[slot].by_own += mass(slot));
            let is_stable: bool = self.find_step(circuit, now);
            let is_small = |slot: usize| -> bool { self.steps[slot].abs() <= speed * circuit.parts[slot].area.0 };
            if (is_stable || leeway > 1.0) && circuit.open_outlets().all(is_small) {
                self.advance(1.0);
                let next: Residuals = match self.check(circuit) {
                    Ok(done) => return Ok(done),
                    Err(next) => next,
                };
                let (_, stray, _) = self.spread(circuit, |slot| self.paths[slot] + mass(slot) * self.steps[slot]);
                let allowed: f64 = leeway * leeway * now.merit;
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
