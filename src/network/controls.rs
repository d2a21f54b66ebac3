//! Separators and dampers: where they can go, and setting them.

use super::graph::SectionId;
use super::project::Project;
use super::section::{Damper, Lock, Section, Separator};
use crate::physics::damper;
use crate::physics::separator::{Gate, chart_gate};
use crate::physics::shape::Profile;
use crate::physics::tee::{Direction, Leg};
use crate::units::{Angle, Size, Units, round_significant};

const SETTING_DIGITS: i32 = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ControlKind {
    Separator,
    Damper,
}

impl ControlKind {
    pub const ALL: [Self; 2] = [Self::Separator, Self::Damper];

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
        let lock: Lock = self.control(setting.kind()).map_or(Lock::Free, |(_, lock)| lock);
        match setting {
            Setting::Gate(gate) => self.inlet.separator = Some(Separator { gate, lock }),
            Setting::Blade(angle) => self.damper = Some(Damper { angle, lock }),
        }
    }

    pub fn remove_control(&mut self, kind: ControlKind) {
        match kind {
            ControlKind::Separator => self.inlet.separator = None,
            ControlKind::Damper => self.damper = None,
        }
    }
}

impl Project {
    /// In the order of [`super::Network::walk`].
    pub fn controls(&self) -> Vec<Control> {
        let both = |section: SectionId| ControlKind::ALL.map(|kind| Control { section, kind });
        self.network.walk().into_iter().flat_map(both).filter(|&control| self.setting(control).is_some()).collect()
    }

    pub fn setting(&self, control: Control) -> Option<Setting> {
        let section: &Section = self.network.contains(control.section).then(|| &self.network[control.section])?;
        section.control(control.kind).map(|(setting, _)| setting)
    }

    /// B: the width of the duct that a branch leaves.
    pub fn trunk_width(&self, branch: SectionId) -> Size {
        self.network[self.network.parent(branch).unwrap_or(branch)].shape.width()
    }

    fn is_capped_beside(&self, branch: SectionId) -> bool {
        self.network.parent(branch).is_some_and(|trunk| self.network.run(trunk).is_none())
    }

    /// L. The plate of a capped tee is the cap, so it spans the trunk.
    pub fn plate_length(&self, branch: SectionId) -> Size {
        let width: Size = self.trunk_width(branch);
        match self.network[branch].inlet.plate_length {
            Some(length) if length > width || !self.is_capped_beside(branch) => length,
            _ => width,
        }
    }

    pub fn widest_gate(&self, branch: SectionId) -> Gate {
        Gate::widest(self.plate_length(branch), self.trunk_width(branch))
    }

    /// The section's gate, if its plate is too short for it.
    pub(super) fn gate_beyond_plate(&self, branch: SectionId) -> Option<Gate> {
        let gate: Gate = self.network[branch].inlet.separator?.gate;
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
            let widest: Setting = self.reachable(id, Setting::Gate(Gate::FULL));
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

    /// Why a separator cannot feed this section, if it cannot.
    pub fn separator_obstacle(&self, id: SectionId) -> Option<&'static str> {
        let Some(trunk) = self.network.parent(id).filter(|_| self.network.leg(id) == Some(Leg::Branch)) else {
            return Some("a separator's gate belongs to the branch of a tee, and this section is not a branch");
        };
        if self.direction == Direction::Exhaust {
            Some("a separator's gate works only on a supply trunk, and this system is exhaust")
        } else if self.network[trunk].shape.profile() == Profile::Round {
            Some("a separator's gate needs a rectangular trunk, and this one is round")
        } else if self.network.branches(trunk).nth(1).is_some() {
            Some("a separator's gate needs a tee with one branch, and this junction has more")
        } else {
            None
        }
    }

    /// Why [`Self::places_for`] found no tee for a separator.
    pub fn no_place_for_separators(&self) -> &'static str {
        match self.direction {
            Direction::Exhaust => "Separators work only in supply ducts, and this system is exhaust.",
            Direction::Supply => {
                "Separators need a rectangular trunk with one branch at a tee, not a round one, and this system has none."
            }
        }
    }

    /// Fits a damper open, or a separator at the paper's chart gate for `share` of the trunk's flow.
    fn fit(&mut self, control: Control, share: f64) {
        let setting: Setting = match control.kind {
            ControlKind::Damper => Setting::Blade(damper::OPEN),
            ControlKind::Separator if self.is_capped_beside(control.section) => Setting::Gate(Gate::FULL),
            ControlKind::Separator => {
                let gate: f64 = chart_gate(share).0.clamp(0.02, 0.98);
                self.reachable(control.section, Setting::Gate(Gate((gate * 1000.0).round() / 1000.0)))
            }
        };
        self.network[control.section].set(setting);
    }

    /// Fits a control in each of `sections` that lacks one and can take it. Returns how many.
    pub fn fit_controls(&mut self, kind: ControlKind, sections: &[SectionId]) -> usize {
        let design = self.network.design_flows();
        let mut fitted: usize = 0;
        for &section in sections {
            let control: Control = Control { section, kind };
            if self.setting(control).is_none()
                && (kind == ControlKind::Damper || self.separator_obstacle(section).is_none())
            {
                let trunk: SectionId = self.network.parent(section).unwrap_or(section);
                self.fit(control, design[section.index()].0 / design[trunk.index()].0.max(f64::MIN_POSITIVE));
                fitted += 1;
            }
        }
        fitted
    }

    /// Every outlet for dampers, and every branch whose tee can take one for separators.
    pub fn places_for(&self, kind: ControlKind) -> Vec<SectionId> {
        match kind {
            ControlKind::Damper => self.network.outlets().collect(),
            ControlKind::Separator => self.network.ids().filter(|&id| self.separator_obstacle(id).is_none()).collect(),
        }
    }

    /// Returns how many were fitted.
    pub fn fit_everywhere(&mut self, kind: ControlKind) -> usize {
        self.fit_controls(kind, &self.places_for(kind))
    }

    pub fn remove_controls(&mut self) {
        for control in self.controls() {
            self.network[control.section].remove_control(control.kind);
        }
    }

    /// Removes the separators that an edit has left without a place, and says why.
    pub fn shed_separators(&mut self) -> Vec<(SectionId, &'static str)> {
        let with_separator = self.network.ids().filter(|&id| self.network[id].inlet.separator.is_some());
        let unfit: Vec<(SectionId, &'static str)> =
            with_separator.filter_map(|id| Some((id, self.separator_obstacle(id)?))).collect();
        unfit.iter().for_each(|&(id, _)| self.network[id].inlet.separator = None);
        unfit
    }
}
