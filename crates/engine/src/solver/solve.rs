//! A whole solve: its start, the methods in turn, and its result.

use airsplit_model::network::Source;
use airsplit_model::physics::fan::FanPoint;
use airsplit_model::units::{Flow, Pressure};

use super::circuit::Circuit;
use super::element::Slopes;
use super::mesh::Mesh;
use super::newton::Outcome;
use super::passivity::Lift;
use super::rules::{FIRM, Rule};
use super::solution::{NoConvergence, Solution};
use super::state::{Mode, Residuals, Solver};

/// Where whole steps go round in a circle, the regulators start soft and are stiffened in these stages.
const STIFFENING: [f64; 5] = [2e2, 3e3, 1e5, 1e7, FIRM];
/// In m³/s: what passes a shut duct among the equations is below this, and stands for nothing.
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
        let outcome = match circuit.has_regulators() {
            true => self
                .start_cold(circuit)
                .or_else(|now| self.whole_steps(circuit, now))
                .or_else(|_| self.stiffen(circuit)),
            false => self.iterate_cold(circuit),
        };
        outcome.map(|residuals| self.finish(circuit, residuals)).map_err(|residuals| self.stuck(circuit, residuals))
    }

    fn stiffen(&mut self, circuit: &Circuit) -> Outcome {
        self.stiffness = STIFFENING[0];
        let mut found = self.iterate_cold(circuit)?;
        for stiffness in STIFFENING.into_iter().skip(1) {
            self.stiffness = stiffness;
            found = self.iterate_on(circuit)?;
        }
        Ok(found)
    }

    /// From a solution of nearly the same circuit.
    pub fn solve_from(&mut self, circuit: &Circuit, near: &Solution) -> Result<Solution, NoConvergence> {
        if !circuit.is_open(0) || near.total.0 == 0.0 {
            return self.solve(circuit);
        }
        self.prepare(circuit);
        self.leaks.clone_from(&near.leaks);
        self.flows = circuit.gather_leaking(|slot| near.flows[slot], &self.leaks);
        for throttle in &circuit.throttles {
            self.throttled[throttle.slot] = near.throttle(throttle.slot) + near.left_over(throttle.slot);
        }
        if !circuit.is_plain() {
            self.heads = near.heads.iter().map(|&(head, _)| head).collect();
        }
        self.set_modes(circuit, None);
        let outcome = match self.check(circuit) {
            Err(now) if circuit.has_regulators() => self.whole_steps(circuit, now),
            Err(now) => self.newton(circuit, now),
            done => done,
        };
        match outcome {
            Ok(residuals) => Ok(self.finish(circuit, residuals)),
            Err(_) => self.solve(circuit),
        }
    }

    pub(super) fn prepare(&mut self, circuit: &Circuit) {
        let count = circuit.len();
        (self.iterations, self.stiffness, self.is_summing) = (0, FIRM, false);
        self.knots.factors = None;
        self.targets.clear();
        self.making_up.clear();
        self.paths.resize(count, 0.0);
        self.steps.resize(count, 0.0);
        self.slopes.resize(count, Slopes::default());
        for heads in [&mut self.heads, &mut self.head_steps] {
            heads.clear();
            heads.resize(circuit.trees(), 0.0);
        }
        for leaks in [&mut self.leaks, &mut self.leak_steps] {
            *leaks = vec![[0.0; 2]; if circuit.leaks() { count } else { 0 }];
        }
        for throttled in [&mut self.throttled, &mut self.throttle_steps] {
            *throttled = vec![0.0; if circuit.throttles.is_empty() { 0 } else { count }];
        }
    }

    /// `first` stands in for the first fan's source.
    pub(super) fn set_modes(&mut self, circuit: &Circuit, first: Option<&Source>) {
        self.modes.clear();
        for (fan, drive) in circuit.fans.iter().enumerate() {
            let source = first.filter(|_| fan == 0).unwrap_or(&drive.source);
            self.modes.push(match source {
                Source::DesignFlow => Mode::Holds(circuit.demand(fan, &self.leaks).flow),
                Source::Flow(flow) => Mode::Holds(flow.0),
                Source::Pressure(_) | Source::Fan(_) => Mode::Pushes,
            });
            if *source == Source::DesignFlow && circuit.leaks() && !self.is_summing {
                self.making_up.push(fan);
            }
        }
    }

    pub(super) fn stuck(&self, circuit: &Circuit, residuals: Residuals) -> NoConvergence {
        let further = |a: &(usize, f64), b: &(usize, f64)| a.1.abs().total_cmp(&b.1.abs());
        let worst = match &circuit.mesh {
            Some(mesh) => self.gaps(circuit, mesh, |slot| self.paths[slot]).max_by(further),
            None => circuit.leaves().map(|slot| (slot, self.paths[slot] - residuals.driving)).max_by(further),
        };
        let others = self.throttle_gaps(circuit).chain(self.leak_gaps(circuit, residuals.driving));
        let worst = others.chain(worst).max_by(further);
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
        let path = |slot: usize| self.paths[slot];
        solution.duties = self.duties(circuit, mesh);
        (solution.total, solution.driving) = match solution.duties.as_slice() {
            [only] => (only.flow, only.pressure),
            all => {
                let total = self.throughput(circuit, mesh);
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
            let tree = mesh.tree_of[slot] as usize;
            *path = solution.heads[tree].1 + turn(tree, slot) * *path;
        }
    }

    pub(super) fn take(&mut self, circuit: &Circuit, residuals: Residuals) -> Solution {
        if circuit.has_shut_ways() {
            self.flows.iter_mut().filter(|flow| flow.abs() < SEEPAGE).for_each(|flow| *flow = 0.0);
        }
        let taken = |has_rule: fn(Rule) -> bool| -> Vec<(usize, f64)> {
            let throttles = circuit.throttles.iter().filter(|it| has_rule(it.rule) && self.throttled[it.slot] != 0.0);
            throttles.map(|it| (it.slot, self.throttled[it.slot])).collect()
        };
        let junctions = 0..if self.is_lifted { circuit.len() } else { 0 };
        let (total, driving) = (Flow(self.intake(circuit, 0)), Pressure(residuals.driving));
        let mut solution = Solution {
            lifts: junctions.filter_map(|slot| Some((slot, Lift::at(circuit, &self.flows, slot)?))).collect(),
            throttles: taken(|rule| matches!(rule, Rule::AtMost(_))),
            left_over: taken(|rule| matches!(rule, Rule::Share(_))),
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
        for slot in (0..circuit.len()).filter(|&slot| !circuit.carries(slot)) {
            let before = if circuit.is_root(slot) { 0.0 } else { self.paths[circuit.parent(slot)] };
            self.paths[slot] = if circuit.parts[slot].is_shut() { residuals.driving } else { before };
        }
        self.take(circuit, residuals)
    }
}
