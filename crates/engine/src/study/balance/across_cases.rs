//! Finds one set of settings for all cases together, and says what that compromise costs.
//!
//! A setting that gives an outlet more air does so in every case. So each outlet is first aimed at the flow that puts
//! its highest and its lowest case equally far from design, which the exact settings do at any size. A search then
//! lowers the worst error further.

use std::collections::BTreeMap;

use airsplit_model::network::{DuctAspect, FanControl, Network, SectionId, Setting, Source, System};
use airsplit_model::note::Note;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Energy, Flow, Fraction, UnitSystem, count_of};
use rayon::prelude::*;

use super::on_site::misses_a_reading;
use super::set_controls::draught_runs_backward;
use crate::solver::{Solution, Solved, Solver};
use crate::study::balance::SourcePolicy;
use crate::study::balance::set_controls::{price_of_power, set_controls, write_sources};
use crate::study::deviation::{FlowErrors, is_within};
use crate::study::energy::EnergyUse;
use crate::study::fans::margin::FanMargin;
use crate::study::optimiser::{CaseCircuit, FreeControls, JointCases};
use crate::study::{Failure, Unsuitability, compile_designed, signed_percent, site, solve};

const AIMING_ROUNDS: usize = 6;
const FAN_ROUNDS: usize = 3;
/// If an outlet still fails, the search goes on with power this much cheaper.
const DISCOUNT: f64 = 0.1;
/// Errors below this share need no search.
const EXACT: f64 = 5e-4;

/// How the cases fare with one set of settings, or with settings of their own.
#[derive(Clone, Copy, Debug, Default)]
pub struct CasesOutcome {
    /// The case, the outlet and the error of the worst outlet.
    pub worst: Option<(usize, SectionId, Fraction)>,
    pub yearly: Energy,
}

impl CasesOutcome {
    fn add(&mut self, system: &System, solved: &Solved) {
        let errors = FlowErrors::calculated(solved, system.shared.tolerance);
        // Where no air is wanted at all, there is nothing that an error could be a share of.
        let wants_air = solved.circuit.design_flow().0 > 0.0;
        if wants_air && (self.worst.is_none() || errors.largest() > self.worst_error()) {
            self.worst = Some((system.shared.case_index, errors.worst, errors.worst_error));
        }
        self.yearly.0 += EnergyUse::of(system, solved).yearly().0;
    }

    pub fn worst_error(&self) -> Fraction {
        Fraction(self.worst.map_or(0.0, |(_, _, error)| error.0.abs()))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Compromise {
    pub together: CasesOutcome,
    /// If the controls could be set anew for each case.
    pub apart: CasesOutcome,
}

impl Compromise {
    /// Whether it gains a percentage point at the worst outlet, or a twentieth of the energy at no such loss.
    pub fn is_clearly_better_than(&self, other: &Self) -> bool {
        let gain = (other.together.worst_error() - self.together.worst_error()).0;
        gain > 0.01 || (gain > -0.01 && self.together.yearly < other.together.yearly * 0.95)
    }

    pub fn note(&self, system: &System, units: UnitSystem) -> Note {
        let Some((case, outlet, error)) = self.together.worst else { return Note::remark("No case runs.".to_owned()) };
        let is_balanced = is_within(error.0, system.shared.tolerance);
        let cases = count_of(system.shared.running_cases().len(), "case");
        let opening = if is_balanced {
            format!("One set of settings serves {cases}")
        } else {
            format!("No one set of settings was found that balances {cases}")
        };
        let [energy, energy_apart] = if system.has_only_natural_draught() {
            [String::new(), String::new()]
        } else {
            [
                format!(", and this system takes {} a year", units.show(self.together.yearly)),
                format!(", and it would take {}", units.show(self.apart.yearly)),
            ]
        };
        let text = format!(
            "{opening}. The worst outlet is {}, at {} in \"{}\"{energy}. Set anew for each case, the worst would be {} \
             off{energy_apart}.",
            system.network[outlet].name,
            signed_percent(error),
            system.shared.case_at(case).name,
            units.show(self.apart.worst_error()),
        );
        if is_balanced { Note::remark(text) } else { Note::warning(Some(outlet), text) }
    }
}

/// Fits the model to the readings of another case, if the case in force has none of its own. Returns the fit's notes.
pub fn fit_readings_of_other_case(
    system: &mut System,
    units: UnitSystem,
    progress: &Progress,
) -> Result<Vec<Note>, Failure> {
    if system.has_readings() || !system.network.has_readings_in_other_cases() {
        return Ok(Vec::new());
    }
    let mut cases = (0..system.shared.case_count()).map(|case| system.in_case(case));
    let Some(mut measured) = cases.find(System::has_readings) else { return Ok(Vec::new()) };
    let notes = site::fit(&mut measured, progress)?.notes(&measured, units);
    *system = measured.in_case(system.shared.case_index);
    Ok(notes)
}

/// Sets the free controls for all cases that run. With [`SourcePolicy::AdjustSource`], each case's fans get a speed or
/// a pressure of their own too. The same case stays in force.
pub fn balance_across_cases(
    system: &mut System,
    policy: SourcePolicy,
    progress: &Progress,
) -> Result<Compromise, Failure> {
    let mut first = system.in_case(0);
    let mut cases: Vec<System> = first.shared.running_cases().map(|case| first.in_case(case)).collect();
    cases.retain(|case| !draught_runs_backward(case));
    let Some(first_served) = cases.first() else { return Err(Failure::Unsuitable(Unsuitability::DraughtRunsBackward)) };
    let guide = if draught_runs_backward(&first) { first_served } else { &first };
    let mut joint = aim_between_cases(guide, &cases, policy, progress)?;

    let tolerance = first.shared.tolerance;
    let price = price_of_power(tolerance, joint.cases[0].free.has_rings(&joint.cases[0].circuit));
    if joint.worst_error() > EXACT {
        joint.lower_worst_error(price, progress)?;
    }
    if !is_within(joint.worst_error(), tolerance) {
        let mut costlier = joint.clone();
        costlier.lower_worst_error(price * DISCOUNT, progress)?;
        if is_within(costlier.worst_error(), tolerance) {
            joint = costlier;
        }
    }
    let unrounded = joint.clone();
    joint.pick_rings(price, progress)?;
    if !is_within(joint.worst_error(), tolerance) {
        let mut costlier = unrounded;
        costlier.pick_rings(price * DISCOUNT, progress)?;
        if is_within(costlier.worst_error(), tolerance) {
            joint = costlier;
        }
    }

    // A draught that is too weak cannot be raised. Its worst outlet would gain little, at the cost of all the others.
    if first.has_only_natural_draught() && !is_within(joint.worst_error(), tolerance) {
        let present = with_settings_of(guide, &cases, policy)?;
        let summed_error = |joint: &JointCases| joint.errors().into_iter().map(f64::abs).sum::<f64>();
        if summed_error(&present) < summed_error(&joint) {
            joint = present;
        }
    }

    let before = first.clone();
    for &(slot, setting) in &joint.settings {
        first.network[joint.cases[0].circuit.id(slot)].set(setting.storable());
    }
    for (case, found) in cases.iter().map(|case| case.shared.case_index).zip(&joint.cases) {
        if found.may_adjust_fans {
            first = first.in_case(case);
            write_sources(&mut first, &found.circuit);
        }
    }
    first = first.in_case(0);
    if first.retire_readings_if_settings_changed(&before) {
        first.has_unexplained_readings = solve(&before).is_ok_and(|solved| misses_a_reading(&before, &solved));
    }

    let compromise = weigh(&first, policy, progress)?;
    *system = first.in_case(system.shared.case_index);
    Ok(compromise)
}

fn weigh(system: &System, policy: SourcePolicy, progress: &Progress) -> Result<Compromise, Failure> {
    let worst_error = |solved: &Solved| FlowErrors::calculated(solved, system.shared.tolerance).largest().0;
    let solve_both = |case: usize| {
        let together = system.in_case(case);
        let solved = solve(&together)?;
        let mut apart = together.clone();
        let solved_apart = match set_controls(&mut apart, policy, progress) {
            // Coarse steps may leave a case's own settings worse than the shared ones, which it could keep too.
            Ok(balanced) if worst_error(&balanced.solved) <= worst_error(&solved) + EXACT => balanced.solved,
            Err(Failure::Cancelled) => return Err(Failure::Cancelled),
            Ok(_) | Err(_) => solved.clone(),
        };
        Ok((together, solved, solved_apart))
    };
    let mut compromise = Compromise { together: CasesOutcome::default(), apart: CasesOutcome::default() };
    for outcome in system.shared.running_cases().into_par_iter().map(solve_both).collect::<Vec<_>>() {
        let (system, solved, solved_apart) = outcome?;
        compromise.together.add(&system, &solved);
        compromise.apart.add(&system, &solved_apart);
    }
    Ok(compromise)
}

/// The best of the present settings, and of several rounds of exact settings for flows between those of the cases.
fn aim_between_cases(
    first: &System,
    cases: &[System],
    policy: SourcePolicy,
    progress: &Progress,
) -> Result<JointCases, Failure> {
    let mut aimed = starting_aims(first, policy);
    let mut best: Option<JointCases> = None;
    for _ in 0..AIMING_ROUNDS {
        let joint = set_controls(&mut aimed, policy, progress).and_then(|_| with_settings_of(&aimed, cases, policy));
        let joint = match joint {
            Ok(joint) => joint,
            Err(failure) if best.is_none() || matches!(failure, Failure::Cancelled) => return Err(failure),
            Err(_) => break,
        };
        centre_aims(&mut aimed, &joint);
        let gain = best.as_ref().map_or(1.0, |best| best.worst_error() - joint.worst_error());
        let is_exact = joint.worst_error() <= EXACT;
        if gain > 0.0 {
            best = Some(joint);
        }
        if is_exact || gain < EXACT {
            break;
        }
    }
    let best = best.ok_or(Failure::NO_SECTIONS)?;
    match with_settings_of(first, cases, policy) {
        Ok(present) if present.worst_error() < best.worst_error() - EXACT => Ok(present),
        _ => Ok(best),
    }
}

/// The first case, in which an outlet that only other cases use has its largest flow.
fn starting_aims(first: &System, policy: SourcePolicy) -> System {
    let mut aimed = first.clone();
    aimed.network.hold_ratings();
    let largest = first.largest_design_flows();
    for outlet in first.network.outlets() {
        if first.network.operation(outlet).design == Some(Flow(0.0)) {
            aimed.network.operation_mut(outlet).design = Some(largest[outlet.index()]);
        }
    }
    let fan_is_no_guide = policy == SourcePolicy::AdjustSource || first.shared.running_cases().start > 0;
    if let [only] = first.network.fans().collect::<Vec<_>>()[..]
        && (fan_is_no_guide || first.network.is_stopped())
        && !first.network.is_on_ring(only)
    {
        aimed.network.change_duct(only, |duct| {
            duct.cases.clear(DuctAspect::Fan);
            duct.set_source(Source::DesignFlow);
            duct.operation.control = FanControl::AsSet;
        });
    }
    aimed
}

/// Moves each outlet's aim against the middle of its errors. A fan that holds its flow keeps the total.
fn centre_aims(aimed: &mut System, joint: &JointCases) {
    let mut ranges: BTreeMap<SectionId, (f64, f64)> = BTreeMap::new();
    for case in &joint.cases {
        for (slot, error) in case.errors() {
            let (lowest, highest) = ranges.entry(case.circuit.id(slot)).or_insert((error, error));
            (*lowest, *highest) = (lowest.min(error), highest.max(error));
        }
    }
    let network = &mut aimed.network;
    let old_aim = |network: &Network, id: SectionId| network.operation(id).design.unwrap_or_default();
    let new_aims: Vec<(SectionId, Flow)> = ranges
        .into_iter()
        .map(|(id, (lowest, highest))| {
            (id, old_aim(network, id) * (1.0 + 0.5 * (lowest + highest)).clamp(0.5, 2.0).recip())
        })
        .collect();
    let old_total: Flow = new_aims.iter().map(|&(id, _)| old_aim(network, id)).sum();
    let new_total: Flow = new_aims.iter().map(|&(_, aim)| aim).sum();
    let keeps_total = network.fans().any(|fan| network.holds_flow(fan)) && new_total.0 > 0.0;
    for (id, aim) in new_aims {
        network.operation_mut(id).design = Some(if keeps_total { aim * (old_total / new_total) } else { aim });
    }
}

/// Solves every case with the settings that `set` has.
fn with_settings_of(set: &System, cases: &[System], policy: SourcePolicy) -> Result<JointCases, Failure> {
    let circuit = compile_designed(set)?;
    let free = FreeControls::for_all_cases(set, &circuit);
    let settings = free.settings(&circuit);
    let cases: Result<Vec<CaseCircuit>, Failure> = cases
        .par_iter()
        .map(|system| solve_case(system, &settings, policy).map_err(|failure| failure.in_case(system)))
        .collect();
    Ok(JointCases { cases: cases?, settings })
}

fn solve_case(system: &System, settings: &[(usize, Setting)], policy: SourcePolicy) -> Result<CaseCircuit, Failure> {
    let circuit = compile_designed(system)?;
    let has_adjustable_fan = (0..circuit.fans.len()).any(|fan| circuit.is_adjustable(fan));
    let mut case = CaseCircuit {
        free: FreeControls::for_all_cases(system, &circuit),
        may_adjust_fans: policy == SourcePolicy::AdjustSource && has_adjustable_fan && circuit.design_flow().0 > 0.0,
        circuit,
        solution: Solution::default(),
    };
    for &(slot, setting) in settings {
        case.place(slot, setting);
    }
    case.circuit.find_open();
    let mut solver = Solver::default();
    if !case.may_adjust_fans {
        case.solve(&mut solver)?;
        return Ok(case);
    }

    let mut held = case.circuit.clone();
    held.hold_design_flows()?;
    for margin in FanMargin::of_each_fan(&case.circuit, solver.solve(&held)?.duties) {
        if margin.has_limited_pressure(&case.circuit) {
            margin.adjust_source(&mut case.circuit);
        }
    }
    case.solve(&mut solver)?;
    for _ in 0..FAN_ROUNDS {
        let lowest = case.errors().map(|(_, error)| error).reduce(f64::min).unwrap_or(0.0);
        let highest = case.errors().map(|(_, error)| error).reduce(f64::max).unwrap_or(0.0);
        case.scale_fans((1.0 + 0.5 * (lowest + highest)).clamp(0.5, 2.0).recip());
        case.solve(&mut solver)?;
    }
    Ok(case)
}
