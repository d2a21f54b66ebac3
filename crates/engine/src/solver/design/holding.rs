//! Which fans can hold a flow. No two fans can hold the same air, nor can a fan hold what held outlets decide.

use airsplit_model::network::{DisjointSets, FanControl, Source};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Flow;

use crate::solver::circuit::Circuit;
use crate::solver::circuit::mesh::Mesh;
use crate::solver::circuit::parts::SlotBottom;
use crate::solver::results::solution::{NoConvergence, Solution};
use crate::solver::solve::Solver;

const OPEN_ENDS: [SlotBottom; 2] = [SlotBottom::Outlet, SlotBottom::FreeEnd];

impl Circuit {
    /// Makes each fan hold the flow that it has in the design sums, if it can hold a flow and is no booster.
    pub fn hold_design_flows(&mut self) -> Result<(), NoConvergence> {
        let mut holds: Vec<bool> = (0..self.fans.len()).map(|fan| self.held_flow(fan).is_some()).collect();
        if !holds.contains(&false) {
            return Ok(());
        }
        let Some(mesh) = self.mesh.clone() else {
            self.set_source(Source::DesignFlow);
            return Ok(());
        };

        let design = Solver::default().design(self)?;
        for fan in 0..self.fans.len() {
            if holds[fan] || self.fans[fan].control == FanControl::Stopped || self.is_booster(&mesh, fan) {
                continue;
            }
            let mut with_this_fan = holds.clone();
            with_this_fan[fan] = true;
            if self.fans_that_can_hold(&mesh, &with_this_fan, &OPEN_ENDS) == with_this_fan {
                holds = with_this_fan;
                self.hold_design_duty(fan, &design);
            }
        }
        Ok(())
    }

    fn hold_design_duty(&mut self, fan: usize, design: &Solution) {
        let flow = design.duties[fan].flow;
        // The leaks change with the settings of the controls. Only one fan makes up for them.
        if self.fans.iter().any(|other| other.source == Source::DesignFlow) {
            self.fans[fan].source = Source::Flow(flow);
            return;
        }

        let beyond_demand = flow - Flow(self.demand(fan, &design.leaks).flow);
        let fan = &mut self.fans[fan];
        fan.source = Source::DesignFlow;
        if beyond_demand.0.abs() > 1e-5 * flow.0.abs() {
            fan.design = fan.design + beyond_demand;
        }
    }

    /// The design totals of the supply and the exhaust outlets, if no other way to the open air lets them differ.
    pub fn coupled_design_totals(&self) -> Option<[Flow; 2]> {
        let mesh = self.mesh.as_ref()?;
        let has_fan_in_open_air = mesh.cut_edges.iter().any(|edge| edge.second.is_none());
        if self.has_free_ends() || has_fan_in_open_air {
            return None;
        }
        Some([Direction::Supply, Direction::Exhaust].map(|direction| {
            let outlets = self.outlets().map(|slot| self.parts(slot));
            outlets.filter(|parts| parts.direction == direction).map(|parts| parts.design).sum()
        }))
    }

    /// For each fan, whether it wants to hold a flow and can do so. Earlier fans come first.
    ///
    /// A fan can hold a flow if its air has a way round from one side to the other, past fans that hold none. That way
    /// may lead through the open air, by the kinds of end in `vents`.
    pub(super) fn fans_that_can_hold(&self, mesh: &Mesh, wants_to_hold: &[bool], vents: &[SlotBottom]) -> Vec<bool> {
        let mut zones = self.vented_zones(mesh, |fan| wants_to_hold[fan], vents);
        let mut can_hold = vec![false; self.fans.len()];
        for fan in (0..self.fans.len()).rev().filter(|&fan| wants_to_hold[fan]) {
            let [first, second] = mesh.trees_beside(&mesh.cut_edges[fan]);
            can_hold[fan] = zones.of(first) == zones.of(second);
            zones.join(first, second);
        }
        can_hold
    }

    /// The zones of [`Mesh::zones`], which are also joined to the open air at the kinds of end in `vents`.
    pub(super) fn vented_zones(
        &self,
        mesh: &Mesh,
        is_border: impl Fn(usize) -> bool,
        vents: &[SlotBottom],
    ) -> DisjointSets {
        let mut zones = mesh.zones(is_border);
        for leaf in self.open_leaves() {
            if vents.contains(&self.parts(leaf).bottom) {
                zones.join(self.tree(leaf), mesh.open_air());
            }
        }
        zones
    }

    /// Whether a further fan serves only some of the outlets on one side of the first fan. It is then part of their
    /// ducts.
    ///
    /// A fan beside a mixing box is no booster, because air both enters and leaves there.
    fn is_booster(&self, mesh: &Mesh, fan: usize) -> bool {
        if fan == 0 {
            return false;
        }
        let zones = mesh.zones_between_fans();
        let [first, second] =
            mesh.trees_beside(&mesh.cut_edges[fan]).map(|tree| self.only_side_served(&zones, zones[tree]));
        first.is_some() && first == second
    }

    /// The direction of a zone's outlets, if it has outlets and all its open ends have that one direction.
    fn only_side_served(&self, zones: &[usize], zone: usize) -> Option<Direction> {
        let mut ends = Vec::new();
        for (slot, parts) in self.parts.iter().enumerate() {
            if zones[self.tree(slot)] == zone && OPEN_ENDS.contains(&parts.bottom) {
                ends.push(parts);
            }
        }
        let side = ends.iter().find(|parts| parts.bottom == SlotBottom::Outlet)?.direction;
        if ends.iter().all(|parts| parts.direction == side) { Some(side) } else { None }
    }
}
