//! The records of what a duct keeps from the work on site.

use serde::{Deserialize, Serialize};

use super::record;
use super::values::FanSetting;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Step {
    Aimed,
    Set,
    Fan,
}

record! {
    struct LogEntry {
        required {
            round: u32,
        }
        optional {
            step: Step,
            flow_m3h: f64,
            measured_pa: f64,
            damper_deg: f64,
            gate: f64,
            constant_m3h: f64,
            fan: FanSetting,
            shut: bool,
        }
    }
}

record! {
    struct LearntLaws {
        optional {
            damper_deg: [f64; 8],
            plate_pct: [f64; 2],
            fan_pct: f64,
        }
    }
}
