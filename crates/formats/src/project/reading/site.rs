//! Reads a duct's site log, and the laws that were learnt for it.

use airsplit_model::network::{DuctSettings, LearntLaws, LogEntry, Visit};
use airsplit_model::physics::damper::DamperCurve;
use airsplit_model::physics::separator::Gate;

use super::case::fan_setting;
use crate::project::stored::{self, quantity};

pub fn log_entry(stored: &stored::LogEntry) -> LogEntry {
    LogEntry {
        round: stored.round,
        visit: match stored.step {
            None => Visit::Reading,
            Some(stored::Step::Aimed) => Visit::Aimed,
            Some(stored::Step::Set) => Visit::Set,
            Some(stored::Step::Fan) => Visit::Fan,
        },
        settings: DuctSettings {
            blade: stored.damper_deg.map(quantity),
            gate: stored.gate.map(Gate),
            regulator: stored.constant_m3h.map(quantity),
            fan: stored.fan.map(fan_setting).unwrap_or_default(),
            is_shut: stored.shut == Some(true),
        },
        reading: stored.flow_m3h.map(quantity),
        fan_pressure: stored.measured_pa.map(quantity),
    }
}

pub fn learnt_laws(stored: &stored::LearntLaws) -> LearntLaws {
    LearntLaws {
        damper_curve: stored.damper_deg.map(|angles| DamperCurve(angles.map(quantity))),
        plate_losses: stored.plate_pct.map(|shares| shares.map(quantity)),
        fan_speed: stored.fan_pct.map(quantity),
    }
}
