//! Site readings. A reading belongs to the settings that it was taken with. When a setting changes, the reading is
//! *retired*: it stays on record as an earlier reading, and goes into the log with those settings.

use strum::IntoEnumIterator;

use crate::network::{ControlKind, Network, Readings, Section, SectionId, Source, System};
use crate::physics::fan::Fan;
use crate::units::Fraction;

/// Whether a duct's controls, regulator or fan are set otherwise than before.
fn has_other_settings(now: &Network, before: &Network, id: SectionId) -> bool {
    ControlKind::iter().any(|kind| has_control_moved(&now[id], &before[id], kind))
        || now[id].regulator() != before[id].regulator()
        || has_fan_changed(now.source(id), before.source(id))
}

fn has_control_moved(now: &Section, before: &Section, kind: ControlKind) -> bool {
    match (now.control(kind), before.control(kind)) {
        (Some((now, _)), Some((before, _))) => now != before,
        // Adding or removing an open damper counts as no change.
        (Some((setting, _)), None) | (None, Some((setting, _))) => {
            kind == ControlKind::Separator || setting.travel() > 0.0
        }
        (None, None) => false,
    }
}

fn has_fan_changed(now: Option<Source>, before: Option<Source>) -> bool {
    let (Some(now), Some(before)) = (now, before) else { return false };
    // Giving a curve or a pressure to a fan that had neither only describes the building, and changes nothing in it.
    let is_only_described = before == Source::DesignFlow && now.gives_pressure();
    now != before && !is_only_described
}

impl System {
    /// The sections that have a correction, or a site reading of any round.
    pub fn sections_with_site_data(&self) -> Vec<SectionId> {
        self.network.ids_where(|section| section.outlet.latest_reading().is_some() || section.correction.is_some())
    }

    pub fn has_readings(&self) -> bool {
        self.network.outlets().any(|id| self.network[id].outlet.measured.is_some())
    }

    /// Whether any case has a present reading. The building's controls are then known to be set as the system's.
    pub fn stands_as_set(&self) -> bool {
        self.has_readings() || self.network.has_readings_in_other_cases()
    }

    pub fn has_corrections(&self) -> bool {
        self.network.sections().any(|section| section.correction.is_some())
    }

    /// Says that the fan really ran at this speed while the present readings were taken.
    pub fn set_measured_speed(&mut self, measured: Option<Fraction>) {
        let Source::Fan(fan) = self.source() else { return };
        self.measured_speed = measured;
        if let Some(speed) = measured {
            self.set_source(Source::Fan(Fan { speed, ..fan }));
        }
    }

    /// All cases share the balancing settings, so a new setting outdates the readings of every case. `as_read` is the
    /// system before that change.
    pub fn retire_readings_of_other_cases(&mut self, as_read: &Self) {
        if !self.network.has_readings_in_other_cases() {
            return;
        }
        for case in (0..as_read.shared.case_count()).filter(|&case| case != as_read.shared.case_index) {
            self.log_readings(&as_read.in_case(case));
        }
        self.network.retire_readings_of_other_cases();
    }

    /// Turns the readings of the present round into earlier readings. `as_read` is the system as it was while they
    /// were taken.
    pub fn retire_readings(&mut self, as_read: &Self) {
        self.retire_readings_of_other_cases(as_read);
        if self.has_readings() {
            self.log_readings(as_read);
        }
        self.measured_pressure = None;
        self.measured_speed = None;
        for id in self.network.ids_where(|section| section.outlet.measured.is_some()) {
            self.has_unexplained_readings = true;
            let outlet = &mut self.network[id].outlet;
            Readings::of(outlet).retired().put_into(outlet);
        }
    }

    /// Retires readings that the model has just been fitted to, and that are therefore explained.
    pub fn retire_fitted_readings(&mut self, as_read: &Self) {
        if self.has_readings() {
            self.retire_readings(as_read);
            self.has_unexplained_readings = false;
        }
    }

    /// Drops the readings of the present round.
    pub fn clear_readings(&mut self) {
        self.measured_pressure = None;
        self.measured_speed = None;
        for id in self.network.ids_where(|section| section.outlet.measured.is_some()) {
            self.network[id].outlet.measured = None;
        }
    }

    /// Drops the readings of every round.
    pub fn forget_readings(&mut self) {
        self.clear_readings();
        self.has_unexplained_readings = false;
        for id in self.network.ids_where(|section| !section.log.is_empty()) {
            self.network[id].log.clear();
        }
        for id in self.sections_with_site_data() {
            self.network[id].outlet = self.network[id].outlet.without_readings();
        }
    }

    /// Retires the readings if they are those of `before`, and a setting has changed since. Returns whether it did.
    pub fn retire_readings_if_settings_changed(&mut self, before: &Self) -> bool {
        if self.network.has_readings_in_other_cases() && self.has_control_moved_since(before) {
            self.retire_readings_of_other_cases(before);
        }
        if !self.has_readings() {
            return false;
        }
        let now = &self.network;
        let earlier = &before.network;
        let kept_ducts = || now.ids().filter(|&id| earlier.contains(id));

        let has_new_reading = kept_ducts()
            .any(|id| now[id].outlet.measured.is_some() && now[id].outlet.measured != earlier[id].outlet.measured);
        if has_new_reading || (self.measured_speed.is_some() && self.measured_speed != before.measured_speed) {
            return false;
        }

        let have_filters_changed = self.shared.case.filters != before.shared.case.filters && self.has_filters();
        let are_stale = have_filters_changed || kept_ducts().any(|id| has_other_settings(now, earlier, id));
        if are_stale {
            self.retire_readings(before);
        }
        are_stale
    }

    fn has_control_moved_since(&self, before: &Self) -> bool {
        let mut kept_ducts = self.network.ids().filter(|&id| before.network.contains(id));
        kept_ducts
            .any(|id| ControlKind::iter().any(|kind| has_control_moved(&self.network[id], &before.network[id], kind)))
    }

    /// Drops all that was fitted to site readings.
    pub fn clear_corrections(&mut self) {
        for id in self.network.ids_where(|section| section.correction.is_some() || section.learnt.is_some()) {
            self.network[id].correction = None;
            self.network[id].learnt = None;
        }
    }
}
