//! The source against the system: the system curve, power and yearly energy, and throttling against slowing down.

use super::{Failure, Progress};
use crate::network::{Operation, Project};
use crate::physics::fan::{FanPoint, InstalledFan, SpeedMatch};
use crate::solver::{Circuit, Solved, Solver};
use crate::units::{Energy, Flow, Fraction, Power, Pressure, Units};

const CURVE_POINTS: usize = 20;
/// Of the design flow.
const PART_LOADS: [f64; 4] = [1.0, 0.8, 0.6, 0.4];

#[derive(Clone, Copy, Debug)]
pub struct Consumption {
    /// From the fan's curve if that gives it, and otherwise at the project's one efficiency.
    pub power: Power,
    pub yearly: Energy,
}

impl Consumption {
    /// With the fan at `speed`, giving the ducts `point`.
    fn at(circuit: &Circuit, point: FanPoint, speed: Option<Fraction>, operation: Operation) -> Self {
        let given: Option<Power> = circuit.fan().zip(speed).and_then(|(fan, speed)| fan.power(point.flow, speed));
        let air_power: Power = circuit.fan_total(point.flow, point.pressure) * point.flow;
        let power: Power = given.unwrap_or(air_power * operation.efficiency.0.recip());
        Self { power, yearly: Energy(power.0 * operation.running_per_year.0) }
    }
}

/// "The fan draws 120 W, or 360 kWh a year, …".
pub fn running_cost(project: &Project, solved: &Solved, units: Units) -> String {
    let (circuit, point) =
        (&solved.circuit, FanPoint { flow: solved.total_flow(), pressure: solved.source_pressure() });
    let drawn: Consumption = Consumption::at(circuit, point, circuit.fan().map(|it| it.fan.speed), project.operation);
    let basis: String = match circuit.fan().and_then(|it| it.power(point.flow, it.fan.speed)) {
        Some(_) => "By its curve".to_owned(),
        None => format!("At an efficiency of {}", units.show_typed(project.operation.efficiency)),
    };
    format!(
        "The fan gives the air {}. {basis} it draws {}, or {} in {} a year.",
        units.show(circuit.fan_total(point.flow, point.pressure) * point.flow),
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
    /// None if the curve's points or the fan's top speed do not reach that far.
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

fn part_load(circuit: &Circuit, installed: InstalledFan<'_>, needed: FanPoint, operation: Operation) -> PartLoad {
    let given: Pressure = installed.pressure(needed.flow).0;
    let reaches: bool = installed.covers(needed.flow) && given >= needed.pressure * 0.999;
    let throttled =
        || Consumption::at(circuit, FanPoint { pressure: given, ..needed }, Some(installed.fan.speed), operation);
    let speed: Option<Fraction> = match installed.speed_for(needed) {
        Some(SpeedMatch::Exact(speed)) if installed.fan.can_run_at(speed) => Some(speed),
        _ => None,
    };
    PartLoad {
        needed,
        throttled: reaches.then(throttled),
        speed,
        slowed: Consumption::at(circuit, needed, speed, operation),
    }
}

impl Duty {
    pub fn of(project: &Project, progress: &Progress) -> Result<Self, Failure> {
        let (circuit, mut solver): (Circuit, Solver) = (super::compile(project)?, Solver::default());
        if !circuit.is_open(0) {
            return Err(Failure::Unsuitable("Everything is shut, so there is no system curve."));
        }
        let design: Flow = circuit.design_flow();
        let most: Flow = match circuit.fan() {
            Some(fan) => fan.ends().1.flow,
            None => solver.solve(&circuit).map_or(design, |solution| Flow(solution.flows[0].max(design.0))) * 1.3,
        };
        let mut needed = |flow: Flow| -> Option<FanPoint> {
            Some(FanPoint { flow, pressure: solver.solve_at(&circuit, flow).ok()?.driving - circuit.wind })
        };
        let mut system_curve: Vec<FanPoint> = Vec::new();
        for step in 0..=CURVE_POINTS {
            let share: f64 = step as f64 / CURVE_POINTS as f64;
            progress.reach(share)?;
            system_curve.extend(needed(most * share));
        }
        let part_loads: Vec<PartLoad> = match circuit.fan() {
            Some(fan) => PART_LOADS
                .into_iter()
                .filter_map(|share| Some(part_load(&circuit, fan, needed(design * share)?, project.operation)))
                .collect(),
            None => Vec::new(),
        };
        Ok(Self { system_curve, part_loads })
    }
}
