//! Moves the separators and dampers of a circuit, without compiling it again.
//!
//! A separator is named by the slot of its branch.

use airsplit_model::network::{ControlKind, SectionId, Setting};
use airsplit_model::physics::damper::DamperCurve;
use airsplit_model::physics::plate::{PlateTee, capped_zeta};
use airsplit_model::physics::separator::{Gate, SeparatorLaw, capped_widening};
use airsplit_model::physics::tee::Leg;
use airsplit_model::physics::wake::Inflow;
use airsplit_model::units::{Angle, Area, Size, Zeta};

use super::Circuit;
use super::parts::Junction;

impl Circuit {
    /// Sets one control, and leaves the circuit ready to solve.
    pub fn set(&mut self, id: SectionId, setting: Setting) {
        self.place_at(id, setting);
        self.find_open();
    }

    /// Sets the control of a section. Call [`Self::find_open`] once all controls are placed.
    pub fn place_at(&mut self, id: SectionId, setting: Setting) {
        self.place(self.control_slot(id, setting.kind()), setting);
    }

    /// Sets the control in a slot. Call [`Self::find_open`] afterwards if the control is new, or if the setting may
    /// shut or open a duct.
    pub fn place(&mut self, slot: usize, setting: Setting) {
        match setting {
            Setting::Blade(angle) => self.place_blade(slot, angle),
            Setting::Gate(gate) => self.place_gate(slot, gate),
        }
    }

    fn place_blade(&mut self, slot: usize, angle: Angle) {
        let resistance = self.damper_resistance(slot, angle);
        self.alter(slot, |parts| {
            parts.blade = Some(angle);
            parts.damper = resistance;
        });
    }

    fn place_gate(&mut self, branch: usize, wanted: Gate) {
        let gate = Gate(wanted.0.min(self.widest_gate(branch).0));
        let [into_branch, into_run] = self.plate_junctions(branch, gate);
        self.has_plates = true;
        let [branch_scale, run_scale] = self.plate_scales(branch);
        self.alter(branch, |parts| {
            parts.gate = Some(gate);
            parts.junction = into_branch;
            parts.junction_scale = branch_scale;
        });
        if let Some(run) = self.run_beside(branch) {
            self.alter(run, |parts| {
                parts.junction = into_run;
                parts.junction_scale = run_scale;
            });
        }
    }

    /// The factors on a separator's losses, in its branch and in its run.
    fn plate_scales(&self, branch: usize) -> [f64; 2] {
        let learnt = self.learnt.get(&self.id(branch)).and_then(|laws| laws.plate_losses);
        learnt.map_or([1.0; 2], |shares| shares.map(|share| share.0))
    }

    fn damper_curve(&self, slot: usize) -> Option<DamperCurve> {
        self.learnt.get(&self.id(slot))?.damper_curve
    }

    pub fn setting(&self, slot: usize, kind: ControlKind) -> Option<Setting> {
        match kind {
            ControlKind::Separator => self.parts[slot].gate.map(Setting::Gate),
            ControlKind::Damper => self.parts[slot].blade.map(Setting::Blade),
        }
    }

    /// The slot that holds a section's control. In a duct that was cut, a separator is on the near half.
    pub fn control_slot(&self, id: SectionId, kind: ControlKind) -> usize {
        match kind {
            ControlKind::Separator => self.halves(id).and_then(|halves| halves.near).unwrap_or(self.slot(id)),
            ControlKind::Damper => self.slot(id),
        }
    }

    /// The resistance that a damper in this slot has at an angle.
    pub fn damper_resistance(&self, slot: usize, angle: Angle) -> f64 {
        let parts = &self.parts[slot];
        let angle = self.damper_curve(slot).map_or(angle, |curve| curve.table_angle(angle));
        parts.blades.zeta(parts.shape.profile(), angle).0 * self.air.dynamic_factor(parts.area)
    }

    /// The inverse of [`Self::damper_resistance`].
    pub fn damper_angle(&self, slot: usize, resistance: f64) -> Angle {
        let parts = &self.parts[slot];
        let zeta = Zeta::new(resistance / self.air.dynamic_factor(parts.area));
        let angle = parts.blades.angle(parts.shape.profile(), zeta);
        self.damper_curve(slot).map_or(angle, |curve| curve.real_angle(angle))
    }

    /// The other leg of a separator's tee. None if the tee is capped.
    pub fn run_beside(&self, branch: usize) -> Option<usize> {
        self.children(self.parent(branch)).find(|&slot| slot != branch)
    }

    /// How far a separator's plate can reach across its trunk.
    pub fn widest_gate(&self, branch: usize) -> Gate {
        Gate::widest(self.parts[branch].plate_length, self.trunk_seen_from(branch).width())
    }

    /// Whether a branch has a plate that, as it is set, swings back further than `clearance`.
    pub fn plate_exceeds(&self, branch: usize, clearance: Size) -> bool {
        let parts = &self.parts[branch];
        let trunk_width = self.trunk_seen_from(branch).width();
        parts.gate.is_some_and(|gate| gate.exceeds_clearance(parts.plate_length, trunk_width, clearance))
    }

    /// What a separator's branch and run would lose at these flows, if its plate stood at `gate`.
    pub fn plate_losses(&self, (branch, run): (usize, usize), gate: Gate, flows: &[f64], inflow: Inflow) -> (f64, f64) {
        let [into_branch, into_run] = self.plate_junctions(branch, gate);
        let common = flows[self.parent(branch)];
        let loss =
            |junction: Junction, leg: usize| junction.plate_loss(common, flows[leg], inflow) * self.expansion(leg);
        let [branch_scale, run_scale] = self.plate_scales(branch);
        (loss(into_branch, branch) * branch_scale, loss(into_run, run) * run_scale)
    }

    /// A separator's tee, if the plate law applies to it. That law does not cover a capped tee.
    pub(crate) fn plate_law_tee(&self, branch: usize) -> Option<PlateTee> {
        if self.separator_law != SeparatorLaw::Plate {
            return None;
        }
        Some(PlateTee {
            trunk: self.trunk_seen_from(branch),
            branch: self.parts[branch].shape,
            run: self.parts[self.run_beside(branch)?].area,
            length: self.parts[branch].plate_length,
        })
    }

    /// The junctions into a separator's branch and into its run, with the plate at `gate`.
    fn plate_junctions(&self, branch: usize, gate: Gate) -> [Junction; 2] {
        if let Some(tee) = self.plate_law_tee(branch) {
            return [Leg::Branch, Leg::Run].map(|leg| match tee.passage(leg, gate, self.air.density) {
                Some(passage) => Junction::SeparatorByPlateLaw(passage),
                None => Junction::SeparatorByTable(f64::INFINITY),
            });
        }

        let trunk_area = self.parts[self.parent(branch)].area;
        let branch_area = self.parts[branch].area;
        let gap_area = Area(trunk_area.0 * (1.0 - gate.0));
        let row = self.separator_table.at(gate);
        let mut branch_zeta = row.branch.0;
        let is_capped = self.run_beside(branch).is_none();
        if is_capped && self.separator_law != SeparatorLaw::Table {
            branch_zeta += capped_widening(trunk_area, branch_area, gate).0;
        }
        if is_capped && self.separator_law == SeparatorLaw::Plate {
            // The open tee was simulated. The table only says how much more it loses as its plate closes.
            let open_by_table =
                self.separator_table.at(Gate::FULL).branch.0 + capped_widening(trunk_area, branch_area, Gate::FULL).0;
            branch_zeta += capped_zeta(self.trunk_seen_from(branch), self.parts[branch].shape).0 - open_by_table;
        }
        [
            Junction::SeparatorByTable(branch_zeta * self.air.dynamic_factor(branch_area)),
            Junction::SeparatorByTable(row.pass.0 * self.air.dynamic_factor(gap_area)),
        ]
    }
}
