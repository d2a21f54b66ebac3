//! The source against the system: the system curve, power and yearly energy, and throttling against slowing down.

use airsplit_model::network::{EnergyBasis, SectionId, System};
use airsplit_model::physics::fan::{FanPoint, InstalledFan, SpeedMatch};
use airsplit_model::physics::regulator::MOST_DROP;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Energy, Flow, Fraction, Power, Pressure, Units};

use super::Failure;
use crate::solver::{Calculation, Circuit, Solved, Solver};

pub const NO_ONE_CURVE: &str = "Each fan changes what the others meet, so there is no one system curve.";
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
    /// With the fan giving the ducts `point`: at `speed`, or else at the speed that does so.
    pub(super) fn at(
        circuit: &Circuit,
        fan: usize,
        point: FanPoint,
        speed: Option<Fraction>,
        basis: EnergyBasis,
    ) -> Self {
        let given = circuit
            .installed(fan)
            .and_then(|fan| speed.map_or_else(|| fan.power_for(point), |it| fan.power(point.flow, it)));
        let air_power = circuit.fan_total(fan, point.flow, point.pressure) * point.flow;
        let power = given.unwrap_or(air_power * basis.efficiency.0.recip());
        Self { power, yearly: Energy(power.0 * basis.running_per_year.0) }
    }
}

/// One fan at work.
#[derive(Clone, Copy, Debug)]
pub struct Running {
    pub section: SectionId,
    pub flow: Flow,
    /// Its total pressure.
    pub pressure: Pressure,
    pub speed: Option<Fraction>,
    pub drawn: Consumption,
}

impl Running {
    /// Nothing is known of what a fan draws while others drive it.
    pub fn power(&self) -> Option<Power> {
        (self.flow.0 >= 0.0 && self.pressure.0 >= 0.0).then_some(self.drawn.power)
    }
}

pub fn running(system: &System, solved: &Solved) -> Vec<Running> {
    let circuit = &solved.circuit;
    let of = |(fan, duty): (usize, &FanPoint)| {
        let point = circuit.without_wind(*duty);
        let speed = circuit.installed(fan).filter(|_| solved.calculation == Calculation::Solve).map(|it| it.fan.speed);
        Running {
            section: circuit.fans[fan].section,
            flow: point.flow,
            pressure: circuit.fan_total(fan, point.flow, point.pressure),
            speed,
            drawn: Consumption::at(circuit, fan, point, speed, system.shared.energy_basis()),
        }
    };
    solved.solution.duties.iter().enumerate().map(of).collect()
}

/// "The fan draws 120 W, or 360 kWh a year, …".
pub fn running_cost(system: &System, solved: &Solved, units: Units) -> String {
    let (fans, basis) = (running(system, solved), system.shared.energy_basis());
    let has_power =
        |fan: usize| solved.circuit.installed(fan).is_some_and(|it| it.power(Flow(0.0), it.fan.speed).is_some());
    let efficiency = units.show_typed(basis.efficiency);
    let (subject, drawing) = match (fans.len(), (0..fans.len()).filter(|&fan| has_power(fan)).count()) {
        (1, 1) => ("fan gives", "By its curve it draws".to_owned()),
        (1, _) => ("fan gives", format!("At an efficiency of {efficiency} it draws")),
        (_, 0) => ("fans give", format!("At an efficiency of {efficiency} they draw")),
        _ => ("fans give", format!("By their curves, or else at an efficiency of {efficiency}, they draw")),
    };
    format!(
        "The {subject} the air {}. {drawing} {}, or {} in {} a year.",
        units.show(fans.iter().map(|it| it.pressure * it.flow).sum::<Power>()),
        units.show(fans.iter().map(|it| it.drawn.power).sum::<Power>()),
        units.show(fans.iter().map(|it| it.drawn.yearly).sum::<Energy>()),
        units.show_typed(basis.running_per_year)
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
    /// The same at the design flow.
    pub needed: Option<FanPoint>,
    /// Starting at the design flow. Empty without a fan.
    pub part_loads: Vec<PartLoad>,
}

fn part_load(circuit: &Circuit, installed: InstalledFan<'_>, needed: FanPoint, basis: EnergyBasis) -> PartLoad {
    let given = installed.pressure(needed.flow).0;
    let reaches = installed.covers(needed.flow) && given >= needed.pressure * 0.999;
    let throttled =
        || Consumption::at(circuit, 0, FanPoint { pressure: given, ..needed }, Some(installed.fan.speed), basis);
    let speed = match installed.speed_for(needed) {
        Some(SpeedMatch::Exact(speed)) if installed.fan.can_run_at(speed) => Some(speed),
        _ => None,
    };
    PartLoad {
        needed,
        throttled: reaches.then(throttled),
        speed,
        slowed: Consumption::at(circuit, 0, needed, speed, basis),
    }
}

impl Duty {
    pub fn of(system: &System, progress: &Progress) -> Result<Self, Failure> {
        let (circuit, mut solver) = (super::compile(system)?, Solver::default());
        if !circuit.has_one_fan() {
            return Err(Failure::Unsuitable(NO_ONE_CURVE));
        }
        if !circuit.is_open(0) {
            return Err(Failure::Unsuitable("Everything is shut, so there is no system curve."));
        }
        let design = circuit.design_flow();
        let most = match circuit.installed(0) {
            Some(fan) => fan.ends().1.flow,
            None => solver.solve(&circuit).map_or(design, |solution| Flow(solution.total.0.max(design.0))) * 1.3,
        };
        let mut needed = |flow: Flow| -> Option<FanPoint> {
            let solution = solver
                .solve_at(&circuit, flow)
                .ok()
                .filter(|it| it.hardest_throttle().is_none_or(|(_, loss)| loss <= MOST_DROP))
                .filter(|it| super::analysis::choke(&circuit, it, 0).is_none())?;
            Some(FanPoint { flow, pressure: solution.driving - circuit.wind })
        };
        let mut system_curve: Vec<FanPoint> = Vec::new();
        for step in 0..=CURVE_POINTS {
            let share = step as f64 / CURVE_POINTS as f64;
            progress.reach(share)?;
            match needed(most * share) {
                Some(point) => system_curve.push(point),
                // More air than the regulators pass is out of reach at every higher flow too.
                None if circuit.has_regulators() => break,
                None => {}
            }
        }
        let design = (circuit.leaks() || circuit.has_regulators())
            .then(|| Solver::default().solve_at_design(&circuit).ok())
            .flatten()
            .map_or(design, |it| it.total);
        let part_loads: Vec<PartLoad> = match circuit.installed(0).filter(|_| design.0 > 0.0) {
            Some(fan) => PART_LOADS
                .into_iter()
                .filter_map(|share| {
                    Some(part_load(&circuit, fan, needed(design * share)?, system.shared.energy_basis()))
                })
                .collect(),
            None => Vec::new(),
        };
        Ok(Self { system_curve, needed: needed(design).filter(|_| design.0 > 0.0), part_loads })
    }
}
