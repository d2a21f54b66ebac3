//! Fitting, removing and reversing fans.

use crate::network::{Duct, DuctFan, End, Network, SectionId, Source};

impl Network {
    /// Changes what the fan in this duct does, fits a fan if there is none, or removes the fan for `None`.
    ///
    /// A new fan goes halfway along its duct, or at the open start of the first duct. It blows with any fan beside it.
    pub fn set_fan(&mut self, id: SectionId, source: Option<Source>) {
        match source {
            Some(source) if self.has_fan(id) => self.change_duct(id, |duct| duct.set_source(source)),
            Some(source) => self.fit_new_fan(id, source),
            None if self.has_fan(id) => {
                self.change_duct(id, Duct::remove_fan);
                self.arrange();
            }
            None => {}
        }
    }

    fn fit_new_fan(&mut self, id: SectionId, source: Source) {
        let is_first_duct = self.root() == Some(id) && self.is_open_at(id, End::Near);
        let position = if is_first_duct { DuctFan::AT_START } else { DuctFan::HALFWAY };
        self.change_duct(id, |duct| duct.fit_fan(source, position));
        self.arrange();
        if self.opposes_other_fan(id) {
            self.reverse_fan(id);
        }
    }

    /// Whether this fan blows another fan's air straight back to that fan's inlet.
    fn opposes_other_fan(&self, fan: SectionId) -> bool {
        if !self.is_on_ring(fan) {
            return false;
        }
        let zones = self.zones(|id| self.has_fan(id));
        let inlet = |fan: SectionId| zones[self.node_index(fan, self.upstream_end(fan))];
        let outlet = |fan: SectionId| zones[self.node_index(fan, self.upstream_end(fan).other())];
        inlet(fan) != outlet(fan) && self.fans().any(|other| inlet(other) == outlet(fan) && outlet(other) == inlet(fan))
    }

    /// Makes the fan in this duct blow the other way.
    pub fn reverse_fan(&mut self, fan: SectionId) {
        self.entry_mut(fan).direction = self.direction(fan).opposite();

        // The ducts between this fan and any other start afresh, so that reversing the fan again restores them.
        let zones = self.zones(|id| self.has_fan(id));
        let zones_beside = End::BOTH.map(|end| zones[self.node_index(fan, end)]);
        let behind_first_fan = self.root().map(|root| self.direction(root).opposite()).unwrap_or_default();
        for id in self.walk() {
            if !self.has_fan(id) && zones_beside.contains(&zones[self.node_index(id, End::Far)]) {
                self.entry_mut(id).direction =
                    self.parent(id).map_or(behind_first_fan, |parent| self.direction(parent));
            }
        }
        self.arrange();
    }

    /// Turns supply into exhaust, and exhaust into supply, in every duct.
    pub(crate) fn reverse_air(&mut self) {
        for id in self.id_list() {
            self.entry_mut(id).direction = self.direction(id).opposite();
        }
    }
}
