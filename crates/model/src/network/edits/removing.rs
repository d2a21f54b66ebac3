//! Deleting ducts, and closing the junctions that they leave.

use std::collections::HashSet;

use crate::network::document::names::is_trunk_name;
use crate::network::{End, Network, Point, Section, SectionId, SizeState};
use crate::units::{Flow, Quantity};

impl Network {
    fn remove(&mut self, id: SectionId) {
        if self.is_on_ring(id) {
            self.remove_one(id);
            return self.arrange();
        }
        let (parent, carried) = (self.parent(id), self.carried(id));
        self.walk_from(id).into_iter().for_each(|id| self.remove_one(id));
        parent.into_iter().for_each(|parent| self.close_junction(parent, carried));
    }

    /// Removes a section and everything that gets its air through it alone.
    pub fn delete(&mut self, id: SectionId) {
        self.delete_all(&[id]);
    }

    pub fn delete_all(&mut self, ids: &[SectionId]) {
        let listed: HashSet<SectionId> = ids.iter().copied().collect();
        let (mut doomed, mut tops) = (vec![false; self.id_bound()], Vec::new());
        for id in self.walk() {
            let inherited = self.parent(id).is_some_and(|parent| doomed[parent.index()]);
            doomed[id.index()] = inherited || (listed.contains(&id) && !self.is_on_ring(id));
            tops.extend((listed.contains(&id) && !inherited).then_some(id));
        }
        // Furthest first, since mending a junction may join a listed section to its neighbour.
        for id in tops.into_iter().rev() {
            if self.contains(id) {
                self.remove(id);
            }
        }
        self.arrange();
    }

    /// None if no outlet beyond it has a design flow.
    pub(crate) fn carried(&self, id: SectionId) -> Option<Flow> {
        let outlets = self.walk_from(id).into_iter().filter(|&id| self.is_outlet(id));
        outlets.filter_map(|id| self.operation(id).design).reduce(|sum, flow| sum + flow).map(Quantity::storable)
    }

    /// Mends the end of `id` after a leg that carried `lost` has gone: it opens, or joins up with a bare run of its own kind.
    pub(crate) fn close_junction(&mut self, id: SectionId, lost: Option<Flow>) {
        if self.is_outlet(id) && !self.is_on_plan() {
            self.operation_mut(id).design = lost;
        }
        let Some(run) = self.run(id).filter(|_| !self.is_fork_at(id, End::Far)) else { return };
        let (near, far) = (&self[id], self[run].clone());
        let is_bare = |section: &Section| {
            section.fittings.is_empty()
                && section.damper.is_none()
                && section.group_zeta.or(section.correction).is_none()
        };
        let kind = |it: &Section| {
            let shape = (it.size != SizeState::Auto).then_some(it.shape);
            (shape, it.shape.profile(), it.construction, it.size, it.length_basis)
        };
        let alike = kind(near) == kind(&far) && !self.is_upright(id);
        let has_fan = far.fan.is_some() || near.fan.as_ref().is_some_and(|fan| fan.position.0 > 0.0);
        let is_loop = self.node_id(run, End::Far) == self.node_id(id, End::Near);
        if !(alike
            && is_bare(near)
            && is_bare(&far)
            && far.inlet.zeta.is_none()
            && is_trunk_name(&far.name)
            && self.turn(run).0 == 0.0)
            || has_fan
            || far.modelled.is_some()
            || is_loop
        {
            return;
        }
        let middle = self.node_beside(id, End::Far, Point::default());
        self.move_end(id, End::Far, self.node_id(run, End::Far));
        self.take_over_end(run, id, middle);
        let far = self.duct(run);
        self.remove_one(run);
        self.change_duct(id, |near| {
            near.copy_outlet_from(&far);
            near.section.length = (near.section.length + far.section.length).storable();
            near.section.room = far.section.room;
            near.section.far_inlet = far.section.far_inlet;
        });
    }
}
