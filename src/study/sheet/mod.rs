//! Settings rounded to what a hand can set, and the flows that they give.

mod rounding;

use super::{Failure, Verdict};
use crate::network::{Control, Project, Setting};
use crate::solver::{Circuit, Solved};
use crate::units::{Measure, Units, trimmed};

#[derive(Clone, Debug)]
pub struct Sheet {
    pub controls: Vec<Control>,
    /// With the rounded settings.
    pub solved: Solved,
    pub verdict: Verdict,
}

impl Sheet {
    pub fn setting(&self, control: Control) -> Option<Setting> {
        self.solved.circuit.setting(self.solved.circuit.slot(control.section), control.kind)
    }

    /// Gives the project that this sheet is of its rounded settings. Readings taken with other settings go.
    pub fn apply(&self, project: &mut Project) {
        let mut has_moved: bool = false;
        for &control in &self.controls {
            if let Some(setting) = self.setting(control).filter(|&it| project.setting(control) != Some(it)) {
                project.network[control.section].set(setting);
                has_moved = true;
            }
        }
        if has_moved {
            project.clear_readings();
        }
    }

    pub fn sentence(&self, project: &Project, units: Units) -> String {
        let (plates, blades): (String, String) = (
            units.unit(Measure::Size).after(&trimmed(units.value(project.gate_step), 3)),
            units.show_typed(project.damper_step),
        );
        format!(
            "Plates are rounded to {plates} and blades to {blades}, with 0° open. {}",
            self.verdict.sentence(project, &self.solved, units)
        )
    }

    pub fn of(exact: &Project) -> Result<Self, Failure> {
        let mut circuit: Circuit = super::compile(exact)?;
        let controls: Vec<Control> = exact.controls();
        rounding::round(exact, &controls, &mut circuit);
        let solved: Solved = super::solve_circuit(circuit)?;
        Ok(Self { verdict: Verdict::of(exact, &solved), controls, solved })
    }
}
