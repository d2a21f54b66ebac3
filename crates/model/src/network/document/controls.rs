//! Separators and dampers, and setting them.

use strum::IntoEnumIterator;

use super::ids::SectionId;
use super::system::System;
use crate::network::{Damper, Lock, Section, Separator};
use crate::physics::damper;
use crate::physics::separator::Gate;
use crate::units::{Angle, Size, Units, round_significant};

const SETTING_DIGITS: i32 = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::EnumIter, strum::VariantArray)]
pub enum ControlKind {
    Separator,
    Damper,
}

impl ControlKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Separator => "separator",
            Self::Damper => "damper",
        }
    }

    /// The setting `travel` of the way from 0 to the control's end stop.
    pub fn setting(self, travel: f64) -> Setting {
        match self {
            Self::Separator => Setting::Gate(Gate(travel.clamp(0.0, 1.0))),
            Self::Damper => Setting::Blade(damper::SHUT * travel.clamp(0.0, 1.0)),
        }
    }
}

/// A separator belongs to the branch that it feeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Control {
    pub section: SectionId,
    pub kind: ControlKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setting {
    Gate(Gate),
    Blade(Angle),
}

impl Setting {
    pub fn kind(self) -> ControlKind {
        match self {
            Self::Gate(_) => ControlKind::Separator,
            Self::Blade(_) => ControlKind::Damper,
        }
    }

    /// Without the noise of arithmetic, so that it reads well in a file and opens as it was saved.
    pub fn storable(self) -> Self {
        match self {
            Self::Gate(gate) => Self::Gate(Gate(round_significant(gate.0, SETTING_DIGITS))),
            Self::Blade(angle) if angle.0 < 1e-4 => Self::Blade(damper::OPEN),
            Self::Blade(angle) => Self::Blade(Angle(round_significant(angle.0, SETTING_DIGITS))),
        }
    }

    pub fn travel(self) -> f64 {
        match self {
            Self::Gate(gate) => gate.0,
            Self::Blade(angle) => angle / damper::SHUT,
        }
    }
}

impl Section {
    pub fn control(&self, kind: ControlKind) -> Option<(Setting, Lock)> {
        match kind {
            ControlKind::Separator => self.inlet.separator.map(|it| (Setting::Gate(it.gate), it.lock)),
            ControlKind::Damper => self.damper.map(|it| (Setting::Blade(it.angle), it.lock)),
        }
    }

    /// Fits the control if it is not there.
    pub fn set(&mut self, setting: Setting) {
        let lock = self.control(setting.kind()).map_or(Lock::Free, |(_, lock)| lock);
        match setting {
            Setting::Gate(gate) => self.inlet.separator = Some(Separator { gate, lock }),
            Setting::Blade(angle) => self.damper = Some(Damper { angle, ..self.damper.unwrap_or(Damper::USUAL) }),
        }
    }

    pub fn remove_control(&mut self, kind: ControlKind) {
        match kind {
            ControlKind::Separator => self.inlet.separator = None,
            ControlKind::Damper => self.damper = None,
        }
    }
}

impl System {
    /// In the order of [`crate::network::Network::walk`].
    pub fn controls(&self) -> Vec<Control> {
        let both = |section: SectionId| ControlKind::iter().map(move |kind| Control { section, kind });
        self.network.walk().into_iter().flat_map(both).filter(|&control| self.setting(control).is_some()).collect()
    }

    pub fn setting(&self, control: Control) -> Option<Setting> {
        let section = self.network.contains(control.section).then(|| &self.network[control.section])?;
        section.control(control.kind).map(|(setting, _)| setting)
    }

    /// B: the width of the duct that a branch leaves.
    pub fn trunk_width(&self, branch: SectionId) -> Size {
        self.network[self.network.parent(branch).unwrap_or(branch)].shape.width()
    }

    pub(crate) fn is_capped_beside(&self, branch: SectionId) -> bool {
        self.network.parent(branch).is_some_and(|trunk| self.network.run(trunk).is_none())
    }

    /// L. The plate of a capped tee is the cap, so it spans the trunk.
    pub fn plate_length(&self, branch: SectionId) -> Size {
        let width = self.trunk_width(branch);
        match self.network[branch].inlet.plate_length {
            Some(length) if length > width || !self.is_capped_beside(branch) => length,
            _ => width,
        }
    }

    pub fn widest_gate(&self, branch: SectionId) -> Gate {
        Gate::widest(self.plate_length(branch), self.trunk_width(branch))
    }

    /// The section's gate, if its plate is too short for it.
    pub(crate) fn gate_beyond_plate(&self, branch: SectionId) -> Option<Gate> {
        let gate = self.network[branch].inlet.separator?.gate;
        (gate <= Gate::FULL && gate.0 > self.widest_gate(branch).0 + 1e-8).then_some(gate)
    }

    /// The nearest setting that the control can take.
    pub fn reachable(&self, section: SectionId, setting: Setting) -> Setting {
        match setting {
            Setting::Gate(gate) => Setting::Gate(Gate(gate.0.min(self.widest_gate(section).0))).storable(),
            Setting::Blade(_) => setting.storable(),
        }
    }

    /// Takes back the gates that an edit has left beyond their plates. Returns their sections.
    pub fn limit_gates(&mut self) -> Vec<SectionId> {
        let beyond: Vec<SectionId> = self.network.ids().filter(|&id| self.gate_beyond_plate(id).is_some()).collect();
        for &id in &beyond {
            let widest = self.reachable(id, Setting::Gate(Gate::FULL));
            self.network[id].set(widest);
        }
        beyond
    }

    /// "b/B 0.315, b 157.5 mm" or "blade 24.0°".
    pub fn show_setting(&self, control: Control, setting: Setting, units: Units) -> String {
        match setting {
            Setting::Gate(gate) => format!(
                "b/B {}, b {}",
                units.show(gate.ratio()),
                units.show(gate.reach(self.trunk_width(control.section)))
            ),
            Setting::Blade(angle) => format!("blade {}", units.show(angle)),
        }
    }
}
