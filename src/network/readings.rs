//! Site readings, and the settings that they belong to.

use super::controls::ControlKind;
use super::ids::SectionId;
use super::section::{Section, Source};
use super::system::System;

/// Whether a control, a regulator or a fan that both have is set otherwise.
fn is_reset(now: &Section, before: &Section) -> bool {
    let has_moved = |kind: ControlKind| match (now.control(kind), before.control(kind)) {
        (Some((now, _)), Some((before, _))) => now != before,
        (Some((setting, _)), None) | (None, Some((setting, _))) => {
            kind == ControlKind::Separator || setting.travel() > 0.0
        }
        (None, None) => false,
    };
    let is_fan_reset = match (&now.rare.fan, &before.rare.fan) {
        (Some(now), Some(before)) => {
            // Giving the curve or the pressure of a fan that had neither describes the building, and changes nothing in it.
            let is_described = before.source == Source::DesignFlow && now.source.gives_pressure();
            now.source != before.source && !is_described
        }
        _ => false,
    };
    ControlKind::ALL.into_iter().any(has_moved) || is_fan_reset || now.regulator() != before.regulator()
}

impl System {
    /// The sections that have a correction, or a site reading of any round.
    pub fn surveyed(&self) -> Vec<SectionId> {
        let is_surveyed =
            |section: &Section| section.outlet.latest_reading().is_some() || section.rare.correction.is_some();
        self.network.ids().filter(|&id| is_surveyed(&self.network[id])).collect()
    }

    pub fn has_readings(&self) -> bool {
        self.network.outlets().any(|id| self.network[id].outlet.measured.is_some())
    }

    pub fn has_corrections(&self) -> bool {
        self.network.ids().any(|id| self.network[id].rare.correction.is_some())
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
            *self.network[id].outlet = self.network[id].outlet.unread();
        }
    }

    /// Retires the readings if they are those of `before`, and a setting has changed since. Returns whether it did.
    pub fn retire_readings_if_reset(&mut self, before: &Self) -> bool {
        if !self.has_readings() {
            return false;
        }
        let kept = self.network.ids().filter(|&id| before.network.contains(id));
        let pairs: Vec<(&Section, &Section)> = kept.map(|id| (&self.network[id], &before.network[id])).collect();
        let are_stale = pairs
            .iter()
            .all(|(now, before)| now.outlet.measured.is_none() || now.outlet.measured == before.outlet.measured)
            && (pairs.iter().any(|(now, before)| is_reset(now, before))
                || (self.shared.filters != before.shared.filters && self.has_filters()));
        if are_stale {
            self.retire_readings();
        }
        are_stale
    }

    pub fn clear_corrections(&mut self) {
        let fitted: Vec<_> = self.network.ids().filter(|&id| self.network[id].rare.correction.is_some()).collect();
        fitted.into_iter().for_each(|id| self.network[id].rare.correction = None);
    }
}
