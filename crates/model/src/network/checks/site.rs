//! Checks a duct's site log, and the laws that were learnt for it.

use super::checker::Checker;
use super::problem::Fault;
use crate::network::{FanSetting, Section};

const MAX_ROUND: u32 = 1_000_000;

impl Checker {
    pub(super) fn check_site_log(&mut self, section: &Section) {
        let mut round_before = 0;
        for entry in &section.log {
            if entry.round <= round_before || entry.round > MAX_ROUND {
                self.fail(Fault::LogOutOfOrder);
            }
            round_before = entry.round;

            let settings = entry.settings;
            self.check_optional("logged flow", entry.reading, 0.0..=1e12);
            self.check_optional("logged fan pressure", entry.fan_pressure, 0.001..=1e6);
            self.check_optional("logged damper angle", settings.blade, 0.0..=90.0);
            self.check_optional("logged gate", settings.gate.map(|gate| gate.ratio()), 0.0..=1.0);
            self.check_optional("logged regulator flow", settings.regulator, 0.0..=1e12);
            match settings.fan {
                FanSetting::DesignFlow => {}
                FanSetting::Flow(flow) => self.check("logged fan flow", flow, 0.0..=1e12),
                FanSetting::Pressure(pressure) => self.check("logged fan pressure", pressure, 0.0..=1e7),
                FanSetting::Speed(speed) => self.check("logged fan speed", speed, 0.0..=1e4),
            }
        }

        let Some(laws) = &section.learnt else { return };
        if laws.damper_curve.is_some_and(|curve| !curve.rises()) {
            self.fail(Fault::DamperCurveFalls);
        }
        for share in laws.plate_losses.into_iter().flatten() {
            self.check("learnt loss of the plate", share, 1.0..=1e4);
        }
        self.check_optional("learnt speed of the fan", laws.fan_speed, 1.0..=1e4);
    }
}
