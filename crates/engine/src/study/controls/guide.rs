//! What one control does over its whole travel, with the other controls as they are.

use airsplit_model::network::{Control, ControlKind, Setting, System};
use airsplit_model::progress::Progress;
use airsplit_model::units::{Flow, Pressure, UnitSystem};

use crate::solver::{Circuit, Solution, Solver};
use crate::study::calculation::{Failure, check_operating_points};

/// The travel of the control is divided into this many intervals.
const INTERVALS: usize = 50;
/// The interval in which the flow crosses the design flow is halved this many times.
const BISECTIONS: usize = 12;
/// A sample whose flow is within this share of the design flow counts as giving that flow.
const AT_DESIGN: f64 = 1e-4;

/// The result at one setting of the control.
#[derive(Clone, Copy, Debug)]
pub struct GuideSample {
    pub setting: Setting,
    /// The flow in the section that the control feeds.
    pub flow: Flow,
    /// The flow in the duct before that section.
    pub common: Flow,
    pub total_loss: Pressure,
}

#[derive(Clone, Debug)]
pub struct ControlGuide {
    pub control: Control,
    /// Settings that have no solution are left out.
    pub samples: Vec<GuideSample>,
    pub design: Flow,
    /// The setting at which the section gets its design flow, if there is such a setting.
    pub design_setting: Option<Setting>,
}

impl ControlGuide {
    pub fn of(circuit: Circuit, control: Control, progress: &Progress) -> Result<Self, Failure> {
        let slot = circuit.control_slot(control.section, control.kind);
        let design = design_flow(&circuit, control, slot);
        let is_separator = control.kind == ControlKind::Separator;
        let is_at_capped_tee = is_separator && circuit.run_beside(slot).is_none();
        let whole_travel = if is_separator { circuit.widest_gate(slot).0 } else { 1.0 };

        let mut sampler = Sampler { circuit, control, slot, solver: Solver::default(), previous: None };
        let mut samples = Vec::new();
        for step in 0..=INTERVALS {
            progress.report(step as f64 / INTERVALS as f64)?;
            if let Some(sample) = sampler.sample(whole_travel * step as f64 / INTERVALS as f64) {
                samples.push(sample);
            }
        }

        let gives_design = |sample: &&GuideSample| (sample.flow - design).0.abs() <= AT_DESIGN * design.0;
        let crossing = samples.windows(2).find(|pair| (pair[0].flow < design) != (pair[1].flow < design));
        let mark = match crossing {
            Some(pair) => Some(sampler.bisect(pair[0], pair[1], design)),
            // The plate of a capped tee belongs at the end of its travel.
            None if is_at_capped_tee => samples.last().filter(gives_design).map(|sample| sample.setting),
            None => samples.iter().find(gives_design).map(|sample| sample.setting),
        };
        Ok(Self { control, samples, design, design_setting: mark })
    }

    pub fn sentence(&self, system: &System, units: UnitSystem) -> String {
        let name = &system.network[self.control.section].name;
        let design = units.show(self.design);
        match self.design_setting {
            Some(setting) => format!(
                "{name} gets its design flow of {design} at {}, with the other controls as they are.",
                system.show_setting(self.control, setting, units)
            ),
            None => format!("This {} alone cannot give {name} its design flow of {design}.", self.control.kind.name()),
        }
    }
}

/// On a ring or between fans, the pressures decide a duct's design flow, so that flow comes from the design sums.
fn design_flow(circuit: &Circuit, control: Control, slot: usize) -> Flow {
    if circuit.is_meshed(slot)
        && let Ok(sums) = Solver::default().design(circuit)
    {
        return sums.flow(circuit, control.section);
    }
    circuit.parts(slot).design
}

/// Solves a circuit for one setting of a control after another. Each solve starts from the solution before it.
struct Sampler {
    circuit: Circuit,
    control: Control,
    slot: usize,
    solver: Solver,
    previous: Option<Solution>,
}

impl Sampler {
    /// `travel` runs from 0 to 1. Returns None if the setting has no solution, or shuts the whole system.
    fn sample(&mut self, travel: f64) -> Option<GuideSample> {
        let setting = self.control.kind.setting(travel);
        self.circuit.set(self.control.section, setting);
        let circuit = &self.circuit;
        let solution = match &self.previous {
            Some(previous) => self.solver.solve_from(circuit, previous).ok()?,
            None => self.solver.solve(circuit).ok()?,
        };
        check_operating_points(circuit, &solution).ok()?;

        let sample = GuideSample {
            setting,
            flow: solution.flow(circuit, self.control.section),
            common: Flow(solution.flows[circuit.parent(self.slot)]),
            total_loss: solution.driving_pressure,
        };
        self.previous = Some(solution);
        if circuit.is_open(0) { Some(sample) } else { None }
    }

    /// Finds the setting that gives the `wanted` flow, between two samples whose flows lie on either side of it.
    fn bisect(&mut self, first: GuideSample, second: GuideSample, wanted: Flow) -> Setting {
        let mut low = first.setting.travel();
        let mut high = second.setting.travel();
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (low + high);
            if self.sample(middle).is_some_and(|sample| (sample.flow < wanted) == (first.flow < wanted)) {
                low = middle;
            } else {
                high = middle;
            }
        }
        self.control.kind.setting(0.5 * (low + high))
    }
}
