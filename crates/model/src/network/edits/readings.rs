//! Site readings, and the settings that they belong to.

use strum::IntoEnumIterator;

use crate::network::{ControlKind, Network, Section, SectionId, Source, System};

/// Whether a control, a regulator or a fan that both have is set otherwise.
fn is_reset(now: &Network, before: &Network, id: SectionId) -> bool {
    let has_moved = |kind: ControlKind| match (now[id].control(kind), before[id].control(kind)) {
        (Some((now, _)), Some((before, _))) => now != before,
        (Some((setting, _)), None) | (None, Some((setting, _))) => {
            kind == ControlKind::Separator || setting.travel() > 0.0
        }
        (None, None) => false,
    };
    let is_fan_reset = match (now.source(id), before.source(id)) {
        (Some(now), Some(before)) => {
            // Giving the curve or the pressure of a fan that had neither describes the building, and changes nothing in it.
            let is_described = before == Source::DesignFlow && now.gives_pressure();
            now != before && !is_described
        }
        _ => false,
    };
    ControlKind::iter().any(has_moved) || is_fan_reset || now[id].regulator() != before[id].regulator()
}

impl System {
    /// The sections that have a correction, or a site reading of any round.
    pub fn surveyed(&self) -> Vec<SectionId> {
        let is_surveyed = |section: &Section| section.outlet.latest_reading().is_some() || section.correction.is_some();
        self.network.ids().filter(|&id| is_surveyed(&self.network[id])).collect()
    }

    pub fn has_readings(&self) -> bool {
        self.network.outlets().any(|id| self.network[id].outlet.measured.is_some())
    }

    pub fn has_corrections(&self) -> bool {
        self.network.ids().any(|id| self.network[id].correction.is_some())
    }

    /// Readings belong to the settings that they were taken with. Under new ones they stay on record as earlier readings.
    pub fn retire_readings(&mut self) {
        self.measured_pressure = None;
        let read: Vec<_> = self.network.ids().filter(|&id| self.network[id].outlet.measured.is_some()).collect();
        self.has_unexplained_readings |= !read.is_empty();
        for id in read {
            let outlet = &mut self.network[id].outlet;
            match outlet.first_reading {
                None => outlet.first_reading = outlet.measured.take(),
                Some(_) => outlet.last_reading = outlet.measured.take(),
            }
        }
    }

    /// The same, for readings that the model has just been fitted to.
    pub fn retire_fitted_readings(&mut self) {
        if self.has_readings() {
            self.retire_readings();
            self.has_unexplained_readings = false;
        }
    }

    /// Drops the readings of the present round.
    pub fn clear_readings(&mut self) {
        self.measured_pressure = None;
        let read: Vec<_> = self.network.ids().filter(|&id| self.network[id].outlet.measured.is_some()).collect();
        read.into_iter().for_each(|id| self.network[id].outlet.measured = None);
    }

    /// Drops the readings of every round.
    pub fn forget_readings(&mut self) {
        (self.measured_pressure, self.has_unexplained_readings) = (None, false);
        for id in self.surveyed() {
            self.network[id].outlet = self.network[id].outlet.unread();
        }
    }

    /// Retires the readings if they are those of `before`, and a setting has changed since. Returns whether it did.
    pub fn retire_readings_if_reset(&mut self, before: &Self) -> bool {
        if !self.has_readings() {
            return false;
        }
        let (now, earlier) = (&self.network, &before.network);
        let kept: Vec<SectionId> = now.ids().filter(|&id| earlier.contains(id)).collect();
        let is_newly_read =
            |&id: &SectionId| now[id].outlet.measured.is_some_and(|flow| Some(flow) != earlier[id].outlet.measured);
        let have_filters_changed = self.shared.case.filters != before.shared.case.filters && self.has_filters();
        let are_stale = !kept.iter().any(is_newly_read)
            && (have_filters_changed || kept.iter().any(|&id| is_reset(now, earlier, id)));
        if are_stale {
            self.retire_readings();
        }
        are_stale
    }

    pub fn clear_corrections(&mut self) {
        let fitted: Vec<_> = self.network.ids().filter(|&id| self.network[id].correction.is_some()).collect();
        fitted.into_iter().for_each(|id| self.network[id].correction = None);
    }
}
