//! Chooses the lengths of the plates. For each row, the lengths win that leave the narrowest band once it is balanced.

use std::collections::BTreeMap;

use airsplit_model::network::spacing::plate_clearance;
use airsplit_model::network::{Lock, System};
use airsplit_model::note::Note;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Quantity, Size, Unit, count_of};

use super::bands::Bands;
use super::trial::{bands_when_set, shortest_plate};
use crate::solver::{Circuit, RowTee};
use crate::study::calculation::{Failure, compile_designed};
use crate::study::optimiser::{FreeControls, design_flows};

/// The lengths that are tried, as shares of the trunk's width.
const LENGTHS: [f64; 4] = [1.0, 0.8, 0.65, 0.5];
/// Other lengths must leave at most this share of a band, to be worth the change.
const WORTH_CHANGING: f64 = 0.98;

/// Gives every free plate the best length for the design flows. The gates still have to be balanced.
pub fn choose_plate_lengths(system: &mut System, progress: &Progress) -> Result<Note, Failure> {
    let mut present = compile_designed(system)?;
    present.hold_design_flows()?;
    let free = FreeControls::of(system, &present);
    let flows = design_flows(&present);
    let plates: Vec<RowTee> = present.row_tees().iter().copied().filter(|tee| is_free(system, &present, tee)).collect();
    if plates.is_empty() {
        return Ok(Note::remark("There is no length to choose: no free plate follows the plate law.".to_owned()));
    }

    let mut best_bands =
        bands_when_set(&mut present, &free, &flows).map(|bands| by_row(&present, &bands)).unwrap_or_default();
    let mut best_lengths = vec![None; plates.len()];
    for (index, share) in LENGTHS.into_iter().enumerate() {
        progress.report(index as f64 / LENGTHS.len() as f64)?;
        let lengths: Vec<Size> = plates.iter().map(|tee| trial_length(system, &present, tee, share)).collect();
        let mut trial = present.clone();
        for (tee, &length) in plates.iter().zip(&lengths) {
            trial.alter(tee.branch, |parts| parts.plate_length = length);
        }
        let Some(bands) = bands_when_set(&mut trial, &free, &flows) else { continue };

        let mut better = by_row(&trial, &bands);
        better.retain(|row, band| best_bands.get(row).is_none_or(|best| *band < WORTH_CHANGING * best));
        for ((tee, length), best) in plates.iter().zip(lengths).zip(&mut best_lengths) {
            if better.contains_key(&tee.row) {
                *best = Some(length);
            }
        }
        best_bands.extend(better);
    }

    let mut changed = 0;
    for (tee, length) in plates.iter().zip(best_lengths) {
        let branch = present.id(tee.branch);
        if let Some(length) = length.filter(|&length| length != system.plate_length(branch)) {
            system.network[branch].inlet.plate_length = Some(length);
            changed += 1;
        }
    }
    if changed == 0 {
        return Ok(Note::remark("The plates keep their lengths: no others leave narrower bands.".to_owned()));
    }
    system.limit_gates();
    system.retire_fitted_readings();
    Ok(Note::remark(format!("Gave {} the length that leaves the narrowest bands.", count_of(changed, "plate"))))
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

/// The widest band that each row adds. A row is left out if one of its plates is too short to balance it.
fn by_row(circuit: &Circuit, bands: &Bands) -> BTreeMap<usize, f64> {
    let mut widest = BTreeMap::new();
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
