//! Settings rounded to what a hand can set, and the flows that they give.

mod rounding;

use super::{Failure, Verdict};
use crate::network::{Control, Setting, System};
use crate::solver::{Circuit, Solved};
use crate::units::{Measure, Units, count_of, trimmed};

#[derive(Clone, Debug)]
pub struct Sheet {
    pub controls: Vec<Control>,
    /// With the rounded settings.
    pub solved: Solved,
    pub verdict: Verdict,
    /// How many settings are not at their nearest step.
    shifted: usize,
}

impl Sheet {
    pub fn setting(&self, control: Control) -> Option<Setting> {
        self.solved.circuit.setting(self.solved.circuit.control_slot(control.section, control.kind), control.kind)
    }

    /// Gives the project that this sheet is of its rounded settings. Readings taken with other settings go.
    pub fn apply(&self, system: &mut System) {
        let mut has_moved: bool = false;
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

    pub fn sentence(&self, system: &System, units: Units) -> String {
        let (plates, blades): (String, String) = (
            units.unit(Measure::Size).after(&trimmed(units.value(system.shared.gate_step), 3)),
            units.show_typed(system.shared.damper_step),
        );
        let shifted: String = match self.shifted {
            0 => String::new(),
            count => format!("For a better balance, {} went past the nearest step. ", count_of(count, "setting")),
        };
        let mut rounded: System = system.clone();
        self.apply(&mut rounded);
        format!(
            "Plates are rounded to {plates} and blades to {blades}, with 0° open. {shifted}{}",
            self.verdict.sentence(&rounded, &self.solved, units)
        )
    }

    pub fn of(exact: &System) -> Result<Self, Failure> {
        let mut circuit: Circuit = super::compile(exact)?;
        let controls: Vec<Control> = exact.controls();
        let shifted: usize = rounding::round(exact, &controls, &mut circuit);
        let solved: Solved = super::solve_circuit(circuit)?;
        let mut sheet = Self { verdict: Verdict::of(exact, &solved), controls, solved, shifted };
        if exact.has_readings() {
            let mut rounded: System = exact.clone();
            sheet.apply(&mut rounded);
            sheet.verdict = Verdict::of(&rounded, &sheet.solved);
        }
        Ok(sheet)
    }
}
