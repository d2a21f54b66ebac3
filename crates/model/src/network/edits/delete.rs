//! Deleting ducts, and closing the junctions that they leave.

use std::collections::HashSet;

use crate::network::document::names::is_trunk_name;
use crate::network::{DuctAspect, End, Network, Point, Section, SectionId, SizeState};
use crate::units::{Flow, Quantity};

impl Network {
    /// Removes a section, and everything that gets its air through that section alone.
    pub fn delete(&mut self, id: SectionId) {
        self.delete_all(&[id]);
    }

    pub fn delete_all(&mut self, ids: &[SectionId]) {
        let listed: HashSet<SectionId> = ids.iter().copied().collect();
        let is_cut_off = self.cut_off_by(&listed);
        let mut tops = self.walk();
        tops.retain(|id| listed.contains(id) && !is_cut_off[id.index()]);

        // The furthest goes first, since closing a junction may merge a listed section into its parent.
        for id in tops.into_iter().rev() {
            if self.contains(id) {
                self.remove_with_legs(id);
            }
        }
        self.arrange();
    }

    /// Whether each duct would lose its air if the `deleted` ducts went, indexed by duct.
    pub(crate) fn cut_off_by(&self, deleted: &HashSet<SectionId>) -> Vec<bool> {
        let mut is_cut_off = vec![false; self.id_bound()];
        for id in self.walk() {
            if let Some(parent) = self.parent(id) {
                is_cut_off[id.index()] =
                    is_cut_off[parent.index()] || (deleted.contains(&parent) && !self.is_on_ring(parent));
            }
        }
        is_cut_off
    }

    fn remove_with_legs(&mut self, top: SectionId) {
        // What lies beyond a duct on a ring gets its air from the ring's other side.
        if self.is_on_ring(top) {
            self.remove_one(top);
            self.arrange();
            return;
        }

        let parent = self.parent(top);
        let carried = self.carried_flow(top);
        for id in self.walk_from(top) {
            self.remove_one(id);
        }
        if let Some(parent) = parent {
            self.close_junction(parent, carried);
        }
    }

    /// The sum of the design flows of the outlets beyond a duct, if any of them has a design flow.
    pub(super) fn carried_flow(&self, id: SectionId) -> Option<Flow> {
        let outlets = self.walk_from(id).into_iter().filter(|&id| self.is_outlet(id));
        outlets.filter_map(|id| self.operation(id).design).reduce(|sum, flow| sum + flow).map(Quantity::storable)
    }

    /// Tidies the far end of `id` after one of its legs has gone.
    ///
    /// If no leg is left, the end becomes an outlet, which in a schematic takes over the `lost_flow`. If only a plain
    /// run is left, the two ducts become one.
    pub(crate) fn close_junction(&mut self, id: SectionId, lost_flow: Option<Flow>) {
        if self.is_outlet(id) && !self.is_on_plan() {
            self.operation_mut(id).design = lost_flow;
        }
        if let Some(run) = self.run(id)
            && self.can_merge(id, run)
        {
            self.merge(id, run);
        }
    }

    /// Whether a duct and its run can become one duct without any change to their losses, or to what the user named.
    fn can_merge(&self, id: SectionId, run: SectionId) -> bool {
        let near = &self[id];
        let far = &self[run];
        let is_straight_joint = !self.is_fork_at(id, End::Far)
            && !self.is_plenum_at(id, End::Far)
            && !self.is_upright(id)
            && self.turn(run).0 == 0.0;
        let has_losses = near.has_local_losses() || far.has_local_losses() || far.inlet.zeta.is_some();
        let has_inner_fan = far.fan.is_some() || near.fan.as_ref().is_some_and(|fan| fan.position.0 > 0.0);
        let has_own_identity = !is_trunk_name(&far.name)
            || far.modelled.is_some()
            || self.cases(run).has(DuctAspect::Gate)
            || near.air_handler != far.air_handler;
        let would_end_at_start = self.node_id(run, End::Far) == self.node_id(id, End::Near);

        is_straight_joint
            && are_built_alike(near, far)
            && !has_losses
            && !has_inner_fan
            && !has_own_identity
            && !would_end_at_start
    }

    fn merge(&mut self, id: SectionId, run: SectionId) {
        // The run's far end moves to a spare node, which goes when the run is removed.
        let spare = self.node_beside(id, End::Far, Point::default());
        self.move_end(id, End::Far, self.node_id(run, End::Far));
        self.take_over_end(run, id, spare);

        let far = self.duct(run);
        self.remove_one(run);
        self.change_duct(id, |near| {
            near.copy_outlet_from(&far);
            near.section.length = (near.section.length + far.section.length).storable();
            near.section.room = far.section.room;
            near.section.far_inlet = far.section.far_inlet;
            near.section.has_sensor |= far.section.has_sensor;
        });
    }
}

fn are_built_alike(near: &Section, far: &Section) -> bool {
    // Sizes that follow their flows are about to become equal.
    let is_same_shape = if near.size == SizeState::Auto {
        near.shape.profile() == far.shape.profile()
    } else {
        near.shape == far.shape
    };
    is_same_shape
        && near.size == far.size
        && near.construction == far.construction
        && near.length_basis == far.length_basis
}
