//! Finds settings that bring the worst outlet within tolerance, then the least flow error and the least fan pressure.

mod advice;
mod aim;
mod exact;
mod freedom;
mod lever;
mod margin;
mod off_design;
mod on_site;
mod outcome;
mod relief;
mod search;
mod settle;
mod shortfall;
mod step;
mod tied_step;
mod worst;

use airsplit_model::network::{Control, ControlKind, Placement, System};
use airsplit_model::note::Note;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Fraction, count_of};
pub use freedom::{Freedom, round_settings};
pub use margin::Margin;
pub use outcome::Balanced;
pub use settle::settle;
pub use shortfall::beyond_reach;

use self::relief::Relief;
use super::{Failure, Objection, Verdict, compile_designed};
use crate::solver::Circuit;

const ADJUSTING_ROUNDS: usize = 30;
const RELIEF_ROUNDS: usize = 12;

/// What to do where a fan or a fixed pressure does not match what the balanced ducts need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    /// Keep the source, and throttle any surplus.
    KeepSource,
    /// Change the fan's speed, or the pressure.
    AdjustSource,
}

/// Balances at design flow, to learn what each fan with a curve or a fixed pressure would have to give.
fn need(
    circuit: &mut Circuit,
    free: &Freedom,
    tolerance: Fraction,
    progress: &Progress,
) -> Result<Vec<Margin>, Failure> {
    let pushing: Vec<usize> = (0..circuit.fans.len()).filter(|&fan| circuit.held_flow(fan).is_none()).collect();
    if pushing.is_empty() {
        return Ok(Vec::new());
    }
    let fans = circuit.fans.clone();
    freedom::reset(circuit, free);
    circuit.hold_design()?;
    let mut duties = settle(circuit, free, tolerance, progress)?.duties;
    circuit.fans = fans;
    circuit.share_in_series(&mut duties);
    Ok(pushing.into_iter().map(|fan| Margin::of(circuit, fan, circuit.without_wind(duties[fan]))).collect())
}

/// Where one of several fans is at its top speed, the others take over its shortfall, round by round.
fn adjust(
    circuit: &mut Circuit,
    free: &Freedom,
    margins: &[Margin],
    tolerance: Fraction,
    progress: &Progress,
) -> Result<Vec<Margin>, Failure> {
    let mut left: Vec<Margin> = margins.iter().map(|margin| margin.adjust(circuit)).collect();
    for _ in 0..ADJUSTING_ROUNDS {
        if left.iter().all(Margin::is_matched) || !left.iter().any(Margin::is_matched) {
            break;
        }
        left = need(circuit, free, tolerance, progress)?.iter().map(|margin| margin.adjust(circuit)).collect();
    }
    Ok(left)
}

/// Fits controls wherever they can go, and says what came of that.
pub fn equip(system: &mut System, placement: impl Into<Placement>) -> Option<Note> {
    let placement: Placement = placement.into();
    let own_lengths =
        |system: &System| system.network.ids().filter(|&id| system.network[id].inlet.plate_length.is_some()).count();
    let lengths_before = own_lengths(system);
    match system.fit_everywhere(placement) {
        0 if placement.kind() == ControlKind::Separator && system.places_for(placement).is_empty() => {
            Some(Note::warning(None, system.no_place_for_separators().to_owned()))
        }
        0 if placement == Placement::SubmainDampers && system.places_for(placement).is_empty() => {
            Some(Note::remark("There is no sub-main: no branch serves several outlets.".to_owned()))
        }
        0 => None,
        added => {
            system.retire_fitted_readings();
            let shortened = match own_lengths(system) - lengths_before {
                0 => String::new(),
                count => format!(
                    " To fit between the tees, {} had to be shorter than the trunk is wide.",
                    count_of(count, "plate")
                ),
            };
            Some(Note::remark(format!("Added {}.{shortened}", count_of(added, placement.kind().name()))))
        }
    }
}

/// Sets the system's free controls. Any site readings are to be fitted first, and become earlier readings if anything
/// moves. On an error the system may hold some of the new settings.
pub fn balance(system: &mut System, mismatch: Mismatch, progress: &Progress) -> Result<Balanced, Failure> {
    if !system.has_readings() {
        return set_controls(system, mismatch, progress);
    }
    let found = system.clone();
    let circuit = compile_designed(system)?;
    let reliefs = Relief::all(system, &circuit);
    let as_found = super::solve_circuit(circuit).ok();
    let mut balanced = set_controls(system, mismatch, progress)?;
    let moved_controls = balanced.moved_controls;
    for _ in 0..RELIEF_ROUNDS {
        if !Relief::follow(&reliefs, system, &balanced.solved.circuit) {
            break;
        }
        balanced = Balanced { moved_controls, ..set_controls(system, mismatch, progress)? };
    }
    system.retire_readings();
    system.has_unexplained_readings = as_found.as_ref().is_some_and(|it| on_site::misses_a_reading(&found, it));
    let verdict = Verdict::of(system, &balanced.solved);
    system.has_unexplained_readings |= matches!(verdict.objection, Some(Objection::MeasuredTotal(_)));
    let Some(solved) = as_found else { return Ok(balanced) };
    let passes = Verdict::of(&found, &solved).is_balanced_by_measurement();
    let resets_a_fan = on_site::resets_a_fan(&found, system);
    let is_improved = if passes {
        verdict.is_balanced() && (resets_a_fan || (moved_controls > 0 && !on_site::is_only_scatter(&found)))
    } else {
        resets_a_fan || on_site::resets_a_control(&found, system)
    };
    if !is_improved {
        *system = found;
        balanced = Balanced { solved, moved_controls: 0, is_off_design: false, ..balanced };
        balanced.margins.retain(|_| !passes);
    }
    Ok(balanced)
}

fn set_controls(system: &mut System, mismatch: Mismatch, progress: &Progress) -> Result<Balanced, Failure> {
    let (mut circuit, tolerance) = (compile_designed(system)?, system.shared.tolerance);
    let (free, given) = (Freedom::of(system, &circuit), system.source().clone());
    let mut margins = need(&mut circuit, &free, tolerance, progress)?;
    let adjusts = mismatch == Mismatch::AdjustSource && !margins.is_empty();
    if adjusts {
        margins = adjust(&mut circuit, &free, &margins, tolerance, progress)?;
    }
    if !(adjusts && margins.iter().all(Margin::is_matched)) {
        let settled = settle(&mut circuit, &free, tolerance, progress)?;
        if margins.iter().any(Margin::falls_short) {
            shortfall::share(&mut circuit, &free, &settled, tolerance, progress)?;
        }
    }
    let other = if adjusts && circuit.has_one_fan() {
        off_design::passing(&circuit, &free, given, tolerance, progress)?
    } else {
        None
    };
    let is_off_design = other.is_some();
    if let Some(other) = other {
        (margins, circuit) = (Vec::new(), other);
    }
    for drive in circuit.fans.iter().filter(|_| adjusts) {
        system.network.set_fan(drive.section, Some(drive.source.clone()));
    }
    let (mut free_controls, mut moved_controls): (usize, usize) = (0, 0);
    for (section, setting) in round_settings(&mut circuit, &free) {
        let control = Control { section, kind: setting.kind() };
        free_controls += 1;
        moved_controls +=
            usize::from(system.setting(control).is_none_or(|old| (old.travel() - setting.travel()).abs() > 1e-5));
        system.network[section].set(setting);
    }
    Ok(Balanced { solved: super::solve_circuit(circuit)?, margins, is_off_design, free_controls, moved_controls })
}
