//! What each way of controlling a fan that feeds boxes costs in a year.
//!
//! The boxes fix the flows, so a change in the fan's pressure raises every static pressure ahead of them alike. The
//! cases under reset therefore tell, for every duct at once, the set point that a sensor there would need and the
//! energy that it would waste.

use airsplit_model::network::{FanControl, SectionId, Source, System};
use airsplit_model::progress::Progress;
use airsplit_model::units::{Energy, Fraction, Pressure};

use crate::solver::Solved;
use crate::study::energy::EnergyUse;
use crate::study::{Failure, solve, solve_circuit};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ControlStrategy {
    /// One speed, or with no curve one pressure, which serves the hardest case.
    Fixed,
    /// The system's own sensor, with its own set point.
    OwnSensor(SectionId, Pressure),
    /// A sensor at the best place, with the least set point that serves every case.
    BestSensor(SectionId, Pressure),
    Reset,
}

#[derive(Clone, Copy, Debug)]
pub struct ControlOption {
    pub strategy: ControlStrategy,
    /// None if some case has no solution, or misses the set point.
    pub yearly: Option<Energy>,
    /// Whether every box gets its flow in every case.
    pub serves_every_box: bool,
    /// Against [`ControlStrategy::Fixed`].
    pub saving: Option<Fraction>,
}

impl ControlStrategy {
    /// Gives the system's fan this control in every case in which it runs. The same case stays in force.
    pub fn apply(self, system: &mut System) {
        let control = match self {
            Self::Fixed => FanControl::AsSet,
            Self::OwnSensor(_, set_point) | Self::BestSensor(_, set_point) => FanControl::Sensor(set_point),
            Self::Reset => FanControl::Reset,
        };
        let mut first = system.in_case(0);
        let network = &mut first.network;
        if let Self::BestSensor(place, _) = self {
            for id in network.ids().filter(|&id| network[id].has_sensor != (id == place)).collect::<Vec<_>>() {
                network[id].has_sensor = id == place;
            }
        }
        for fan in network.fans().collect::<Vec<_>>() {
            let is_stopped_at_first = network.is_on_standby(fan);
            if !is_stopped_at_first {
                network.operation_mut(fan).control = control;
            }
            for case in 1..first.shared.case_count() {
                network.change_in_case(fan, case, |change| {
                    let runs_by_itself =
                        change.fan.is_some() || change.control.is_some_and(|own| own != FanControl::Stopped);
                    if runs_by_itself && change.control != Some(FanControl::Stopped) {
                        (change.fan, change.control) = (None, if is_stopped_at_first { Some(control) } else { None });
                    }
                });
            }
        }
        *system = first.in_case(system.shared.case_index);
    }
}

/// The list is empty unless the system has one fan and some boxes or regulators.
pub fn compare_fan_controls(system: &System, progress: &Progress) -> Result<Vec<ControlOption>, Failure> {
    let network = &system.network;
    let [fan] = network.fans().collect::<Vec<_>>()[..] else { return Ok(Vec::new()) };
    if network.ids().all(|id| network[id].regulator().is_none()) {
        return Ok(Vec::new());
    }
    let first = system.in_case(0);
    let Ok(under_reset) = run(&first, ControlStrategy::Reset) else { return Ok(Vec::new()) };

    let mut strategies = Vec::new();
    if let FanControl::Sensor(set_point) = first.network.operation(fan).control
        && let Some(place) = network.ids().find(|&id| network[id].has_sensor)
    {
        strategies.push(ControlStrategy::OwnSensor(place, set_point));
    }
    strategies.extend(best_sensor(&first, &under_reset));

    let fixed = at_hardest_setting(&under_reset);
    let fixed_yearly = fixed.as_deref().ok().map(yearly);
    let option = |strategy: ControlStrategy, cases: Option<&[SolvedCase]>| ControlOption {
        strategy,
        yearly: cases.map(yearly),
        serves_every_box: cases.is_some_and(|cases| cases.iter().all(serves_every_box)),
        saving: cases.map(yearly).zip(fixed_yearly).map(|(own, fixed)| Fraction(1.0 - own / fixed)),
    };
    let mut options = vec![option(ControlStrategy::Fixed, fixed.as_deref().ok())];
    for strategy in strategies {
        progress.report(0.5)?;
        let cases = run(&first, strategy).ok().filter(|cases| !cases.iter().any(misses_set_point));
        options.push(option(strategy, cases.as_deref()));
    }
    options.push(option(ControlStrategy::Reset, Some(&under_reset)));
    Ok(options)
}

struct SolvedCase {
    system: System,
    solved: Solved,
}

/// Solves each case in which the fan runs.
fn run(first: &System, strategy: ControlStrategy) -> Result<Vec<SolvedCase>, Failure> {
    let mut controlled = first.clone();
    strategy.apply(&mut controlled);
    let systems = first.shared.running_cases().map(|case| controlled.in_case(case));
    systems
        .filter(|system| !system.network.is_stopped())
        .map(|system| Ok(SolvedCase { solved: solve(&system)?, system }))
        .collect()
}

fn yearly(cases: &[SolvedCase]) -> Energy {
    cases.iter().map(|case| EnergyUse::of(&case.system, &case.solved).yearly()).sum()
}

fn misses_set_point(SolvedCase { solved, .. }: &SolvedCase) -> bool {
    solved.circuit.misses_set_point(0, &solved.solution)
}

fn serves_every_box(SolvedCase { system, solved }: &SolvedCase) -> bool {
    let network = &system.network;
    network.ids().all(|id| {
        network[id]
            .regulator()
            .is_none_or(|regulator| solved.design(id).0 == 0.0 || solved.flow(id) >= regulator.flow * 0.995)
    })
}

/// The cases again, with the fan at the highest speed or pressure that any of them needs.
fn at_hardest_setting(under_reset: &[SolvedCase]) -> Result<Vec<SolvedCase>, Failure> {
    let level = |source: &&Source| match source {
        Source::Fan(fan) => fan.speed.0,
        Source::Pressure(pressure) => pressure.0,
        Source::DesignFlow | Source::Flow(_) => 0.0,
    };
    let sources = under_reset.iter().map(|case| case.solved.circuit.source());
    let hardest = sources.max_by(|a, b| level(a).total_cmp(&level(b))).ok_or(Failure::NO_SECTIONS)?;
    let at_hardest = |case: &SolvedCase| {
        let mut circuit = case.solved.circuit.clone();
        circuit.fans[0].control = FanControl::AsSet;
        circuit.set_source(hardest.clone());
        Ok(SolvedCase { system: case.system.clone(), solved: solve_circuit(circuit)? })
    };
    under_reset.iter().map(at_hardest).collect()
}

/// The duct ahead of the boxes at whose end a fixed set point wastes the least air power over the year.
fn best_sensor(system: &System, under_reset: &[SolvedCase]) -> Option<ControlStrategy> {
    let network = &system.network;
    let mut leads_to_box = vec![false; network.id_bound()];
    for id in network.walk().into_iter().rev() {
        if let Some(parent) = network.parent(id) {
            leads_to_box[parent.index()] |= leads_to_box[id.index()] || network[id].regulator().is_some();
        }
    }
    let mut places = network.walk();
    places.retain(|&id| {
        leads_to_box[id.index()] && network.toward_source(id).all(|before| network[before].regulator().is_none())
    });

    for case in under_reset {
        let is_cut_off = case.system.network.cut_off_from_fans();
        places.retain(|id| !is_cut_off[id.index()]);
    }

    let has_hours = under_reset.iter().any(|case| case.system.shared.case.running_per_year.0 > 0.0);
    let weigh = |place: SectionId| {
        let needed =
            |case: &SolvedCase| case.solved.solution.static_head(&case.solved.circuit, case.solved.circuit.slot(place));
        let set_point = under_reset.iter().map(needed).fold(1.0, f64::max).ceil();
        let wasted = under_reset.iter().map(|case| {
            let hours = if has_hours { case.system.shared.case.running_per_year.0 } else { 1.0 };
            (set_point - needed(case)) * case.solved.total_flow().0 * hours
        });
        (wasted.sum::<f64>(), ControlStrategy::BestSensor(place, Pressure(set_point)))
    };
    let (_, best) = places.into_iter().map(weigh).min_by(|(a, _), (b, _)| a.total_cmp(b))?;
    Some(best)
}
