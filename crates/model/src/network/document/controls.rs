//! Controls, which are the separators and dampers that balancing sets.

use strum::IntoEnumIterator;

use super::ids::SectionId;
use super::system::System;
use crate::network::{Damper, Lock, Section, Separator};
use crate::physics::separator::Gate;
use crate::physics::{damper, restrictor};
use crate::units::{Angle, Measure, Size, UnitSystem, count_of, round_significant, trimmed};

/// The significant digits that a saved setting keeps.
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

    /// The setting at a share of the control's travel, from 0 to 1.
    pub fn setting(self, travel: f64) -> Setting {
        match self {
            Self::Separator => Setting::Gate(Gate(travel.clamp(0.0, 1.0))),
            Self::Damper => Setting::Blade(damper::SHUT * travel.clamp(0.0, 1.0)),
        }
    }
}

/// Names one control of a system. A separator belongs to the branch that it feeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Control {
    pub section: SectionId,
    pub kind: ControlKind,
}

/// How a control is set: a separator's gate, or the angle of a damper's blade.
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

    /// Rounds the setting, so that it reads well in a file and opens as it was saved.
    pub fn storable(self) -> Self {
        match self {
            Self::Gate(gate) => Self::Gate(Gate(round_significant(gate.0, SETTING_DIGITS))),
            Self::Blade(angle) if angle.0 < 1e-4 => Self::Blade(damper::OPEN),
            Self::Blade(angle) => Self::Blade(Angle(round_significant(angle.0, SETTING_DIGITS))),
        }
    }

    /// The setting as a share of the control's travel, from 0 to 1.
    pub fn travel(self) -> f64 {
        match self {
            Self::Gate(gate) => gate.0,
            Self::Blade(angle) => angle / damper::SHUT,
        }
    }
}

impl Section {
    /// A restrictor's setting in words, such as "8 rings". None for a blade, whose setting is its angle.
    pub fn rings_at(&self, setting: Angle) -> Option<String> {
        (self.has_rings() && setting < damper::SHUT).then(|| count_of(restrictor::rings(setting) as usize, "ring"))
    }

    /// The bore that a restrictor leaves open at this setting.
    pub fn bore_at(&self, setting: Angle) -> Size {
        self.shape.hydraulic_diameter() * restrictor::bore(setting)
    }

    /// The damper's setting as a drawing gives it, such as "blade 30°" or "8 rings".
    pub fn damper_label(&self, units: UnitSystem) -> Option<String> {
        let angle = self.damper?.angle;
        Some(self.rings_at(angle).unwrap_or_else(|| format!("blade {}", units.show(angle))))
    }

    pub fn control(&self, kind: ControlKind) -> Option<(Setting, Lock)> {
        match kind {
            ControlKind::Separator => {
                self.inlet.separator.map(|separator| (Setting::Gate(separator.gate), separator.lock))
            }
            ControlKind::Damper => self.damper.map(|damper| (Setting::Blade(damper.angle), damper.lock)),
        }
    }

    /// Sets a control, and fits it first if the section has none of that kind.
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
    /// Every control, in the order of [`crate::network::Network::walk`].
    pub fn controls(&self) -> Vec<Control> {
        let mut controls = Vec::new();
        for section in self.network.walk() {
            for kind in ControlKind::iter() {
                if self.network[section].control(kind).is_some() {
                    controls.push(Control { section, kind });
                }
            }
        }
        controls
    }

    pub fn setting(&self, control: Control) -> Option<Setting> {
        if !self.network.contains(control.section) {
            return None;
        }
        self.network[control.section].control(control.kind).map(|(setting, _)| setting)
    }

    /// The width B of the duct that a branch leaves, from the branch's wall to the opposite wall.
    pub fn trunk_width(&self, branch: SectionId) -> Size {
        self.wall(branch).view_of(self.network[self.network.parent(branch).unwrap_or(branch)].shape).width()
    }

    /// Whether the trunk ends at this branch, with no run beyond it.
    pub(crate) fn is_capped_beside(&self, branch: SectionId) -> bool {
        self.network.parent(branch).is_some_and(|trunk| self.network.run(trunk).is_none())
    }

    /// The length L of a separator's plate at this branch. The plate of a capped tee is the cap, so it spans the trunk.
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
        if gate <= Gate::FULL && gate.0 > self.widest_gate(branch).0 + 1e-8 { Some(gate) } else { None }
    }

    /// The nearest setting that the control can take.
    pub fn reachable(&self, section: SectionId, setting: Setting) -> Setting {
        match setting {
            Setting::Gate(gate) => Setting::Gate(Gate(gate.0.min(self.widest_gate(section).0))).storable(),
            Setting::Blade(angle) if self.network[section].has_rings() && angle < damper::SHUT => {
                Setting::Blade(restrictor::nearest(angle))
            }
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

    /// Whether it has controls, and all of them are restrictors.
    pub fn has_only_rings(&self) -> bool {
        let controls = self.controls();
        !controls.is_empty() && controls.iter().all(|&control| self.is_restrictor(control))
    }

    /// Whether a control is set by its rings, and not by a blade.
    pub fn is_restrictor(&self, control: Control) -> bool {
        control.kind == ControlKind::Damper && self.network[control.section].has_rings()
    }

    /// A setting as it is marked on site, such as "plate 160 mm" or "blade 25°".
    pub fn setting_on_site(&self, section: SectionId, setting: Setting, units: UnitSystem) -> String {
        match setting {
            Setting::Gate(gate) => {
                let unit = units.unit(Measure::Size);
                let reach = units.value(gate.reach(self.trunk_width(section)));
                format!("plate {}", unit.with_symbol(&trimmed(reach, 4)))
            }
            Setting::Blade(angle) => self.network[section]
                .rings_at(angle)
                .unwrap_or_else(|| format!("blade {}", units.show_typed(Angle((angle.0 * 10.0).round() / 10.0)))),
        }
    }

    /// A setting in words, such as "b/B 0.315, b 157.5 mm" or "blade 24.0°".
    pub fn show_setting(&self, control: Control, setting: Setting, units: UnitSystem) -> String {
        match setting {
            Setting::Gate(gate) => format!(
                "b/B {}, b {}",
                units.show(gate.ratio()),
                units.show(gate.reach(self.trunk_width(control.section)))
            ),
            Setting::Blade(angle) => {
                let section = &self.network[control.section];
                match section.rings_at(angle) {
                    Some(rings) => format!("{rings}, bore {}", units.show(section.bore_at(angle))),
                    None => format!("blade {}", units.show(angle)),
                }
            }
        }
    }
}
