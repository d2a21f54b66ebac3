//! Settings rounded to what a hand can set, and the flows that they give.

use super::{Failure, Verdict};
use crate::network::{Control, Project, Setting};
use crate::physics::damper;
use crate::physics::separator::Gate;
use crate::solver::Solved;
use crate::units::{Angle, Units};

#[derive(Clone, Debug)]
pub struct Sheet {
    /// The project with its settings rounded.
    pub project: Project,
    pub controls: Vec<Control>,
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
    pub fn sentence(&self, units: Units) -> String {
        let (plates, blades): (String, String) =
            (units.show_typed(self.project.gate_step), units.show_typed(self.project.damper_step));
        format!(
            "Plates are rounded to {plates} and blades to {blades}, with 0° open. {}",
            self.verdict.sentence(&self.project, &self.solved, units)
        )
    }

    pub fn of(exact: &Project) -> Result<Self, Failure> {
        let mut project: Project = exact.clone();
        let controls: Vec<Control> = exact.controls();
        for &control in &controls {
            let setting: Setting = match exact.setting(control) {
                Some(Setting::Gate(gate)) => Setting::Gate(Gate(rounded(
                    gate.0,
                    exact.gate_step / exact.trunk_width(control.section),
                    1.0,
                    true,
                ))),
                Some(Setting::Blade(angle)) => {
                    Setting::Blade(Angle(rounded(angle.0, exact.damper_step.0, damper::SHUT.0, false)))
                }
                None => continue,
            };
            project.network[control.section].set(setting.storable());
        }
        let solved: Solved = super::solve(&project)?;
        Ok(Self { verdict: Verdict::of(&solved, project.tolerance), project, controls, solved })
    }
}
