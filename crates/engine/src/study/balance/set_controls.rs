//! Balances a system as it is drawn, and writes the settings into it.

use crate::solver::CircuitFan;
use airsplit_model::network::{Control, FanControl, Source, System};
use airsplit_model::physics::fan::Fan;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Fraction, Quantity};

use super::source::Balancer;
use crate::solver::{Circuit, Solved};
use crate::study::calculation::{Failure, compile_designed, solve_circuit};
use crate::study::fans::margin::FanMargin;
use crate::study::optimiser::{CaseCircuit, FreeControls, JointCases};
use crate::study::{Unsuitability, solve};

/// A control counts as moved if its setting changes by more than this share of its travel.
const MIN_MOVE: f64 = 1e-5;

/// What to do where a fan or a fixed pressure does not match what the balanced ducts need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SourcePolicy {
    /// Keep the source, and throttle any surplus.
    KeepSource,
    /// Change the fan's speed, or the fixed pressure.
    AdjustSource,
}

/// The outcome of a balance.
#[derive(Clone, Debug)]
pub struct Balanced {
    /// The system, solved afresh with the new settings.
    pub solved: Solved,
    /// The margin of each fan that has a curve or a fixed pressure.
    pub margins: Vec<FanMargin>,
    /// Whether the source was adjusted to another flow than the design total, because an outlet would fail at that
    /// total.
    pub(super) is_off_design: bool,
    pub(super) free_controls: usize,
    pub(super) moved_controls: usize,
}

/// No setting helps such a system. Its errors would be least with every damper shut.
pub(super) fn draught_runs_backward(system: &System) -> bool {
    system.has_only_natural_draught() && solve(system).is_ok_and(|solved| solved.total_flow().0 < 0.0)
}

pub fn set_controls(system: &mut System, policy: SourcePolicy, progress: &Progress) -> Result<Balanced, Failure> {
    if draught_runs_backward(system) {
        return Err(Failure::Unsuitable(Unsuitability::DraughtRunsBackward));
    }

    let mut circuit = compile_designed(system)?;
    let free = FreeControls::of(system, &circuit);
    let balancer = Balancer { free: &free, tolerance: system.shared.tolerance, progress };

    let mut margins = balancer.margins_at_design(&mut circuit)?;
    let adjusts_source = policy == SourcePolicy::AdjustSource && !margins.is_empty();
    if adjusts_source {
        margins = balancer.adjust_sources(&mut circuit, &margins)?;
    }

    // Fans that were adjusted to the duty keep the settings that were found at design flow.
    let resets = |fan: &CircuitFan| fan.control == FanControl::Reset;
    let is_finished = (adjusts_source || circuit.fans.iter().any(resets)) && margins.iter().all(FanMargin::is_matched);
    if !is_finished {
        let solution = balancer.find_settings_under_control(&mut circuit)?;
        if margins.iter().any(FanMargin::falls_short) {
            balancer.share_shortfall_evenly(&mut circuit, &solution)?;
        }
    }

    let mut is_off_design = false;
    if adjusts_source
        && circuit.has_one_fan()
        && let Some(passing) = balancer.pass_at_another_total(&circuit, system.source())?
    {
        circuit = passing;
        margins.clear();
        is_off_design = true;
    }

    if free.has_rings(&circuit) {
        circuit = pick_rings(circuit, &free, adjusts_source, system.shared.tolerance, progress)?;
    }
    let as_read = system.clone();
    if adjusts_source {
        write_sources(system, &circuit);
    }
    let settings = free.round_for_storage(&mut circuit);
    let mut moved_controls = 0;
    for &(section, setting) in &settings {
        let old_setting = system.setting(Control { section, kind: setting.kind() });
        if old_setting.is_none_or(|old| (old.travel() - setting.travel()).abs() > MIN_MOVE) {
            moved_controls += 1;
        }
        system.network[section].set(setting);
    }

    if moved_controls > 0 {
        system.retire_readings_of_other_cases(&as_read);
    }
    let solved = solve_circuit(circuit)?;
    Ok(Balanced { solved, margins, is_off_design, free_controls: settings.len(), moved_controls })
}

/// The error that a doubling of the fans' power is worth. Rings in every tube would always make their steps finer, so
/// with rings power is priced higher.
pub(super) fn price_of_power(tolerance: Fraction, has_rings: bool) -> f64 {
    tolerance.0 * if has_rings { 0.8 } else { 0.5 }
}

fn pick_rings(
    circuit: Circuit,
    free: &FreeControls,
    may_adjust_fans: bool,
    tolerance: Fraction,
    progress: &Progress,
) -> Result<Circuit, Failure> {
    let Solved { circuit, solution, .. } = solve_circuit(circuit)?;
    let settings = free.settings(&circuit);
    let mut joint =
        JointCases { cases: vec![CaseCircuit { circuit, solution, free: free.clone(), may_adjust_fans }], settings };
    joint.pick_rings(price_of_power(tolerance, true), progress)?;
    Ok(joint.cases.swap_remove(0).circuit)
}

/// Gives the system's adjustable fans the speeds and pressures that they have in `circuit`.
pub(super) fn write_sources(system: &mut System, circuit: &Circuit) {
    for (index, drive) in circuit.fans.iter().enumerate() {
        if circuit.is_adjustable(index) {
            let source = match drive.source.clone() {
                Source::Fan(fan) => Source::Fan(Fan { speed: fan.speed.storable(), ..fan }),
                Source::Pressure(pressure) => Source::Pressure(pressure.storable()),
                held => held,
            };
            system.network.set_fan(drive.section, Some(source));
        }
    }
}
