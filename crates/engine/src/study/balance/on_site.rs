//! Balances a system that may have site readings. New settings make those readings stale and cost a visit to the site,
//! so they are kept only if they are worth it.

use airsplit_model::network::{Control, SectionId, Setting, Source, System};
use airsplit_model::progress::Progress;

use super::set_controls::{Balanced, SourcePolicy, set_controls};
use crate::solver::Solved;
use crate::study::calculation::{Failure, compile_designed, solve_circuit};
use crate::study::flows::deviation::is_within;
use crate::study::flows::readings::OutletReading;
use crate::study::verdict::{Objection, Verdict};

/// Sets the free controls of a system.
///
/// The model should first be fitted to any site readings. If a setting changes, those readings become earlier readings.
/// After an error, the system may hold some of the new settings.
pub fn balance(system: &mut System, policy: SourcePolicy, progress: &Progress) -> Result<Balanced, Failure> {
    if system.has_readings() {
        balance_with_readings(system, policy, progress)
    } else {
        set_controls(system, policy, progress)
    }
}

fn balance_with_readings(system: &mut System, policy: SourcePolicy, progress: &Progress) -> Result<Balanced, Failure> {
    let before = system.clone();
    let solved_before = solve_circuit(compile_designed(system)?).ok();
    let mut balanced = set_controls(system, policy, progress)?;
    let moved_controls = balanced.moved_controls;

    system.retire_readings(&before);
    system.has_unexplained_readings = solved_before.as_ref().is_some_and(|solved| misses_a_reading(&before, solved));
    let verdict = Verdict::of(system, &balanced.solved);
    if matches!(verdict.objection, Some(Objection::MeasuredTotal(_))) {
        system.has_unexplained_readings = true;
    }

    let Some(solved_before) = solved_before else { return Ok(balanced) };
    let passed_before = Verdict::of(&before, &solved_before).is_balanced_by_measurement();
    let is_worth_a_visit = if passed_before {
        let mends_real_error = moved_controls > 0 && !readings_are_only_scatter(&before);
        verdict.is_balanced() && (changes_a_fan_by_more_than_scatter(&before, system) || mends_real_error)
    } else {
        changes_a_fan(&before, system) || system.controls().into_iter().any(|control| moves(&before, system, control))
    };
    if is_worth_a_visit {
        return Ok(balanced);
    }

    *system = before;
    if passed_before {
        balanced.margins.clear();
    }
    Ok(Balanced { solved: solved_before, moved_controls: 0, is_off_design: false, ..balanced })
}

fn changes_a_fan(before: &System, after: &System) -> bool {
    after.network.fans().any(|fan| before.network.source(fan) != after.network.source(fan))
}

fn changes_a_fan_by_more_than_scatter(before: &System, after: &System) -> bool {
    after.network.fans().any(|fan| {
        let flow_ratio = match (before.network.source(fan), after.network.source(fan)) {
            (Some(Source::Fan(old)), Some(Source::Fan(new))) => new.speed / old.speed,
            (Some(Source::Pressure(old)), Some(Source::Pressure(new))) if old != new => (new / old).sqrt(),
            (old, new) => return old != new,
        };
        !is_within(flow_ratio - 1.0, before.shared.reading_spread)
    })
}

/// Whether a control moves by half a step or more. No hand could make a smaller move.
fn moves(before: &System, after: &System, control: Control) -> bool {
    match (before.setting(control), after.setting(control)) {
        (Some(Setting::Blade(old)), Some(Setting::Blade(new))) => {
            (new - old).0.abs() >= before.shared.damper_step.0 / 2.0
        }
        (Some(Setting::Gate(old)), Some(Setting::Gate(new))) => {
            (new.0 - old.0).abs() * before.trunk_width(control.section).0 >= before.shared.gate_step.0 / 2.0
        }
        _ => true,
    }
}

/// Each outlet that has a reading, with the error of that reading as a share of the design flow.
fn reading_errors(system: &System) -> impl Iterator<Item = (SectionId, f64)> + '_ {
    let outlets = system.network.outlets();
    outlets.filter_map(|outlet| Some((outlet, OutletReading::present(system, outlet)?.error(system)?)))
}

/// Whether every reading differs from its design flow by no more than a reading may be wrong.
fn readings_are_only_scatter(system: &System) -> bool {
    reading_errors(system).all(|(_, error)| is_within(error, system.shared.reading_spread))
}

/// Whether a reading fails while the fitted model shows under half of its error. New settings cannot answer such a
/// reading, since they come from the model.
pub(super) fn misses_a_reading(system: &System, fitted: &Solved) -> bool {
    reading_errors(system).any(|(outlet, error)| {
        let is_missed = fitted.deviation(outlet).is_some_and(|modelled| modelled.0 / error < 0.5);
        is_missed && !is_within(error, system.shared.tolerance)
    })
}
