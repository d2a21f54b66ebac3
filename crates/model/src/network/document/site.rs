//! What a duct keeps from the work on site: a log of its readings and settings, and the laws that were learnt from them.
//!
//! A *round* is a set of readings that were taken without moving anything. Rounds are numbered from 1 within a system.

use super::case::FanSetting;
use super::controls::{ControlKind, Setting};
use super::section::Section;
use crate::physics::damper;
use crate::physics::damper::DamperCurve;
use crate::physics::separator::Gate;
use crate::units::{Angle, Flow, Fraction, Pressure};

/// All that can be set in one duct.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DuctSettings {
    pub blade: Option<Angle>,
    pub gate: Option<Gate>,
    /// The flow that its regulator holds.
    pub regulator: Option<Flow>,
    pub fan: FanSetting,
    pub is_shut: bool,
}

impl DuctSettings {
    /// A duct that had no damper counts as having had an open one.
    pub fn of(self, kind: ControlKind) -> Option<Setting> {
        match kind {
            ControlKind::Separator => self.gate.map(Setting::Gate),
            ControlKind::Damper => Some(Setting::Blade(self.blade.unwrap_or(damper::OPEN))),
        }
    }
}

/// Why a duct was visited.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::EnumIter)]
pub enum Visit {
    /// To read it, with nothing moved.
    #[default]
    Reading,
    /// To turn its control to an aim. The setting was worked out from the flow that was read.
    Aimed,
    /// To set its control. The setting was seen.
    Set,
    /// To set its fan.
    Fan,
}

impl Visit {
    pub fn name(self) -> &'static str {
        match self {
            Self::Reading => "reading",
            Self::Aimed => "aimed",
            Self::Set => "set",
            Self::Fan => "fan",
        }
    }

    pub fn sets_control(self) -> bool {
        matches!(self, Self::Aimed | Self::Set)
    }
}

/// One duct in one round. A duct has an entry only if it was read, or was set otherwise than in its entry before.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LogEntry {
    pub round: u32,
    pub visit: Visit,
    pub settings: DuctSettings,
    /// The flow at its outlet, or a traverse of the duct.
    pub reading: Option<Flow>,
    /// The pressure that was measured at the system's fan.
    pub fan_pressure: Option<Pressure>,
}

/// How the built parts of a duct differ from airsplit's laws. Every value is fitted to site readings.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LearntLaws {
    pub damper_curve: Option<DamperCurve>,
    /// What its separator loses in the branch and in the run, as shares of what the separator law gives.
    pub plate_losses: Option<[Fraction; 2]>,
    /// Its fan works as its curve would at this share of the speed that is set.
    pub fan_speed: Option<Fraction>,
}

impl Section {
    pub fn learnt_laws(&self) -> LearntLaws {
        self.learnt.as_deref().copied().unwrap_or_default()
    }

    pub fn change_learnt_laws(&mut self, change: impl FnOnce(&mut LearntLaws)) {
        let mut laws = self.learnt_laws();
        change(&mut laws);
        self.learnt = laws.stored();
    }

    /// How the duct was set in a round.
    pub fn settings_in(&self, round: u32) -> DuctSettings {
        self.log.iter().rfind(|entry| entry.round <= round).map(|entry| entry.settings).unwrap_or_default()
    }

    /// How the duct stands in the building, as far as the log knows.
    pub fn logged_settings(&self) -> DuctSettings {
        self.settings_in(u32::MAX)
    }

    pub fn entry_in(&self, round: u32) -> Option<&LogEntry> {
        self.log.iter().find(|entry| entry.round == round)
    }
}

impl LearntLaws {
    /// The form in which a section holds them. Most sections have none, and should stay small.
    pub fn stored(self) -> Option<Box<Self>> {
        if self == Self::default() { None } else { Some(Box::new(self)) }
    }
}
