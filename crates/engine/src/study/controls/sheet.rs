//! The setting sheet: every control rounded to a step that a hand can set, and the flows that these settings give.

use std::borrow::Cow;

use airsplit_model::network::{Control, Setting, System};
use airsplit_model::units::{Measure, UnitSystem, count_of, trimmed};

use super::rounding::round_to_steps;
use crate::solver::Solved;
use crate::study::calculation::{Failure, compile, solve_circuit};
use crate::study::verdict::Verdict;

#[derive(Clone, Debug)]
pub struct SettingSheet {
    pub controls: Vec<Control>,
    /// The system, solved with the rounded settings.
    pub solved: Solved,
    /// How many settings were rounded to another step than the nearest.
    past_nearest_step: usize,
}

impl SettingSheet {
    pub fn of(system: &System) -> Result<Self, Failure> {
        let mut circuit = compile(system)?;
        let controls = system.controls();
        let past_nearest_step = round_to_steps(system, &controls, &mut circuit);
        Ok(Self { controls, solved: solve_circuit(circuit)?, past_nearest_step })
    }

    /// The rounded setting of a control.
    pub fn setting(&self, control: Control) -> Option<Setting> {
        let circuit = &self.solved.circuit;
        circuit.setting(circuit.control_slot(control.section, control.kind), control.kind)
    }

    /// Writes the rounded settings into the system that the sheet was made from. If any setting changes, the site
    /// readings become earlier readings.
    pub fn apply(&self, system: &mut System) {
        let as_read = system.clone();
        let mut has_moved = false;
        for &control in &self.controls {
            if let Some(setting) = self.setting(control)
                && system.setting(control) != Some(setting)
            {
                system.network[control.section].set(setting);
                has_moved = true;
            }
        }
        if has_moved {
            system.retire_readings(&as_read);
        }
    }

    /// The verdict with the rounded settings.
    pub fn verdict(&self, system: &System) -> Verdict {
        Verdict::of(&self.system_to_judge(system), &self.solved)
    }

    pub fn sentence(&self, system: &System, units: UnitSystem) -> String {
        let plate_step = units.unit(Measure::Size).with_symbol(&trimmed(units.value(system.shared.gate_step), 3));
        let blade_step = units.show_typed(system.shared.damper_step);
        let mut sentence = if system.has_only_rings() {
            "Each restrictor keeps this many rings, counted from the outside. ".to_owned()
        } else {
            format!("Plates are rounded to {plate_step} and blades to {blade_step}, with 0° open. ")
        };
        if self.past_nearest_step > 0 {
            let settings = count_of(self.past_nearest_step, "setting");
            sentence += &format!("For a better balance, {settings} went past the nearest step. ");
        }
        let system = self.system_to_judge(system);
        sentence + &Verdict::of(&system, &self.solved).sentence(&system, &self.solved, units)
    }

    /// On site the controls stand at their nearest steps anyway. So the site readings hold for this sheet too, unless
    /// it moves a control to another step.
    fn system_to_judge<'a>(&self, system: &'a System) -> Cow<'a, System> {
        let mut judged = Cow::Borrowed(system);
        if self.past_nearest_step > 0 && system.has_readings() {
            self.apply(judged.to_mut());
        }
        judged
    }
}
