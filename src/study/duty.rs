//! The source against the system: the system curve, power and yearly energy, and throttling against slowing down.

use super::{Failure, Progress};
use crate::network::{Operation, Project, Source};
use crate::physics::fan::{Fan, FanPoint};
use crate::solver::{Circuit, Solved, Solver};
use crate::units::{Energy, Flow, Fraction, Power, Pressure, Units};

const CURVE_POINTS: usize = 20;
/// Of the design flow.
const PART_LOADS: [f64; 4] = [1.0, 0.8, 0.6, 0.4];

#[derive(Clone, Copy, Debug)]
pub struct Consumption {
    /// Electrical, at the project's one efficiency.
    pub power: Power,
    pub yearly: Energy,
}

impl Consumption {
    pub fn at(point: FanPoint, operation: Operation) -> Self {
        let power: Power = point.pressure * point.flow * operation.efficiency.0.recip();
        Self { power, yearly: Energy(power.0 * operation.running_per_year.0) }
    }
}

/// "The fan draws 120 W, or 360 kWh a year, …".
pub fn running_cost(project: &Project, solved: &Solved, units: Units) -> String {
    let drawn: Consumption =
        Consumption::at(FanPoint { flow: solved.total_flow(), pressure: solved.source_pressure() }, project.operation);
    format!(
        "Air power is {}. At an efficiency of {} the fan draws {}, or {} in {} a year.",
        units.show(solved.air_power()),
        units.show_typed(project.operation.efficiency),
        units.show(drawn.power),
        units.show(drawn.yearly),
        units.show_typed(project.operation.running_per_year),
    )
}

/// Two ways to get one flow from a fan.
#[derive(Clone, Copy, Debug)]
pub struct PartLoad {
    pub needed: FanPoint,
    /// At the present speed, with a damper taking the surplus. None if the fan cannot give that flow.
    pub throttled: Option<Consumption>,
    /// None if the curve's points do not reach that far.
    pub speed: Option<Fraction>,
    pub slowed: Consumption,
}

#[derive(Clone, Debug)]
pub struct Duty {
    /// What the source must give at each flow, with the settings as they are.
    pub system_curve: Vec<FanPoint>,
    /// Starting at the design flow. Empty without a fan.
    pub part_loads: Vec<PartLoad>,
}

fn part_load(fan: &Fan, needed: FanPoint, operation: Operation) -> PartLoad {
    let ((first, last), given): ((FanPoint, FanPoint), Pressure) = (fan.ends(), fan.pressure(needed.flow).0);
    let reaches: bool = first.flow <= needed.flow && needed.flow <= last.flow && given >= needed.pressure * 0.999;
    PartLoad {
        needed,
        throttled: reaches.then(|| Consumption::at(FanPoint { pressure: given, ..needed }, operation)),
        speed: fan.speed_for(needed),
        slowed: Consumption::at(needed, operation),
    }
}

impl Duty {
    pub fn of(project: &Project, progress: &Progress) -> Result<Self, Failure> {
        let (mut circuit, mut solver): (Circuit, Solver) = (super::compile(project)?, Solver::default());
        if !circuit.is_open(0) {
            return Err(Failure::Unsuitable("Everything is shut, so there is no system curve."));
        }
        let design: Flow = circuit.design_flow();
        let most: Flow = match &project.source {
            Source::Fan(fan) => fan.ends().1.flow,
            _ => solver.solve(&circuit).map_or(design, |solution| Flow(solution.flows[0].max(design.0))) * 1.3,
        };
        let mut needed = |flow: Flow| -> Option<FanPoint> {
            circuit.source = Source::Flow(flow);
            Some(FanPoint { flow, pressure: solver.solve(&circuit).ok()?.driving - circuit.wind })
        };
        let mut system_curve: Vec<FanPoint> = Vec::new();
        for step in 0..=CURVE_POINTS {
            let share: f64 = step as f64 / CURVE_POINTS as f64;
            progress.reach(share)?;
            system_curve.extend(needed(most * share));
        }
        let part_loads: Vec<PartLoad> = match &project.source {
            Source::Fan(fan) => PART_LOADS
                .into_iter()
                .filter_map(|share| Some(part_load(fan, needed(design * share)?, project.operation)))
                .collect(),
            _ => Vec::new(),
        };
        Ok(Self { system_curve, part_loads })
    }
}
