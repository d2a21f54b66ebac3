//! Settings rounded to what a hand can set, and the flows that they give.

mod rounding;

use std::borrow::Cow;

use airsplit_model::network::{Control, Setting, System};
use airsplit_model::units::{Measure, Units, count_of, trimmed};

use super::{Failure, Verdict};
use crate::solver::Solved;

#[derive(Clone, Debug)]
pub struct Sheet {
    pub controls: Vec<Control>,
    /// With the rounded settings.
    pub solved: Solved,
    /// How many settings are not at their nearest step.
    shifted: usize,
}

impl Sheet {
    pub fn setting(&self, control: Control) -> Option<Setting> {
        self.solved.circuit.setting(self.solved.circuit.control_slot(control.section, control.kind), control.kind)
    }

    /// Gives the project that this sheet is of its rounded settings. Readings taken with other settings go.
    pub fn apply(&self, system: &mut System) {
        let mut has_moved = false;
        for &control in &self.controls {
            if let Some(setting) = self.setting(control).filter(|&it| system.setting(control) != Some(it)) {
                system.network[control.section].set(setting);
                has_moved = true;
            }
        }
        if has_moved {
            system.retire_readings();
        }
    }

    /// A hand sets the nearest steps anyway, so site readings hold for this sheet unless a setting goes past its own.
    fn as_judged<'a>(&self, system: &'a System) -> Cow<'a, System> {
        let mut judged = Cow::Borrowed(system);
        if self.shifted > 0 && system.has_readings() {
            self.apply(judged.to_mut());
        }
        judged
    }

    /// With the rounded settings.
    pub fn verdict(&self, system: &System) -> Verdict {
        Verdict::of(&self.as_judged(system), &self.solved)
    }

    pub fn sentence(&self, system: &System, units: Units) -> String {
        let (plates, blades): (String, String) = (
            units.unit(Measure::Size).after(&trimmed(units.value(system.shared.gate_step), 3)),
            units.show_typed(system.shared.damper_step),
        );
        let shifted = match self.shifted {
            0 => String::new(),
            count => format!("For a better balance, {} went past the nearest step. ", count_of(count, "setting")),
        };
        let judged = self.as_judged(system);
        format!(
            "Plates are rounded to {plates} and blades to {blades}, with 0° open. {shifted}{}",
            Verdict::of(&judged, &self.solved).sentence(&judged, &self.solved, units)
        )
    }

    pub fn of(exact: &System) -> Result<Self, Failure> {
        let mut circuit = super::compile(exact)?;
        let controls = exact.controls();
        let shifted = rounding::round(exact, &controls, &mut circuit);
        let solved = super::solve_circuit(circuit)?;
        Ok(Self { controls, solved, shifted })
    }
}
