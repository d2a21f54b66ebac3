//! Balances a system as it is drawn, and writes the settings into it.

use airsplit_model::network::{Control, System};
use airsplit_model::progress::Progress;

use super::source::Balancer;
use crate::solver::Solved;
use crate::study::calculation::{Failure, compile_designed, solve_circuit};
use crate::study::fans::margin::FanMargin;
use crate::study::optimiser::FreeControls;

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

pub fn set_controls(system: &mut System, policy: SourcePolicy, progress: &Progress) -> Result<Balanced, Failure> {
    let mut circuit = compile_designed(system)?;
    let free = FreeControls::of(system, &circuit);
    let balancer = Balancer { free: &free, tolerance: system.shared.tolerance, progress };

    let mut margins = balancer.margins_at_design(&mut circuit)?;
    let adjusts_source = policy == SourcePolicy::AdjustSource && !margins.is_empty();
    if adjusts_source {
        margins = balancer.adjust_sources(&mut circuit, &margins)?;
    }

    // Fans that were adjusted to the duty keep the settings that were found at design flow.
    let is_finished = adjusts_source && margins.iter().all(FanMargin::is_matched);
    if !is_finished {
        let solution = balancer.find_settings(&mut circuit)?;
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

    if adjusts_source {
        for drive in &circuit.fans {
            system.network.set_fan(drive.section, Some(drive.source.clone()));
        }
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

    let solved = solve_circuit(circuit)?;
    Ok(Balanced { solved, margins, is_off_design, free_controls: settings.len(), moved_controls })
}
