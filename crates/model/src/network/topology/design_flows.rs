//! The flow that each duct is meant to carry, as far as adding up the outlets' design flows can tell.

use super::graph::{End, Network};
use crate::network::{FanControl, FanSetting, SectionId};
use crate::physics::tee::Direction;
use crate::units::Flow;

impl Network {
    /// Each duct's design flow in its own direction, indexed by [`SectionId::index`].
    ///
    /// Free ends share what the others leave, by their areas. A ring is taken to carry nothing where it closes, unless
    /// a flow is stated there, since only the solver can find a ring's true flows.
    pub fn design_flows(&self) -> Vec<Flow> {
        let order = self.walk();
        let mut outward = self.outward_flows_at_ends(&order);
        for &id in order.iter().rev() {
            if let Some(parent) = self.parent(id) {
                outward[parent.index()] += outward[id.index()];
            }
        }

        let mut flows = vec![Flow(0.0); self.id_bound()];
        for id in self.ids() {
            flows[id.index()] = match self.operation(id).design {
                Some(stated) if self.is_on_ring(id) => stated,
                // Adding zero turns -0.0 into 0.0.
                _ => Flow(outward[id.index()] * self.direction(id).outward() + 0.0),
            };
        }
        flows
    }

    /// The flow in m³/s that leaves the tree at each duct's far end: into the open, or across the joint of a ring.
    fn outward_flows_at_ends(&self, order: &[SectionId]) -> Vec<f64> {
        let mut outward = vec![0.0; self.id_bound()];
        let mut free_ends = Vec::new();
        // How much more air leaves than enters, through the ends whose flows are known.
        let mut surplus = 0.0;
        for &id in order {
            let sign = self.direction(id).outward();
            if self.is_open_at(id, End::Far) {
                if let Some(flow) = self.operation(id).design.or_else(|| self.flow_of_fan_in_series(id)) {
                    outward[id.index()] = sign * flow.0;
                    surplus += sign * flow.0;
                } else {
                    free_ends.push(id);
                }
            } else if let Some(feeder) = self.ring_closed_by(id) {
                let flow = sign * self.stated_flow(id).unwrap_or_default().0;
                outward[id.index()] += flow;
                outward[feeder.index()] -= flow;
            }
        }

        // The open start of the first fan's duct is a free end too, unless it has a design flow beside other fans.
        let mut free_start = self.root().filter(|&root| self.is_open_at(root, End::Near));
        if let Some(root) = free_start
            && let Some(flow) = self.operation(root).design
            && self.has_several_fans()
        {
            surplus -= self.direction(root).outward() * flow.0;
            free_start = None;
        }

        // A standby fan draws nothing through its own intake.
        if let Some(root) = self.root()
            && self.is_on_standby(root)
            && !self.is_stopped()
        {
            free_start = None;
            free_ends.retain(|&id| self.toward_source(id).last() == Some(root));
        }

        // Only the free ends that pass air in the needed direction make up the difference.
        let needed = if surplus > 0.0 { Direction::Exhaust } else { Direction::Supply };
        free_ends.retain(|&id| self.direction(id) == needed);
        let mut free_area: f64 = free_ends.iter().map(|&id| self[id].shape.area().0).sum();
        if let Some(root) = free_start
            && self.direction(root) != needed
        {
            free_area += self[root].shape.area().0;
        }
        for id in free_ends {
            outward[id.index()] = -surplus * self[id].shape.area().0 / free_area;
        }
        outward
    }

    /// Whether the duct has a fan that is stopped.
    pub fn is_on_standby(&self, id: SectionId) -> bool {
        self.has_fan(id) && self.operation(id).control == FanControl::Stopped
    }

    /// The flow that the duct's fan holds, or else the design flow that was given for the duct.
    fn stated_flow(&self, id: SectionId) -> Option<Flow> {
        match self.operation(id).fan {
            _ if self.is_on_standby(id) => Some(Flow(0.0)),
            FanSetting::Flow(flow) if self.holds_flow(id) => Some(flow),
            _ => self.operation(id).design,
        }
    }

    /// The stated flow of a fan, other than the first, whose only way to or from the open is this outlet.
    fn flow_of_fan_in_series(&self, outlet: SectionId) -> Option<Flow> {
        for id in self.toward_source(outlet) {
            if self.has_fan(id)
                && Some(id) != self.root()
                && let Some(flow) = self.stated_flow(id)
            {
                return Some(flow);
            }
            if self.is_fork_at(id, End::Near) {
                break;
            }
        }
        None
    }

    /// Whether any supply outlet has a design flow, and then whether any exhaust outlet has.
    pub fn served_sides(&self) -> [bool; 2] {
        Direction::BOTH
            .map(|side| self.outlets().any(|id| self.direction(id) == side && self.operation(id).design.is_some()))
    }

    /// The outlets whose missing design flows keep the ducts' design flows from being known. There are none if every
    /// outlet on one side of the fan has its design flow.
    pub fn outlets_without_design_flow(&self) -> Vec<SectionId> {
        #[derive(Default)]
        struct FanSide {
            with_flow: usize,
            without_flow: Vec<SectionId>,
        }
        let mut sides: [FanSide; 2] = Default::default();
        for id in self.outlets() {
            let side = &mut sides[self.direction(id) as usize];
            match self.operation(id).design {
                Some(_) => side.with_flow += 1,
                None => side.without_flow.push(id),
            }
        }
        if sides.iter().any(|side| side.with_flow > 0 && side.without_flow.is_empty()) {
            return Vec::new();
        }

        // The user is asked to finish the side that is further along, or else the larger side.
        let rank = |side: &FanSide| (side.with_flow, side.without_flow.len());
        let [supply, exhaust] = sides;
        if rank(&exhaust) > rank(&supply) { exhaust.without_flow } else { supply.without_flow }
    }
}
