//! Several cases of one system, which share one set of settings. Their circuits have the same slots.

use airsplit_model::network::{Setting, Source};
use airsplit_model::physics::damper;
use airsplit_model::physics::damper::Blades;
use airsplit_model::units::Fraction;

use crate::solver::{Circuit, Solution, Solver};
use crate::study::deviation::relative_error;
use crate::study::optimiser::FreeControls;
use crate::study::{Failure, check_operating_points};

/// One case, solved with the present settings.
#[derive(Clone)]
pub struct CaseCircuit {
    pub circuit: Circuit,
    pub solution: Solution,
    /// The controls that follow the shared settings. A damper that the case sets itself does not.
    pub free: FreeControls,
    /// Whether the search may change the speed or the pressure of its fans.
    pub may_adjust_fans: bool,
}

impl CaseCircuit {
    pub fn solve(&mut self, solver: &mut Solver) -> Result<(), Failure> {
        self.solution = solver.settle(&mut self.circuit, Some(&self.solution))?;
        check_operating_points(&self.circuit, &self.solution)
    }

    /// The slot and the error of each outlet that is open. No shared setting helps an outlet that is shut, or
    /// one that wants no air in this case.
    pub fn errors(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let wants_air = |&slot: &usize| self.circuit.parts(slot).design.0 > 0.0;
        self.circuit
            .open_outlets()
            .filter(wants_air)
            .map(|slot| (slot, relative_error(&self.circuit, &self.solution.flows, slot)))
    }

    pub fn place(&mut self, slot: usize, setting: Setting) {
        if self.free.has(slot, setting.kind()) {
            self.circuit.place(slot, setting);
        }
    }

    /// Multiplies the speed of each adjustable fan, as far as its top speed allows.
    pub fn scale_fans(&mut self, factor: f64) {
        for index in 0..self.circuit.fans.len() {
            if !self.circuit.is_adjustable(index) {
                continue;
            }
            match &mut self.circuit.fans[index].source {
                Source::Fan(fan) => fan.speed = Fraction((fan.speed.0 * factor).min(fan.top_speed.0).max(0.01)),
                Source::Pressure(pressure) => *pressure = *pressure * (factor * factor),
                Source::DesignFlow | Source::Flow(_) => {}
            }
        }
    }

    /// The air power of the fans that give whatever pressure the settings call for.
    fn avoidable_power(&self) -> f64 {
        let mut power = 0.0;
        for (index, duty) in self.solution.duties.iter().enumerate() {
            if self.may_adjust_fans || !self.circuit.is_adjustable(index) {
                power += (duty.flow.0 * duty.pressure.0).abs();
            }
        }
        power
    }
}

#[derive(Clone)]
pub struct JointCases {
    pub cases: Vec<CaseCircuit>,
    /// Each shared control's slot and setting.
    pub settings: Vec<(usize, Setting)>,
}

impl JointCases {
    pub fn errors(&self) -> Vec<f64> {
        self.cases.iter().flat_map(|case| case.errors().map(|(_, error)| error)).collect()
    }

    pub fn worst_error(&self) -> f64 {
        self.errors().into_iter().map(f64::abs).fold(0.0, f64::max)
    }

    pub(super) fn avoidable_power(&self) -> f64 {
        self.cases.iter().map(CaseCircuit::avoidable_power).sum()
    }

    /// The slots of all cases, which is a measure of the work of solving them.
    pub(super) fn size(&self) -> usize {
        self.cases.iter().map(|case| case.circuit.len()).sum()
    }

    /// Moves the control at this place in [`Self::settings`], without solving.
    pub(super) fn place(&mut self, index: usize, setting: Setting) {
        self.settings[index].1 = setting;
        for case in &mut self.cases {
            case.place(self.settings[index].0, setting);
        }
    }

    pub(super) fn solve(&mut self, solver: &mut Solver) -> Result<(), Failure> {
        self.cases.iter_mut().try_for_each(|case| case.solve(solver))
    }

    pub(super) fn is_restrictor(&self, index: usize) -> bool {
        let (slot, setting) = self.settings[index];
        matches!(setting, Setting::Blade(angle) if angle < damper::SHUT)
            && self.cases[0].circuit.parts(slot).blades == Blades::Rings
    }
}
