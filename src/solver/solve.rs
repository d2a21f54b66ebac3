//! A whole solve: the iteration, with regulators stiffened and leaks followed until all agree.

use super::circuit::Circuit;
use super::element::Slopes;
use super::evaluate::FIRM;
use super::mesh::Mesh;
use super::newton::Outcome;
use super::passivity::Lift;
use super::relaxation::Relaxation;
use super::solution::{NoConvergence, Solution};
use super::state::{Mode, Residuals, Solver};
use crate::network::Source;
use crate::physics::fan::FanPoint;
use crate::units::{Flow, Pressure};

/// A regulator that is firm from the start would throw each step to and fro across its set flow.
const STIFFENING: [f64; 4] = [2e2, 3e3, 1e5, FIRM];
const LEAK_ROUNDS: usize = 100;
/// Of the largest flow: how far the leaks may be from those of the pressures found.
const LEAK_TOLERANCE: f64 = 1e-8;
/// The same with regulators, which turn the last digits of a held flow into pressure.
const REGULATED_LEAK_TOLERANCE: f64 = 1e-5;
/// In m³/s: what passes a shut duct in a mesh is below this, and stands for nothing.
const SEEPAGE: f64 = 5e-8;

impl Solver {
    /// From the design flows, so the same circuit always gives the same answer.
    pub fn solve(&mut self, circuit: &Circuit) -> Result<Solution, NoConvergence> {
        self.solve_holding(circuit, None)
    }

    /// The same for a flow through the first fan, whatever that does otherwise.
    pub fn solve_at(&mut self, circuit: &Circuit, total: Flow) -> Result<Solution, NoConvergence> {
        self.solve_holding(circuit, Some(Source::Flow(total)))
    }

    /// The same with the first fan giving the outlets their design total.
    pub fn solve_at_design(&mut self, circuit: &Circuit) -> Result<Solution, NoConvergence> {
        self.solve_holding(circuit, Some(Source::DesignFlow))
    }

    fn solve_holding(&mut self, circuit: &Circuit, first: Option<Source>) -> Result<Solution, NoConvergence> {
        self.prepare(circuit);
        self.set_modes(circuit, first.as_ref());
        let stages: &[f64] = if circuit.regulators.is_empty() { &[FIRM] } else { &STIFFENING };
        self.stiffness = stages[0];
        let mut outcome: Outcome = self.iterate_cold(circuit);
        for &stiffness in &stages[1..] {
            self.stiffness = stiffness;
            outcome = outcome.and_then(|_| self.iterate_on(circuit));
        }
        let outcome = outcome.and_then(|now| {
            self.follow_leaks(circuit, now, |solver| {
                solver.set_modes(circuit, first.as_ref());
                solver.iterate_on(circuit)
            })
        });
        outcome.map(|residuals| self.finish(circuit, residuals)).map_err(|residuals| self.stuck(circuit, residuals))
    }

    /// From a solution of nearly the same circuit.
    pub fn solve_from(&mut self, circuit: &Circuit, near: &Solution) -> Result<Solution, NoConvergence> {
        if !circuit.is_open(0) || near.total.0 == 0.0 {
            return self.solve(circuit);
        }
        self.prepare(circuit);
        self.leaks.clone_from(&near.leaks);
        self.flows = circuit.gather_leaking(|slot| near.flows[slot], &self.leaks);
        if !circuit.is_plain() {
            self.heads = near.heads.iter().map(|&(head, _)| head).collect();
        }
        let resume = |solver: &mut Self| {
            solver.set_modes(circuit, None);
            solver.check(circuit).or_else(|now| solver.newton(circuit, now))
        };
        match resume(self).and_then(|now| self.follow_leaks(circuit, now, resume)) {
            Ok(residuals) => Ok(self.finish(circuit, residuals)),
            Err(_) => self.solve(circuit),
        }
    }

    pub(super) fn prepare(&mut self, circuit: &Circuit) {
        let count: usize = circuit.len();
        (self.iterations, self.stiffness) = (0, FIRM);
        self.knots.factors = None;
        self.leaks.clear();
        self.targets.clear();
        self.paths.resize(count, 0.0);
        self.steps.resize(count, 0.0);
        self.slopes.resize(count, Slopes::default());
        for heads in [&mut self.heads, &mut self.head_steps] {
            heads.clear();
            heads.resize(circuit.trees(), 0.0);
        }
    }

    /// `first` stands in for the first fan's source.
    pub(super) fn set_modes(&mut self, circuit: &Circuit, first: Option<&Source>) {
        let mode = |fan: usize| match first.filter(|_| fan == 0).unwrap_or(&circuit.fans[fan].source) {
            Source::DesignFlow => Mode::Holds(circuit.fans[fan].design.0 + circuit.leak_served(&self.leaks, fan)),
            Source::Flow(flow) => Mode::Holds(flow.0),
            Source::Pressure(_) | Source::Fan(_) => Mode::Pushes,
        };
        self.modes = (0..circuit.fans.len()).map(mode).collect();
    }

    /// Takes the leaks of the present pressures out of the flows, and lets `resume` find new ones, until they settle.
    pub(super) fn follow_leaks(
        &mut self,
        circuit: &Circuit,
        mut now: Residuals,
        resume: impl Fn(&mut Self) -> Outcome,
    ) -> Outcome {
        if !circuit.leaks() {
            return Ok(now);
        }
        self.leaks.resize(circuit.len(), 0.0);
        let mut estimate = Relaxation::starting_at(self.leaks.clone(), 1.0);
        estimate.least_factor = 1e-4;
        let tolerance: f64 = if circuit.has_regulators() { REGULATED_LEAK_TOLERANCE } else { LEAK_TOLERANCE };
        for _ in 0..LEAK_ROUNDS {
            let next: Vec<f64> = self.leaks_at(circuit, now.driving);
            let gap: f64 = next.iter().zip(&self.leaks).map(|(next, now)| (next - now).abs()).sum();
            if gap <= tolerance * self.flows.iter().fold(0.0, |largest: f64, flow| largest.max(flow.abs())) {
                return Ok(now);
            }
            estimate.move_toward(&next);
            self.leaks.clone_from(&estimate.values);
            self.flows = circuit.gather_leaking(|slot| self.flows[slot], &self.leaks);
            now = resume(self)?;
        }
        Err(now)
    }

    pub(super) fn stuck(&self, circuit: &Circuit, residuals: Residuals) -> NoConvergence {
        let further = |a: &(usize, f64), b: &(usize, f64)| a.1.abs().total_cmp(&b.1.abs());
        let worst: Option<(usize, f64)> = match &circuit.mesh {
            Some(mesh) => self.gaps(circuit, mesh, |slot| self.paths[slot]).max_by(further),
            None => circuit.open_leaves().map(|slot| (slot, self.paths[slot] - residuals.driving)).max_by(further),
        };
        NoConvergence {
            worst: circuit.id(worst.map_or(0, |(slot, _)| slot)),
            residual: Pressure(residuals.worst),
            iterations: self.iterations,
        }
    }

    /// All the air that leaves the system, or that would if no duct leaked.
    fn throughput(&self, circuit: &Circuit, mesh: &Mesh) -> Flow {
        let at_ends = Self::open_ends(circuit).map(|slot| self.flows[slot] * circuit.parts[slot].direction.outward());
        let bare = mesh.ties.iter().filter_map(|tie| if let [tip] = tie.tips.as_slice() { Some(tip) } else { None });
        let at_fans =
            bare.map(|tip| -self.tip_flow(circuit, tip) * tip.rise_sign * circuit.parts[tip.slot].direction.outward());
        let (leaving, entering) = at_ends
            .chain(at_fans)
            .fold((0.0, 0.0), |(leaving, entering), flow: f64| (leaving + flow.max(0.0), entering - flow.min(0.0)));
        Flow(leaving.max(entering))
    }

    /// Makes each path count from its own fan.
    fn read_mesh(&mut self, circuit: &Circuit, mesh: &Mesh, solution: &mut Solution) {
        if circuit.has_shut_ways() {
            self.flows.iter_mut().filter(|flow| flow.abs() < SEEPAGE).for_each(|flow| *flow = 0.0);
        }
        let path = |slot: usize| self.paths[slot];
        solution.duties = self.duties(circuit, mesh);
        (solution.total, solution.driving) = match solution.duties.as_slice() {
            [only] => (only.flow, only.pressure),
            all => {
                let total: Flow = self.throughput(circuit, mesh);
                let power: f64 = all.iter().map(|duty| duty.flow.0 * duty.pressure.0).sum();
                // Air that only goes round a ring gives no flow to share the power over.
                (total, Pressure(if total.0 > SEEPAGE { power / total.0 } else { 0.0 }))
            }
        };
        let turn =
            |tree: usize, slot: usize| mesh.datums[tree].side.outward() * circuit.parts[slot].direction.outward();
        let at_fan = |tree: usize| {
            let tip = &mesh.datums[tree].tip;
            self.tip_head(tip, path) * turn(tree, tip.slot)
        };
        solution.heads = (0..circuit.trees()).map(|tree| (self.heads[tree], at_fan(tree))).collect();
        for (slot, path) in self.paths.iter_mut().enumerate() {
            let tree: usize = mesh.tree_of[slot] as usize;
            *path = solution.heads[tree].1 + turn(tree, slot) * *path;
        }
    }

    pub(super) fn take(&mut self, circuit: &Circuit, residuals: Residuals) -> Solution {
        let junctions = 0..if self.is_lifted { circuit.len() } else { 0 };
        let (total, driving) = (Flow(self.intake(circuit, 0)), Pressure(residuals.driving));
        let mut solution = Solution {
            lifts: junctions.filter_map(|slot| Some((slot, Lift::at(circuit, &self.flows, slot)?))).collect(),
            throttles: circuit.throttles(&self.flows, self.stiffness).map(|(slot, loss, _)| (slot, loss)).collect(),
            duties: vec![FanPoint { flow: total, pressure: driving }],
            heads: vec![(driving.0, driving.0)],
            total,
            driving,
            iterations: self.iterations,
            residual: Pressure(residuals.worst),
            ..Solution::default()
        };
        if let Some(mesh) = &circuit.mesh {
            self.read_mesh(circuit, mesh, &mut solution);
        }
        Solution {
            flows: std::mem::take(&mut self.flows),
            paths: std::mem::take(&mut self.paths),
            leaks: std::mem::take(&mut self.leaks),
            ..solution
        }
    }

    /// A shut control holds back all the pressure that reaches it.
    fn finish(&mut self, circuit: &Circuit, residuals: Residuals) -> Solution {
        for slot in (0..circuit.len()).filter(|&slot| !circuit.open[slot]) {
            let before: f64 = if circuit.is_root(slot) { 0.0 } else { self.paths[circuit.parent(slot)] };
            self.paths[slot] = if circuit.parts[slot].is_shut() { residuals.driving } else { before };
        }
        self.take(circuit, residuals)
    }
}
