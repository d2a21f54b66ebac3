//! The flows that a further case asks of the outlets and the boxes.

use std::collections::HashSet;

use crate::network::{End, Network, Operation, Section, SectionId};
use crate::physics::regulator::Regulator;
use crate::units::{Flow, Fraction, Quantity};

/// A regulator counts as set to its duct's design flow if it is within this share of it.
const SAME_FLOW: f64 = 0.01;

impl Network {
    /// An outlet wants the flow that the case gives it. Without one, it follows a regulator that the case sets, or else
    /// the case's `flow_share`. It wants nothing behind a shut gate, or while every fan is stopped.
    pub(super) fn set_wanted_flows(&mut self, case: usize, flow_share: Fraction) {
        // Only a regulator hands anything on to the ducts beyond it, so without one the order is of no matter.
        let has_regulators = self.sections().any(|section| section.regulator().is_some());
        let order = if has_regulators { self.walk() } else { self.id_list() };
        let is_cut_off = self.cut_off_from_fans();
        let mut shares = vec![flow_share.0; self.id_bound()];
        for &id in &order {
            let change = self.cases(id).get(case);
            let mut share = self.parent(id).map_or(flow_share.0, |parent| shares[parent.index()]);
            if let Some(regulator) = self[id].regulator() {
                let first_flow = self.rated_flow(id, regulator.flow);
                let is_at_design = (regulator.flow / first_flow - 1.0).abs() <= SAME_FLOW;
                match change.set_flow {
                    Some(flow) if is_at_design => share = flow / first_flow,
                    // A constant-flow regulator keeps its flow, whatever the rest of the building wants.
                    None if is_at_design && regulator.range.is_none() && !self.has_fan(id) => share = 1.0,
                    _ => {}
                }
            }
            shares[id.index()] = share;

            let operation = self.operation(id);
            let wanted = change.design.or_else(|| operation.design.map(|flow| (flow * share).storable()));
            let design = wanted.map(|flow| if is_cut_off[id.index()] { Flow(0.0) } else { flow });
            self.set_operation(id, Operation { design, ..operation });
        }
        if !has_regulators {
            return;
        }

        self.follow_boxes(&order);
        for id in order {
            if let Some(flow) = self.cases(id).get(case).set_flow.filter(|flow| flow.0 > 0.0) {
                self[id].change_regulators(|regulator| Regulator { flow, ..regulator }.following(flow));
            }
        }
    }

    /// Whether each duct gets no air from any fan in the case in force, indexed by [`SectionId::index`].
    pub fn cut_off_from_fans(&self) -> Vec<bool> {
        let mut is_cut_off = vec![self.is_stopped(); self.id_bound()];
        if !self.ids().any(|id| self.operation(id).is_shut) {
            return is_cut_off;
        }
        let zones = self.zones(|id| self.operation(id).is_shut);
        let zone_of = |id: SectionId| zones[self.node_id(id, End::Near).index()];
        let driven: HashSet<usize> = self.fans().filter(|&fan| !self.is_on_standby(fan)).map(zone_of).collect();
        for id in self.ids() {
            is_cut_off[id.index()] = self.operation(id).is_shut || !driven.contains(&zone_of(id));
        }
        is_cut_off
    }

    /// A box that is asked for less than its minimum still gives that minimum, so its outlets want it. A box that is
    /// asked for nothing shuts.
    fn follow_boxes(&mut self, order: &[SectionId]) {
        if !self.sections().any(Section::has_box) {
            return;
        }
        let flows = self.design_flows();
        let mut raises = vec![1.0; self.id_bound()];
        for &id in order {
            let mut raise = self.parent(id).map_or(1.0, |parent| raises[parent.index()]);
            if let Some(range) = self[id].regulator().and_then(|regulator| regulator.range) {
                let wanted = flows[id.index()] * raise;
                if wanted.0 == 0.0 {
                    self.operation_mut(id).is_shut = true;
                } else if wanted < range.minimum {
                    raise *= range.minimum / wanted;
                }
            }
            raises[id.index()] = raise;
            let operation = self.operation_mut(id);
            operation.design = operation.design.map(|flow| (flow * raise).storable());
        }
        self.set_boxes();
    }

    /// Sets each variable-volume box as near to its duct's design flow as its range allows.
    pub(crate) fn set_boxes(&mut self) {
        let boxes = self.ids_where(Section::has_box);
        if boxes.is_empty() {
            return;
        }
        let flows = self.design_flows();
        for id in boxes {
            let wanted = flows[id.index()];
            if self[id].regulator().is_some_and(|regulator| regulator.following(wanted) != regulator) {
                self[id].change_regulators(|regulator| regulator.following(wanted));
            }
        }
    }
}
