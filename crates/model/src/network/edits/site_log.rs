//! Writes rounds of site readings into the ducts' logs, and brings a system back to how it stood in a round.

use std::collections::BTreeMap;

use crate::network::{DuctSettings, FanSetting, LogEntry, SectionId, Separator, Setting, System, Visit};
use crate::physics::damper;
use crate::physics::regulator::Regulator;
use crate::units::Flow;

/// One control or fan that was set on site, and what was read as it was set.
#[derive(Clone, Copy, Debug)]
pub struct TakenStep {
    pub section: SectionId,
    pub visit: Visit,
    /// How the section is set after the step.
    pub settings: DuctSettings,
    pub reading: Option<(SectionId, Flow)>,
}

impl System {
    pub fn duct_settings(&self, id: SectionId) -> DuctSettings {
        let section = &self.network[id];
        let operation = self.network.operation(id);
        DuctSettings {
            blade: section.damper.map(|damper| damper.angle),
            gate: section.inlet.separator.map(|separator| separator.gate),
            regulator: section.regulator().map(|regulator| regulator.flow),
            fan: if section.fan.is_some() { operation.fan } else { FanSetting::default() },
            is_shut: operation.is_shut,
        }
    }

    /// Whether a section's fan is set as the log last has it.
    pub fn is_fan_as_logged(&self, fan: SectionId) -> bool {
        self.network[fan].logged_settings().fan == self.duct_settings(fan).fan
    }

    /// The number of the latest round in the log. It is 0 if the log is empty.
    pub fn last_round(&self) -> u32 {
        self.network.sections().filter_map(|section| section.log.last()).map(|entry| entry.round).max().unwrap_or(0)
    }

    /// The rounds that were steps of a pass, and what each step did.
    pub fn step_rounds(&self) -> BTreeMap<u32, Visit> {
        let entries = self.network.sections().flat_map(|section| &section.log);
        entries.filter(|entry| entry.visit != Visit::Reading).map(|entry| (entry.round, entry.visit)).collect()
    }

    /// The number of the latest round that was no step of a pass.
    pub fn last_round_of_readings(&self) -> u32 {
        let steps = self.step_rounds();
        (1..=self.last_round()).rfind(|round| !steps.contains_key(round)).unwrap_or(0)
    }

    /// Logs the present readings of `as_read`, with the settings that it has, as a new round.
    pub fn log_readings(&mut self, as_read: &Self) {
        if !as_read.has_readings() {
            return;
        }
        let round = self.last_round().saturating_add(1);
        for id in as_read.network.ids() {
            if !self.network.contains(id) {
                continue;
            }
            let entry = LogEntry {
                round,
                visit: Visit::Reading,
                settings: as_read.duct_settings(id),
                reading: as_read.network[id].outlet.measured,
                fan_pressure: if as_read.network.root() == Some(id) { as_read.measured_pressure } else { None },
            };
            let was_read = entry.reading.is_some() || entry.fan_pressure.is_some();
            if was_read || entry.settings != self.network[id].settings_in(round) {
                self.network[id].log.push(entry);
            }
        }
    }

    /// Logs a step as a round of its own.
    pub fn log_step(&mut self, step: TakenStep) {
        let round = self.last_round().saturating_add(1);
        let entry = LogEntry { round, visit: step.visit, settings: step.settings, ..LogEntry::default() };
        self.network[step.section].log.push(entry);

        let Some((place, flow)) = step.reading else { return };
        let read = &mut self.network[place];
        let settings = read.settings_in(round);
        let own = read.log.pop_if(|own| own.round == round);
        let entry = own.unwrap_or(LogEntry { round, settings, ..LogEntry::default() });
        read.log.push(LogEntry { reading: Some(flow), ..entry });
    }

    /// The system as it was set in a round, with that round's readings as its present ones.
    pub fn in_round(&self, round: u32) -> Self {
        let mut system = self.clone();
        system.clear_readings();
        for id in self.network.ids() {
            system.set_as_logged(id, self.network[id].settings_in(round));
            if let Some(entry) = self.network[id].entry_in(round) {
                system.network[id].outlet.measured = entry.reading;
                system.measured_pressure = system.measured_pressure.or(entry.fan_pressure);
            }
        }
        system
    }

    fn set_as_logged(&mut self, id: SectionId, logged: DuctSettings) {
        if logged == self.duct_settings(id) {
            return;
        }
        let section = &mut self.network[id];
        if section.damper.is_some() || logged.blade.is_some() {
            section.set(Setting::Blade(logged.blade.unwrap_or(damper::OPEN)));
        }
        // A separator that has been removed may have lost its place, so it is not put back.
        section.inlet.separator =
            section.inlet.separator.zip(logged.gate).map(|(separator, gate)| Separator { gate, ..separator });
        if let Some(flow) = logged.regulator {
            section.change_regulators(|regulator| Regulator { flow, ..regulator });
        }

        let operation = self.network.operation_mut(id);
        operation.is_shut = logged.is_shut;
        // A curve that was given later only describes the fan that ran then.
        if logged.fan != FanSetting::DesignFlow {
            operation.fan = logged.fan;
        }
    }
}
