//! Sums at given outlet flows, as the hand method makes them. Rings still share their air so that their pressures close.

use airsplit_model::physics::tee::Direction;

use super::circuit::Circuit;
use super::levelling::Levelling;
use super::mesh::Mesh;
use super::newton::Outcome;
use super::parts::Tail;
use super::relaxation::Relaxation;
use super::rules::Rule;
use super::solution::{NoConvergence, Solution};
use super::state::{Mode, Residuals, Solver};
use super::wall::Leak;

const BYPASS_ROUNDS: usize = 100;
const LEAK_ROUNDS: usize = 200;
/// Of the largest flow: how far the leaks may be from those of the pressures found.
const LEAK_TOLERANCE: f64 = 1e-8;
/// The same with regulators, which hold their flows far less closely than this.
const REGULATED_LEAK_TOLERANCE: f64 = 1e-5;

impl Solver {
    /// The hand method: every open outlet has its design flow, unless a regulator keeps the fan from making up its leaks.
    pub fn design(&mut self, circuit: &Circuit) -> Result<Solution, NoConvergence> {
        if !circuit.leaks() || !circuit.has_regulators() {
            return self.hold(circuit, Levelling::EveryFan, |slot| circuit.parts[slot].design.0);
        }
        self.sum_in_rounds(circuit, |solver| {
            let flows = circuit.design_less_leaks(&solver.leaks);
            solver.sum(circuit, Levelling::EveryFan, |slot| flows[slot])
        })
    }

    /// The losses with each open outlet at `flow`, which need not balance. Where all of the air must pass both supply and
    /// exhaust outlets, the latter are scaled to match.
    pub fn hold(
        &mut self,
        circuit: &Circuit,
        levelling: Levelling,
        flow: impl Fn(usize) -> f64,
    ) -> Result<Solution, NoConvergence> {
        self.sum_in_rounds(circuit, |solver| solver.sum(circuit, levelling, &flow))
    }

    fn sum(&mut self, circuit: &Circuit, levelling: Levelling, flow: impl Fn(usize) -> f64) -> Outcome {
        match &circuit.mesh {
            Some(mesh) => self.hold_mesh(circuit, mesh, levelling, flow),
            None => Ok(self.hold_tree(circuit, levelling, flow)),
        }
    }

    /// Sums again with the leaks of the pressures found, until they settle.
    fn sum_in_rounds(
        &mut self,
        circuit: &Circuit,
        sum: impl Fn(&mut Self) -> Outcome,
    ) -> Result<Solution, NoConvergence> {
        self.prepare(circuit);
        self.is_summing = true;
        self.flows.clear();
        let mut estimate = Relaxation::starting_at(self.leaks.as_flattened().to_vec(), 1.0);
        let tolerance = if circuit.has_regulators() { REGULATED_LEAK_TOLERANCE } else { LEAK_TOLERANCE };
        let mut now = Residuals::default();
        for _ in 0..LEAK_ROUNDS {
            now = sum(self).map_err(|residuals| self.stuck(circuit, residuals))?;
            if !circuit.leaks() {
                return Ok(self.take(circuit, now));
            }
            let next = self.leaks_of_sums(circuit, now.driving).into_flattened();
            let gap: f64 = next.iter().zip(&estimate.values).map(|(next, now)| (next - now).abs()).sum();
            if gap <= tolerance * self.flows.iter().fold(0.0, |largest: f64, flow| largest.max(flow.abs())) {
                return Ok(self.take(circuit, now));
            }
            estimate.move_toward(&next);
            self.leaks.as_flattened_mut().copy_from_slice(&estimate.values);
        }
        Err(self.stuck(circuit, now))
    }

    /// The sums leave a path's surplus to its end. But a regulator ahead of further ducts takes what all their outlets can
    /// spare, and a shut control takes all, so the ducts behind those leak less. `driving` is a plain tree's head.
    fn leaks_of_sums(&self, circuit: &Circuit, driving: f64) -> Vec<Leak> {
        let head = |slot: usize| driving - self.paths[slot];
        let mut spare = vec![f64::INFINITY; circuit.len()];
        for slot in circuit.open_leaves() {
            spare[slot] = if circuit.is_core(slot) { 0.0 } else { head(slot) };
        }
        for slot in (circuit.trees()..circuit.len()).rev() {
            spare[circuit.parent(slot)] = spare[circuit.parent(slot)].min(spare[slot]);
        }
        let mut throttles = circuit.throttles.iter().peekable();
        let (mut taken, mut leaks): (Vec<f64>, Vec<Leak>) = Default::default();
        for slot in 0..circuit.len() {
            let before = if circuit.is_root(slot) { 0.0 } else { taken[circuit.parent(slot)] };
            let own = match throttles.next_if(|throttle| throttle.slot == slot).map(|throttle| throttle.rule) {
                Some(Rule::Shut) if !circuit.is_core(slot) => head(slot) - before,
                Some(Rule::AtMost(_)) if spare[slot].is_finite() && !circuit.is_outlet(slot) => {
                    (spare[slot] - before).max(0.0)
                }
                _ => 0.0,
            };
            taken.push(before + own);
            let throttled = own + self.throttled.get(slot).unwrap_or(&0.0);
            leaks.push(circuit.leak_at(slot, self.flows[slot], head(slot) - taken[slot], throttled));
        }
        leaks
    }

    fn deficits<'a>(&'a self, circuit: &'a Circuit) -> impl Iterator<Item = (usize, f64)> + 'a {
        Self::open_ends(circuit).filter(|&slot| self.flows[slot] != 0.0).map(|slot| (slot, self.paths[slot]))
    }

    fn hold_tree(&mut self, circuit: &Circuit, levelling: Levelling, flow: impl Fn(usize) -> f64) -> Residuals {
        self.flows = circuit.gather_leaking(|slot| if circuit.is_outlet(slot) { flow(slot) } else { 0.0 }, &self.leaks);
        self.evaluate(circuit);
        let given = circuit
            .drive(0, self.intake(circuit, 0))
            .filter(|_| levelling == Levelling::HeldFans)
            .map(|(pressure, _)| pressure);
        Residuals {
            driving: given.unwrap_or_else(|| circuit.levelling(Levelling::EveryFan, self.deficits(circuit))[0]),
            ..Residuals::default()
        }
    }

    fn set_targets(&mut self, circuit: &Circuit, flow: impl Fn(usize) -> f64) {
        self.targets.resize(circuit.len(), None);
        let outward = |slot: usize| circuit.parts[slot].direction.outward();
        let total =
            |sign: f64| -> f64 { circuit.open_outlets().filter(|&slot| outward(slot) == sign).map(&flow).sum() };
        let leaked: f64 = self.leaks.iter().enumerate().map(|(slot, leak)| (leak[0] + leak[1]) * outward(slot)).sum();
        let matching = circuit
            .bound_totals()
            .map(|_| (total(1.0) + leaked) / total(-1.0))
            .filter(|scale| scale.is_finite())
            .unwrap_or(1.0);
        circuit
            .open_outlets()
            .for_each(|slot| self.targets[slot] = Some(flow(slot) * if outward(slot) < 0.0 { matching } else { 1.0 }));
    }

    fn hold_mesh(
        &mut self,
        circuit: &Circuit,
        mesh: &Mesh,
        levelling: Levelling,
        flow: impl Fn(usize) -> f64,
    ) -> Outcome {
        self.set_targets(circuit, flow);
        self.set_modes(circuit, None);
        let stated = |fan: usize| circuit.fans[fan].stated.filter(|_| levelling == Levelling::EveryFan);
        let wants = |fan: usize| circuit.held_flow(fan).or(stated(fan)).is_some();
        for (fan, can_hold) in circuit.can_hold(mesh, wants, |tail| tail == Tail::Free).into_iter().enumerate() {
            match (circuit.held_flow(fan), stated(fan)) {
                (Some(_), _) if !can_hold => self.modes[fan] = Mode::Gives(0.0),
                (None, Some(flow)) if can_hold => self.modes[fan] = Mode::Holds(flow.0),
                _ => {}
            }
        }
        let snap = |solver: &mut Self| {
            solver.flows =
                circuit.gather_leaking(|slot| solver.targets[slot].unwrap_or(solver.flows[slot]), &solver.leaks)
        };
        let mut found = if self.flows.is_empty() {
            self.iterate_cold(circuit)?
        } else {
            snap(self);
            self.iterate_on(circuit)?
        };
        if levelling == Levelling::EveryFan && self.modes == [Mode::Pushes] && circuit.has_bypass(mesh) {
            found = self.match_bypassed_fan(circuit, mesh)?;
        }
        snap(self);
        // What a shut outlet holds back depends on the level that is still to be found.
        for throttle in circuit.throttles.iter().filter(|throttle| !circuit.open[throttle.slot]) {
            self.throttled[throttle.slot] = 0.0;
        }
        self.evaluate(circuit);
        self.shift_heads(circuit, circuit.levelling(levelling, self.deficits(circuit)));
        if levelling == Levelling::EveryFan && !circuit.has_one_fan() {
            self.shift_heads(circuit, circuit.share_in_series(&mut self.duties(circuit, mesh)));
        }
        Ok(found)
    }

    fn shift_heads(&mut self, circuit: &Circuit, shifts: Vec<f64>) {
        self.heads.iter_mut().zip(shifts).for_each(|(head, shift)| *head += shift);
        self.evaluate(circuit);
    }

    /// What goes round such a fan depends on its pressure, so that is searched for.
    fn match_bypassed_fan(&mut self, circuit: &Circuit, mesh: &Mesh) -> Outcome {
        let mut found = Residuals::default();
        for _ in 0..BYPASS_ROUNDS {
            let on_side = |side: Direction| {
                self.deficits(circuit)
                    .filter(|&(slot, _)| circuit.parts[slot].direction == side)
                    .map(|(_, deficit)| deficit)
                    .reduce(f64::max)
                    .unwrap_or(0.0)
            };
            let (rise, lack) =
                (self.duties(circuit, mesh)[0].pressure.0, on_side(Direction::Supply) + on_side(Direction::Exhaust));
            if lack.abs() <= 1e-7 * rise.abs() {
                return Ok(found);
            }
            self.modes[0] = Mode::Gives(rise + lack);
            found = self.iterate_on(circuit)?;
        }
        Err(found)
    }
}
