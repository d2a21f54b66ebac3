//! Writes a duct's site log, and the laws that were learnt for it.

use airsplit_model::network::{FanSetting, LearntLaws, LogEntry, Visit};

use super::case::stored_setting;
use super::{flag, unless_default};
use crate::project::stored::{self, number};

pub fn log_entry(entry: &LogEntry) -> stored::LogEntry {
    let settings = entry.settings;
    stored::LogEntry {
        round: entry.round,
        step: match entry.visit {
            Visit::Reading => None,
            Visit::Aimed => Some(stored::Step::Aimed),
            Visit::Set => Some(stored::Step::Set),
            Visit::Fan => Some(stored::Step::Fan),
        },
        flow_m3h: entry.reading.map(number),
        measured_pa: entry.fan_pressure.map(number),
        damper_deg: settings.blade.map(number),
        gate: settings.gate.map(|gate| number(gate.ratio())),
        constant_m3h: settings.regulator.map(number),
        fan: unless_default(settings.fan, FanSetting::default()).map(stored_setting),
        shut: flag(settings.is_shut),
    }
}

pub fn learnt_laws(laws: &LearntLaws) -> stored::LearntLaws {
    stored::LearntLaws {
        damper_deg: laws.damper_curve.map(|curve| curve.0.map(number)),
        plate_pct: laws.plate_losses.map(|shares| shares.map(number)),
        fan_pct: laws.fan_speed.map(number),
    }
}
