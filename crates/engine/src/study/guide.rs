//! What one control does over its whole travel, with the others as they are.

use airsplit_model::network::{Control, ControlKind, Setting, System};
use airsplit_model::progress::Progress;
use airsplit_model::units::{Flow, Pressure, Units};

use super::Failure;
use crate::solver::{Circuit, Solution, Solver};

const SAMPLES: usize = 50;

#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub setting: Setting,
    /// In the section that the control feeds.
    pub flow: Flow,
    /// In the duct that it leaves.
    pub common: Flow,
    pub total_loss: Pressure,
}

#[derive(Clone, Debug)]
pub struct Guide {
    pub control: Control,
    /// Settings that do not solve are left out.
    pub samples: Vec<Sample>,
    pub design: Flow,
    /// Where the section gets its design flow.
    pub mark: Option<Setting>,
}

impl Guide {
    pub fn sentence(&self, system: &System, units: Units) -> String {
        let (name, design) = (&system.network[self.control.section].name, units.show(self.design));
        match self.mark {
            Some(mark) => format!(
                "{name} gets its design flow of {design} at {}, with the other controls as they are.",
                system.show_setting(self.control, mark, units)
            ),
            None => format!("This {} alone cannot give {name} its design flow of {design}.", self.control.kind.name()),
        }
    }

    pub fn of(mut circuit: Circuit, control: Control, progress: &Progress) -> Result<Self, Failure> {
        let slot = circuit.control_slot(control.section, control.kind);
        let shared_out = circuit.is_core(slot).then(|| Solver::default().design(&circuit).ok()).flatten();
        let design = shared_out.map_or(circuit.parts(slot).design, |design| design.flow(&circuit, control.section));
        let is_capped = control.kind == ControlKind::Separator && circuit.run_beside(slot).is_none();
        let (mut solver, mut last): (Solver, Option<Solution>) = (Solver::default(), None);
        let stop = if control.kind == ControlKind::Separator { circuit.widest_gate(slot).0 } else { 1.0 };
        let mut sample = |travel: f64| -> Option<Sample> {
            let setting = control.kind.setting(travel);
            circuit.set(control.section, setting);
            let solution = match &last {
                Some(near) => solver.solve_from(&circuit, near),
                None => solver.solve(&circuit),
            }
            .ok()?;
            super::check_fan(&circuit, &solution).ok()?;
            let found = Sample {
                setting,
                flow: solution.flow(&circuit, control.section),
                common: Flow(solution.flows[circuit.parent(slot)]),
                total_loss: solution.driving,
            };
            last = Some(solution);
            circuit.is_open(0).then_some(found)
        };
        let mut samples: Vec<Sample> = Vec::new();
        for step in 0..=SAMPLES {
            progress.reach(step as f64 / SAMPLES as f64)?;
            samples.extend(sample(stop * step as f64 / SAMPLES as f64));
        }
        let is_near = |sample: &&Sample| -> bool { (sample.flow - design).0.abs() <= 1e-4 * design.0 };
        let mut mark = samples.iter().find(is_near).map(|sample| sample.setting);
        if let Some(pair) = samples.windows(2).find(|pair| (pair[0].flow < design) != (pair[1].flow < design)) {
            let (mut low, mut high): (f64, f64) = (pair[0].setting.travel(), pair[1].setting.travel());
            for _ in 0..12 {
                let middle = 0.5 * (low + high);
                let same_side = sample(middle).is_some_and(|found| (found.flow < design) == (pair[0].flow < design));
                *(if same_side { &mut low } else { &mut high }) = middle;
            }
            mark = Some(control.kind.setting(0.5 * (low + high)));
        } else if is_capped {
            mark = samples.last().filter(is_near).map(|sample| sample.setting);
        }
        Ok(Self { control, samples, design, mark })
    }
}
