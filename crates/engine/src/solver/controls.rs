//! Moving separators and dampers in a circuit, without compiling it again.

use airsplit_model::network::{ControlKind, SectionId, Setting};
use airsplit_model::physics::plate::PlateTee;
use airsplit_model::physics::separator::{Gate, SeparatorLaw, capped_widening};
use airsplit_model::physics::tee::Leg;
use airsplit_model::units::{Angle, Area, Zeta};

use super::circuit::Circuit;
use super::parts::Junction;

impl Circuit {
    /// The other leg of a separator's tee, unless that is capped.
    pub fn run_beside(&self, branch: usize) -> Option<usize> {
        self.children(self.parent(branch)).find(|&slot| slot != branch)
    }

    /// None where the tee is capped.
    pub fn plate_tee(&self, branch: usize) -> Option<PlateTee> {
        Some(PlateTee {
            trunk: self.parts[self.parent(branch)].shape,
            branch: self.parts[branch].shape,
            run: self.parts[self.run_beside(branch)?].area,
            length: self.parts[branch].plate_length,
        })
    }

    pub fn widest_gate(&self, branch: usize) -> Gate {
        Gate::widest(self.parts[branch].plate_length, self.parts[self.parent(branch)].shape.width())
    }

    /// Of a separator's branch and run at `gate`.
    fn plate_junctions(&self, branch: usize, gate: Gate) -> [Junction; 2] {
        if let Some(tee) = self.plate_tee(branch).filter(|_| self.law == SeparatorLaw::Plate) {
            return [Leg::Branch, Leg::Run].map(|leg| {
                tee.passage(leg, gate, self.air.density).map_or(Junction::Plate(f64::INFINITY), Junction::Passage)
            });
        }
        let row = self.table.at(gate);
        let gap = Area(self.parts[self.parent(branch)].area.0 * (1.0 - gate.0));
        let widening = match self.run_beside(branch) {
            None if self.law != SeparatorLaw::Table => {
                capped_widening(self.parts[self.parent(branch)].area, self.parts[branch].area, gate).0
            }
            _ => 0.0,
        };
        [
            (row.branch.0 + widening) * self.air.dynamic_factor(self.parts[branch].area),
            row.pass.0 * self.air.dynamic_factor(gap),
        ]
        .map(Junction::Plate)
    }

    /// What a separator's branch and run would lose at `gate`, at these flows.
    pub fn plate_losses(&self, (branch, run): (usize, usize), gate: Gate, flows: &[f64]) -> (f64, f64) {
        let ([into_branch, into_run], common) = (self.plate_junctions(branch, gate), flows[self.parent(branch)]);
        (into_branch.plate_loss(common, flows[branch]), into_run.plate_loss(common, flows[run]))
    }

    pub fn damper_resistance(&self, slot: usize, angle: Angle) -> f64 {
        let parts = &self.parts[slot];
        parts.blades.zeta(parts.shape.profile(), angle).0 * self.air.dynamic_factor(parts.area)
    }

    /// The inverse of [`Self::damper_resistance`].
    pub fn damper_angle(&self, slot: usize, resistance: f64) -> Angle {
        let parts = &self.parts[slot];
        parts.blades.angle(parts.shape.profile(), Zeta::new(resistance / self.air.dynamic_factor(parts.area)))
    }

    /// The slot that holds a section's control. A separator is on its duct's near half.
    pub fn control_slot(&self, id: SectionId, kind: ControlKind) -> usize {
        match (&self.mesh, kind) {
            (Some(mesh), ControlKind::Separator) => mesh.halves(id).and_then(|[near, _]| near).unwrap_or(self.slot(id)),
            _ => self.slot(id),
        }
    }

    pub fn setting(&self, slot: usize, kind: ControlKind) -> Option<Setting> {
        match kind {
            ControlKind::Separator => self.parts[slot].gate().map(Setting::Gate),
            ControlKind::Damper => self.parts[slot].blade().map(Setting::Blade),
        }
    }

    /// Sets a control, as [`Self::alter`] would. A plate stops where its length ends.
    pub fn place(&mut self, slot: usize, setting: Setting) {
        match setting {
            Setting::Blade(angle) => {
                let resistance = self.damper_resistance(slot, angle);
                self.alter(slot, |parts| (parts.blade, parts.damper) = (angle, resistance));
            }
            Setting::Gate(gate) => {
                let gate = Gate(gate.0.min(self.widest_gate(slot).0));
                let [branch, run] = self.plate_junctions(slot, gate);
                self.alter(slot, |parts| (parts.gate, parts.junction) = (gate, branch));
                if let Some(beside) = self.run_beside(slot) {
                    self.alter(beside, |parts| parts.junction = run);
                }
            }
        }
    }

    /// Sets one control, ready to solve.
    pub fn set(&mut self, id: SectionId, setting: Setting) {
        self.place_at(id, setting);
        self.find_open();
    }

    pub fn place_at(&mut self, id: SectionId, setting: Setting) {
        self.place(self.control_slot(id, setting.kind()), setting);
    }
}
