//! One round of design sums, at given outlet flows and given leaks.

use airsplit_model::physics::tee::Direction;

use super::levelling::Levelling;
use crate::solver::circuit::mesh::Mesh;
use crate::solver::circuit::parts::SlotBottom;
use crate::solver::newton::check::Residuals;
use crate::solver::newton::{FanMode, Iteration};
use crate::solver::results::solution::NoConvergence;

const MAX_BYPASS_ROUNDS: usize = 100;
/// How closely the pressure of a fan with a bypass must meet the need, as a share of that pressure.
const BYPASS_TOLERANCE: f64 = 1e-7;

impl Iteration<'_> {
    /// `outlet_flows` is a list by slot, with the flow of each open outlet and otherwise zeros.
    pub(super) fn sum(&mut self, levelling: Levelling, outlet_flows: &[f64]) -> Result<Residuals, NoConvergence> {
        let circuit = self.circuit;
        match &circuit.mesh {
            Some(mesh) => self.sum_mesh(mesh, levelling, outlet_flows),
            None => Ok(self.sum_tree(levelling, outlet_flows)),
        }
    }

    fn sum_tree(&mut self, levelling: Levelling, outlet_flows: &[f64]) -> Residuals {
        let circuit = self.circuit;
        self.unknowns.flows = circuit.flows_from_leaves(|leaf| outlet_flows[leaf], &self.unknowns.leaks);
        self.evaluate_losses();

        let driving = match circuit.fan_pressure_and_slope(0, self.unknowns.top_flow(circuit, 0)) {
            Some((own_pressure, _)) if levelling == Levelling::HeldFans => own_pressure,
            _ => circuit.levelling_rises(Levelling::EveryFan, self.deficits())[0],
        };
        Residuals { driving, ..Residuals::default() }
    }

    fn sum_mesh(
        &mut self,
        mesh: &Mesh,
        levelling: Levelling,
        outlet_flows: &[f64],
    ) -> Result<Residuals, NoConvergence> {
        let circuit = self.circuit;
        let is_first_round = self.held_outlets.is_empty();
        self.hold_outlets(outlet_flows);
        self.set_fan_modes_for_sums(mesh, levelling);

        // Find how the rings and the fans share the air.
        let mut residuals = if is_first_round {
            self.newton_with_fallbacks(None)
        } else {
            self.give_outlets_their_held_flows();
            self.solve_again()
        };
        self.require_convergence(residuals)?;
        if levelling == Levelling::EveryFan && self.fan_modes == [FanMode::OwnPressure] && has_bypass(mesh) {
            residuals = self.match_bypassed_fan(mesh)?;
        }
        self.give_outlets_their_held_flows();

        // What a shut outlet holds back depends on the level of the heads, which is still to be found.
        for throttle in &circuit.throttles {
            if !circuit.is_open(throttle.slot) {
                self.unknowns.throttle_losses[throttle.slot] = 0.0;
            }
        }
        self.evaluate_losses();

        self.raise_heads(&circuit.levelling_rises(levelling, self.deficits()));
        if levelling == Levelling::EveryFan && !circuit.has_one_fan() {
            self.raise_heads(&circuit.share_in_series(&mut self.duties(mesh)));
        }
        Ok(residuals)
    }

    /// The slot of each open end that carries air, with the head that it lacks.
    fn deficits(&self) -> impl Iterator<Item = (usize, f64)> {
        let flowing_ends = self.circuit.open_ends().filter(|&slot| self.unknowns.flows[slot] != 0.0);
        flowing_ends.map(|slot| (slot, self.losses.paths[slot]))
    }

    fn hold_outlets(&mut self, outlet_flows: &[f64]) {
        let circuit = self.circuit;
        let exhaust_scale = self.exhaust_scale(outlet_flows);
        self.held_outlets = vec![None; circuit.len()];
        for slot in circuit.open_outlets() {
            let scale = if circuit.parts(slot).direction == Direction::Exhaust { exhaust_scale } else { 1.0 };
            self.held_outlets[slot] = Some(outlet_flows[slot] * scale);
        }
    }

    /// Where all the air must pass both the supply and the exhaust outlets: the factor on the exhaust flows that makes
    /// them match the supply and the leaks. Otherwise it is 1.
    fn exhaust_scale(&self, outlet_flows: &[f64]) -> f64 {
        let circuit = self.circuit;
        if circuit.coupled_design_totals().is_none() {
            return 1.0;
        }
        let [supply, exhaust] = [Direction::Supply, Direction::Exhaust].map(|direction| {
            let outlets = circuit.open_outlets().filter(|&slot| circuit.parts(slot).direction == direction);
            outlets.map(|slot| outlet_flows[slot]).sum::<f64>()
        });
        let mut leaked = 0.0;
        for (slot, [upper, lower]) in self.unknowns.leaks.iter().enumerate() {
            leaked += (upper + lower) * circuit.outward(slot);
        }
        let scale = (supply + leaked) / exhaust;
        if scale.is_finite() { scale } else { 1.0 }
    }

    /// A fan cannot hold a flow that the held outlets decide already. But where they leave a choice, a fan with a curve
    /// or a pressure keeps to the flow that was stated for it.
    fn set_fan_modes_for_sums(&mut self, mesh: &Mesh, levelling: Levelling) {
        let circuit = self.circuit;
        self.set_fan_modes(circuit.source());

        let keeps_stated_flows = levelling == Levelling::EveryFan;
        let mut wants_to_hold = Vec::new();
        for (index, fan) in circuit.fans.iter().enumerate() {
            wants_to_hold.push(circuit.held_flow(index).is_some() || (keeps_stated_flows && fan.stated_flow.is_some()));
        }

        let can_hold = circuit.fans_that_can_hold(mesh, &wants_to_hold, &[SlotBottom::FreeEnd]);
        for (index, fan) in circuit.fans.iter().enumerate() {
            match (circuit.held_flow(index), fan.stated_flow) {
                (Some(_), _) if !can_hold[index] => self.fan_modes[index] = FanMode::GivesPressure(0.0),
                (None, Some(stated)) if can_hold[index] => self.fan_modes[index] = FanMode::HoldsFlow(stated.0),
                _ => {}
            }
        }
    }

    /// A solve holds an outlet only by a stiff spring. This sets its flow exactly.
    fn give_outlets_their_held_flows(&mut self) {
        let leaf_flow = |leaf: usize| self.held_outlets[leaf].unwrap_or(self.unknowns.flows[leaf]);
        self.unknowns.flows = self.circuit.flows_from_leaves(leaf_flow, &self.unknowns.leaks);
    }

    /// `rises` has a value for each tree.
    fn raise_heads(&mut self, rises: &[f64]) {
        for (head, rise) in self.unknowns.heads.iter_mut().zip(rises) {
            *head += rise;
        }
        self.evaluate_losses();
    }

    /// Searches for the pressure of a fan that has a bypass. The air that goes round the fan depends on that pressure.
    fn match_bypassed_fan(&mut self, mesh: &Mesh) -> Result<Residuals, NoConvergence> {
        let mut residuals = Residuals::default();
        for _ in 0..MAX_BYPASS_ROUNDS {
            let rise = self.duties(mesh)[0].pressure.0;
            let lack = self.greatest_deficit(Direction::Supply) + self.greatest_deficit(Direction::Exhaust);
            if lack.abs() <= BYPASS_TOLERANCE * rise.abs() {
                return Ok(residuals);
            }
            self.fan_modes[0] = FanMode::GivesPressure(rise + lack);
            residuals = self.solve_again();
            self.require_convergence(residuals)?;
        }
        Err(self.no_convergence(residuals))
    }

    fn greatest_deficit(&self, side: Direction) -> f64 {
        let on_side = self.deficits().filter(|&(slot, _)| self.circuit.parts(slot).direction == side);
        on_side.map(|(_, deficit)| deficit).reduce(f64::max).unwrap_or(0.0)
    }
}

/// Whether a duct leads round the first fan.
fn has_bypass(mesh: &Mesh) -> bool {
    let zones = mesh.zones_between_fans();
    let [first, second] = mesh.trees_beside(&mesh.cut_edges[0]);
    zones[first] == zones[second]
}
