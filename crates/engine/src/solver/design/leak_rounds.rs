//! Repeats the design sums until the leaks settle. The leaks change the flows, which change the pressures that leak.

use super::levelling::Levelling;
use super::relaxation::Relaxation;
use crate::solver::circuit::leakage::Leak;
use crate::solver::circuit::throttles::ThrottleRule;
use crate::solver::newton::Iteration;
use crate::solver::newton::check::Residuals;
use crate::solver::results::solution::{NoConvergence, Solution};

const MAX_ROUNDS: usize = 200;
/// How far all leaks together may be from those of the pressures found, as a share of the largest flow.
const TOLERANCE: f64 = 1e-8;
/// The same share in a circuit with regulators, which hold their flows far less closely than this.
const TOLERANCE_WITH_REGULATORS: f64 = 1e-5;

impl Iteration<'_> {
    /// `outlet_flows` is told the present leaks, and returns a list by slot with the flow of each open outlet.
    pub fn design_sums(
        mut self,
        levelling: Levelling,
        outlet_flows: impl Fn(&[Leak]) -> Vec<f64>,
    ) -> Result<Solution, NoConvergence> {
        let tolerance = if self.circuit.has_regulators() { TOLERANCE_WITH_REGULATORS } else { TOLERANCE };
        let mut estimate = Relaxation::starting_at(self.unknowns.leaks.as_flattened().to_vec(), 1.0);
        let mut residuals = Residuals::default();
        for _ in 0..MAX_ROUNDS {
            residuals = self.sum(levelling, &outlet_flows(&self.unknowns.leaks))?;
            if !self.circuit.leaks() {
                return Ok(self.into_solution(residuals));
            }

            let next_leaks = self.leaks_at_summed_pressures(residuals.driving).into_flattened();
            let change: f64 = next_leaks.iter().zip(&estimate.values).map(|(next, now)| (next - now).abs()).sum();
            let largest_flow = self.unknowns.flows.iter().map(|flow| flow.abs()).fold(0.0, f64::max);
            if change <= tolerance * largest_flow {
                return Ok(self.into_solution(residuals));
            }
            estimate.move_toward(&next_leaks);
            self.unknowns.leaks.as_flattened_mut().copy_from_slice(&estimate.values);
        }
        Err(self.no_convergence(residuals))
    }

    /// What each slot leaks at the pressures of the last sums. `driving` is the head at the root of a plain tree.
    ///
    /// The sums leave the surplus pressure of a path to its end. But a regulator ahead of further ducts takes what all
    /// their outlets can spare, and a shut control takes all the pressure. So the ducts behind those parts leak less.
    fn leaks_at_summed_pressures(&self, driving: f64) -> Vec<Leak> {
        let circuit = self.circuit;
        let heads: Vec<f64> = self.losses.paths.iter().map(|path| driving - path).collect();
        let spare_heads = self.least_spare_heads(&heads);

        let mut throttles = circuit.throttles.iter().peekable();
        let mut taken_to_bottom = vec![0.0; circuit.len()];
        let mut leaks = Vec::new();
        for slot in 0..circuit.len() {
            let taken_above = if circuit.is_root(slot) { 0.0 } else { taken_to_bottom[circuit.parent(slot)] };
            let rule = throttles.next_if(|throttle| throttle.slot == slot).map(|throttle| throttle.rule);
            let taken_here = match (rule, spare_heads[slot]) {
                (Some(ThrottleRule::Shut), _) if !circuit.is_meshed(slot) => heads[slot] - taken_above,
                (Some(ThrottleRule::Regulator { .. }), Some(spare)) if !circuit.is_outlet(slot) => {
                    (spare - taken_above).max(0.0)
                }
                _ => 0.0,
            };
            taken_to_bottom[slot] = taken_above + taken_here;

            let bottom_head = heads[slot] - taken_to_bottom[slot];
            let throttle_loss = taken_here + self.unknowns.throttle_loss(slot);
            leaks.push(circuit.leak_at(slot, self.unknowns.flows[slot], bottom_head, throttle_loss));
        }
        leaks
    }

    /// For each slot, the least head that is left at an open leaf beyond it. A cut edge has no head to spare.
    fn least_spare_heads(&self, heads: &[f64]) -> Vec<Option<f64>> {
        let circuit = self.circuit;
        let mut spare_heads = vec![None; circuit.len()];
        for leaf in circuit.open_leaves() {
            spare_heads[leaf] = Some(if circuit.is_meshed(leaf) { 0.0 } else { heads[leaf] });
        }
        for &feeder in circuit.feeders.iter().rev() {
            spare_heads[feeder] = circuit.children(feeder).filter_map(|leg| spare_heads[leg]).reduce(f64::min);
        }
        spare_heads
    }
}
