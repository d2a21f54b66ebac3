//! Settings rounded to what a hand can set, and the flows that they give.

use super::{Failure, Verdict};
use crate::network::{Control, Lock, Project, Setting};
use crate::physics::damper;
use crate::physics::separator::Gate;
use crate::solver::{Circuit, Solved};
use crate::units::{Angle, Measure, Units, trimmed};

#[derive(Clone, Debug)]
pub struct Sheet {
    pub controls: Vec<Control>,
    /// With the rounded settings.
    pub solved: Solved,
    pub verdict: Verdict,
}

/// To a multiple of `step` between 0 and `end`. An end that shuts is never reached by rounding.
fn rounded(value: f64, step: f64, end: f64, zero_shuts: bool) -> f64 {
    let last: f64 = (end / step - 1e-9).floor();
    let first: f64 = f64::from(zero_shuts);
    if value <= 0.0 || value >= end || last < first { value } else { (value / step).round().clamp(first, last) * step }
}

impl Sheet {
    pub fn setting(&self, control: Control) -> Option<Setting> {
        self.solved.circuit.setting(self.solved.circuit.slot(control.section), control.kind)
    }

    /// Gives the project that this sheet is of its rounded settings.
    pub fn apply(&self, project: &mut Project) {
        for &control in &self.controls {
            self.setting(control).into_iter().for_each(|setting| project.network[control.section].set(setting));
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
        for &control in &controls {
            let setting: Setting = match exact.network[control.section].control(control.kind) {
                Some((_, Lock::Locked)) | None => continue,
                Some((Setting::Gate(gate), _)) => Setting::Gate(Gate(rounded(
                    gate.0,
                    exact.gate_step / exact.trunk_width(control.section),
                    1.0,
                    true,
                ))),
                Some((Setting::Blade(angle), _)) => {
                    Setting::Blade(Angle(rounded(angle.0, exact.damper_step.0, damper::SHUT.0, false)))
                }
            };
            circuit.place(circuit.slot(control.section), setting.storable());
        }
        circuit.find_open();
        let solved: Solved = super::solve_circuit(circuit)?;
        Ok(Self { verdict: Verdict::of(&solved, exact.tolerance), controls, solved })
    }
}
