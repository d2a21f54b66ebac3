//! What site readings, of this round and of earlier ones, say against a calculated balance.

use airsplit_model::network::{SectionId, System};
use airsplit_model::physics::tee::Direction;
use airsplit_model::statistics::median;
use airsplit_model::units::Fraction;

use super::deviation::{is_within, last_passed, share_of_design, unconfirmed};
use super::objection::Objection;
use super::site::level_beyond;
use crate::solver::{Circuit, Solved};

/// More ζ than a grille or a kinked flexible duct explains, if it is also this many times the section's own.
const BLOCKING_ZETA: f64 = 15.0;
const BLOCKING_FACTOR: f64 = 3.0;

/// The outlets that read outside tolerance with the present settings, the furthest from design first.
pub fn failing(system: &System, surveyed: &[SectionId]) -> Vec<Objection> {
    let mut found: Vec<(f64, Objection)> = Vec::new();
    for &id in surveyed {
        if let Some(reading) = system.network[id].outlet.measured
            && let Some(share) = share_of_design(system, id, Some(reading))
            && !is_within(share - 1.0, system.shared.tolerance)
        {
            found.push(((share - 1.0).abs(), Objection::Reading(id, reading)));
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().map(|(_, objection)| objection).collect()
}

/// A section whose site correction is that of a blockage. Readings that pass show that the air gets through anyway.
fn blockage(system: &System, circuit: &Circuit, surveyed: &[SectionId]) -> Option<SectionId> {
    // What all the outlets have alike is no blockage of one of them.
    let of_outlet = |&id: &SectionId| system.network[id].correction.filter(|_| system.network.is_outlet(id));
    let mut corrections: Vec<f64> = surveyed.iter().filter_map(of_outlet).map(|zeta| zeta.0).collect();
    let usual = if corrections.len() > 2 { median(&mut corrections).unwrap_or(0.0) } else { 0.0 };
    let least = BLOCKING_ZETA.max(2.0 * usual);
    let is_blocked = |&id: &SectionId| {
        let Some(correction) = system.network[id].correction.filter(|zeta| zeta.0 > least) else {
            return false;
        };
        let parts = circuit.parts(circuit.slot(id));
        let all =
            (parts.fittings.forward + parts.open_end.forward + parts.damper) / circuit.air.dynamic_factor(parts.area);
        correction.0 > BLOCKING_FACTOR * (all - correction.0) && last_passed(system, id) != Some(true)
    };
    let blocked = surveyed.iter().copied().find(is_blocked)?;
    let passes =
        |slot: usize| circuit.parts(slot).design.0 == 0.0 || last_passed(system, circuit.id(slot)) == Some(true);
    (!circuit.outlets().all(passes)).then_some(blocked)
}

/// What the outlets on one side of the fan got in all when they were last read, over their design total.
fn measured_total(system: &System, circuit: &Circuit, surveyed: &[SectionId], side: Direction) -> Option<f64> {
    let (mut shares, mut read, mut designed): (Vec<f64>, f64, f64) = Default::default();
    for &id in surveyed.iter().filter(|&&id| system.network.direction(id) == side) {
        if let Some(share) = share_of_design(system, id, system.network[id].outlet.latest_reading()) {
            let design = circuit.parts(circuit.slot(id)).design.0;
            shares.push(share);
            (read, designed) = (read + share * design, designed + design);
        }
    }
    shares.first()?;
    let on_side = circuit.outlets().map(|slot| circuit.parts(slot)).filter(|parts| parts.direction == side);
    let total: f64 = on_side.map(|parts| parts.design.0).sum();
    Some((read + level_beyond(&shares) * (total - designed)) / total)
}

/// The gravest that there is.
pub fn objection(system: &System, solved: &Solved, surveyed: &[SectionId]) -> Option<Objection> {
    let (circuit, network) = (&solved.circuit, &system.network);
    if let Some(id) = blockage(system, circuit, surveyed) {
        return Some(Objection::Blockage(id));
    }
    if let Some(&reading) = failing(system, surveyed).first() {
        return Some(reading);
    }
    let &first = unconfirmed(system, surveyed).first()?;
    let has_new_readings = surveyed.iter().any(|&id| network[id].outlet.measured.is_some());
    let is_fitted = surveyed.iter().any(|&id| network[id].correction.is_some());
    // A fan that is only taken to hold its flow may have been shown not to, and no damper or plate makes up for that.
    if is_fitted && !has_new_readings && (0..circuit.fans.len()).all(|fan| circuit.held_flow(fan).is_some()) {
        let mut totals = [Direction::Supply, Direction::Exhaust]
            .into_iter()
            .filter_map(|side| measured_total(system, circuit, surveyed, side));
        if let Some(total) = totals.find(|total| !is_within(total - 1.0, system.shared.tolerance)) {
            return Some(Objection::MeasuredTotal(Fraction(total)));
        }
    }
    // Only a model that was fitted to the earlier readings predicts the next, and only until those are being taken.
    (has_new_readings || !is_fitted || system.has_unexplained_readings).then_some(Objection::Unconfirmed(first))
}
