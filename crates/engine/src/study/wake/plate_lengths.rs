//! Chooses the lengths of the plates. For each row, the lengths win that leave the narrowest band once it is balanced.

use std::collections::BTreeMap;

use airsplit_model::network::spacing::plate_clearance;
use airsplit_model::network::{Lock, System};
use airsplit_model::note::Note;
use airsplit_model::physics::plate::SHORTEST_PLATE;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Quantity, Size, Unit, count_of};

use super::bands::Bands;
use super::trial::{place_plates_anew, set_roughly, shortest_plate};
use crate::solver::{Circuit, RowTee, Solver};
use crate::study::calculation::{Failure, compile_designed};
use crate::study::optimiser::{FreeControls, optimise_settings, worst_error};

/// The lengths that are tried, as shares of the trunk's width. A shorter plate needs less reach, so it can then be made
/// shorter still, and the last length is tried twice.
const LENGTHS: [f64; 6] = [1.0, 0.8, 0.65, 0.5, SHORTEST_PLATE, SHORTEST_PLATE];
/// Other lengths must leave at most this share of a band, to be worth the change.
const WORTH_CHANGING: f64 = 0.98;
/// Errors and bands that differ by less than this share of the flow count as equal.
const NEGLIGIBLE: f64 = 1e-3;

/// How well a circuit can be balanced.
struct Outcome {
    worst_error: f64,
    widest_band: f64,
}

/// Gives every free plate the best length for the design flows. The gates still have to be balanced.
pub fn choose_plate_lengths(system: &mut System, progress: &Progress) -> Result<Note, Failure> {
    let mut circuit = compile_designed(system)?;
    circuit.hold_design_flows()?;
    let free = FreeControls::of(system, &circuit);
    // Only a search sets the plates on a ring, so no quick trial could judge their lengths.
    let is_on_ring = |tee: &RowTee| circuit.is_meshed(tee.row);
    let mut plates = circuit.row_tees().to_vec();
    plates.retain(|tee| is_free(system, &circuit, tee) && !is_on_ring(tee));
    if plates.is_empty() {
        let text = "There is no length to choose. That takes a free plate under the plate law, which is not on a ring.";
        return Ok(Note::remark(text.to_owned()));
    }

    let as_drawn = balance(&mut circuit, &free, system, progress)?;
    let mut changes = best_lengths(system, circuit.clone(), &free, &plates, progress)?;
    changes.retain(|&branch, &mut length| length != circuit.parts(branch).plate_length);
    for (&branch, &length) in &changes {
        circuit.alter(branch, |parts| parts.plate_length = length);
    }
    place_plates_anew(&mut circuit);
    let chosen = balance(&mut circuit, &free, system, progress)?;

    let balances_better = chosen.worst_error < as_drawn.worst_error - NEGLIGIBLE;
    let is_no_worse = chosen.worst_error <= as_drawn.worst_error + NEGLIGIBLE
        && chosen.widest_band <= as_drawn.widest_band + NEGLIGIBLE;
    if changes.is_empty() || !(balances_better || is_no_worse) {
        return Ok(Note::remark("The plates keep their lengths: none that were tried do better.".to_owned()));
    }
    system.retire_fitted_readings(&system.clone());
    for (&branch, &length) in &changes {
        system.network[circuit.id(branch)].inlet.plate_length = Some(length);
    }
    system.limit_gates();
    let gain = if balances_better { "a better balance" } else { "narrower bands" };
    Ok(Note::remark(format!("Gave {} another length, for {gain}.", count_of(changes.len(), "plate"))))
}

fn balance(
    circuit: &mut Circuit,
    free: &FreeControls,
    system: &System,
    progress: &Progress,
) -> Result<Outcome, Failure> {
    let solution = optimise_settings(circuit, free, system.shared.tolerance, progress)?;
    let widest_band = Bands::of(circuit, &solution).widest(circuit.open_outlets()).0;
    Ok(Outcome { worst_error: worst_error(circuit, &solution), widest_band })
}

/// The lengths of those `plates` whose rows gain by a change, by the slots of their branches.
fn best_lengths(
    system: &System,
    mut trial: Circuit,
    free: &FreeControls,
    plates: &[RowTee],
    progress: &Progress,
) -> Result<BTreeMap<usize, Size>, Failure> {
    let mut lengths = BTreeMap::new();
    let mut best_bands = bands_by_row(&mut trial, free);
    for (index, share) in LENGTHS.into_iter().enumerate() {
        progress.report(index as f64 / LENGTHS.len() as f64)?;
        for tee in plates {
            let length = trial_length(system, &trial, tee, share);
            trial.alter(tee.branch, |parts| parts.plate_length = length);
        }
        place_plates_anew(&mut trial);

        let mut better = bands_by_row(&mut trial, free);
        better.retain(|row, band| best_bands.get(row).is_none_or(|best| *band < WORTH_CHANGING * best));
        for tee in plates.iter().filter(|tee| better.contains_key(&tee.row)) {
            lengths.insert(tee.branch, trial.parts(tee.branch).plate_length);
        }
        best_bands.extend(better);
    }
    Ok(lengths)
}

fn is_free(system: &System, circuit: &Circuit, tee: &RowTee) -> bool {
    let separator = system.network[circuit.id(tee.branch)].inlet.separator;
    tee.run.is_some() && separator.is_some_and(|separator| separator.lock == Lock::Free)
}

/// A length near this `share` of the trunk's width, in steps of 10 mm, that reaches the gate and has room to swing.
fn trial_length(system: &System, circuit: &Circuit, tee: &RowTee, share: f64) -> Size {
    let width = circuit.trunk_seen_from(tee.branch).width().0;
    let room = plate_clearance(&system.network, circuit.id(tee.branch)).map_or(width, |room| room.0.min(width));
    let length = (share * width).max(shortest_plate(circuit, tee).unwrap_or_default().0).min(room);
    Size::of((length * 100.0 + 1e-6).floor().max(1.0) * 10.0, Unit::Millimetre)
}

/// Sets the controls, and returns the widest band that each row adds. A row is left out if one of its plates is too
/// short to balance it.
fn bands_by_row(circuit: &mut Circuit, free: &FreeControls) -> BTreeMap<usize, f64> {
    set_roughly(circuit, free);
    let mut widest = BTreeMap::new();
    let Ok(sums) = Solver::default().design(circuit) else { return widest };
    let bands = Bands::of(circuit, &sums);
    for tee in circuit.row_tees() {
        let row_band = widest.entry(tee.row).or_insert(0.0_f64);
        for leg in tee.legs() {
            *row_band = row_band.max((bands.square(leg) - bands.square(tee.row)).sqrt());
        }
    }
    for tee in circuit.row_tees().iter().filter(|tee| tee.run.is_some()) {
        if circuit.parts(tee.branch).gate().is_some_and(|gate| gate.0 < 1.0 && gate >= circuit.widest_gate(tee.branch))
        {
            widest.remove(&tee.row);
        }
    }
    widest
}
